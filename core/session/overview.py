"""Lowest and highest readings over ever longer stretches, so that a plot of a week keeps a one-sample spike."""

import numpy as np

from core.arrays import Floats
from core.session.store import OVERVIEW_LEVELS

_FACTOR = OVERVIEW_LEVELS[0]


class Overview:
    """A summed row is a first time, a last time, each channel's lowest raw reading, then each one's highest."""

    def __init__(self, channels: int) -> None:
        self._channels = channels
        self._waiting = [np.empty((0, 2 + 2 * channels)) for _ in OVERVIEW_LEVELS]

    def add(self, times: Floats, raw: Floats) -> list[tuple[int, Floats]]:
        """The stretches that these rows complete, with their levels. Faulty readings must be NaN."""
        completed: list[tuple[int, Floats]] = []
        rows = np.column_stack([times, times, raw, raw])
        for index, level in enumerate(OVERVIEW_LEVELS):
            waiting = np.concatenate([self._waiting[index], rows])
            whole = len(waiting) // _FACTOR * _FACTOR
            self._waiting[index] = waiting[whole:]
            if not whole:
                break
            rows = self._summed(waiting[:whole].reshape(-1, _FACTOR, waiting.shape[1]))
            completed += [(level, row) for row in rows]
        return completed

    def _summed(self, groups: Floats) -> Floats:
        lows, highs = groups[:, :, 2 : 2 + self._channels], groups[:, :, 2 + self._channels :]
        ends = [groups[:, 0, 0], groups[:, -1, 1]]
        return np.column_stack([*ends, np.fmin.reduce(lows, axis=1), np.fmax.reduce(highs, axis=1)])
