"""Samples that arrive at their instruments' own pace, gathered into rows."""

import math

import numpy as np

from core.arrays import Floats
from core.rigs.conversion import Fault, convert_rows
from core.rigs.definition import Rig

# How long a row stays open for samples that are still on their way.
GRACE = 0.2


class Bins:
    """A row is the mean of the samples in one interval, at their mean time. Nothing is ever filled in."""

    def __init__(self, rig: Rig, start: float) -> None:
        self._rig, self._last_time = rig, start
        self._one_instrument = len({each.instrument for each in rig.channels if not rig.is_read_by_hand(each)}) == 1
        self._waiting: list[Floats] = []
        self._earliest = math.inf

    def add(self, times: Floats, raw: Floats) -> None:
        self._waiting.append(np.column_stack([times, raw]))
        self._earliest = min(self._earliest, float(times.min(initial=math.inf)))

    def take(self, until: float, interval: float, *, final: bool = False) -> tuple[Floats, Floats]:
        edge = math.inf if final else math.floor((until - GRACE) / interval) * interval
        if self._earliest >= edge:
            return np.empty(0), np.empty((0, len(self._rig.channels)))
        waiting = np.concatenate(self._waiting)
        samples, later = waiting[waiting[:, 0] < edge], waiting[waiting[:, 0] >= edge]
        self._waiting, self._earliest = [later], float(later[:, 0].min(initial=math.inf))
        samples = samples[np.argsort(samples[:, 0], kind="stable")]
        breaks = np.diff(np.floor(samples[:, 0] / interval)) != 0
        if self._one_instrument:
            # An instrument that keeps the interval itself now and then puts two samples in one. Each is a row.
            breaks |= np.diff(samples[:, 0]) > 0.6 * interval
        starts = np.flatnonzero(np.concatenate([[True], breaks]))
        present = ~np.isnan(samples)
        with np.errstate(invalid="ignore"):
            means = np.add.reduceat(np.where(present, samples, 0.0), starts) / np.add.reduceat(present * 1.0, starts)
        return self._increasing(means[:, 0]), self._with_faults_kept(means[:, 1:], samples[:, 1:], starts)

    def _increasing(self, times: Floats) -> Floats:
        nudges = 1e-5 * np.arange(1, len(times) + 1)
        moved = np.maximum.accumulate(np.maximum(times - nudges, self._last_time)) + nudges
        self._last_time = float(moved[-1])
        return np.asarray(moved)

    def _with_faults_kept(self, means: Floats, raw: Floats, starts: np.ndarray) -> Floats:
        """The mean of good samples and open-circuit ones would pass for a temperature."""
        for extreme in (np.fmin, np.fmax) if len(starts) < len(raw) else ():
            extremes = extreme.reduceat(raw, starts)
            means = np.where(convert_rows(self._rig, extremes)[1] > Fault.MISSING, extremes, means)
        return means
