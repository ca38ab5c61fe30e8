"""The comparative method: λ = λ_R a_R / a_M, as the same heat flux crosses the sample M and the reference R."""

import math
from collections.abc import Mapping

from core.methods.cutbar import parameters, theory
from core.methods.cutbar.budget import Stated, carried, combined, stated
from core.methods.cutbar.campaign import add_campaigns
from core.methods.cutbar.display import show_model
from core.methods.cutbar.fins import two_bars
from core.methods.cutbar.procedure import evaluate_runs, present, tidy
from core.methods.cutbar.run import Run
from core.methods.cutbar.state import State, read_layout
from core.methods.cutbar.tangent import tangent_slopes
from core.methods.cutbar.textbook import TYPE_A, TYPE_B, UNIT, add_textbook
from core.methods.frame.findings import Findings
from core.methods.frame.inputs import Inputs
from core.methods.frame.spec import Method, SignalSeries, Slip
from core.results import BudgetTerm, Estimate
from core.rounding import plus_minus
from core.uncertainty import coverage_factor


def evaluate(inputs: Inputs, findings: Findings) -> None:
    runs = evaluate_runs(inputs, findings, read_layout(inputs, with_reference=True), _evaluate_run)
    reasons = ["straight lines ignore the heat that the bars exchange with the room"]
    measured = _measured_reference(inputs, "textbook")
    if measured and (excess := round(100 * (measured.value / inputs.number("reference") - 1))):
        reasons.insert(0, f"its λ_R from the absolute run differs from the rig's by {excess:+} %")
    present(findings, runs, reasons)
    add_campaigns(findings, runs)
    _check_reference(inputs, findings)
    tidy(findings)


def _evaluate_run(run: Run) -> None:
    ratio = run.lines["reference"].slope / run.lines["sample"].slope
    _add_textbook(run, ratio)
    reference = _reference_for(run.inputs, "linear")
    conductivity = reference.value * ratio
    slopes = [term for line in run.lines.values() for term in carried(line.slope_estimate(), conductivity)]
    run.add("linear", combined(conductivity, slopes + carried(reference, conductivity)))
    run.add_steps()
    if run.state is None:
        return
    given = {name: stated(run.inputs, name) for name in ("reference", "heat_transfer", "diameter")}
    rough = given["reference"].value * ratio
    _add_tangent(run, run.state, given, rough)
    run.add_model(two_bars, given, rough)
    if run.fit:
        show_model(run.findings, "model", run.fit)


def _measured_reference(inputs: Inputs, evaluation: str) -> Estimate | None:
    earlier = inputs.earlier.get("reference")
    result = earlier.find(evaluation, "conductivity") if earlier else None
    return result.estimate if result else None


def _reference_for(inputs: Inputs, evaluation: str) -> Estimate:
    """λ_R for the straight lines: from the absolute run, or else as given. Without a ± they take it as exact."""
    if measured := _measured_reference(inputs, evaluation):
        prefix = "" if evaluation == "textbook" else "reference: "
        return combined(measured.value, carried(measured, measured.value, prefix))
    given = inputs.measured("reference")[0]
    return combined(given.value, [BudgetTerm(TYPE_B if evaluation == "textbook" else "reference", given.u or 0.0)])


def _add_textbook(run: Run, ratio: float) -> None:
    reference = _reference_for(run.inputs, "textbook")
    conductivity = reference.value * ratio
    known, top, bottom = (
        f"{each:.3f}" for each in (reference.value, run.lines["reference"].slope, run.lines["sample"].slope)
    )
    run.findings.show(
        "Conductivity (textbook)",
        f"λ = λ_R a_R / a_M = {known} × ({top}) / ({bottom}) = {conductivity:.3f} W/(m K)",
        rf"\lambda = \lambda_R\,\frac{{a_R}}{{a_M}} = {known}"
        rf" \times \frac{{{top}}}{{{bottom}}} = {conductivity:.3f}{UNIT}",
    )
    inherited = {
        kind: [(term.u, reference.value) for term in reference.budget if term.source == kind]
        for kind in (TYPE_A, TYPE_B)
    }
    add_textbook(run, conductivity, inherited)
    if not run.findings.prefix:
        title = "Reference, from the absolute run" if _measured_reference(run.inputs, "textbook") else "Reference"
        run.findings.tabulate(title, ["λ_R (W/(m K))"], [[known]], measured=True)


def _add_tangent(run: Run, state: State, given: Mapping[str, Stated], rough: float) -> None:
    if min(len(line.positions) for line in run.lines.values()) < 3:
        run.findings.warn("No tangent value. A curve needs three sensors in each bar.")
        return
    sample, reference = tangent_slopes(state, given, rough).values()
    if max(sample.value, reference.value) >= 0:
        run.findings.warn("No tangent value. A curve does not fall towards the joint.")
        return
    known = given["reference"]
    conductivity = known.value * reference.value / sample.value
    terms = carried(sample, conductivity, "sample: ") + carried(reference, conductivity, "reference: ")
    terms.append(BudgetTerm("reference", conductivity * known.u / known.value))
    estimate = combined(conductivity, terms, logarithmic=True)
    run.add("tangent", estimate, "very uncertain" if (estimate.u or 0.0) > conductivity / 3 else "")
    run.findings.show(
        "Conductivity (tangent), from the slopes at the joint",
        f"λ = {known.value:g} × ({reference.value:.1f}) / ({sample.value:.1f}) = {conductivity:.1f} W/(m K)",
        rf"\lambda = {known.value:g}"
        rf" \times \frac{{{reference.value:.1f}}}{{{sample.value:.1f}}} = {conductivity:.1f}{UNIT}",
    )


def _check_reference(inputs: Inputs, findings: Findings) -> None:
    """The model keeps the rig's λ_R, which is better known than one absolute run makes it."""
    if "reference" in inputs.earlier and not _measured_reference(inputs, "textbook"):
        findings.warn("The absolute run gave no value, so the textbook evaluation uses the rig's own λ_R.")
    if measured := _measured_reference(inputs, "model"):
        known = stated(inputs, "reference")
        both = f"{plus_minus(measured.value, measured.u)} and {plus_minus(*known)} W/(m K)"
        findings.check(
            abs(measured.value - known.value) <= coverage_factor(math.inf) * math.hypot(measured.u or 0.0, known.u),
            f"The absolute run bears out the reference's conductivity ({both}).",
            otherwise=f"The absolute run and the rig disagree on λ_R ({both}). The model scales with the rig's.",
        )


def _upside_down(right: float, inputs: Inputs) -> float:
    return _reference_for(inputs, "textbook").value ** 2 / right


def _catalogue_reference(right: float, inputs: Inputs) -> float:
    return right * inputs.number("reference") / _reference_for(inputs, "textbook").value


METHOD = Method(
    name="comparative",
    title="Cut bar, comparative method",
    summary="Conductivity of a bar from its slope of temperature beside a reference's",
    quantities=("conductivity",),
    own_parameters=(*parameters.OF_THE_REFERENCE, *parameters.SHARED),
    evaluate=evaluate,
    theory=theory.COMPARATIVE,
    example="heatlab record --rig cutbar-sim --speed 100000 --duration 1200 --session steel.heatlab && "
    "heatlab analyze comparative steel.heatlab",
    series=SignalSeries("t", "°C", "the temperatures of both bars, from the heater on", 4, unless="slope_sample"),
    evaluations=("campaign", "model", "linear", "tangent", "textbook"),
    slips=(
        Slip("The ratio is upside down: the reference's slope goes on top.", _upside_down),
        Slip("Use your own λ_R from the absolute run, not the catalogue's.", _catalogue_reference),
        Slip("Both slopes are negative, so λ is positive.", lambda right, _: -right),
    ),
)
