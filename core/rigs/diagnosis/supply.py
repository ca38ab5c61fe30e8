"""Whether the dividers have the supply that the rig file states. One percent is 3.9 K on a Pt1000 under 2.87 kΩ."""

from collections import defaultdict

import numpy as np

from core.rigs.conversion import Fault
from core.rigs.definition import Divider
from core.rigs.diagnosis.finding import Finding, names_of
from core.rigs.survey import Trace
from core.sensors import Thermocouple

# In °C: any laboratory lies within these. In K: how well sensors at rest agree with the room.
_ROOMS, _MARGIN = (15.0, 30.0), 1.5
# Sensors that imply one supply, to within this share, are at one temperature.
_AGREEING = 0.015
_DEAD = 0.1


def supply_faults(traces: list[Trace], room: float | None) -> list[Finding]:
    groups: dict[tuple[str, float, str | None], list[Trace]] = defaultdict(list)
    for trace in traces:
        if (divider := trace.channel.divider) and trace.channel.is_temperature and np.isfinite(trace.raw):
            groups[trace.channel.instrument, divider.supply, divider.supply_channel].append(trace)
    found = (_judge(group, traces, room) for group in groups.values())
    return [finding for finding in found if finding]


def _divider(trace: Trace) -> Divider:
    assert trace.channel.divider
    return trace.channel.divider


def _judge(group: list[Trace], traces: list[Trace], room: float | None) -> Finding | None:
    divider = _divider(group[0])
    if len(group) > 1 and all(abs(trace.raw) < _DEAD * divider.supply / 5 for trace in group):
        return Finding("wrong supply", names_of(group), "Every divider reads 0 V. Connect their supply.")
    if sensed := next((each for each in traces if each.channel.name == divider.supply_channel), None):
        if abs(sensed.value / divider.supply - 1) > max(divider.supply_tolerance, 0.05):
            text = f"The supply measures {sensed.value:.3f} V, not {divider.supply:g} V. Check it and its channel."
            return Finding("wrong supply", names_of([sensed]), text, is_fault=False)
        return None
    alive = [trace for trace in group if trace.fault != Fault.SHORTED and trace.fault != Fault.OPEN]
    return _against_the_room(alive, room) if alive else None


def _implied(trace: Trace, celsius: float) -> float:
    """The supply with which this reading would mean that temperature."""
    sensor, calibration = trace.channel.sensor, trace.channel.calibration
    if isinstance(sensor, Thermocouple):
        return np.nan
    uncorrected = (celsius - calibration.offset) / calibration.gain if calibration else celsius
    ohms = float(sensor.signal(np.array([uncorrected]))[0])
    return trace.raw * (ohms + _divider(trace).resistor) / ohms if ohms > 0 else np.nan


def _against_the_room(alive: list[Trace], room: float | None) -> Finding | None:
    divider, likely = _divider(alive[0]), sum(_ROOMS) / 2 if room is None else room
    implied = np.array([_implied(trace, likely) for trace in alive])
    supply = float(np.median(implied))
    agreeing = [trace for trace, each in zip(alive, implied, strict=True) if abs(each - supply) < _AGREEING * supply]
    if len(agreeing) < 0.75 * len(alive):
        return None
    coldest, warmest = _ROOMS if room is None else (room - _MARGIN, room + _MARGIN)
    low, high = sorted(float(np.median([_implied(each, end) for each in agreeing])) for end in (coldest, warmest))
    if low <= divider.supply <= high:
        return None
    seen = f"If the sensors are at {likely:g} °C, the supply is {supply:.2f} V and not {divider.supply:g} V."
    slack = divider.supply * divider.supply_tolerance
    if low - slack <= divider.supply <= high + slack:
        text = f"{seen} That is within `supply_tolerance`, but shifts every temperature: meter it, and set `supply`."
        return Finding("supply", names_of(agreeing), text, is_fault=False)
    # With no thermometer to go by, a plausible value may be the truth: an ice bath, or a rig that is still warm.
    is_sure = room is not None or all(each.fault != Fault.NONE or each.value < -5 for each in agreeing)
    text = f"{seen} Meter it and correct `supply`; if it is right, check `resistor` and the `sensor`."
    return Finding("wrong supply", names_of(agreeing), text, is_sure)
