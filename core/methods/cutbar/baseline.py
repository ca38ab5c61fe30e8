"""What the start of a log tells of the room's temperature and the sensors' offsets."""

import math
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats

_LONGEST, _SHORTEST = 1800.0, 15.0
# Kelvin between sensors that are taken to be at one temperature: at rest, and in a single row.
_WIDEST_AT_REST, _WIDEST_AT_A_GLANCE = 3.0, 0.7
# In K/s. A bar that drifts this fast is some 0.6 K from the room.
_DRIFT = 0.02 / 60


@dataclass(frozen=True, eq=False)
class Baseline:
    """Readings at rest. The equations are linear, so rises above them are free of both offsets and ambient."""

    temperatures: Floats
    noise: Floats


def find_baseline(time: Floats, readings: Floats) -> Baseline | None:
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
    return Baseline(rows[:count].mean(axis=0), rows[:count].std(axis=0, ddof=1) / math.sqrt(count))


def first_temperature(sample: Floats) -> float | None:
    """The sample's temperature in the first row, if it was even. A sample that is not yet heated is at the room's."""
    first = sample[0, : max(2, sample.shape[1] - 1)]
    return float(first.mean()) if np.ptp(first) < _WIDEST_AT_A_GLANCE else None
