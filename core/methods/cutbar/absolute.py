"""The absolute method: λ = U I / (A |a_M|), from the heater's power and the slope of temperature in the sample."""

import math

from core.errors import MissingInput, UnfitData
from core.methods.cutbar import parameters, theory
from core.methods.cutbar.budget import carried, combined, stated
from core.methods.cutbar.display import show_model
from core.methods.cutbar.fins import heated_bar
from core.methods.cutbar.procedure import evaluate_runs, present, tidy
from core.methods.cutbar.run import Run
from core.methods.cutbar.state import read_layout
from core.methods.cutbar.textbook import TYPE_B, UNIT, add_textbook
from core.methods.frame.findings import Findings
from core.methods.frame.inputs import Inputs
from core.methods.frame.spec import Method, SignalSeries, Slip
from core.results import BudgetTerm
from core.rounding import significant, tex

_POWERS = {"voltage": 1, "current": 1, "diameter": 2}


def evaluate(inputs: Inputs, findings: Findings) -> None:
    runs = evaluate_runs(inputs, findings, read_layout(inputs, with_reference=False), _evaluate_run)
    reason = "it counts the power that the side and the holder exchange with the room as flowing along the bar"
    present(findings, runs, [reason])
    tidy(findings)


def _evaluate_run(run: Run) -> None:
    given = {name: stated(run.inputs, name) for name in _POWERS}
    voltage, current, diameter = (each.value for each in given.values())
    if not voltage * current:
        raise UnfitData("The heater has no power.", "Give the voltage and the current while it was on.")
    area, line = math.pi * diameter**2 / 4, run.lines["sample"]
    conductivity = voltage * current / (area * abs(line.slope))
    slope, result = f"{abs(line.slope):.3f}", f"{conductivity:.3f}"
    run.findings.show(
        "Cross-section",
        f"A = π D² / 4 = π × {diameter:g}² / 4 = {significant(area, 5)} m²",
        rf"A = \frac{{\pi D^2}}{{4}} = \frac{{\pi \times {diameter:g}^2}}{{4}} = {tex(area, 5)}\ \mathrm{{m^2}}",
    )
    run.findings.show(
        "Conductivity (textbook)",
        f"λ = U I / (A |a_M|) = {voltage:g} × {current:g} / ({significant(area, 5)} × {slope}) = {result} W/(m K)",
        rf"\lambda = \frac{{U\,I}}{{A\,|a_M|}} = \frac{{{voltage:g} \times {current:g}}}"
        rf"{{{tex(area, 5)} \times {slope}}} = {result}{UNIT}",
    )
    ratios = {name: (_POWERS[name] * each.u, each.value) for name, each in given.items()}
    add_textbook(run, conductivity, {TYPE_B: list(ratios.values())})
    meters = [BudgetTerm(name, conductivity * u / value) for name, (u, value) in ratios.items()]
    run.add("linear", combined(conductivity, meters + carried(line.slope_estimate(), conductivity)))
    run.add_steps()
    if run.state is None:
        return
    with run.findings.attempt("model"):
        given |= {name: stated(run.inputs, name) for name in ("heat_transfer", "sample_length", "holder")}
        if line.positions[-1] > 0 or line.positions[0] < -given["sample_length"].value:
            raise MissingInput(
                "The sensors do not lie between the heated end and the joint.",
                "Give positions from the joint, negative towards the heater, and sample_length.",
            )
        run.add_model(heated_bar, given, conductivity)
    if run.fit:
        show_model(run.findings, "model", run.fit)


METHOD = Method(
    name="absolute",
    title="Cut bar, absolute method",
    summary="Conductivity of a bar from its heater's power and its slope of temperature",
    quantities=("conductivity",),
    own_parameters=parameters.SHARED,
    evaluate=evaluate,
    theory=theory.ABSOLUTE,
    example="heatlab analyze absolute --set slope_sample=-149.512 --set scatter_sample=0.269 "
    "--set voltage=20 --set current=1.06",
    series=SignalSeries("t", "°C", "the sample's temperatures, from the heater on", 2, unless="slope_sample"),
    evaluations=("model", "linear", "textbook"),
    slips=(
        Slip("A = π D²/4: did you put the diameter where the radius belongs?", lambda right, _: right / 4),
        Slip("A = π D²/4: did you put the radius where the diameter belongs?", lambda right, _: right * 4),
        Slip("The slope must be in K/m, not K/mm.", lambda right, _: right * 1e3),
        Slip("The cross-section must be in m², not mm².", lambda right, _: right * 1e-6),
        Slip("Lengths must be in metres, not millimetres.", lambda right, _: right * 1e-3),
        Slip("λ is positive: use the slope without its sign.", lambda right, _: -right),
    ),
)
