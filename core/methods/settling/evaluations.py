"""The two evaluations of each column, and the log's outlook as a whole."""

import math
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.errors import MissingInput, UnfitData
from core.methods.frame.binding import in_unit
from core.methods.frame.findings import Findings, curve, points
from core.methods.frame.inputs import Inputs
from core.methods.frame.traces import thinned
from core.methods.settling.disturbance import is_supply, logged_change, seen_change
from core.methods.settling.forecast import Forecast, forecast
from core.methods.settling.transient import Blocks, Transient, blocks_of, cannot_tell, transient_of
from core.results import Estimate, Outlook
from core.rounding import significant, span
from core.table import Column
from core.text import rough_duration
from core.uncertainty import Uncertain, coverage_factor, uncertain
from core.units import compatible

_SETTLED_AFTER = 5  # time constants
# Half-widths of the final temperature's interval, as shares of the step so far.
_TOO_WIDE, _TOO_WIDE_IF_EARLY, _GOOD_ENOUGH = 0.3, 0.15, 0.02


@dataclass(frozen=True, eq=False)
class _Channel:
    findings: Findings
    unit: str
    transient: Transient
    blocks: Blocks
    found: Forecast

    @property
    def time_left(self) -> float:
        settled = self.transient.onset + _SETTLED_AFTER * self.found.time_constant.value
        return max(0.0, settled - float(self.transient.time[-1]))


def evaluate(inputs: Inputs, findings: Findings) -> None:
    columns, time = _columns(inputs), inputs.time
    channels = []
    for name, column in columns.items():
        run, present = findings.for_run(name, named=len(columns) > 1), np.isfinite(column.values)
        with run.attempt("model"):
            transient = transient_of(time[present], column.values[present])
            if transient.stray_count:
                run.warn(f"Readings far from their neighbours were left out: {transient.stray_count}.")
            blocks = blocks_of(transient)
            channels.append(_Channel(run, column.unit or "°C", transient, blocks, forecast(blocks, transient.reach)))
    if not channels:
        return
    # A change of power shows best where the step is largest, and spoils the forecast for all.
    leader = max(channels, key=lambda each: each.transient.reach)
    disturbed = _logged_change(inputs, columns, leader) or seen_change(leader.transient, leader.blocks, leader.found)
    if disturbed:
        with findings.attempt("model"):
            raise disturbed
    forecasts = [each for each in channels if not disturbed and _model(each)]
    for each in forecasts:
        _check_for_slower(each, channels, leader)
    for each in channels:
        _textbook(each, has_forecast=each in forecasts)
    _plot(findings, channels, forecasts)
    findings.outlooks.append(_outlook(leader, forecasts))
    if forecasts and (left := max(each.time_left for each in forecasts)):
        findings.advise("A forecast cannot see what is much slower than the log is long, such as a room warming up.")
        findings.advise(f"Record on to narrow the forecast: five time constants are over in {rough_duration(left)}.")


def final_value(time: Floats, values: Floats) -> Uncertain:
    """Where a log will settle, for another method to build on. Raises UnfitData if it cannot tell yet."""
    transient = transient_of(time, values)
    blocks = blocks_of(transient)
    found = forecast(blocks, transient.reach)
    _require_telling(transient, blocks, found)
    return uncertain(found.final.value, found.half_width / coverage_factor(math.inf), "the decay still to come")


def _require_telling(transient: Transient, blocks: Blocks, found: Forecast) -> None:
    if change := seen_change(transient, blocks, found):
        raise change
    # Short of one time constant, a narrow interval is more often luck in the noise than knowledge.
    early = transient.time[-1] < 0.8 * (found.time_constant.high or 0.0)
    if found.half_width > (_TOO_WIDE_IF_EARLY if early else _TOO_WIDE) * transient.reach:
        raise cannot_tell(f"in {rough_duration(transient.time[-1])} the change has not slowed enough to show its end.")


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


def _logged_change(inputs: Inputs, evaluated: dict[str, Column], leader: _Channel) -> UnfitData | None:
    after = max(0.0, float(inputs.time[0])) + leader.transient.fitted_from
    supplies = [each for each in inputs.table.columns if is_supply(each) and each.name not in evaluated]
    return next(filter(None, (logged_change(inputs.time, each, after) for each in supplies)), None)


def _model(channel: _Channel) -> bool:
    findings, transient, found = channel.findings, channel.transient, channel.found
    with findings.attempt("model"):
        _require_telling(transient, channel.blocks, found)
        findings.add("model", "time_constant", found.time_constant)
        findings.add("model", "final_temperature", found.final, channel.unit, forecast=channel.time_left > 0)
        final, tau = significant(found.final.value), significant(found.time_constant.value)
        findings.show(
            "The decay (model)",
            f"T(t) = {final} {channel.unit} + a exp(−t / {tau} s) + faster terms",
            rf"T(t) = {final} + a\,e^{{-t/{tau}\,\mathrm{{s}}}} + \ldots",
        )
        return True
    return False


def _check_for_slower(channel: _Channel, channels: list[_Channel], leader: _Channel) -> None:
    """Parts of one rig share their slowest decay, even where a sensor does not show it yet."""
    others = [each for each in channels if each is not channel and each.transient.reach > 0.1 * leader.transient.reach]
    if not others:
        return
    slowest = max(others, key=lambda each: each.found.time_constant.low or 0.0)
    channel.findings.check(
        (slowest.found.time_constant.low or 0.0) < 1.5 * (channel.found.time_constant.high or 0.0),
        "No other column decays much more slowly.",
        otherwise=f"{slowest.findings.run} decays far more slowly. If they are coupled, this one will creep on too.",
        doubt="a slower decay may follow",
    )


def _textbook(channel: _Channel, *, has_forecast: bool) -> None:
    """The log's end is taken for the final temperature. Too short a log gets this value only beside a better one."""
    findings, transient, unit = channel.findings, channel.transient, channel.unit
    length = float(transient.time[-1])
    end = float(transient.values[transient.time >= 0.98 * length].mean())
    level = end + (transient.start - end) / math.e
    if abs(end - transient.start) < transient.reach / 2:
        findings.warn("No textbook value. The temperature ends near where it began, so there is no step to time.")
        return
    tau = _crossing(transient, level, rising=end > transient.start)
    settled = length >= _SETTLED_AFTER * tau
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
    late = "it times the delay before the sensor responds, and the fast first part, along with the slow decay."
    findings.explain_difference("time_constant", late if settled else "it takes the log's end for the end of the step.")


def _crossing(transient: Transient, level: float, *, rising: bool) -> float:
    """When the readings pass `level`. Noise makes them cross early, and cross back late: this is between the two."""
    time, beyond = transient.time, (transient.values - level) * (1 if rising else -1)
    crossings = np.flatnonzero((beyond[:-1] < 0) & (beyond[1:] >= 0))
    if not len(crossings):
        return float(time[time > 0][0])
    moments = time[crossings] - beyond[crossings] * np.diff(time)[crossings] / np.diff(beyond)[crossings]
    return float(np.median(moments))


def _plot(findings: Findings, channels: list[_Channel], forecasts: list[_Channel]) -> None:
    readings = [points(each.findings.run, each.transient.time, each.transient.values) for each in channels]
    curves, misses = [], []
    for each in forecasts:
        onset, blocks, length = each.transient.onset, each.blocks, each.transient.time[-1]
        time = np.linspace(each.transient.fitted_from, length + min(each.time_left, 2 * length), 80)
        curves.append(curve(f"{each.findings.run} forecast", time, each.found.curve(time - onset)))
        residuals = blocks.values - each.found.curve(blocks.time, blocks.width)
        misses.append(points(each.findings.run, blocks.time + onset, residuals))
    view, unit = findings.for_run(""), channels[0].unit
    view.plot("Readings and forecast", "time (s)", f"reading ({unit})", *readings, *curves)
    if misses:
        view.plot("Residuals", "time (s)", f"reading − model ({'K' if unit == '°C' else unit})", *misses)


def _outlook(leader: _Channel, forecasts: list[_Channel]) -> Outlook:
    if leader not in forecasts:
        return Outlook(False, "cannot tell yet")
    widest, wanted = max(each.found.half_width for each in forecasts), _GOOD_ENOUGH * leader.transient.reach
    final = leader.found.final
    end = span(final.low or 0.0, final.high or 0.0, final.u)
    # The interval shrinks about as fast as what is left of the step.
    left = leader.found.time_constant.value * math.log(max(widest / wanted, 1.0))
    return Outlook(widest <= wanted, f"{leader.findings.run} will end at {end} {leader.unit} (95 %)", left)
