"""What the recorder asks of any source of rows."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

from core.arrays import Floats
from core.session.events import Event


@dataclass(frozen=True, eq=False)
class Collected:
    """Rows to store, in raw units with a column a channel."""

    times: Floats
    raw: Floats
    # Real instruments sample faster than rows are stored: each channel's very latest sample, and its time.
    latest: tuple[Floats, Floats] | None = None
    events: tuple[Event, ...] = ()


class Source(ABC):
    # The physical devices that it needs to itself.
    devices: tuple[str, ...] = ()
    # Where a log that is played back runs out, and whether it has.
    end = math.inf
    exhausted = False

    def start(self, time: float) -> None:
        """Begin at this rig time, with the heater off. Raises if an instrument is not there."""
        self.time = time

    def now(self) -> float | None:
        """The rig time by the real clock, or None for a source that goes at any speed."""
        return None

    @abstractmethod
    def collect(self, until: float, interval: float) -> Collected:
        """The rows completed since the last call."""

    def switch(self, on: bool) -> float:
        """Set the heater, and give the rig time at which that took effect."""
        return self.time

    def notices(self) -> list[str]:
        return []

    def close(self) -> None:  # noqa: B027 - most sources hold nothing
        """Safe to call twice."""
