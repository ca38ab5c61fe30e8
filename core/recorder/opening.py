"""Opening a station, new or resumed, and closing it so that the heater is off and the file is whole."""

import math
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import msgspec
import numpy as np

from core.clock import Clock
from core.exercises.definition import Exercise
from core.exercises.loading import parse_exercise
from core.locks import hold_session
from core.recorder.journal import Journal
from core.recorder.plan import Plan
from core.recorder.protocol import Ending
from core.recorder.safety.heater import parse_program
from core.recorder.safety.outputs import drives_a_real_heater
from core.recorder.safety.watchdog import Watchdog
from core.recorder.sources.base import Source
from core.recorder.sources.instruments import InstrumentSource
from core.recorder.sources.simulated import SimulatedSource
from core.recorder.station import Station
from core.rigs.definition import Rig
from core.rigs.loading import parse_rig
from core.session import events as ev
from core.session import store
from core.session.corrections import corrected
from core.session.ledger import Ledger
from core.session.reader import Session
from core.session.writer import create_session, new_identity, refuse_existing
from core.version import VERSION


def exercise_of(plan: Plan) -> Exercise | None:
    return parse_exercise(plan.exercise_text, plan.exercise_name) if plan.exercise_text else None


@contextmanager
def open_station(plan: Plan, clock: Clock, *, live: bool) -> Iterator[Station]:
    """No session file is made unless the instruments are there."""
    path, rig = Path(plan.session), parse_rig(plan.rig_text, plan.rig_name)
    if plan.heat:
        parse_program(plan.heat)
    with ExitStack() as stack:
        stack.enter_context(hold_session(path, f"recording {plan.rig_name}"))
        earlier = Session(path) if plan.resume else None
        if not earlier:
            refuse_existing(path)
        source, simulated = _source(plan, rig, clock)
        watchdog = Watchdog(plan.rig_name, plan.rig_text) if drives_a_real_heater(rig) else None
        heater_is_off = [True]
        if watchdog:
            # Called after the source has closed, since the watchdog may need the port.
            stack.callback(lambda: watchdog.dismiss(heater_is_off=heater_is_off[0]))
        if earlier and isinstance(source, SimulatedSource):
            source.relive(earlier.ledger.events)
        source.start(_resumed_time(earlier, clock) if earlier else 0.0)
        stack.callback(source.close)
        if not earlier:
            _create(plan, rig, simulated, clock)
        journal = Journal(path, clock, background=live)
        stack.callback(journal.close)
        station = Station(rig, source, journal, earlier.ledger if earlier else Ledger(), source.time)
        if earlier:
            _take_up(station, earlier)
        station.log(ev.Opened(station.time, clock.wall(), VERSION))
        if station.heater:
            station.heater.guardian = watchdog
        try:
            yield station
        finally:
            heater_is_off[0] = False
            heater_is_off[0] = _make_safe(station)


def record_ending(station: Station, ending: Ending) -> Ending:
    """Switch off, store the last samples, close the record. Gives the ending, with what is left to do by hand."""
    heater = station.heater
    if not _make_safe(station) or (heater and heater.on):
        ending = msgspec.structs.replace(
            ending, reason=f"{ending.reason} The heater may still be on: switch it off by hand."
        )
    if isinstance(station.source, InstrumentSource):
        station.time = station.source.now()
        station.take(station.source.collect(station.time, station.interval, final=True))
    # After an error of heatlab's own, the session can be resumed like one that was killed.
    station.log(
        ev.Alarm(station.time, ending.reason)
        if ending.failed
        else ev.Closed(station.time, ending.reason, ending.completed)
    )
    return ending


def _make_safe(station: Station) -> bool:
    """False if a heater that heatlab switches may still be on."""
    heater = station.heater
    if heater is None or (heater.by_hand and not station.simulation):
        return True
    heater.stop()
    return not heater.may_be_on


def _source(plan: Plan, rig: Rig, clock: Clock) -> tuple[Source, bool]:
    """And whether its readings are simulated."""
    if plan.replay:
        from core.recorder.sources.replayed import ReplayedSource
        from core.tables.reading import ReadOptions, read_file

        table = read_file(plan.replay, msgspec.json.decode(plan.read_options, type=ReadOptions)).table
        return ReplayedSource(rig, table), table.simulated
    if rig.simulated:
        return SimulatedSource(rig, plan.seed, plan.rig_name), True
    return InstrumentSource(rig, plan.rig_name, f"recording {plan.session}", clock), False


def _create(plan: Plan, rig: Rig, simulated: bool, clock: Clock) -> None:
    exercise = exercise_of(plan)
    about = store.About(
        new_identity(),
        clock.wall(),
        VERSION,
        exercise.title if exercise else rig.title,
        plan.rig_name,
        plan.exercise_name,
        simulated,
        plan.seed,
        plan.speed,
        plan.brisk,
        Path(plan.replay).name if plan.replay else "",
    )
    documents = {"rig": plan.rig_text, "exercise": plan.exercise_text}
    create_session(Path(plan.session), about, {name: text.encode() for name, text in documents.items() if text})


def _resumed_time(session: Session, clock: Clock) -> float:
    """A real rig has gone on while nothing recorded it. Only the PC's date can say for how long."""
    last = session.duration()
    anchors = [each for each in session.ledger.events if isinstance(each, ev.Opened | ev.Anchor)]
    if session.about.simulated or not anchors:
        return last
    return max(last + 1.0, anchors[-1].time + clock.wall() - anchors[-1].wall)


def _take_up(station: Station, session: Session) -> None:
    """Go on where an interrupted session ended."""
    ledger, last = station.ledger, session.duration()
    times, raw = session.after_overview()
    values = corrected(station.rig, ledger, times, raw)[0]
    station.overview.add(times, np.where(np.isnan(values), np.nan, raw))
    history = session.envelope(ledger.last_change, last)
    station.readings.restart(ledger.last_change)
    station.readings.trace.add(history.times, (history.low + history.high) / 2)
    station.readings.refresh_by_hand()
    for gap in (each for each in ledger.gaps() if each.end == math.inf):
        station.log(ev.GapClosed(station.time, gap.instrument))
    if station.time > last:
        station.log(ev.GapOpened(last, "", "The recorder was not running."))
        station.log(ev.GapClosed(station.time, ""))
    switched, heater = ledger.last(ev.Switched), station.heater
    if heater and switched and switched.on:
        heater.resume(switched.time)
