"""`sphere`: a powder between concentric spheres. ΔT = P (1/r₁ − 1/r₂) / (4π λ), plus the sensors' offset."""

import math
from dataclasses import dataclass

import numpy as np

from core.errors import InputError, UnfitData
from core.methods.frame.findings import Findings, curve, points
from core.methods.frame.inputs import Inputs
from core.methods.frame.spec import Formula, Method, Parameter, Slip, Theory
from core.methods.frame.wording import CONDUCTIVITY, SVOBODA
from core.methods.steady.adjustment import adjust
from core.methods.steady.pooling import Apparatus, by_sample, joint_attempt, not_one_sample, require_few, spans_widely
from core.methods.steady.states import (
    KELVIN_SLIP,
    POWER,
    SIGNALS,
    TEMPERATURES,
    State,
    plot_log,
    plot_profile,
    read_states,
    require_plausible,
)
from core.rounding import significant, tex
from core.uncertainty import Uncertain

_WHY = "it takes the two sensors to agree exactly, and sends all the power through the sample and none along the leads."


@dataclass(frozen=True, eq=False)
class _Shell:
    inputs: Inputs
    state: State
    # The conductance over the conductivity, in metres.
    shape: Uncertain
    leads: Uncertain
    drop: Uncertain


def evaluate(inputs: Inputs, findings: Findings) -> None:
    apparatus, shells = Apparatus(), []
    for state in read_states(inputs, findings, apparatus):
        row = state.inputs
        with state.findings.attempt("textbook"):
            _textbook(state, _shape(row, apparatus))
        with state.findings.attempt("model"):
            leads = apparatus.part(row, "lead_conductance")
            shells.append(_Shell(row, state, _shape(row, apparatus), leads, state.settled_drop()))
    plot_log(inputs, findings)
    for name, group in by_sample(shells).items():
        offset = group[0].state.offset
        if len(group) > 1:
            with joint_attempt(findings, name, (each.state.findings for each in group)) as pooled:
                offset = _pool(group, pooled)
        else:
            _describe_alone(group[0])
        for shell in group:
            with shell.state.findings.attempt("model"):
                _model(shell, offset)


def _shape(row: Inputs, apparatus: Apparatus) -> Uncertain:
    inner, outer = apparatus.part(row, "inner_radius"), apparatus.part(row, "outer_radius")
    if inner.value >= outer.value:
        raise InputError("inner_radius is not less than outer_radius.", "Check their order and their units.")
    return 4 * math.pi / (1 / inner - 1 / outer)


def _textbook(state: State, shape: Uncertain) -> None:
    conductivity = state.power / (shape * (state.drop - state.offset))
    state.findings.add("textbook", "conductivity", conductivity, unsettled=state.unsettled)
    inner, outer = state.inputs.number("inner_radius"), state.inputs.number("outer_radius")
    p, r1, r2, value = map(significant, (state.power.value, inner, outer, conductivity.value))
    hot, cold = f"{state.hot.value:.2f}", f"{state.cold.value:.2f}"
    state.findings.tabulate(
        "Readings",
        ("P (W)", "r₁ (mm)", "r₂ (mm)", "hot (°C)", "cold (°C)"),
        [(p, significant(1e3 * inner), significant(1e3 * outer), hot, cold)],
        measured=True,
    )
    state.findings.show(
        "Conductivity (textbook)",
        f"λ = P (1/r₁ − 1/r₂) / (4π ΔT) = {p} × (1/{r1} − 1/{r2}) / (4π × ({hot} − {cold})) = {value} W/(m K)",
        rf"\lambda = \frac{{{p} \times (1/{r1} - 1/{r2})}}{{4\pi \times ({hot} - {cold})}}"
        rf" = {value}\ \mathrm{{W/(m\,K)}}",
    )
    state.findings.check(
        outer >= 1.2 * inner,
        f"The outer radius is {outer / inner:.3g} times the inner one; it should be 1.2 times or more.",
        otherwise="The shell is thin, so a small error in a radius or in centring weighs heavily.",
    )


def _model(shell: _Shell, offset: Uncertain) -> None:
    findings, power, drop = shell.state.findings, shell.state.power, shell.drop - offset
    conductivity = (power / drop - shell.leads) / shell.shape
    if conductivity.value <= 0:
        raise UnfitData("The leads alone would carry all the power.", "Check lead_conductance.")
    findings.add("model", "conductivity", conductivity.estimate(logarithmic=True), forecast=shell.state.unsettled)
    numbers = [each.value for each in (power, drop, shell.leads, shell.shape, conductivity)]
    findings.show(
        "Conductivity (model)",
        "λ = (P/(ΔT − δ) − G) / S = ({}/{} − {}) / {} = {} W/(m K)".format(*map(significant, numbers)),
        r"\lambda = \frac{{{}/{} - {}}}{{{}}} = {}\ \mathrm{{W/(m\,K)}}".format(*map(tex, numbers)),
    )
    findings.explain_difference("conductivity", "the drop is still changing." if shell.state.unsettled else _WHY)


def _describe_alone(shell: _Shell) -> None:
    radii = np.linspace(shell.inputs.number("inner_radius"), shell.inputs.number("outer_radius"), 30)
    plot_profile(shell.state, "radius (mm)", 1e3 * radii, (1 / radii - 1 / radii[-1]) / np.ptp(1 / radii))
    if shell.state.offset.u > 0.01 * shell.drop.value:
        shell.state.findings.advise("Measure at several powers: that finds the sensors' offset, and takes it out.")


def _pool(group: list[_Shell], findings: Findings) -> Uncertain:
    """The sensors' offset: fitted if the powers differ enough, and else as stated."""
    require_few(group)
    powers, drops = np.array([(each.state.power.value, each.drop.value) for each in group]).T
    finds_offset, stated = spans_widely(list(powers)), group[0].state.offset

    def misses(conductivity: float, offset: Uncertain | float = stated) -> list[Uncertain]:
        return [each.drop - offset - each.state.power / (conductivity * each.shape + each.leads) for each in group]

    start = np.median(powers / drops / [each.shape.value for each in group])
    fit = adjust(misses, [start, *[0.1] * finds_offset], "scatter between rows")
    conductivity, offset = fit.unknowns[0], fit.unknowns[1] if finds_offset else stated
    if conductivity.value <= 0 or fit.excess > 0.1 * drops.mean():
        raise not_one_sample("the drop does not grow in step with the power")
    require_plausible(offset)
    findings.add("model", "conductivity", conductivity.estimate(logarithmic=True), headline=True)
    if finds_offset:
        findings.add("model", "sensor_offset", offset, "K", auxiliary=True)
    order = np.argsort(powers)
    line = curve("model", [0, *powers[order]], [offset.value, *(drops - fit.residuals)[order]])
    findings.plot("Drop against power", "power (W)", "hot − cold (K)", points("measured", powers, drops), line)
    findings.plot("Residuals", "power (W)", "drop − model (K)", points("residual", powers, fit.residuals))
    return offset


METHOD = Method(
    name="sphere",
    title="Hollow sphere",
    summary="A powder between a heated inner sphere and a cooled outer one.",
    quantities=("conductivity",),
    own_parameters=(
        POWER,
        Parameter("inner_radius", "m", "the outside radius of the heated sphere", low=1e-4, high=1, u=1e-4),
        Parameter("outer_radius", "m", "the inside radius of the cooled sphere", low=1e-4, high=2, u=1e-4),
        *TEMPERATURES,
        Parameter("lead_conductance", "W/K", "of the leads and supports across the shell", "0", low=0, high=10),
    ),
    signals=SIGNALS,
    evaluate=evaluate,
    example='heatlab analyze sphere --set power=3 --set "inner_radius=20 mm" --set "outer_radius=35 mm"'
    " --set hot=44 --set cold=20",
    slips=(
        Slip("The radii must be in metres, not millimetres.", lambda right, _: right / 1e3),
        Slip("The formula takes radii, not diameters.", lambda right, _: right / 2),
        Slip("That is 1/λ: the fraction is upside down.", lambda right, _: 1 / right),
        Slip("The factor 4π is missing from below the line.", lambda right, _: 4 * math.pi * right),
        KELVIN_SLIP,
    ),
    theory=Theory(
        definition=CONDUCTIVITY,
        principle="The sample fills the space between two concentric spheres, and the inner one is heated. The sample "
        "surrounds the heater, so all the power must cross it and no guard is needed. The drop in temperature is "
        "proportional to the power; what remains of it at zero power is the sensors' offset δ.",
        formulas=(
            Formula(
                "Textbook", "λ = P (1/r₁ − 1/r₂) / (4π ΔT)", r"\lambda = \frac{P\,(1/r_1 - 1/r_2)}{4\pi\,\Delta T}"
            ),
            Formula(
                "Model, with the leads' conductance G",
                "ΔT = δ + P / (λ S + G), with S = 4π / (1/r₁ − 1/r₂)",
                r"\Delta T = \delta + \frac{P}{\lambda S + G}, \quad S = \frac{4\pi}{1/r_1 - 1/r_2}",
            ),
        ),
        uncertainty_formulas=(
            Formula(
                "Textbook",
                "(u/λ)² = (u_P/P)² + (u_ΔT/ΔT)² + (u₁²/r₁⁴ + u₂²/r₂⁴) / (1/r₁ − 1/r₂)²",
                r"(u/\lambda)^2 = (u_P/P)^2 + (u_{\Delta T}/\Delta T)^2"
                r" + \frac{u_1^2/r_1^4 + u_2^2/r_2^4}{(1/r_1 - 1/r_2)^2}",
            ),
        ),
        source=SVOBODA,
    ),
)
