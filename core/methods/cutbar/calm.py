"""Whether a log ends in a steady state, and how much of its end to average."""

import math
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.fitting import correlation_length
from core.settling import drifts

# Seconds at the end of the log.
_MINUTE, _SHORT, _LONG = 60.0, 300.0, 900.0
# A drift times the time constant is what is still to come: at the heated end, and near the cooler.
_SLOW, _FAST = 750.0, 100.0
# Settled, once less than this share of t1 − t8 is to come.
_SETTLED = 0.015


@dataclass(frozen=True, eq=False)
class Calm:
    is_settled: bool
    # Of the first sensor, in K/s.
    drift: float
    # Seconds. The longer, the more of the thermostat's ripple cancels.
    averaged: float
    # In a settled log, how far each sensor may yet move: one standard uncertainty, for all of them together.
    to_come: Floats


def judge(time: Floats, readings: Floats) -> Calm:
    """`readings` has no gaps in its rows, and its first column is nearest the heater."""
    length, span = float(time[-1] - time[0]), readings[-1, 0] - readings[-1, -1]
    if len(time) < 3 or length < _MINUTE / 2:
        return Calm(False, 0.0, length, 0 * readings[-1])

    wander = _wander(time, readings)
    allowed, (left, u) = _SETTLED * abs(span), _to_come(time, readings, wander, _SHORT)
    drift, settled = float(left[0]) / _SLOW, abs(left[0]) + u[0] < allowed and np.abs(left).max() < allowed
    if not settled and np.all(np.abs(left) < allowed + 3 * u):
        # Noise may be all that it is. If a longer look finds no drift either, what it could hide joins the budget.
        left, u = _to_come(time, readings, wander, _LONG)
        settled = u[0] < 4 * allowed and np.all(np.abs(left) < allowed + 2 * u)
    # A change in the last minute hardly shows in five.
    latest, latest_u = _to_come(time, readings, wander, _MINUTE)
    if not settled or abs(latest[0]) - 4 * latest_u[0] >= 3 * allowed:
        return Calm(False, drift, min(_MINUTE, length), 0 * readings[-1])
    # The slowest decay is a quarter of a sine from the cooler to the heated end, which lies beyond the first sensor.
    shape = np.sin(0.4 * np.pi * (readings[-1] - readings[-1, -1]) / span) / math.sin(0.4 * np.pi)
    return Calm(True, drift, min(_steady_stretch(time, readings), length), math.hypot(left[0], u[0]) * shape)


def _wander(time: Floats, readings: Floats) -> Floats:
    """How many successive readings of each sensor count as one. The last minute may hold a change, and is left out."""
    rows = (time > time[-1] - _MINUTE - _SHORT) & (time < time[-1] - _MINUTE)
    if not rows.any():
        return np.ones(readings.shape[1])
    powers = np.vander((time[rows] - time[-1]) / _SHORT, 3)
    residuals = readings[rows] - powers @ np.linalg.lstsq(powers, readings[rows], rcond=None)[0]
    return np.array([correlation_length(each) for each in residuals.T])


def _to_come(time: Floats, readings: Floats, wander: Floats, duration: float) -> tuple[Floats, Floats]:
    """What each sensor's drift over the last `duration` has still to bring, and its uncertainty."""
    rows = slice(min(int(np.searchsorted(time, time[-1] - duration)), len(time) - 3), None)
    rates, rates_u = drifts(time[rows], readings[rows])
    time_constants = np.append(_SLOW, np.full(len(rates) - 1, _FAST))
    return rates * time_constants, rates_u * np.sqrt(wander) * time_constants


def _steady_stretch(time: Floats, readings: Floats) -> float:
    thirds = np.array([each.mean(axis=0) for each in np.array_split(readings[time >= time[-1] - _LONG], 3)])
    steady = np.ptp(thirds[:, [0, -2]], axis=0).max() < 0.05 + 0.002 * abs(thirds[-1, 0] - thirds[-1, -1])
    return _LONG if steady else _SHORT
