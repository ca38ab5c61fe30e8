"""The figures and tables of a run, and of many."""

from collections.abc import Sequence

import numpy as np

from core.arrays import Floats
from core.methods.cutbar.run import Run
from core.methods.cutbar.steady_fit import SteadyFit
from core.methods.frame.findings import Findings, curve, points
from core.methods.frame.traces import thinned
from core.rounding import plus_minus, significant
from core.text import rough_duration

_POSITION, _TEMPERATURE, _RESIDUAL = "position (mm)", "temperature (°C)", "reading − model (K)"


def plot_run(run: Run, title_ending: str = "") -> None:
    """Temperature against position first, then the residuals, then a log against time."""
    if (state := run.state) is None:
        return
    series = [points("readings", 1000 * state.layout.positions, state.temperatures)]
    for bar, line in run.lines.items():
        x = np.array([min(line.positions[0], 0.0), max(line.positions[-1], 0.0)])
        series.append(curve(f"{bar} {line.slope:.1f} K/m", 1000 * x, (line.at_joint or 0.0) + line.slope * x))
    if run.fit:
        x = np.union1d(np.linspace(state.layout.positions[0], state.layout.positions[-1], 40), [-1e-9])
        series.append(curve("model, once settled" if run.forecast else "model", 1000 * x, run.fit.profile(x)))
    title = f"Temperature against position{title_ending}"
    run.findings.plot(
        title, _POSITION, _TEMPERATURE, *series, marks=[(0.0, "joint")] if "reference" in run.lines else []
    )
    if run.fit:
        plot_residuals(run.findings, run.fit, title_ending)
    if run.log:
        time, readings = thinned(run.log.time, run.log.readings.T, 200)
        names = [name for name, works in zip(state.layout.names, state.usable, strict=True) if works]
        traces = [curve(name, time / 60, row) for name, row in zip(names, readings, strict=True)]
        marks = [(run.forecast.time[0] / 60, "forecast from here")] if run.forecast else []
        run.findings.plot("Temperature against time", "time (min)", _TEMPERATURE, *traces, marks=marks)
        if run.forecast:
            fit = run.forecast
            misses = [points(name, fit.time / 60, row) for name, row in zip(names, fit.residuals.T, strict=False)]
            run.findings.plot("Residuals of the forecast's fit", "time (min)", _RESIDUAL, *misses)


def plot_residuals(findings: Findings, fit: SteadyFit, title_ending: str = "") -> None:
    x = np.broadcast_to(1000 * fit.layout.positions, fit.residuals.shape)
    misses, zero = points("residuals", x.ravel(), fit.residuals.ravel()), curve("", x[0, [0, -1]], [0, 0])
    findings.plot(f"Residuals of the model{title_ending}", _POSITION, _RESIDUAL, misses, zero)


def plot_trends(findings: Findings, runs: Sequence[Run]) -> None:
    """λ against the settings. A true conductivity does not depend on them."""
    read = [(run, run.state, run.conductivity.value) for run in runs if run.state and run.conductivity]
    textbook = {each.run: each.estimate.value for each in findings.results if each.evaluation == "textbook"}
    if len(read) < 3:
        return
    layout = read[0][1].layout
    settings = {
        ("power", "W"): [_power(run) for run, _, _ in read],
        (f"{layout.names[0]} − {layout.names[-1]}", "K"): [state.span for _, state, _ in read],
        **{(f"{bar} above ambient", "K"): [state.excess(bar) for _, state, _ in read] for bar in layout.bars},
    }
    straight = [textbook.get(run.findings.run, np.nan) for run, _, _ in read]
    for (name, unit), x in settings.items():
        if np.isfinite(x).any():
            both = points("textbook", x, straight), points("model", x, [value for _, _, value in read])
            findings.plot(f"Conductivity against {name}", f"{name} ({unit})", "λ (W/(m K))", *both)


def _power(run: Run) -> float:
    known = run.inputs.given("voltage") and run.inputs.given("current")
    return run.inputs.number("voltage") * run.inputs.number("current") if known else np.nan


def list_run(run: Run) -> None:
    """What a student needs for the calculation by hand, then the model's view of each sensor."""
    findings, state = run.findings, run.state
    rows = [
        (bar, f"{line.slope:.3f}", "" if line.scatter is None else f"{line.scatter:.3f}")
        for bar, line in run.lines.items()
    ]
    findings.tabulate("Straight lines", ("bar", "slope a (K/m)", "scatter R (K²)"), rows, measured=True)
    supply = [(name, unit) for name, unit in (("voltage", "V"), ("current", "A")) if run.inputs.given(name)]
    if supply:
        cells = [f"{run.inputs.number(name):g}" for name, _ in supply]
        findings.tabulate("Supply", [f"{name} ({unit})" for name, unit in supply], [cells], measured=True)
    if state is None:
        return
    header, labels = ("sensor", "x (mm)"), [state.layout.names, [f"{1000 * x:g}" for x in state.layout.positions]]
    title = "Temperatures" + (f", means of the last {rough_duration(run.log.calm.averaged)}" if run.log else "")
    findings.tabulate(title, (*header, "T (°C)"), zip(*labels, _cells(state.temperatures), strict=True), measured=True)
    if run.fit:
        used = "forecast (°C)" if run.forecast else "reading (°C)"
        columns = [*labels, _cells(run.fit.cases[0].state.temperatures), _cells(run.fit.residuals[0])]
        findings.tabulate("Residuals of the model", (*header, used, "residual (K)"), zip(*columns, strict=True))


def list_runs(findings: Findings, runs: Sequence[Run]) -> None:
    """One row a run."""
    if read := [(run.findings.run, run.state) for run in runs if run.state]:
        rows = [(name, *_cells(state.temperatures)) for name, state in read]
        findings.tabulate("Temperatures (°C)", ("run", *read[0][1].layout.names), rows, measured=True)
    header = [label for bar in runs[0].lines for label in (f"a {bar} (K/m)", f"R {bar} (K²)")]
    lines = [
        (run.findings.run, *_cells(np.array([[each.slope, each.scatter] for each in run.lines.values()], float), 3))
        for run in runs
    ]
    findings.tabulate("Straight lines", ("run", *header), lines, measured=True)


def show_model(findings: Findings, evaluation: str, fit: SteadyFit) -> None:
    conductivity, h = fit.solution[:2]
    diameter = fit.cases[0].given["diameter"].value
    m, rms = np.sqrt(max(4 * h / (conductivity * diameter), 0.0)), np.sqrt(np.nanmean(fit.residuals**2))
    numbers = [significant(each, 3) for each in (h, conductivity, diameter, m)]
    findings.show(
        f"Side loss of the sample ({evaluation})",
        "m = √(4h / (λ D)) = √(4 × {} / ({} × {})) = {} 1/m".format(*numbers),
        r"m = \sqrt{{\frac{{4h}}{{\lambda D}}}}"
        r" = \sqrt{{\frac{{4 \times {}}}{{{} \times {}}}}} = {}\ \mathrm{{m^{{-1}}}}".format(*numbers),
    )
    found = next(each for each in reversed(findings.results) if each.quantity == "conductivity")
    shown = plus_minus(found.estimate.value, found.estimate.u)
    findings.show(f"Fit ({evaluation})", f"λ = {shown} W/(m K), with residuals of {rms:.2f} K rms")


def _cells(values: Floats, places: int = 2) -> list[str]:
    return [f"{value:z.{places}f}" if np.isfinite(value) else "" for value in values.flat]
