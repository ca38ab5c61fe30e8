"""The recorder in real time: waking for readings and commands, and telling the consoles."""

import dataclasses
import math
import os
import queue
import secrets
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path

from msgspec.structs import replace

from core.clock import Clock
from core.crashlog import explain
from core.errors import HeatlabError
from core.recorder import directory
from core.recorder import protocol as say
from core.recorder.attendance import Attendance
from core.recorder.fitting.fitters import WorkerFitter
from core.recorder.host import kept_awake, login_notices
from core.recorder.opening import exercise_of, open_station, record_ending
from core.recorder.pacing import TICK, Pace
from core.recorder.plan import Plan
from core.recorder.recorder import Recorder
from core.recorder.server import Order, Publication, Server
from core.recorder.station import Station

# A console takes a moment to load, and a short log must not be over before it looks.
_TIME_TO_JOIN = 20.0


class Service:
    def __init__(self, plan: Plan, clock: Clock) -> None:
        self._plan, self._clock = plan, clock
        self._orders: queue.SimpleQueue[Order | None] = queue.SimpleQueue()
        self._publication: Publication | None = None
        self._notices = login_notices()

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
            final = replace(last, version=last.version + 1, samples=station.samples, ending=ending)
            self._server.publish(dataclasses.replace(self._publication, snapshot=final))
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
            self._server.take_no_more_orders()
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
        recorder, station, clock = self._recorder, self._recorder.station, self._clock
        pace, attendance = Pace(recorder, clock), Attendance(recorder, clock)
        expected_until = clock.monotonic() + (_TIME_TO_JOIN if self._plan.replay else 0.0)
        while not recorder.ending:
            try:
                order, woken = self._orders.get(timeout=pace.patience()), True
            except queue.Empty:
                order, woken = None, False
            recorder.watched = self._server.is_watched or bool(recorder.guide) or clock.monotonic() < expected_until
            rows_before, reply = station.journal.rows, say.Reply("The recorder has failed.")
            try:
                pace.catch_up()
                if order:
                    reply = recorder.handle(order[0])
                    attendance.attend()
                self._protect()
                attendance.check()
                station.journal.store_soon()
                quiet = clock.monotonic() - self._published_at
                if woken or quiet > 0.95 or (station.journal.rows > rows_before and quiet > 0.8 * TICK):
                    self._publish(attendance.warning)
            finally:
                if order:
                    order[1].put(reply)

    def _protect(self) -> None:
        heater = self._recorder.station.heater
        if heater and heater.guardian:
            try:
                heater.guardian.protect(heater.may_be_on)
            except HeatlabError as error:
                heater.trip(error.cause.rstrip("."))

    def _publish(self, notice: str = "") -> None:
        station, earlier = self._recorder.station, self._publication
        snapshot = self._recorder.snapshot(earlier.snapshot.version + 1 if earlier else 0, (*self._notices, notice))
        # An ending is told only once the file is closed.
        snapshot = replace(snapshot, ending=None)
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
            with suppress(OSError):  # a terminal that has closed must not end the recording
                self._on_alarm(alarm)
        self._alarms_told = set(snapshot.alarms + snapshot.notices)
