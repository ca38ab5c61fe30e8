"""The recorder in real time: waking for readings and commands, and telling the consoles."""

import math
import os
import queue
import secrets
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

from msgspec.structs import replace

from core.clock import Clock
from core.crashlog import explain
from core.errors import HeatlabError
from core.recorder import directory
from core.recorder import protocol as say
from core.recorder.fitting.fitters import WorkerFitter
from core.recorder.host import kept_awake, login_notices
from core.recorder.opening import exercise_of, open_station, record_ending
from core.recorder.plan import Plan
from core.recorder.recorder import Recorder
from core.recorder.server import Order, Publication, Server
from core.recorder.sources.binning import GRACE
from core.recorder.station import Station
from core.session.events import Anchor, Opened
from core.text import rough_duration

_TICK = 0.25
# What one waking may spend on a fast simulation before commands get their turn.
_LONGEST_BURST = 0.1
_ANCHOR_EVERY, _CLOCK_JUMP = 3600.0, 2.0


class Service:
    def __init__(self, plan: Plan, clock: Clock) -> None:
        self._plan, self._clock = plan, clock
        self._orders: queue.SimpleQueue[Order | None] = queue.SimpleQueue()
        self._publication: Publication | None = None
        self._notices = login_notices()
        # True while a simulation cannot keep up with the speed asked of it.
        self._behind = False

    def stop(self) -> None:
        """Safe from a signal handler."""
        self._orders.put((say.Stop(), queue.SimpleQueue()))

    def run(self, on_start: Callable[[], None], on_alarm: Callable[[str], None] = lambda _: None) -> say.Snapshot:
        """Raises if it cannot start. After that, whatever happens is in the ending of the snapshot that it returns."""
        path, token = Path(self._plan.session), secrets.token_hex(16)
        self._on_alarm, self._alarms_told = on_alarm, set[str]()
        with ExitStack() as outer:
            try:
                with open_station(self._plan, self._clock, live=True) as station:
                    self._server = Server(directory.address_for(path, token), token, self._orders, self._clock)
                    outer.callback(self._server.close)
                    ending = self._record(station, token, on_start)
            except HeatlabError as error:
                if self._publication is None:
                    raise
                ending = say.Ending(str(error), failed=True)
            assert self._publication
            if not ending.failed:
                directory.withdraw(path)
            last = self._publication.snapshot
            samples = last.samples + station.journal.stored_rows - self._rows_published
            final = replace(last, version=last.version + 1, samples=samples, ending=ending)
            self._server.publish(Publication(**{**vars(self._publication), "snapshot": final}))
        return final

    def _record(self, station: Station, token: str, on_start: Callable[[], None]) -> say.Ending:
        plan = self._plan
        with ExitStack() as stack:
            fitter = WorkerFitter(station.journal, lambda: self._orders.put(None))
            stack.callback(fitter.close)
            self._recorder = recorder = Recorder(plan, station, exercise_of(plan), fitter, self._clock)
            if station.source.now() is not None:
                stack.enter_context(kept_awake())
            while station.time < plan.head_start and not recorder.ending:
                recorder.advance(min(plan.head_start, recorder.next_stop()))
                station.journal.flush()
            station.journal.flush()
            self._publish()
            directory.announce(self._listing(station, token))
            on_start()
            try:
                self._loop()
            except Exception as error:  # whatever went wrong, the heater goes off and the file is closed
                recorder.end(explain(error), failed=True)
            assert recorder.ending
            ending = record_ending(station, recorder.ending)
            if not ending.failed:
                self._publish()
            return ending

    def _listing(self, station: Station, token: str) -> directory.Listing:
        plan, exercise = self._plan, self._recorder.exercise
        return directory.Listing(
            session=plan.session,
            pid=os.getpid(),
            address=directory.address_for(Path(plan.session), token),
            token=token,
            title=exercise.title if exercise else station.rig.title,
            rig=plan.rig_name,
            rig_text=plan.rig_text,
            simulated=station.rig.simulated,
            started=self._clock.wall(),
            devices=station.source.devices,
        )

    def _loop(self) -> None:
        recorder, station = self._recorder, self._recorder.station
        self._woke = self._attended = self._published_at = self._clock.monotonic()
        while not recorder.ending:
            try:
                order, woken = self._orders.get(timeout=self._patience()), True
            except queue.Empty:
                order, woken = None, False
            recorder.watched = self._server.is_watched or (recorder.guide is not None)
            rows_before = station.journal.rows
            self._catch_up()
            if order:
                reply, self._attended = recorder.handle(order[0]), self._clock.monotonic()
            self._protect()
            self._mind_the_clock()
            self._mind_abandonment()
            station.journal.store_soon()
            quiet = self._clock.monotonic() - self._published_at
            if woken or quiet > 0.95 or (station.journal.rows > rows_before and quiet > 0.8 * _TICK):
                self._publish()
            if order:
                order[1].put(reply)

    def _speed(self) -> float:
        """Nobody can read a meter at twenty times the speed of life."""
        return min(self._plan.speed, 1.0) if self._recorder.awaits_reading else self._plan.speed

    def _patience(self) -> float:
        """Real seconds until there is something to do."""
        station, speed = self._recorder.station, self._speed()
        to_deadline = (self._recorder.deadline - station.time) / speed
        if station.source.now() is not None:
            to_row = station.interval - (station.time - GRACE) % station.interval + 1e-3
            return max(0.0, min(_TICK, to_deadline, max(to_row, 0.05)))
        if self._behind:
            return 0.0
        to_row = (math.floor(station.time / station.interval + 1e-6) + 1) * station.interval - station.time
        return min(1.0, max(to_deadline, 0.02), max(to_row / speed, _TICK)) + 1e-3

    def _catch_up(self) -> None:
        recorder, station, now = self._recorder, self._recorder.station, self._clock.monotonic()
        passed, self._woke = now - self._woke, now
        if (real := station.source.now()) is not None:
            recorder.advance(real)
            return
        awaited, until = (
            recorder.awaits_reading,
            station.time + (0.0 if station.source.exhausted else passed * self._speed()),
        )
        self._behind = False
        while not self._behind:
            recorder.advance(min(until, recorder.next_stop()))
            if (
                station.time >= until
                or recorder.ending
                or station.source.exhausted
                or recorder.awaits_reading != awaited
            ):
                return
            self._behind = self._clock.monotonic() - now > _LONGEST_BURST
        station.journal.flush()  # a simulation that outruns the disk waits for it
        self._woke = now

    def _protect(self) -> None:
        heater = self._recorder.station.heater
        if heater and heater.guardian:
            try:
                heater.guardian.protect(heater.may_be_on)
            except HeatlabError as error:
                heater.trip(error.cause.rstrip("."))

    def _mind_the_clock(self) -> None:
        station, wall = self._recorder.station, self._clock.wall()
        if station.source.now() is None:
            return
        known = max(
            (each for kind in (Opened, Anchor) if (each := station.ledger.last(kind))), key=lambda each: each.time
        )
        assert isinstance(known, Opened | Anchor)
        elapsed = station.time - known.time
        if elapsed > _ANCHOR_EVERY or abs(wall - known.wall - elapsed) > _CLOCK_JUMP:
            station.log(Anchor(station.time, wall))

    def _mind_abandonment(self) -> None:
        recorder, now = self._recorder, self._clock.monotonic()
        if not (recorder.guide and recorder.exercise):
            return
        if recorder.station.time < recorder.guide.activity.busy_until:
            self._attended = now
        if now - self._attended > (limit := recorder.exercise.abandon_after):
            recorder.end(f"Nobody attended to the exercise for {rough_duration(limit)}, so it was ended.")

    def _publish(self) -> None:
        station, earlier = self._recorder.station, self._publication
        snapshot = self._recorder.snapshot(earlier.snapshot.version + 1 if earlier else 0, self._notices)
        # An ending is told only once the file is closed.
        snapshot, self._rows_published = replace(snapshot, ending=None), station.journal.stored_rows
        if earlier and earlier.snapshot.marks_version == snapshot.marks_version:
            marks, gaps = earlier.marks, earlier.gaps
        else:
            marks = tuple(station.ledger.marks())
            gaps = tuple((gap.start, gap.end if gap.end < math.inf else None) for gap in station.ledger.gaps())
        readings, self._published_at = station.readings, self._clock.monotonic()
        self._publication = Publication(
            snapshot, readings.recent, readings.forgotten_until, marks, gaps, station.analysis
        )
        self._server.publish(self._publication)
        for alarm in set(snapshot.alarms + snapshot.notices) - self._alarms_told:
            self._on_alarm(alarm)
        self._alarms_told = set(snapshot.alarms + snapshot.notices)
