"""The settling timer: whether temperatures have stopped changing, judged from the readings alone.

Drift is a slope over the last quarter of the wait, so the time scale is the data's own. Its uncertainty comes from
the slow wiggles that a parabola leaves unexplained, which is where a thermostat's ripple shows and s/√n does not.
"""

import math
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats

# With no clear step to be seen, calm may be a delay or the crest of a ripple: wait out two of the slowest periods.
_PATIENCE = 600.0
# A step is clear, and over, when it is this many times what noise and the present drift can account for.
_CLEAR_STEP = 10.0
_FEWEST_ROWS = 6
_HIGHEST_ORDER = 7
_COARSEST_RESOLUTION = 0.5


@dataclass(frozen=True)
class Settling:
    # K/s, with its sign, of the channel that drifts most.
    drift: float | None
    settled: bool
    time_left: float | None
    reason: str


@dataclass(frozen=True)
class _Trend:
    """Each channel over one window: its slope, and by how much the slope changes across the window."""

    slope: Floats
    slope_u: Floats
    bend: Floats
    bend_u: Floats

    @property
    def bound(self) -> Floats:
        return np.abs(self.slope) + 2 * self.slope_u


def drifts(times: Floats, values: Floats) -> tuple[Floats, Floats]:
    """Each column's straight-line slope and its standard error: NaN with fewer than two, or three, readings."""
    present = np.isfinite(values) & np.isfinite(times)[:, None]
    count = present.sum(axis=0)

    def centred(numbers: Floats) -> Floats:
        return np.where(present, numbers - np.where(present, numbers, 0.0).sum(axis=0) / count, 0.0)

    with np.errstate(all="ignore"):
        x, y = centred(times[:, None]), centred(values)
        spread = (x * x).sum(axis=0)
        slope = (x * y).sum(axis=0) / spread
        error = np.sqrt(((y - slope * x) ** 2).sum(axis=0) / (count - 2) / spread)
    return slope, np.where(count > 2, error, np.nan)


def assess(times: Floats, values: Floats, limit: float) -> Settling:
    """`times` are seconds since the last change, `values` has a column a channel, and `limit` is in K/s."""
    if len(times) < _FEWEST_ROWS or times[-1] <= times[-_FEWEST_ROWS]:
        return Settling(None, False, None, "too few readings")
    recent = _last(times, 1 / 4)
    # A sensor that has failed is the fault display's business, and must not hold up the others.
    values = values[:, np.isfinite(values[recent]).sum(axis=0) >= _FEWEST_ROWS - 1]
    if not values.size:
        return Settling(None, False, None, "no sensor is reading")
    with np.errstate(all="ignore"):
        trend = _present_trend(times, values)
        drift = float(trend.slope[np.abs(trend.slope).argmax()])
        if np.any(np.abs(trend.slope) - 2 * trend.slope_u > limit):
            both_ways = min(trend.slope.max(), -trend.slope.min()) > max(limit, abs(drift) / 3)
            reason = "still changing" if both_ways else "still warming" if drift > 0 else "still cooling"
            return Settling(drift, False, _time_left(times, values, limit), reason)
        if times[-1] < _PATIENCE and not _step_is_over(times, values, trend):
            return Settling(drift, False, None, "too early to tell")
        if np.any(np.abs(trend.slope + trend.bend) - 3 * trend.bend_u > limit):
            return Settling(drift, False, None, "the drift is growing")
        if np.any(trend.bound > limit):
            reason = "near the limit" if trend.slope_u.max() < limit / 2 else "noise hides the drift"
            return Settling(drift, False, _time_left(times, values, limit), reason)
    return Settling(drift, True, 0.0, "settled")


def _last(times: Floats, share: float) -> slice:
    start = int(np.searchsorted(times, times[-1] - share * (times[-1] - times[0])))
    return slice(min(start, len(times) - _FEWEST_ROWS), None)


def _present_trend(times: Floats, values: Floats) -> _Trend:
    """Over the last quarter; or over the last half, for a channel where that agrees and is the more telling."""
    resolution = _resolution(values)
    short, long = (_trend(times[rows], values[rows], resolution) for rows in (_last(times, 1 / 4), _last(times, 1 / 2)))
    better = (long.bound < short.bound) & (np.abs(long.slope - short.slope) < 3 * short.slope_u)
    return _Trend(
        np.where(better, long.slope, short.slope),
        np.where(better, long.slope_u, short.slope_u),
        short.bend,
        short.bend_u,
    )


def _resolution(values: Floats) -> Floats:
    """The smallest change that each channel has shown, which for a coarse thermometer is its step."""
    changes = np.abs(np.diff(values, axis=0))
    smallest = np.where(changes > 0, changes, np.inf).min(axis=0)
    return np.where(smallest <= _COARSEST_RESOLUTION, smallest, 0.0)


def _trend(times: Floats, values: Floats, resolution: Floats) -> _Trend:
    """Expands each channel in orthonormal polynomials: the first is the slope, the second the bend, the rest noise."""
    half = (times[-1] - times[0]) / 2
    x = (times - times[0]) / half - 1
    present = np.isfinite(values)
    size = min(_HIGHEST_ORDER + 1, int(present.sum(axis=0).min()))
    # Tapering the ends keeps a ripple's unfinished period out of the slope.
    weights = present * (1 + 2 / len(x) - x * x)[:, None]
    powers = np.vander(x, 2 * size - 1, increasing=True)
    moments = (weights.T @ powers)[:, np.add.outer(np.arange(size), np.arange(size))]
    lower = np.linalg.cholesky(moments + 1e-11 * len(x) * np.eye(size))
    rises = np.where(present, values - np.fmax.reduce(values), 0.0)
    terms = np.linalg.solve(lower, ((weights * rises).T @ powers[:, :size])[..., None])[..., 0]
    noise = np.sqrt(np.mean(terms[:, 3:] ** 2, axis=1))
    to_slope, to_bend = 1 / (lower[:, 1, 1] * half), 4 / (lower[:, 2, 2] * half)
    # A reading that has not changed may still have crept by a whole step.
    unseen = np.where(rises.any(axis=0), 0.0, resolution / (4 * half))
    return _Trend(terms[:, 1] * to_slope, noise * to_slope + unseen, terms[:, 2] * to_bend, noise * to_bend)


def _step_is_over(times: Floats, values: Floats, trend: _Trend) -> bool:
    recent = values[_last(times, 1 / 4)]
    # The least of the first three distances, so that one spike is no step.
    step = np.fmin.reduce(np.abs(values[:3] - np.nanmean(recent, axis=0)))
    remaining = (trend.bound + np.abs(trend.bend) / 2) * (times[-1] - times[0])
    return bool(np.fmax.reduce(step) > _CLEAR_STEP * max(remaining.max(), np.nanstd(recent, axis=0).max()))


def _time_left(times: Floats, values: Floats, limit: float) -> float | None:
    """Until the drift will be under its limit, if it goes on dying away as it did over the last two thirds."""
    first, second = _last(times, 2 / 3).start, _last(times, 1 / 3).start
    windows = slice(first, second), slice(second, None)
    usable = np.all([np.isfinite(values[rows]).sum(axis=0) >= _FEWEST_ROWS - 1 for rows in windows], axis=0)
    if not usable.any() or times[first] == times[second - 1]:
        return None
    before, now = (_trend(times[rows], values[rows][:, usable], np.zeros(1)) for rows in windows)
    weights = before.slope * now.slope**2
    ratio = float(weights @ now.slope / (weights @ before.slope))
    fastest = float(np.abs(now.slope).max())
    if not 0 < ratio < 0.97 or fastest < 2 * now.slope_u[np.abs(now.slope).argmax()] or limit <= 0:
        return None
    then, middle = (float(times[rows][[0, -1]].mean()) for rows in windows)
    reached = middle + (middle - then) * math.log(fastest / limit) / -math.log(ratio)
    # The last quarter's slope is that of an eighth of the wait ago.
    left = reached + (reached - times[0]) / 7 - times[-1]
    return float(left) if left > 0 else None
