"""When to ask an instrument, and when its readings were taken."""

import numpy as np

from core.arrays import Floats
from core.clock import Clock
from core.instruments.base import Samples

# A heater's guards must stay fresh, however long the interval between stored rows is.
LONGEST_POLL = 1.0
_LONGEST_WAIT = 0.5
# Delivery takes time, so a lag below this is no sign of a slow clock.
_USUAL_LAG = 0.02


def no_samples(channels: int) -> Samples:
    return Samples(np.empty(0), np.empty((0, channels)))


def one_sample(time: float, values: list[float]) -> Samples:
    return Samples(np.array([time]), np.array([values], dtype=np.float64))


def poll_period(interval: float) -> float:
    """Twice an interval, so that a late answer leaves no row empty."""
    return min(interval / 2, LONGEST_POLL)


class Pacer:
    """An even beat that skips what it has missed."""

    def __init__(self, clock: Clock, period: float) -> None:
        self._clock, self._period = clock, period
        self._next = -np.inf

    def is_due(self) -> bool:
        now = self._clock.monotonic()
        if now < self._next - 1e-9:
            return False
        self._next = self._next + self._period if now < self._next + self._period else now + self._period
        return True

    def wait(self) -> bool:
        """Sleep towards the next beat, briefly enough to be stopped. True if it has come."""
        self._clock.sleep(min(self._next - self._clock.monotonic(), _LONGEST_WAIT))
        return self.is_due()


class DeviceClock:
    """Puts a device's own times, which are even but drift, on the PC's clock, which sees them arrive unevenly.

    A reading cannot be taken after it has arrived, which corrects a fast device at once. One that arrives late may
    only have been held up, so a slow device is followed no faster than `drift`, its clock's worst relative error.
    """

    def __init__(self, drift: float, not_before: float, offset: float | None = None) -> None:
        self._drift, self._offset = drift, offset
        self._last_own, self._last_placed = 0.0, not_before

    def place(self, own: Floats, finished: float, arrived: float) -> Floats:
        """The PC's times for the device's times `own`, in a delivery that was complete at its own time `finished`."""
        if self._offset is None or finished < self._last_own:  # restarted, overflowed, or past midnight
            self._offset, self._last_own = arrived - finished, finished
        lag = arrived - finished - self._offset
        self._offset += lag if lag < 0 else min(max(0.0, lag - _USUAL_LAG), self._drift * (finished - self._last_own))
        times = np.where(own <= finished, own + self._offset, self._last_placed)
        times = np.maximum.accumulate(np.maximum(times, self._last_placed))
        self._last_own, self._last_placed = finished, float(times[-1])
        return times
