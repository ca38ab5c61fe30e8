"""The two evaluations of each column, and the log's outlook as a whole."""

import math
from dataclasses import dataclass

import numpy as np

from core.errors import MissingInput, UnfitData
from core.fitting import mean_of
from core.methods.frame.binding import in_unit
from core.methods.frame.findings import Findings, curve, points
from core.methods.frame.inputs import Inputs
from core.methods.frame.traces import step_of, thinned
from core.methods.settling.channels import SETTLED_AFTER, Channel, beside, read_channel
from core.methods.settling.disturbance import is_supply, logged_change
from core.methods.settling.transient import Transient
from core.results import BudgetTerm, Estimate, Outlook
from core.rounding import significant, span
from core.table import Column
from core.text import rough_duration
from core.uncertainty import coverage_factor, uncertain
from core.units import compatible

# The half-width of the final temperature's interval, as a share of the step so far.
_GOOD_ENOUGH = 0.02
# A column that moves by less than this share of the largest step says nothing about the others.
_MINOR = 0.1


@dataclass(eq=False)
class _Run:
    findings: Findings
    unit: str
    channel: Channel
    sensor_u: float


def evaluate(inputs: Inputs, findings: Findings) -> None:
    columns = _columns(inputs)
    if not (runs := _read_runs(inputs, findings, columns)):
        return
    # A change of power shows best where the step is largest, and spoils the forecast for all.
    leader = max(runs, key=lambda each: each.channel.scale)
    major = [each for each in runs if each.channel.scale > _MINOR * leader.channel.scale]
    slowest = max(major, key=lambda each: each.channel.found.time_constant.low or 0.0)
    guide = slowest if slowest.channel.is_far_slower_than(leader.channel) else leader
    forecasts = []
    if disturbed := _logged_change(inputs, columns, leader.channel) or leader.channel.disturbance():
        with findings.attempt("model"):
            raise disturbed
    else:
        forecasts = _add_models(runs, guide, slowest)
    for each in runs:
        _textbook(each, has_forecast=each in forecasts, explained=each is leader)
    _plot(findings, runs, forecasts)
    findings.outlooks.append(_outlook(leader, forecasts))
    if any(each.unit == "°C" and not each.sensor_u for each in forecasts):
        findings.explain("A final temperature is what the sensor will read. Give sensor_u to add its own error.")
    if forecasts and (left := max(each.channel.time_left for each in forecasts)):
        findings.advise("A forecast cannot see what is much slower than the log is long, such as a room warming up.")
        findings.advise(f"Record on to narrow the forecast: five time constants are over in {rough_duration(left)}.")


def _columns(inputs: Inputs) -> dict[str, Column]:
    """The temperatures, in °C; or if there are none, whatever was given, in its own unit."""
    columns = {name: inputs.signal(name) for name in inputs.signal_names()}
    if not columns:
        raise MissingInput("There is no log of readings.", "Give a file with a time and one column or more.")
    temperatures = {
        name: in_unit(each, "°C")
        for name, each in columns.items()
        if not is_supply(each) and (not each.unit or compatible(each.unit, "°C"))
    }
    return temperatures or columns


def _read_runs(inputs: Inputs, findings: Findings, columns: dict[str, Column]) -> list[_Run]:
    runs, sensor_u = [], inputs.number("sensor_u") if inputs.given("sensor_u") else 0.0
    for name, column in columns.items():
        view, present = findings.for_run(name, named=len(columns) > 1), np.isfinite(column.values)
        with view.attempt("model"):
            channel, unit = read_channel(inputs.time[present], column.values[present]), column.unit or "°C"
            if count := channel.transient.stray_count:
                view.warn(f"Readings far from their neighbours were left out: {count}.")
            runs.append(_Run(view, unit, channel, sensor_u if unit == "°C" else 0.0))
    return runs


def _logged_change(inputs: Inputs, evaluated: dict[str, Column], leader: Channel) -> UnfitData | None:
    after = max(0.0, float(inputs.time[0])) + leader.transient.fitted_from
    supplies = [each for each in inputs.table.columns if is_supply(each) and each.name not in evaluated]
    return next(filter(None, (logged_change(inputs.time, each, after) for each in supplies)), None)


def _add_models(runs: list[_Run], guide: _Run, slowest: _Run) -> list[_Run]:
    """Gives the runs that have a forecast. `guide` is the one whose time constant the others may share."""
    forecasts, is_guided = [], not guide.channel.refusal()
    for run in runs:
        with run.findings.attempt("model"):
            if is_guided and run is not guide:
                run.channel = beside(run.channel, guide.channel)
            if not (refusal := run.channel.refusal()):
                _add_model(run)
                _check_for_slower(run, guide if is_guided else slowest)
                forecasts.append(run)
            elif is_guided and not guide.channel.time_left and (level := _level(run.channel.transient)):
                run.findings.add("model", "final_temperature", _with_sensor(level, run.sensor_u), run.unit)
                run.findings.warn("No model time constant. The readings have settled, but not by one decay.")
            else:
                raise refusal
    if followers := [each.findings.run for each in forecasts if each.channel.found.follows]:
        sentence = f"The slowest decay of {guide.findings.run} fits {', '.join(followers)} too, and was used there."
        guide.findings.for_run("", named=False).explain(sentence)
    return forecasts


def _add_model(run: _Run) -> None:
    findings, found = run.findings, run.channel.found
    findings.add("model", "time_constant", run.channel.main_time_constant or found.time_constant)
    estimate = _with_sensor(found.final, run.sensor_u)
    findings.add("model", "final_temperature", estimate, run.unit, forecast=run.channel.time_left > 0)
    final, tau = significant(found.final.value), significant(found.time_constant.value)
    findings.show(
        "The decay (model)",
        f"T(t) = {final} {run.unit} + a exp(−t / {tau} s) + faster terms",
        rf"T(t) = {final} + a\,e^{{-t/{tau}\,\mathrm{{s}}}} + \ldots",
    )


def _level(transient: Transient) -> Estimate | None:
    """The mean of the last fifth of a log, if that is much the same as the fifth before."""
    before, last = (transient.values[(transient.time > share * transient.time[-1])] for share in (0.6, 0.8))
    if len(last) < 3 or len(before) < len(last) + 3:
        return None
    mean = mean_of(last, "noise and ripple", step_of(transient.values))
    drift = mean.value - float(before[: -len(last)].mean())
    if abs(drift) > 4 * mean.u + 0.02 * transient.reach:
        return None
    return (mean + uncertain(0.0, drift, "drift")).estimate()


def _with_sensor(final: Estimate, sensor_u: float) -> Estimate:
    """The interval may be lopsided, so each side grows by itself."""
    if not sensor_u:
        return final
    value, reach = final.value, coverage_factor(math.inf) * sensor_u
    below, above = (math.hypot(0.0 if end is None else end - value, reach) for end in (final.low, final.high))
    budget = tuple(sorted((*final.budget, BudgetTerm("sensor", sensor_u)), key=lambda term: -term.u))
    return Estimate(value, math.hypot(final.u or 0.0, sensor_u), value - below, value + above, None, budget)


def _check_for_slower(run: _Run, slowest: _Run) -> None:
    """A sensor may not show the rig's slowest decay yet. Once that is over, it cannot matter."""
    if run is not slowest and slowest.channel.time_left:
        run.findings.check(
            not slowest.channel.is_far_slower_than(run.channel),
            "No other column decays much more slowly.",
            otherwise=f"{slowest.findings.run} decays far more slowly. If they are coupled, this will creep on too.",
            doubt="a slower decay may follow",
        )


def _textbook(run: _Run, *, has_forecast: bool, explained: bool) -> None:
    """The log's end is taken for the final temperature. Too short a log gets this value only beside a better one."""
    findings, transient, unit = run.findings, run.channel.transient, run.unit
    length = float(transient.time[-1])
    end = float(transient.values[transient.time >= 0.98 * length].mean())
    level = end + (transient.start - end) / math.e
    if abs(end - transient.start) < transient.reach / 2:
        findings.warn("No textbook value. The temperature ends near where it began, so there is no step to time.")
        return
    tau = _crossing(transient, level, rising=end > transient.start)
    settled = length >= SETTLED_AFTER * tau
    if not settled and not has_forecast:
        return
    findings.check(
        settled,
        f"The log lasts {length / tau:.1f} of the textbook's time constants; it takes five to settle.",
        otherwise="The log has not settled, so the textbook values fall short.",
    )
    for quantity, value, its_unit in (("time_constant", tau, "s"), ("final_temperature", end, unit)):
        doubt = "" if has_forecast else "may not have settled"
        findings.add("textbook", quantity, Estimate(value), its_unit, unsettled=not settled, doubt=doubt)
    start, final, mark = (f"{each:.5g}" for each in (transient.start, end, level))
    findings.show(
        "Time constant (textbook)",
        f"{start} + 0.632 × ({final} − {start}) = {mark} {unit}, reached at τ = {tau:.4g} s; 5 τ = {5 * tau:.4g} s",
        rf"T(\tau) = {start} + 0.632 \times ({final} - {start}) = {mark}, \quad \tau = {tau:.4g}\ \mathrm{{s}}",
    )
    moments, values = thinned(transient.time, transient.values, 20)
    rows = [
        ("0", start),
        *((f"{t:.4g}", f"{v:.5g}") for t, v in zip(moments, values, strict=True) if t),
        ("end", final),
    ]
    findings.tabulate("Readings", ("time (s)", f"{findings.run} ({unit})"), rows, measured=True)
    if explained:
        late = "it times the delay before the sensor responds, and the fast first part, along with the slow decay."
        early = "it takes the log's end for the end of the step."
        findings.explain_difference("time_constant", late if settled else early)


def _crossing(transient: Transient, level: float, *, rising: bool) -> float:
    """When the readings pass `level`. Noise makes them cross early, and cross back late: this is between the two."""
    time, beyond = transient.time, (transient.values - level) * (1 if rising else -1)
    crossings = np.flatnonzero((beyond[:-1] < 0) & (beyond[1:] >= 0))
    if not len(crossings):
        return float(time[time > 0][0])
    moments = time[crossings] - beyond[crossings] * np.diff(time)[crossings] / np.diff(beyond)[crossings]
    return float(np.median(moments))


def _plot(findings: Findings, runs: list[_Run], forecasts: list[_Run]) -> None:
    readings = [points(run.findings.run, run.channel.transient.time, run.channel.transient.values) for run in runs]
    curves, misses = [], []
    for name, each in ((run.findings.run, run.channel) for run in forecasts):
        onset, blocks, length = each.transient.onset, each.blocks, each.transient.time[-1]
        time = np.linspace(each.transient.fitted_from, length + min(each.time_left, 2 * length), 80)
        curves.append(curve(f"{name} forecast", time, each.found.curve(time - onset)))
        misses.append(points(name, blocks.time + onset, blocks.values - each.found.curve(blocks.time, blocks.width)))
    view, unit = findings.for_run(""), runs[0].unit
    view.plot("Readings and forecast", "time (s)", f"reading ({unit})", *readings, *curves)
    if misses:
        view.plot("Residuals", "time (s)", f"reading − model ({'K' if unit == '°C' else unit})", *misses)


def _outlook(leader: _Run, forecasts: list[_Run]) -> Outlook:
    if leader not in forecasts:
        return Outlook(False, "cannot tell yet")
    widest, wanted = max(each.channel.found.half_width for each in forecasts), _GOOD_ENOUGH * leader.channel.scale
    found = leader.channel.found
    final = _with_sensor(found.final, leader.sensor_u)
    end = span(final.low or 0.0, final.high or 0.0, final.u)
    # The interval shrinks about as fast as what is left of the step.
    left = found.time_constant.value * math.log(max(widest / wanted, 1.0))
    return Outlook(widest <= wanted, f"{leader.findings.run} will end at {end} {leader.unit} (95 %)", left)
