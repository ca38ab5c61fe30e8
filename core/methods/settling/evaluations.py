"""A log as a whole: which columns count, whether its power was steady, its plots and its outlook."""

import math

import numpy as np

from core.errors import MissingInput, UnfitData
from core.methods.frame.binding import in_unit
from core.methods.frame.findings import Findings, curve, points
from core.methods.frame.inputs import Inputs
from core.methods.settling.channels import Channel, channel_of
from core.methods.settling.disturbance import is_supply, logged_change
from core.methods.settling.model import Run, add_models, with_sensor
from core.methods.settling.textbook import add_textbook, explain_textbook
from core.methods.settling.transient import transient_of
from core.results import Outlook
from core.rounding import span
from core.table import Column
from core.text import rough_duration
from core.units import compatible

# The half-width of the final temperature's interval, as a share of the step so far.
_GOOD_ENOUGH = 0.02
# A column that moves by less than this share of the largest step says nothing about the others.
_MINOR = 0.1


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
        forecasts = add_models(runs, guide, slowest)
    for each in runs:
        add_textbook(each.findings, each.channel.transient, each.unit, has_forecast=each in forecasts)
    explain_textbook(leader.findings, leader.channel.transient)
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


def _read_runs(inputs: Inputs, findings: Findings, columns: dict[str, Column]) -> list[Run]:
    runs, sensor_u = [], inputs.number("sensor_u") if inputs.given("sensor_u") else 0.0
    for name, column in columns.items():
        view, present = findings.for_run(name, named=len(columns) > 1), np.isfinite(column.values)
        with view.attempt("model"):
            transient, unit = transient_of(inputs.time[present], column.values[present]), column.unit or "°C"
            if transient.stray_count:
                view.warn(f"Readings far from their neighbours were left out: {transient.stray_count}.")
            try:
                runs.append(Run(view, unit, channel_of(transient), sensor_u if unit == "°C" else 0.0))
            except UnfitData:
                # Readings too few to forecast from may still have levelled off.
                add_textbook(view, transient, unit)
                raise
    return runs


def _logged_change(inputs: Inputs, evaluated: dict[str, Column], leader: Channel) -> UnfitData | None:
    after = max(0.0, float(inputs.time[0])) + leader.transient.fitted_from
    supplies = [each for each in inputs.table.columns if is_supply(each) and each.name not in evaluated]
    return next(filter(None, (logged_change(inputs.time, each, after) for each in supplies)), None)


def _plot(findings: Findings, runs: list[Run], forecasts: list[Run]) -> None:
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


def _outlook(leader: Run, forecasts: list[Run]) -> Outlook:
    if leader not in forecasts:
        return Outlook(False, "cannot tell yet")
    widest, wanted = max(each.channel.found.half_width for each in forecasts), _GOOD_ENOUGH * leader.channel.scale
    found = leader.channel.found
    final = with_sensor(found.final, leader.sensor_u)
    end = span(final.low or 0.0, final.high or 0.0, final.u)
    # The interval shrinks about as fast as what is left of the step.
    left = found.time_constant.value * math.log(max(widest / wanted, 1.0))
    return Outlook(widest <= wanted, f"{leader.findings.run} will end at {end} {leader.unit} (95 %)", left)
