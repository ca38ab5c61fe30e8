"""Evaluating the log so far, as often as a light PC can afford."""

import math
from collections.abc import Callable

from msgspec.structs import replace

from core.clock import Clock
from core.recorder.fitting.fitters import Fitter
from core.recorder.fitting.jobs import Fit, Outcome
from core.recorder.station import Station
from core.session.events import Request

_EVERY = 30.0
_FEWEST_ROWS = 10
_MOST_ROWS = 5400
# The share of one core that live fits may take at real speed.
_CPU_SHARE = 0.003
_LONGEST_PAUSE = 120.0


class LiveAnalysis:
    def __init__(self, station: Station, fitter: Fitter, session: str, speed: float, clock: Clock | None) -> None:
        """With no `clock` there is no real time to spare, and rig time alone sets the pace."""
        self._station, self._fitter, self._session, self._speed, self._clock = station, fitter, session, speed, clock
        self._asked_at = self._not_before = -math.inf
        self._revision = station.revision

    def keep_up(self, make_request: Callable[[], Request | None]) -> None:
        station = self._station
        since_change = station.time - station.ledger.last_change
        by_hand = station.readings.by_hand.all()
        if self._fitter.pending or (not by_hand and since_change < _FEWEST_ROWS * station.interval):
            return
        if by_hand:
            due = station.revision != self._revision
        else:
            due = self._asked_at < station.ledger.last_change or station.time - self._asked_at >= self._pause(
                since_change
            )
        if due and (by_hand or self._real_time() >= self._not_before) and (request := make_request()):
            self._submit(request)

    def _pause(self, since_change: float) -> float:
        return min(_EVERY, max(since_change / 2, 2.0)) if self._clock else 2 * _EVERY

    def _real_time(self) -> float:
        return self._clock.monotonic() if self._clock else math.inf

    def _submit(self, request: Request) -> None:
        station, change = self._station, self._station.ledger.last_change
        self._asked_at, self._revision = station.time, station.revision
        earliest = -math.inf if station.readings.by_hand.all() else station.time - _MOST_ROWS * station.interval
        request = replace(request, start=max(request.start or 0.0, earliest), end=station.time)

        def receive(outcome: Outcome) -> None:
            rest = min(outcome.cpu_seconds / _CPU_SHARE, _LONGEST_PAUSE) / max(self._speed, 1.0)
            self._not_before = self._real_time() + max(rest, 1.0)
            if station.ledger.last_change == change:
                station.show_analysis(outcome.analysis, outcome.cause or outcome.problem)

        self._fitter.submit(Fit(self._session, request), receive)
