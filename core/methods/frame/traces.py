"""One sensor's readings in time: their noise and steps, stray values, and averages over stretches."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from core.arrays import Floats

_NEIGHBOURS = 3


def step_of(readings: Floats) -> float:
    """The smallest difference between two readings: the logger's step, or next to nothing if it has none."""
    levels = np.unique(readings)
    return float(np.diff(levels).min()) if len(levels) > 1 else 0.0


def noise_of(readings: Floats) -> float:
    """The scatter of one reading, its step included, about a curve that is smooth but for a few corners."""
    bends = np.sort(np.abs(np.diff(readings, 3)))
    if not len(bends):
        return 0.0
    # The smaller four fifths of a normal sample have 0.66 of its rms; a third difference has √20 times the noise.
    scatter = math.sqrt(np.mean(bends[: math.ceil(0.8 * len(bends))] ** 2) / 20) / 0.66
    return max(scatter, step_of(readings) / math.sqrt(12))


def strays(readings: Floats) -> NDArray[np.bool_]:
    """Marks readings, single or in pairs, that lie far from all their neighbours: a glitch or a slip of the finger."""
    width = 2 * _NEIGHBOURS + 1
    if len(readings) < 2 * width:
        return np.zeros(len(readings), dtype=bool)
    ranked = np.sort(sliding_window_view(np.pad(readings, _NEIGHBOURS, mode="reflect"), width), axis=1)
    below, middle, above = ranked[:, _NEIGHBOURS - 1 : _NEIGHBOURS + 2].T
    allowed = 8 * noise_of(readings) + 5 * (above - below) + 0.05 * np.ptp(middle)
    # At either end a true jump looks like a stray, so only the absurd is marked there.
    allowed[:_NEIGHBOURS] = allowed[-_NEIGHBOURS:] = allowed.min() + 3 * np.ptp(middle)
    return np.asarray(np.abs(readings - middle) > allowed)


def averaged(time: Floats, readings: Floats, edges: Floats) -> tuple[Floats, Floats, Floats]:
    """The mean time, mean reading and count of rows between successive `edges`, where there are any.

    `readings` may have one row a sensor.
    """
    bounds = np.unique(np.searchsorted(time, edges))
    counts = np.diff(bounds).astype(float)
    if not len(counts):
        return time[:0], readings[..., :0], counts
    times, means = (
        np.add.reduceat(each[..., : bounds[-1]], bounds[:-1], axis=-1) / counts for each in (time, readings)
    )
    return times, means, counts


def thinned(time: Floats, readings: Floats, most: int) -> tuple[Floats, Floats]:
    """A log of more than `most` rows averaged over that many equal stretches. A shorter one stays as it is."""
    if len(time) <= most:
        return time, readings
    return averaged(time, readings, np.append(np.linspace(time[0], time[-1], most + 1)[:-1], np.inf))[:2]


def evenly(time: Floats, readings: Floats, most: int) -> tuple[Floats, Floats]:
    """One sensor's log on an even grid, for finding its features. Gaps are bridged, so this is nothing to fit."""
    time, readings = thinned(time, readings, most)
    grid = np.linspace(time[0], time[-1], len(time))
    return grid, np.interp(grid, time, readings)


def running_mean(readings: Floats, width: int) -> Floats:
    """Means of `width` successive readings: `width` − 1 fewer than there are readings."""
    sums = np.concatenate([[0.0], np.cumsum(readings - readings[0])])
    return np.asarray(readings[0] + (sums[width:] - sums[:-width]) / width)
