"""The rig as an exercise or an operator works with it: time, readings, heater, alarms and the record of it all."""

import math

import numpy as np

from core.arrays import Floats
from core.errors import InputError
from core.quantities import parse_quantity
from core.recorder.journal import Journal
from core.recorder.readings import Readings
from core.recorder.safety.heater import NO_ANSWER, SWITCH_OFF, HeaterControl
from core.recorder.sources.base import Collected, Source
from core.recorder.sources.simulated import SimulatedSource
from core.results import Analysis
from core.rigs.definition import LONGEST_INTERVAL, SHORTEST_INTERVAL, Rig
from core.session import events as ev
from core.session.corrections import corrected
from core.session.ledger import Ledger
from core.session.overview import Overview
from core.settling import Settling, assess
from core.text import one_line

# Rows further apart than this would make the live readings look frozen.
_SLOWEST_LIVE_INTERVAL = 2.0
# With fewer rows, noise on one channel or another passes for a drift.
_FEWEST_TO_JUDGE = 20


class Station:
    def __init__(self, rig: Rig, source: Source, journal: Journal, ledger: Ledger, time: float) -> None:
        self.rig, self.source, self.journal, self.ledger, self.time = rig, source, journal, ledger, time
        self.simulation = source if isinstance(source, SimulatedSource) else None
        self.interval = chosen.interval if (chosen := ledger.last(ev.IntervalSet)) else float(rig.interval)
        self.readings = Readings(rig, ledger, time)
        self.overview = Overview(len(rig.channels))
        self.heater = HeaterControl(rig, rig.heater, source, self.log, self.alarm) if rig.heater else None
        self.alarms: list[str] = []
        self.rings = self.revision = self.marks_version = self.analysis_version = 0
        self.analysis: Analysis | None = None
        self.analysis_problem = ""
        # The raw rows just collected, with NaN for a faulty reading.
        self.fresh: tuple[Floats, Floats] = (np.empty(0), np.empty((0, len(rig.channels))))
        self._settling: tuple[object, float, Settling] | None = None
        self._overflowing = False

    @property
    def samples(self) -> int:
        """Rows that are on disk, and moments read by hand."""
        return self.journal.stored_rows + self.ledger.moments_read_by_hand

    def log(self, event: ev.Event) -> None:
        self.ledger.add(event)
        self.journal.add_event(event)
        if isinstance(event, ev.StepEntered | ev.Changed | ev.Note | ev.GapOpened | ev.GapClosed):
            self.marks_version += 1
        if isinstance(event, ev.Zeroed | ev.HandReading):
            self.revision += 1
        if isinstance(event, ev.Changed | ev.Zeroed | ev.SampleChanged):
            self.readings.restart(event.time)
            self._settling = None
        if isinstance(event, ev.Changed):
            self.show_analysis(None)
        if isinstance(event, ev.Switched) and not event.on:
            self.alarms = [each for each in self.alarms if not each.endswith((SWITCH_OFF, NO_ANSWER))]

    def alarm(self, text: str) -> None:
        if text not in self.alarms:
            self.alarms.append(text)
            self.rings += 1
            self.log(ev.Alarm(self.time, text))

    def fail_safe(self, cause: str) -> None:
        """Something went wrong that is no sensor's doing."""
        if self.heater and self.heater.active and not self.heater.by_hand:
            self.heater.trip(cause.rstrip("."))
        elif not any(each.startswith(cause.rstrip(".")) for each in self.alarms):
            self.alarm(cause)

    def reset_alarms(self) -> None:
        self.alarms.clear()
        if self.heater:
            self.heater.locked, self.heater.calling = False, self.heater.by_hand

    def show_analysis(self, analysis: Analysis | None, problem: str = "") -> None:
        if analysis is not self.analysis:
            self.analysis_version += 1
        self.analysis, self.analysis_problem = analysis, problem

    def require_heater(self) -> HeaterControl:
        if self.heater is None:
            raise InputError("This rig has no heater.", "A [heater] table in the rig file describes one.")
        return self.heater

    def set_interval(self, text: str) -> None:
        interval = parse_quantity(text, "s").value
        # Instruments were opened for the rig's own interval, and give a tenth of a second at best otherwise.
        shortest = max(SHORTEST_INTERVAL, min(self.rig.interval, 0.1))
        if not shortest <= interval <= LONGEST_INTERVAL:
            raise InputError(f"An interval of {interval:g} s is not possible.", f"Choose {shortest:g} s to 1 h.")
        self.interval = interval
        self.log(ev.IntervalSet(self.time, interval))

    def mark_change(self, label: str) -> None:
        self.log(ev.Changed(self.time, one_line(label)[:40] or "change"))

    def columns(self, names: tuple[str, ...]) -> list[int]:
        """The channels named, or with none every temperature; failing that, all."""
        temperatures = [index for index, each in enumerate(self.rig.channels) if each.is_temperature]
        return [self.rig.names.index(name) for name in names] or temperatures or list(range(len(self.rig.channels)))

    def settling(self, columns: list[int], limit: float) -> Settling:
        """Judged afresh every few readings, which is as often as it can change."""
        key, elapsed = (tuple(columns), limit), self.time - self.ledger.last_change
        known = self._settling
        if not known or known[0] != key or self.time - known[1] >= min(5 * self.interval, elapsed / 20):
            times, values = self.readings.since(0.0, columns)
            if len(times) < _FEWEST_TO_JUDGE and not self.readings.by_hand[columns].all():
                times, values = times[:0], values[:0]
            known = self._settling = (key, self.time, assess(times - self.ledger.last_change, values, limit))
        return known[2]

    def advance(self, until: float) -> None:
        self.time = until = min(until, self.source.end)
        self.take(self.source.collect(until, self.interval))
        if self.heater:
            self.heater.keep_time(until)
        if self.journal.problem:
            self.fail_safe(f"{self.journal.problem} Readings wait in memory: make room on the disk.")

    def take(self, collected: Collected) -> None:
        for event in collected.events:
            self.log(event)
            if isinstance(event, ev.GapOpened) and self.rig.heater and event.instrument == self.rig.heater.instrument:
                self.fail_safe(f"The heater's instrument, {event.instrument}, went away.")
        times, raw = collected.times, collected.raw
        values, faults = raw, np.empty(raw.shape, dtype=np.int8)
        self.fresh = (times, raw)
        if len(times):
            values, faults = corrected(self.rig, self.ledger, times, raw)
            self.fresh = (times, np.where(np.isnan(values), np.nan, raw))
            self._store(times, raw)
            self.readings.add(times, raw, values, faults)
            if self.heater:
                self.heater.meter(times, values)
        ages = np.zeros(len(self.rig.channels))
        if collected.latest:
            latest = self.readings.note_latest(*collected.latest, show=self.interval > _SLOWEST_LIVE_INTERVAL)
            values, faults = np.vstack([values, latest[0]]), np.vstack([faults, latest[1]])
            # A guard that has never been heard is no guard.
            ages = np.where(np.isnan(collected.latest[1]), math.inf, self.time - collected.latest[0])
        if self.heater and len(values):
            self.heater.guard(values, faults, ages)

    def _store(self, times: Floats, raw: Floats) -> None:
        if self._overflowing == self.journal.has_room:
            self._overflowing = not self._overflowing
            moment = float(times[0])
            self.log(ev.GapOpened(moment, "", "The disk was full.") if self._overflowing else ev.GapClosed(moment, ""))
        if not self._overflowing:
            self.journal.add_rows(np.column_stack([times, raw]), self.overview.add(*self.fresh))
