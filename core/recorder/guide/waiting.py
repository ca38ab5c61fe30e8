"""Steps in which time passes: waiting, and averaging a reading."""

import math
from collections.abc import Mapping

from core.exercises.definition import Read, Wait
from core.recorder.guide.activity import Activity
from core.recorder.guide.goals import progress
from core.recorder.guide.schedule import next_due
from core.recorder.protocol import TimerView
from core.session import events as ev
from core.text import clock_time

_AWAITED = {
    "time": "the time was up",
    "settled": "the temperatures had settled",
    "forecast": "the forecast was good enough",
    "periods": "all periods were complete",
    "peak": "the peak had passed",
    "above": "the temperature was reached",
    "below": "the temperature had fallen",
}


class Waiting(Activity[Wait]):
    def begin(self) -> None:
        zero = self.station.ledger.time_zero(self.step.run) if self.step.run else None
        self._origin = self.began if zero is None else zero
        self._about_settling = self.step.until in ("settled", "forecast")
        self._rung_for: float | None = None
        if self.step.until == "below":
            self.skip_label, self.skip_question = "Go on now", "It is still hot. Are you wearing gloves?"
        elif self._about_settling:
            self.skip_label = "Read early"
            self.skip_question = "The wait is not over, so the result will be marked unsettled. Read now?"
        else:
            self.skip_label, self.skip_question = "End early", "The result may suffer, and will say so. End the wait?"
        self.tick()

    @property
    def _elapsed(self) -> float:
        return self.station.time - self._origin

    @property
    def reading_due(self) -> float | None:
        if not self.context.hand.columns:
            return None
        last = self.context.hand.last_read
        due = next_due(self.step.readings, self.began - self._origin, None if last is None else last - self._origin)
        return None if due is None else self._origin + due

    @property
    def deadline(self) -> float:
        moments = [self._origin + each for each in (self.step.minimum, self.step.maximum) if each] + [self.reading_due]
        if self.step.until == "periods" and self._progress.time_left:
            moments.append(self.station.time + self._progress.time_left)
        return min((each for each in moments if each is not None and each > self.station.time), default=math.inf)

    @property
    def watches_readings(self) -> bool:
        by_the_clock = self.step.until in ("time", "periods") or (
            self.step.readings and self.station.readings.by_hand.all()
        )
        return not by_the_clock and self._elapsed >= self.step.minimum

    @property
    def wants_forecast(self) -> bool:
        return self.step.until == "forecast" and self._elapsed >= self.step.minimum

    @property
    def busy_until(self) -> float:
        return self._origin + (self.step.maximum or self.step.minimum)

    def tick(self) -> None:
        station, due = self.station, self.reading_due
        self._progress = progress(self.step, station)
        if due is not None and due <= station.time + 1e-9 and due != self._rung_for:
            station.rings, self._rung_for = station.rings + 1, due
        locked = station.heater is not None and station.heater.locked and bool(self.step.run)
        self.problem = "The heater was switched off. Reset the alarm, then repeat the run." if locked else ""
        waited = self._elapsed >= self.step.minimum - 1e-9
        timed_out = self.step.maximum is not None and self._elapsed >= self.step.maximum - 1e-9
        over = ((self._progress.reached and waited) or timed_out) and (due is None or due > station.time + 1e-9)
        self.status = self._status(waited)
        if self._progress.operator_decides or (over and (self.revisited or locked)):
            self.confirm_label = "Go on"
        elif over:
            station.rings += 1
            self._finish(early=not self._progress.reached)

    def confirm(self, values: Mapping[str, str]) -> None:
        reached = self._progress.reached or self._progress.operator_decides
        self._finish(early=not reached or self._elapsed < self.step.minimum)

    def skip(self) -> None:
        self._finish(early=True)

    def timer(self) -> TimerView:
        step, state = self.step, self._progress
        left = None if state.time_left is None else max(state.time_left, step.minimum - self._elapsed, 0.0)
        if step.maximum is not None:
            left = max(0.0, min(step.maximum - self._elapsed, math.inf if left is None else left))
        limit = step.drift_per_minute / 60 if self._about_settling else None
        return TimerView(self._elapsed, state.verdict, float(step.minimum) or None, state.drift, limit, left, left == 0)

    def _status(self, waited: bool) -> str:
        if self._progress.operator_decides:
            return "heatlab cannot see this instrument: press Enter when it is time."
        if not waited:
            return f"At least {clock_time(math.ceil(self.step.minimum - self._elapsed))} more. It goes on by itself."
        return "It goes on by itself."

    def _finish(self, *, early: bool) -> None:
        station, step = self.station, self.step
        cut_short = ""
        if early and step.until != "below":
            awaited = _AWAITED[step.until]
            if self._elapsed < step.minimum:
                awaited = f"its minimum of {clock_time(step.minimum)}"
            cut_short = f"The wait ended at {clock_time(self._elapsed)}, before {awaited}."
        steady_heat = station.heater is not None and station.heater.on and station.heater.on_time is None
        unsettled = early and (self._about_settling or (step.until == "time" and steady_heat and not self._settled()))
        station.log(ev.Waited(station.time, step.run, step.title, cut_short, unsettled))
        self.done = True

    def _settled(self) -> bool:
        return self.station.settling(self.station.columns(self.step.channels), self.step.drift_per_minute / 60).settled


class Averaging(Activity[Read]):
    def begin(self) -> None:
        self._needs_hand = bool(self.context.hand.columns)
        self._all_by_hand = bool(self.station.readings.by_hand.all())
        self._start()
        if self.revisited:
            self._ends, self._needs_hand, self.confirm_label, self.status = math.inf, False, "Read again", ""

    def _start(self) -> None:
        self.began, self.confirm_label = self.station.time, ""
        self._ends = self.began + (0.0 if self._all_by_hand else max(self.step.duration, 2 * self.station.interval))
        self._needs_hand = bool(self.context.hand.columns)
        self.station.rings += self._needs_hand
        self.status = "Type the reading." if self._needs_hand else "Averaging. It goes on by itself."

    def confirm(self, values: Mapping[str, str]) -> None:
        self._start()

    @property
    def reading_due(self) -> float | None:
        last = self.context.hand.last_read
        return self.began if self._needs_hand and (last is None or last < self.began) else None

    @property
    def deadline(self) -> float:
        return self._ends

    def tick(self) -> None:
        if self.station.time >= self._ends - 1e-9 and self.reading_due is None:
            self.station.log(ev.Averaged(self.station.time, self.step.run, self.began))
            self.done = True

    def timer(self) -> TimerView | None:
        if self._ends in (math.inf, self.began):
            return None
        left = max(0.0, self._ends - self.station.time)
        return TimerView(self.station.time - self.began, "averaging", self._ends - self.began, time_left=left)
