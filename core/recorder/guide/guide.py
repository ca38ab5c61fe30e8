"""Which step the exercise is at, and moving between steps."""

from collections.abc import Callable
from typing import Any

from core.errors import HeatlabError, InputError
from core.exercises import definition as steps
from core.recorder.guide.activity import Activity, Context
from core.recorder.guide.correcting import Corrections
from core.recorder.guide.entering import Answering, Entering
from core.recorder.guide.evaluating import Evaluating, request_for, show_all_results
from core.recorder.guide.instructing import Instructing
from core.recorder.guide.waiting import Averaging, Waiting
from core.recorder.guide.zeroing import Zeroing
from core.recorder.protocol import Confirm, Skip, StepView
from core.session import events as ev

_ACTIVITIES: dict[type, type[Activity[Any]]] = {
    steps.Instruct: Instructing,
    steps.Enter: Entering,
    steps.Zero: Zeroing,
    steps.Wait: Waiting,
    steps.Read: Averaging,
    steps.Evaluate: Evaluating,
    steps.Question: Answering,
}


def is_for_teaching(step: steps.AnyStep) -> bool:
    return isinstance(step, steps.Question) or (isinstance(step, steps.Enter) and step.heading)


class Guide:
    def __init__(self, exercise: steps.Exercise, context: Context) -> None:
        self._context, self._station = context, context.station
        # By place in the file, which is what a session stores.
        self._indices = [
            i for i, step in enumerate(exercise.steps) if not (context.brisk and is_for_teaching(step))
        ] or [0]
        self._steps = [exercise.steps[index] for index in self._indices]
        self._serial, self._refusal = 0, ""
        self.finished = False
        self.corrections = Corrections(context, self._show_corrected)
        reached = self._station.ledger.last(ev.StepEntered)
        self._enter(self._indices.index(reached.index) if reached else 0, revisited=reached is not None)

    def tick(self) -> None:
        if not self.finished:
            self.activity.tick()
            self._move_on()

    def confirm(self, command: Confirm) -> None:
        if self._is_current(command.serial) and self.activity.confirm_label:
            self._attempt(lambda: self.activity.confirm(command.values))

    def skip(self, command: Skip) -> None:
        if self._is_current(command.serial) and self.activity.skip_label:
            self._attempt(self.activity.skip)

    def back(self) -> None:
        if self._place == 0 or self.finished:
            raise InputError("There is no step to go back to.")
        self._enter(self._place - 1, revisited=True)

    def repeat_run(self) -> None:
        if not (run := self._repeatable()):
            raise InputError("There is no run to repeat here.")
        heater = self._station.heater
        if heater and not (heater.by_hand and heater.on and not self._station.simulation):
            heater.stop()
        self._enter(next(place for place, step in enumerate(self._steps) if step.run == run), revisited=False)

    def live_request(self) -> ev.Request | None:
        """The evaluation that the present run is heading for, while its readings are coming in."""
        run, ledger = self.activity.step.run, self._station.ledger
        if not run or self.finished or isinstance(self.activity, Evaluating) or ledger.time_zero(run) is None:
            return None
        ahead = (step for step in self._steps[self._place :] if isinstance(step, steps.Evaluate) and step.run == run)
        step = next(ahead, None)
        return request_for(step, self._station) if step and not step.rows else None

    def view(self) -> StepView:
        activity, step = self.activity, self.activity.step
        if self.finished:
            count = len(self._steps)
            return StepView(-1, count, count, "Finished", status="Writing the report…", shows="results")
        return StepView(
            self.serial,
            self._place + 1,
            len(self._steps),
            step.title,
            activity.text,
            step.why,
            step.warning,
            activity.status,
            self._refusal or activity.problem,
            activity.fields,
            activity.confirm_label,
            activity.skip_label,
            activity.skip_question,
            can_go_back=self._place > 0,
            repeatable=self._repeatable(),
            shows=activity.shows,
        )

    @property
    def serial(self) -> int:
        return self._serial + self.activity.phase

    @property
    def awaits_operator(self) -> bool:
        """Whether nothing but a key can end the step."""
        return not isinstance(self.activity, Zeroing | Waiting | Averaging)

    def _show_corrected(self) -> None:
        if self.finished or isinstance(self.activity, Answering):
            show_all_results(self._station)
        elif isinstance(self.activity, Evaluating):
            self.activity.begin()

    def _is_current(self, serial: int) -> bool:
        return serial == self.serial and not self.finished

    def _attempt(self, action: Callable[[], None]) -> None:
        try:
            action()
        except HeatlabError as error:
            self._refusal = str(error)
            raise
        self._refusal = ""
        self._move_on()

    def _move_on(self) -> None:
        while self.activity.done and not self.finished:
            if self._place + 1 < len(self._steps):
                self._enter(self._place + 1, revisited=False)
            else:
                self.finished = True
                show_all_results(self._station)

    def _enter(self, place: int, *, revisited: bool) -> None:
        if self._serial:
            self.activity.done = True  # so that an outcome still on its way is dropped
        step, station = self._steps[place], self._station
        self._serial = self.serial + 1 if self._serial else 1
        self._place, self._refusal = place, ""
        station.log(ev.StepEntered(station.time, self._indices[place], step.title, place + 1))
        self.activity: Activity[Any] = _ACTIVITIES[type(step)](step, self._context, revisited=revisited)
        if station.heater:
            station.heater.calling = station.heater.by_hand and not self.activity.silences_calls
        if isinstance(step, steps.Question):
            show_all_results(station)

    def _repeatable(self) -> str:
        """The latest run that was begun, unless its sample has been taken out since."""
        for step in reversed(self._steps[: self._place + 1]):
            done = step is not self.activity.step
            if step.run and (done or self._station.ledger.time_zero(step.run) is not None):
                return step.run
            if done and isinstance(step, steps.Instruct) and step.sample is not None:
                break
        return ""
