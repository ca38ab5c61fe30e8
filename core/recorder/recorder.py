"""The recorder's logic, with no threads or real time of its own: it is told to advance, and told what was asked."""

import math
from pathlib import Path

from core.clock import Clock
from core.errors import HeatlabError, InputError
from core.exercises.definition import Exercise, Zero
from core.files import unused_path
from core.recorder import protocol as say
from core.recorder.fitting.fitters import Fitter
from core.recorder.fitting.jobs import Outcome, Report
from core.recorder.fitting.live import LiveAnalysis
from core.recorder.guide.activity import Context
from core.recorder.guide.guide import Guide
from core.recorder.hand import Hand, Queried
from core.recorder.plan import Plan
from core.recorder.safety.heater import parse_program
from core.recorder.sources.instruments import silence_limit
from core.recorder.sources.simulated import USUAL_SETTING
from core.recorder.station import Station
from core.rigs.definition import Live
from core.session import events as ev
from core.text import printable

# How many rows a simulation may run ahead of what looks at them.
_STRIDE_WHILE_WATCHED, _STRIDE = 20, 1000
_UNATTENDED_READING_EVERY = 30.0
_LONGEST_NOTE = 2000


class Recorder:
    def __init__(
        self, plan: Plan, station: Station, exercise: Exercise | None, fitter: Fitter, clock: Clock | None
    ) -> None:
        """With no `clock` it plays as fast as it can, and fits only what the exercise needs."""
        self.plan, self.station, self.exercise, self.fitter = plan, station, exercise, fitter
        self.hand = Hand(station)
        self.ending: say.Ending | None = None
        self.writes_report = True
        # Whether anybody would see a live evaluation.
        self.watched = False
        self._live = LiveAnalysis(station, fitter, plan.session, plan.speed, clock)
        self._reporting = False
        self._heat_wanted = plan.heat
        self.guide: Guide | None = None
        if exercise:
            named = (step.thermometer for step in exercise.steps if isinstance(step, Zero) and step.thermometer)
            self.guide = Guide(exercise, Context(station, self.hand, fitter, plan.session, plan.brisk, next(named, "")))
        elif station.simulation and not plan.resume:
            self._start_as_usual()

    @property
    def reading_due(self) -> float | None:
        if self.guide:
            return None if self.guide.finished else self.guide.activity.reading_due
        if self.hand.columns and self.station.simulation:
            return 0.0 if (last := self.hand.last_read) is None else last + _UNATTENDED_READING_EVERY
        return None

    @property
    def awaits_reading(self) -> bool:
        return (due := self.reading_due) is not None and due <= self.station.time + 1e-9

    @property
    def speed(self) -> float:
        """Nobody can read a meter, or move a cooling block, at twenty times the speed of life."""
        under_way = self.guide and self.guide.awaits_operator and self.station.ledger.last(ev.Changed)
        return min(self.plan.speed, 1.0) if under_way or self.awaits_reading else self.plan.speed

    @property
    def deadline(self) -> float:
        """The next rig time that must not be stepped over."""
        station = self.station
        moments = [self.plan.duration, self.reading_due, station.heater.deadline if station.heater else None]
        moments.append(self.guide.activity.deadline if self.guide else None)
        return min((each for each in moments if each is not None and each > station.time), default=math.inf)

    def next_stop(self) -> float:
        """How far a simulation may go in one stride."""
        station, heater = self.station, self.station.heater
        watched = (heater and heater.on and not heater.by_hand) or (self.guide and self.guide.activity.watches_readings)
        rows = _STRIDE_WHILE_WATCHED if watched else _STRIDE
        if station.readings.by_hand.all() and watched:
            rows = 2  # no rows are stored, so a short stride is cheap
        return min(self.deadline, station.time + max(rows * station.interval, 0.1))

    def advance(self, until: float) -> None:
        station = self.station
        station.advance(until)
        self.fitter.deliver()
        if self.guide:
            self.guide.tick()
        else:
            self._look_after_itself()
        self._settle()
        if station.source.exhausted and not self.watched:
            self.end("The log has been played to its end.")
        if self.plan.duration is not None and station.time >= self.plan.duration:
            self.end("The duration is over.")

    def handle(self, command: say.AnyCommand) -> say.Reply:
        try:
            self._obey(command)
        except HeatlabError as error:
            return say.Reply(str(error), query=isinstance(error, Queried))
        finally:
            self._settle()
        return say.Reply()

    def end(self, reason: str, *, failed: bool = False) -> None:
        self.ending = self.ending or say.Ending(reason, failed=failed)

    def snapshot(self, version: int, notices: tuple[str, ...] = ()) -> say.Snapshot:
        station, heater = self.station, self.station.heater
        stale_after = max(silence_limit(station.rig), 3 * station.interval)
        notices += (*station.source.notices(), station.journal.copy_problem)
        notices += ("The log has been played to its end.",) if station.source.exhausted else ()
        return say.Snapshot(
            version,
            station.time,
            self.speed,
            station.interval,
            station.samples,
            station.readings.views(station.time, stale_after),
            (self.guide.activity.timer() if self.guide else None) or self._settling_timer(),
            self.guide.view() if self.guide else None,
            heater.view(station.time) if heater else None,
            self.hand.view(self.reading_due) if self.hand.columns else None,
            station.ledger.sample,
            station.simulation.describe() if station.simulation else "",
            tuple(station.alarms),
            tuple(filter(None, notices)),
            station.rings + (heater.calls if heater else 0),
            station.revision,
            station.marks_version,
            station.analysis_version,
            station.analysis_problem,
            self.ending,
        )

    def _obey(self, command: say.AnyCommand) -> None:
        station = self.station
        match command:
            case say.HeaterOff():
                self._switch_off()
            case say.HeaterOn(program):
                self._switch_on(program)
            case say.ResetAlarms():
                station.reset_alarms()
            case say.Stop():
                self.end("Stopped by the operator.")
            case say.AddNote(text) if text.strip():
                station.log(ev.Note(station.time, printable(text).strip()[:_LONGEST_NOTE]))
            case say.MarkChange(label):
                station.mark_change(label)
            case say.SetInterval(text):
                station.set_interval(text)
            case say.TypeReading():
                self.hand.take(command)
                if self.guide:
                    self.guide.corrections.note(command.read_at)
                    self.guide.tick()
            case say.Confirm():
                self._require_guide().confirm(command)
            case say.Skip():
                self._require_guide().skip(command)
            case say.Back():
                self._require_guide().back()
            case say.RepeatRun():
                self._require_guide().repeat_run()

    def _require_guide(self) -> Guide:
        if self.guide is None:
            raise InputError("No exercise is running.", "Start one with `heatlab run`.")
        return self.guide

    def _switch_on(self, program: str) -> None:
        moment = self.station.require_heater().start(*parse_program(program))
        self.station.log(ev.Changed(moment, "heater on"))

    def _switch_off(self) -> None:
        heater, self._heat_wanted = self.station.require_heater(), ""
        was_active = heater.active
        if heater.by_hand:
            heater.stop()
        else:
            heater.trip("The operator switched the heater off")
        if was_active:
            self.station.mark_change("heater off")
        if heater.may_be_on:
            raise HeatlabError("The heater's switch does not answer.", "Cut its power by hand!")

    def _start_as_usual(self) -> None:
        station = self.station
        assert station.simulation
        on_time, off_time = station.simulation.bench.usual_program()
        station.log(ev.BenchAction(station.time, USUAL_SETTING, ""))
        if station.heater and not self._heat_wanted:
            station.log(ev.Changed(station.heater.start(on_time, off_time), "heater on"))

    def _look_after_itself(self) -> None:
        """With no exercise: start the heating asked for once the guards are heard, and read simulated meters."""
        station = self.station
        if self._heat_wanted and station.heater:
            refusal = self.handle(say.HeaterOn(self._heat_wanted)).refusal
            if not refusal or station.time > silence_limit(station.rig):
                self._heat_wanted = ""
                if refusal:
                    station.alarm(refusal)
        if self.awaits_reading:
            self.hand.take(say.TypeReading(self.hand.meters(), station.time, insist=True))

    def _settle(self) -> None:
        """What follows from the state that a command or a stride has led to."""
        guide = self.guide
        if guide and guide.finished:
            if not guide.corrections.busy:
                self._finish()
        elif self.watched or (guide and guide.activity.wants_forecast):
            self._live.keep_up(guide.live_request if guide else self._monitor_request)

    def _finish(self) -> None:
        if self._reporting:
            return
        self._reporting = True
        if self.station.heater and not (self.station.heater.by_hand and not self.station.simulation):
            self.station.heater.stop()
        output = unused_path(Path(self.plan.session).with_suffix(".html"))

        def reported(outcome: Outcome) -> None:
            reason = f"The exercise is complete, but has no report yet. {outcome.problem}" if outcome.problem else ""
            report = str(output) if self.writes_report and not outcome.problem else None
            self.ending = self.ending or say.Ending(reason or "The exercise is complete.", True, report)

        if self.writes_report:
            self.fitter.submit(Report(self.plan.session, str(output)), reported)
        else:
            reported(Outcome())

    def _monitor_request(self) -> ev.Request:
        station, zero = self.station, self.station.ledger.last_change
        live = station.rig.live or Live("settling", tuple(station.rig.names[index] for index in station.columns(())))
        heater, known = station.heater, {}
        if heater and heater.power:
            known["power"] = f"{heater.power:.6g}"
        return ev.Request(live.method, "live", zero - 60, None, zero, live.columns, known)

    def _settling_timer(self) -> say.TimerView:
        station = self.station
        limit = (station.rig.live or Live("")).drift_per_minute / 60
        state = station.settling(station.columns(()), limit)
        elapsed = station.time - station.ledger.last_change
        return say.TimerView(elapsed, state.reason, None, state.drift, limit, state.time_left, state.settled)
