"""Readings in memory of a fixed size, however long the run."""

import numpy as np

from core.arrays import Floats

_CAPACITY = 1024


class Trace:
    """All rows since it began, averaged in ever longer blocks."""

    def __init__(self, width: int) -> None:
        self._rows = self._waiting = np.empty((0, 1 + width))
        self._block = 1

    @property
    def times(self) -> Floats:
        return self._rows[:, 0]

    @property
    def values(self) -> Floats:
        return self._rows[:, 1:]

    def add(self, times: Floats, values: Floats) -> None:
        blocks, self._waiting = _in_blocks(
            np.concatenate([self._waiting, np.column_stack([times, values])]), self._block
        )
        self._rows = np.concatenate([self._rows, blocks])
        while len(self._rows) > _CAPACITY:
            self._rows, self._block = np.concatenate(_in_blocks(self._rows, 2)), 2 * self._block


def _in_blocks(rows: Floats, size: int) -> tuple[Floats, Floats]:
    """The means of whole blocks, and the rows left over."""
    whole = len(rows) // size * size
    if size == 1 or not whole:
        return rows[:whole], rows[whole:]
    return mean_of_present(rows[:whole].reshape(-1, size, rows.shape[1]), axis=1), rows[whole:]


def mean_of_present(values: Floats, axis: int = 0) -> Floats:
    """nanmean without its warning."""
    present = ~np.isnan(values)
    with np.errstate(invalid="ignore"):
        return np.asarray(np.where(present, values, 0.0).sum(axis=axis) / present.sum(axis=axis))
