"""The conductance from the height of the settled wave: swing = (P/K) tanh(K τ / 2C)."""

import numpy as np

from core.arrays import Floats
from core.errors import UnfitData
from core.methods.frame.findings import Findings, curve, points
from core.methods.frame.inputs import Inputs
from core.results import Estimate
from core.rounding import significant, tex
from core.uncertainty import Uncertain, checked_by_monte_carlo, draws, through

_DRAWS = 4000
_Values = Floats | float


def conductance_for(power: _Values, half_period: _Values, thermal_mass: _Values, swing: _Values) -> Floats:
    """Solves tanh(x)/x = swing/(Pτ/2C) for x = Kτ/2C. A swing too large for any K gives zero."""
    rate = half_period / (2 * thermal_mass)
    share = np.clip(swing / (rate * power), 1e-12, 1 - 1e-9)
    # From this side Newton's method cannot overshoot to the root at zero.
    x = 1 / share
    for _ in range(40):
        x = x - (np.tanh(x) - share * x) / (1 - np.tanh(x) ** 2 - share)
    return np.asarray(x / rate)


def from_swing(row: Inputs, findings: Findings, power: Uncertain, swing: Uncertain, *, model: bool) -> None:
    """The textbook value, and with `model` the same less the block's losses, with its interval by Monte Carlo."""
    half_period, thermal_mass = row.uncertain("half_period"), row.uncertain("thermal_mass")
    largest = power.value * half_period.value / (2 * thermal_mass.value)
    numbers = [power, half_period, thermal_mass, swing]
    p, tau, c, height = (significant(each.value) for each in numbers)
    values = {"P (W)": p, "τ (s)": tau, "C (J/K)": c, "swing (K)": height}
    if row.given("length") and row.given("area"):
        values |= {"L (mm)": significant(1e3 * row.number("length")), "A (mm²)": significant(1e6 * row.number("area"))}
    findings.tabulate("Values", list(values), [list(values.values())], measured=True)
    if swing.value >= largest:
        raise UnfitData(
            f"No conductance gives a swing of {swing.value:.3g} K: even with no sample it is Pτ/2C = {largest:.3g} K.",
            "Check power, half_period and thermal_mass, or pulse more slowly.",
        )
    conductance = through(lambda *values: float(conductance_for(*values)), *numbers)
    value = significant(conductance.value)
    x = conductance.value * half_period.value / (2 * thermal_mass.value)
    findings.show(
        "Conductance (textbook)",
        f"{height} = ({p}/K) tanh(K × {tau} / (2 × {c})) gives K = {value} W/K",
        rf"{height} = \frac{{{p}}}{{K}} \tanh\frac{{K \times {tau}}}{{2 \times {c}}}, \quad K = {value}",
    )
    findings.check(
        x >= 0.5,
        f"Kτ/2C is {x:.2g}; for the swing to tell K it should be 0.5 or more.",
        otherwise="The pulses are so short that the swing hardly depends on the sample. Lengthen half_period.",
    )
    add_conductance(row, findings, "textbook", conductance)
    if model:
        loss = row.uncertain("loss_conductance")
        *drawn, lost = draws([*numbers, loss], _DRAWS)
        add_conductance(row, findings, "model", conductance - loss, np.maximum(conductance_for(*drawn) - lost, 0.0))
        _plot_sawtooth(findings, half_period.value, 2 * x, swing.value)


def _plot_sawtooth(findings: Findings, half_period: float, time_constants: float, swing: float) -> None:
    """With no log, the period that the result stands for. A pulse lasts so many `time_constants`."""
    share = np.linspace(0, 1, 40)
    rise = swing * np.expm1(-time_constants * share) / np.expm1(-time_constants)
    expected = curve("model", half_period * np.append(share, 1 + share), np.append(rise, swing - rise))
    read = points("extremes", half_period * np.arange(3), [0.0, swing, 0.0])
    findings.plot("One period", "time (s)", "rise above the trough (K)", read, expected)


def add_conductance(
    row: Inputs, findings: Findings, evaluation: str, conductance: Uncertain, outcomes: Floats | None = None
) -> None:
    """Add K, and λ = K L/A if the sample's size is known. `outcomes` are Monte Carlo draws of K."""

    def estimate(number: Uncertain, drawn: Floats | None) -> Estimate:
        return number.estimate() if drawn is None else checked_by_monte_carlo(number.estimate(), drawn)

    if conductance.value <= 0:
        raise UnfitData("The block's own losses would explain all the cooling.", "Check loss_conductance.")
    findings.add(evaluation, "conductance", estimate(conductance, outcomes))
    if not (row.given("length") and row.given("area")):
        findings.advise("For the conductivity too, give the sample's length and area.")
        return
    length, area = row.uncertain("length"), row.uncertain("area")
    conductivity = conductance * length / area
    if outcomes is not None:
        outcomes = outcomes * np.roll(draws([length / area], len(outcomes))[0], 1)
    findings.add(evaluation, "conductivity", estimate(conductivity, outcomes))
    numbers = [each.value for each in (conductance, length, area, conductivity)]
    findings.show(
        f"Conductivity ({evaluation})",
        "λ = K L / A = {} × {} / {} = {} W/(m K)".format(*map(significant, numbers)),
        r"\lambda = \frac{{{} \times {}}}{{{}}} = {}\ \mathrm{{W/(m\,K)}}".format(*map(tex, numbers)),
    )
