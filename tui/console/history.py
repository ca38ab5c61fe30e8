"""The whole run in little memory: the older the readings, the longer the stretches whose extremes stand for them."""

import numpy as np

from core.arrays import Floats
from core.session.reader import Envelope, Session

# A stretch is at most this part of its age, which is finer than a dot of any window that reaches back to it.
_FINENESS = 256
_SPARE_ROWS = 1024
_READ_BACK_FACTOR, _FEWEST_INTERVALS = 8, 2048


class History:
    """Rows are only ever added to a buffer, so an envelope that was handed to another thread stays as it is."""

    _count: int
    _times: Floats
    _low: Floats
    _high: Floats

    def __init__(self, channels: int) -> None:
        self._keep(np.empty(0), np.empty((0, channels)), np.empty((0, channels)))

    @property
    def envelope(self) -> Envelope:
        return Envelope(self._times[: self._count], self._low[: self._count], self._high[: self._count])

    def load(self, session: Session, now: float, interval: float) -> None:
        """From the file, ever finer towards the present, so that a week takes little longer than an hour."""
        parts, start = [], 0.0
        while now - start > _FEWEST_INTERVALS * interval:
            end = now - (now - start) / _READ_BACK_FACTOR
            parts.append(session.envelope(start, end))
            start = end
        parts.append(session.envelope(start, now + 1))
        times, low, high = (
            np.concatenate([getattr(part, name) for part in parts]) for name in ("times", "low", "high")
        )
        order = np.argsort(times, kind="stable")
        self._keep(times[order], low[order], high[order])

    def add(self, times: Floats, values: Floats) -> None:
        end = self._count + len(times)
        if end > len(self._times) or (self._count and times[0] < self._times[self._count - 1]):
            old = self.envelope
            order = np.argsort(times := np.concatenate([old.times, times]), kind="stable")
            self._keep(times[order], *(np.concatenate([each, values])[order] for each in (old.low, old.high)))
        else:
            rows = slice(self._count, end)
            self._times[rows], self._low[rows], self._high[rows], self._count = times, values, values, end

    def _keep(self, times: Floats, low: Floats, high: Floats) -> None:
        if len(times):
            lengths = 2.0 ** np.floor(np.log2(np.maximum(times[-1] - times, 1e-6) / _FINENESS))
            stretches = np.floor(times / lengths)
            starts = np.flatnonzero(np.r_[True, (np.diff(stretches) != 0) | (np.diff(lengths) != 0)])
            times, low, high = times[starts], np.fmin.reduceat(low, starts), np.fmax.reduceat(high, starts)
        self._count, spare = len(times), np.empty((_SPARE_ROWS, low.shape[1]))
        self._times = np.concatenate([times, spare[:, 0]])
        self._low, self._high = np.concatenate([low, spare]), np.concatenate([high, spare])
