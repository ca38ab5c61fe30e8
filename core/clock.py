"""The one place where core meets real time. Everything else is handed a clock."""

import time
from typing import Protocol


class Clock(Protocol):
    def monotonic(self) -> float:
        """Seconds from an arbitrary origin, unmoved by changes to the PC's date."""

    def wall(self) -> float:
        """Seconds since 1970, for labels only."""

    def sleep(self, seconds: float) -> None: ...


class SystemClock:
    def monotonic(self) -> float:
        return time.monotonic()

    def wall(self) -> float:
        return time.time()

    def sleep(self, seconds: float) -> None:
        time.sleep(max(0.0, seconds))


class ManualClock:
    """A clock that moves only when slept on, so that an hour passes at once."""

    def __init__(self, wall_origin: float = 0.0) -> None:
        self.elapsed = 0.0
        self.wall_origin = wall_origin

    def monotonic(self) -> float:
        return self.elapsed

    def wall(self) -> float:
        return self.wall_origin + self.elapsed

    def sleep(self, seconds: float) -> None:
        self.elapsed += max(0.0, seconds)
