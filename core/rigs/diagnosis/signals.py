"""Faults that show in one channel's own signal, or beside its fellows."""

import math
from collections import defaultdict

import numpy as np

from core.rigs.conversion import Fault
from core.rigs.definition import Rig
from core.rigs.diagnosis.finding import Finding, names_of
from core.rigs.survey import Trace
from core.sensors import Thermocouple

# In kelvin rms: no working thermometer is noisier than the first, and none below the second counts as noisy.
_WILD, _QUIET = 2.0, 0.1
_TIMES_ITS_FELLOWS = 8.0
# In kelvin: a change within a check that only a flame or a loose input makes, and how sensors at rest agree.
_WANDERING, _AGREEING, _APART = 3.0, 2.0, 5.0
_BELOW_GROUND = -0.1
_FLOATING = "The input is probably connected to nothing. Check its screw terminal, its ground and its `address`."
_BY_FAULT = {
    Fault.MISSING: ("no reading", "The instrument gives no number for it. Check its `address` and its plug."),
    Fault.OPEN: ("open", "No current flows through the sensor. Look for a broken lead or a loose plug."),
    Fault.SHORTED: ("shorted", "The sensor has no resistance. Look for leads that touch, or a divider with no supply."),
    Fault.OUT_OF_RANGE: (
        "out of range",
        "The value is not plausible. Check its `sensor`, `divider`, `low` and `high`.",
    ),
}


def signal_faults(rig: Rig, traces: list[Trace]) -> list[Finding]:
    """Channels with the same fault share a finding."""
    grouped: dict[tuple[str, str, bool], list[Trace]] = defaultdict(list)
    for trace in traces:
        if _is_unplugged_sample(rig, trace, traces):
            grouped["unplugged", "No sample is plugged in. Plug one in to check its sensors.", False].append(trace)
        elif verdict := _verdict(trace, traces):
            grouped[*verdict, True].append(trace)
    return [Finding(kind, names_of(group), text, is_fault) for (kind, text, is_fault), group in grouped.items()]


def _is_unplugged_sample(rig: Rig, trace: Trace, traces: list[Trace]) -> bool:
    on_part = [each for each in traces if each.channel.part == trace.channel.part]
    return rig.is_interchangeable(trace.channel) and all(each.fault == Fault.OPEN for each in on_part)


def _verdict(trace: Trace, traces: list[Trace]) -> tuple[str, str] | None:
    channel = trace.channel
    if channel.divider and trace.raw < _BELOW_GROUND:
        text = 'A divider cannot read below 0 V. Check its wire and its ground, and that `terminal` is "rse".'
        return "floating", text
    if trace.fault == Fault.OUT_OF_RANGE and (needed := _failed_dependency(trace, traces)):
        return "not converted", f"It needs the channel '{needed}'. Put that right first."
    if _is_restless(trace, traces):
        return "floating", f"The reading jumps or wanders. {_FLOATING}"
    if trace.fault == Fault.OUT_OF_RANGE and isinstance(channel.sensor, Thermocouple):
        return "open", "No thermocouple gives such a voltage. Look for a broken junction, and check `gain` and `low`."
    if trace.fault != Fault.NONE:
        return _BY_FAULT[trace.fault]
    lost = int(np.count_nonzero(trace.faults))
    if lost > 1 and lost > 0.1 * len(trace.faults):
        return "intermittent", "Some of its readings fail. Look for a loose contact, or too long a cable."
    return None


def _failed_dependency(trace: Trace, traces: list[Trace]) -> str | None:
    sensor, divider = trace.channel.sensor, trace.channel.divider
    needs = (divider.supply_channel if divider else None, isinstance(sensor, Thermocouple) and sensor.cold_junction)
    return next((each.channel.name for each in traces if each.channel.name in needs and not each.count), None)


def _is_restless(trace: Trace, traces: list[Trace]) -> bool:
    """Beyond what its converter's steps explain, and beyond any thermometer or far beyond those wired like it."""
    channel = trace.channel
    if not channel.is_temperature or trace.fault in (Fault.MISSING, Fault.OPEN, Fault.SHORTED):
        return False
    if trace.fault == Fault.OUT_OF_RANGE:
        return channel.raw_unit == "V" and trace.raw_noise > 0.02
    # With few readings the least gap between them is no converter's step.
    has_steps = len(np.unique(trace.raws)) <= len(trace.raws) / 2
    if has_steps and trace.noise < trace.resolution and abs(trace.change) < 3 * trace.resolution:
        return False
    fellows = [
        each
        for each in traces
        if each is not trace
        and math.isfinite(each.noise)
        and (each.channel.instrument, each.channel.sensor) == (channel.instrument, channel.sensor)
    ]
    if trace.noise > _WILD or not fellows:
        return trace.noise > _WILD
    usual_noise = float(np.median([max(each.noise, each.resolution / 3) for each in fellows]))
    usual_change = max(abs(each.change) for each in fellows)
    is_noisy = trace.noise > max(_QUIET, _TIMES_ITS_FELLOWS * usual_noise)
    return is_noisy or abs(trace.change) > max(_WANDERING, _TIMES_ITS_FELLOWS * usual_change)


def odd_ones_out(traces: list[Trace], room: float | None) -> list[Finding]:
    """A floating input can also sit still at a plausible value. It shows only where the others agree."""
    thermometers = [trace for trace in traces if trace.channel.is_temperature and trace.fault == Fault.NONE]
    findings = []
    for trace in thermometers:
        others = [each.value for each in thermometers if each is not trace]
        agree = len(others) >= 2 and max(others) - min(others) < _AGREEING
        expected = float(np.median(others)) if agree else room
        if expected is not None and abs(trace.value - expected) > _APART:
            text = (
                f"It reads {trace.value - expected:+.1f} K from {'the others' if agree else 'the room'}. Unless it "
                "really is that warm or cold, its input is floating, or its `sensor` or `divider` is wrong."
            )
            findings.append(Finding("odd", names_of([trace]), text, is_fault=room is not None))
    return findings
