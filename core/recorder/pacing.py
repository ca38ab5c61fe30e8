"""Keeping rig time in step with real time."""

import math

from core.clock import Clock
from core.recorder.recorder import Recorder
from core.recorder.sources.binning import GRACE
from core.session.events import Anchor, Opened

TICK = 0.25
# What one waking may spend on a fast simulation before commands get their turn.
_LONGEST_BURST = 0.1
_ANCHOR_EVERY, _CLOCK_JUMP = 3600.0, 2.0


class Pace:
    def __init__(self, recorder: Recorder, clock: Clock) -> None:
        self._recorder, self._station, self._clock = recorder, recorder.station, clock
        self._woke = clock.monotonic()
        # True while a simulation cannot keep up with the speed asked of it.
        self._behind = False

    def patience(self) -> float:
        """Real seconds until there is something to do."""
        station, speed = self._station, self._recorder.speed
        to_deadline = (self._recorder.deadline - station.time) / speed
        if station.source.now() is not None:
            to_row = station.interval - (station.time - GRACE) % station.interval + 1e-3
            return min(TICK, to_deadline, max(to_row, 0.05))
        if self._behind:
            return 0.0
        to_row = (math.floor(station.time / station.interval + 1e-6) + 1) * station.interval - station.time
        return min(1.0, max(to_deadline, 0.02), max(to_row / speed, TICK)) + 1e-3

    def catch_up(self) -> None:
        now = self._clock.monotonic()
        passed, self._woke = now - self._woke, now
        if (real := self._station.source.now()) is not None:
            self._recorder.advance(real)
            self._anchor()
        else:
            self._simulate(0.0 if self._station.source.exhausted else passed * self._recorder.speed)

    def _simulate(self, seconds: float) -> None:
        recorder, station = self._recorder, self._station
        speed, until = recorder.speed, station.time + seconds
        self._behind = False
        while not self._behind:
            recorder.advance(min(until, recorder.next_stop()))
            interrupted = recorder.ending or station.source.exhausted or recorder.speed != speed
            if station.time >= until or interrupted:
                return
            self._behind = self._clock.monotonic() - self._woke > _LONGEST_BURST
        station.journal.flush()  # a simulation that outruns the disk waits for it

    def _anchor(self) -> None:
        """Note the PC's date each hour, and whenever it jumps."""
        station, wall = self._station, self._clock.wall()
        anchors = [*station.ledger.all(Opened)[-1:], *station.ledger.all(Anchor)[-1:]]
        time, known = max((each.time, each.wall) for each in anchors if isinstance(each, Opened | Anchor))
        if station.time - time > _ANCHOR_EVERY or abs(wall - known - (station.time - time)) > _CLOCK_JUMP:
            station.log(Anchor(station.time, wall))
