"""What the start of a log tells of the room's temperature and the sensors' offsets."""

import math
from typing import NamedTuple

import numpy as np

from core.arrays import Floats
from core.methods.cutbar.budget import Stated
from core.methods.cutbar.state import Mask, State
from core.methods.frame.findings import Findings
from core.methods.frame.inputs import Inputs
from core.results import UsedParameter

_LONGEST, _SHORTEST = 1800.0, 15.0
# Kelvin between sensors that are taken to be at one temperature: at rest, and in a single row.
_WIDEST_AT_REST, _WIDEST_AT_A_GLANCE = 3.0, 0.7
_COLDEST_ROOM, _WARMEST_ROOM = 15.0, 35.0
# A thermostat that has run for a while draws both bars from the room, by this many times what it sets between them.
_DRAWN_PER_TILT = 5.0
# In K/s. A bar that drifts this fast is some 0.6 K from the room.
_DRIFT = 0.02 / 60
# In kelvin: how far a room moves during a run, and the least change that sets the start of a log apart from its end.
_ROOM_DRIFT, _SMALLEST_RISE = 1.0, 2.0


class Zero(NamedTuple):
    """For each working sensor what to subtract, with its noise, and the temperature that rises count from."""

    offsets: Floats
    ambient: Stated
    noise: Floats


def find_zero(inputs: Inputs, findings: Findings, time: Floats, readings: Floats, last: State) -> Zero:
    """The equations are linear, so rises above a state of rest are free of both the offsets and the ambient."""
    in_sample = last.layout.bars["sample"][last.usable]
    none, u = np.zeros(len(in_sample)), last.ambient.u if inputs.given("ambient") else _ROOM_DRIFT
    moved = np.nanmax(np.abs(last.temperatures[last.usable] - readings[0]), initial=0.0)
    if moved < _SMALLEST_RISE:
        return Zero(none, last.ambient, none)
    rest = _rows_at_rest(time, readings)
    if rest is not None and moved > 2 * np.ptp(rest[0]) and not _sample_was_changed(readings, in_sample):
        offsets = rest.mean(axis=0) - rest.mean()
        if np.abs(offsets).max() > 0.05:
            findings.explain(
                f"At rest before the heating the sensors differed by {np.ptp(offsets):.2f} K. The model counts each "
                "one's rise from there; the other evaluations take the readings as they are."
            )
        room = _noted(inputs, findings, Stated(float(rest.mean()), u))
        return Zero(offsets, room, rest.std(axis=0, ddof=1) / math.sqrt(len(rest)))
    if not inputs.given("ambient") and (shelf := _unheated_sample(readings[0], in_sample)):
        return Zero(none, _noted(inputs, findings, shelf), none)
    return Zero(none, last.ambient, none)


def _unheated_sample(row: Floats, in_sample: Mask) -> Stated | None:
    """The sample's temperature, if it is even and so the room's. Its last sensor may feel the reference already."""
    sample, half = row[: max(2, in_sample.sum() - 1)], len(row) // 2
    if not (np.ptp(sample) < _WIDEST_AT_A_GLANCE and _COLDEST_ROOM < sample.mean() < _WARMEST_ROOM):
        return None
    is_new = np.ptp(sample) < 0.2 * np.ptp(row)
    tilt = 0.0 if is_new else abs(float(row[:half].mean() - row[half:].mean()))
    u = math.hypot(_ROOM_DRIFT, _DRAWN_PER_TILT * tilt)
    return Stated(float(sample.mean()), u) if tilt < _WIDEST_AT_A_GLANCE else None


def _noted(inputs: Inputs, findings: Findings, room: Stated) -> Stated:
    given = inputs.number("ambient") if inputs.given("ambient") else room.value
    inputs.used["ambient"] = UsedParameter("ambient", f"{room.value:.1f}±{room.u:.2g} °C, from the start of the log")
    if abs(given - room.value) > 1 + 2 * room.u:
        findings.warn(
            f"The bars rested at {room.value:.1f} °C before the heating, though ambient is {given:.1f} °C. "
            "The model counts their rise from that rest."
        )
    elif abs(given - room.value) > room.u:
        findings.explain(
            f"By their own sensors the bars rested at {room.value:.1f} °C. The model counts their rise from there, "
            f"which needs no thermometer, and not from the {given:.1f} °C that was given."
        )
    return room


def _sample_was_changed(readings: Floats, in_sample: Mask) -> bool:
    """Offsets belong to a sample's own sensors, which go blank together while it is unplugged."""
    blank = np.isnan(readings[np.isnan(readings[:, 0])])
    return bool((blank[:, in_sample].all(axis=1) & (in_sample.all() | ~blank[:, -1])).sum() > 3)


def _rows_at_rest(time: Floats, readings: Floats) -> Floats | None:
    """The readings before anything moved, if they were long and still enough to vouch for."""
    early = slice(0, int(np.searchsorted(time, time[0] + _LONGEST)))
    complete = np.isfinite(readings[early]).all(axis=1)
    times, rows = time[early][complete], readings[early][complete]
    if len(rows) < 6 or np.ptp(rows[0]) > _WIDEST_AT_REST:
        return None
    noise = float(np.median(np.diff(rows[:40], 2, axis=0).std(axis=0))) / math.sqrt(6)
    moved = np.abs(rows - np.median(rows[:5], axis=0)).max(axis=1) > 6 * noise + 0.11
    onsets = np.flatnonzero(moved[1:] & moved[:-1])
    still = int(onsets[0]) if len(onsets) else len(rows)
    # Heat takes a while to show, so the rest ends before it does: at time zero, if that is known.
    before_zero = int(np.searchsorted(times, 0.0))
    count = before_zero if 0 < before_zero <= still else int(np.searchsorted(times, times[still - 1] - 30.0))
    if count < 3 or not still or times[count - 1] - times[0] < _SHORTEST:
        return None
    offsets = times[:count] - times[:count].mean()
    drift = offsets @ rows[:count].mean(axis=1) / (offsets @ offsets)
    drift_u = noise / math.sqrt(rows.shape[1] * (offsets @ offsets))
    if abs(drift) > _DRIFT + 2.5 * drift_u or drift_u > 3 * _DRIFT:
        return None
    return np.asarray(rows[:count])
