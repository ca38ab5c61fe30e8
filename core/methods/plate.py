"""`plate`: Bock's guarded hot plate. ΔT = q (d/λ + R), where q is the flux that the guard leaves to the sample."""

from collections.abc import Sequence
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
    final,
    offset_between,
    plot_log,
    plot_profile,
    read_states,
    require_plausible,
)
from core.rounding import significant, tex
from core.uncertainty import Uncertain, exact

# The share of the power that a guard of unknown balance may pass.
_UNKNOWN_IMBALANCE = 0.005
_WHY = "it counts the contacts with the plates as part of the sample, and takes the guard as perfectly balanced."


@dataclass(frozen=True, eq=False)
class _Slab:
    inputs: Inputs
    state: State
    thickness: Uncertain
    flux: Uncertain
    drop: Uncertain


def evaluate(inputs: Inputs, findings: Findings) -> None:
    column = inputs.parameter_column("thickness") if inputs.is_log else None
    if column and np.nanmax(column.values) > 1.1 * np.nanmin(column.values):
        raise InputError("The rows have a time, but their thickness differs.", "If each is a state, give --time none.")
    apparatus, slabs = Apparatus(), []
    for state in read_states(inputs, findings, apparatus):
        with state.findings.attempt("textbook"):
            _textbook(state)
        with state.findings.attempt("model"):
            thickness, flux = apparatus.part(state.inputs, "thickness"), _flux(state, apparatus)
            slabs.append(_Slab(state.inputs, state, thickness, flux, state.settled_drop()))
    plot_log(inputs, findings)
    for name, group in by_sample(slabs).items():
        contact, offset = None, group[0].state.offset
        if len(group) > 1:
            with joint_attempt(findings, name, (each.state.findings for each in group)) as pooled:
                contact, offset = _pool(group, pooled)
        else:
            places = np.array([0.0, 1e3 * group[0].thickness.value])
            plot_profile(group[0].state, "depth (mm)", places, np.array([1.0, 0.0]))
        for slab in group:
            with slab.state.findings.attempt("model"):
                _model(slab, contact or slab.inputs.uncertain("contact_resistance"), offset)


def _textbook(state: State) -> None:
    area, thickness = state.inputs.uncertain("area"), state.inputs.uncertain("thickness")
    conductivity = state.power * thickness / (area * (state.drop - state.offset))
    state.findings.add("textbook", "conductivity", conductivity, unsettled=state.unsettled)
    p, d, a, value = (significant(each.value) for each in (state.power, thickness, area, conductivity))
    hot, cold = f"{state.hot.value:.2f}", f"{state.cold.value:.2f}"
    state.findings.tabulate(
        "Readings",
        ("P (W)", "A (m²)", "d (mm)", "hot (°C)", "cold (°C)"),
        [(p, a, significant(1e3 * thickness.value), hot, cold)],
        measured=True,
    )
    state.findings.show(
        "Conductivity (textbook)",
        f"λ = P d / (A ΔT) = {p} × {d} / ({a} × ({hot} − {cold})) = {value} W/(m K)",
        rf"\lambda = \frac{{{p} \times {tex(thickness.value)}}}{{{tex(area.value)} \times ({hot} - {cold})}}"
        rf" = {value}\ \mathrm{{W/(m\,K)}}",
    )
    aspect = area.value**0.5 / thickness.value
    state.findings.check(
        aspect >= 3,
        f"The plate is {aspect:.3g} times as wide as the sample is thick; it should be 3 times or more.",
        otherwise="The sample is thick for this plate, so heat may leave through its edge. Check the units too.",
        doubt="thick sample",
    )


def _flux(state: State, apparatus: Apparatus) -> Uncertain:
    row = state.inputs
    if row.given("guard"):
        imbalance = state.hot.value - final(row, "guard") - offset_between(row, apparatus, "hot", "guard")
        lost = apparatus.part(row, "gap_conductance") * imbalance
        share = lost.value / state.power.value
        state.findings.check(
            abs(share) < 0.05,
            f"{imbalance.value:.2f} K across the guard's gap passes {100 * share:.1f} % of the power; 5 % may pass.",
            otherwise=f"{100 * abs(share):.0f} % of the power crosses the guard's gap. Balance the guard.",
        )
    else:
        lost = _UNKNOWN_IMBALANCE * state.power.value * apparatus.error("guard imbalance")
    if lost.value >= state.power.value:
        raise UnfitData("All the power would cross the guard's gap.", "Check guard and gap_conductance.")
    return (state.power - lost) / apparatus.part(row, "area")


def _model(slab: _Slab, contact: Uncertain, offset: Uncertain) -> None:
    findings, whole = slab.state.findings, (slab.drop - offset) / slab.flux
    if whole.value <= contact.value:
        raise UnfitData(
            "The contacts alone would explain the drop.", "Check contact_resistance, or use a thicker sample."
        )
    conductivity = slab.thickness / (whole - contact)
    findings.add("model", "conductivity", conductivity.estimate(logarithmic=True), forecast=slab.state.unsettled)
    d, r, rc, value = (each.value for each in (slab.thickness, whole, contact, conductivity))
    findings.show(
        "Conductivity (model)",
        "λ = d / (ΔT/q − R) = {} / ({} − {}) = {} W/(m K)".format(*map(significant, (d, r, rc, value))),
        rf"\lambda = \frac{{{tex(d)}}}{{{tex(r)} - {tex(rc)}}} = {tex(value)}\ \mathrm{{W/(m\,K)}}",
    )
    findings.explain_difference("conductivity", "the drop is still changing." if slab.state.unsettled else _WHY)
    if not rc and r < 0.05:
        findings.warn("The contacts with the plates are not allowed for, and make so good a conductor read low.")
        findings.advise("Measure several thicknesses of the same material: that finds the contact resistance.")


def _pool(group: list[_Slab], findings: Findings) -> tuple[Uncertain, Uncertain]:
    """The contact resistance and the sensors' offset, each fitted if the rows can tell it and else as stated."""
    require_few(group)
    thicknesses = np.array([each.thickness.value for each in group])
    finds_contact = spans_widely(list(thicknesses))
    finds_offset = any(
        spans_widely([each.flux.value for each in group if abs(each.thickness.value / thickness - 1) < 0.05])
        for thickness in thicknesses
    )
    stated = group[0].inputs.uncertain("contact_resistance"), group[0].state.offset

    def nuisances(fitted: Sequence[Uncertain]) -> tuple[Uncertain, Uncertain]:
        return fitted[0] if finds_contact else stated[0], fitted[-1] if finds_offset else stated[1]

    def misses(resistivity: float, *fitted: float) -> list[Uncertain]:
        contact, offset = nuisances([exact(each) for each in fitted])
        return [each.drop - offset - each.flux * (each.thickness * resistivity + contact) for each in group]

    wholes = np.array([each.drop.value / each.flux.value for each in group])
    start = [np.median(wholes / thicknesses), *[0.1 * wholes.min()] * finds_contact, *[0.1] * finds_offset]
    fit = adjust(misses, start, "scatter between rows")
    resistivity, (contact, offset) = fit.unknowns[0], nuisances(fit.unknowns[1:])
    if resistivity.value <= 2 * resistivity.u or contact.value < -3 * contact.u - 0.1 * wholes.min():
        raise not_one_sample("their resistance does not grow with thickness as it should")
    if fit.excess > 0.1 * np.mean([each.drop.value for each in group]):
        raise not_one_sample(f"they scatter by {fit.excess:.2g} K")
    require_plausible(offset)
    findings.add("model", "conductivity", (1 / resistivity).estimate(logarithmic=True), headline=True)
    if finds_contact:
        findings.add("model", "contact_resistance", contact, auxiliary=True)
    if finds_offset:
        findings.add("model", "sensor_offset", offset, "K", auxiliary=True)
    ends = np.array([0.0, thicknesses.max()])
    line = curve("d/λ + R", 1e3 * ends, 1e3 * (ends * resistivity.value + contact.value))
    labels = "thickness (mm)", "ΔT/q (m² K/kW)"
    findings.plot("Resistance against thickness", *labels, points("measured", 1e3 * thicknesses, 1e3 * wholes), line)
    findings.plot("Residuals", labels[0], "drop − model (K)", points("residual", 1e3 * thicknesses, fit.residuals))
    return contact, offset


METHOD = Method(
    name="plate",
    title="Guarded hot plate",
    summary="A slab between a heated and a cooled plate, for insulators and building materials.",
    quantities=("conductivity",),
    own_parameters=(
        POWER,
        Parameter("area", "m²", "the area of the heated plate, inside its guard", low=1e-6, high=4, relative_u=0.005),
        Parameter("thickness", "m", "the sample's thickness", low=1e-5, high=0.5, u=2e-5, relative_u=0.002),
        *TEMPERATURES,
        Parameter("guard", "°C", "the guard's temperature, if it is measured", low=-270, high=2000),
        Parameter("gap_conductance", "W/K", "from the heated plate to its guard", "0.3±0.2", low=0, high=100),
        Parameter("contact_resistance", "m² K/W", "of both faces, where it is not fitted", "0±0.0001", low=0, high=1),
    ),
    signals=SIGNALS,
    evaluate=evaluate,
    example='heatlab analyze plate --set power=4.5 --set area=0.0225 --set "thickness=20 mm"'
    " --set hot=42 --set cold=20",
    slips=(
        Slip("The thickness must be in metres, not millimetres.", lambda right, _: 1e3 * right),
        Slip("The area must be in square metres, not square centimetres.", lambda right, _: right / 1e4),
        Slip("That is 1/λ: the fraction is upside down.", lambda right, _: 1 / right),
        KELVIN_SLIP,
    ),
    theory=Theory(
        definition=CONDUCTIVITY,
        principle="A slab lies between a heated plate and a cooled one. A guard beside and behind the heated plate is "
        "kept at the same temperature, so that all its power must cross the slab. The contacts with the plates add a "
        "resistance that does not depend on the slab's thickness, and several thicknesses tell the two apart.",
        formulas=(
            Formula("Textbook", "λ = P d / (A ΔT)", r"\lambda = \frac{P\,d}{A\,\Delta T}"),
            Formula(
                "Model",
                "ΔT = q (d/λ + R), with q = (P − G (T_hot − T_guard)) / A",
                r"\Delta T = q\left(\frac{d}{\lambda} + R\right), \quad q = \frac{P - G\,(T_{hot} - T_{guard})}{A}",
            ),
        ),
        uncertainty_formulas=(
            Formula(
                "Textbook",
                "(u/λ)² = (u_P/P)² + (u_d/d)² + (u_A/A)² + (u_ΔT/ΔT)²",
                r"(u/\lambda)^2 = (u_P/P)^2 + (u_d/d)^2 + (u_A/A)^2 + (u_{\Delta T}/\Delta T)^2",
            ),
        ),
        source=SVOBODA,
    ),
)
