"""One step while it is being done."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Generic, Literal, TypeVar

from core.exercises.definition import Step
from core.recorder.fitting.fitters import Fitter
from core.recorder.hand import Hand
from core.recorder.protocol import FieldView, TimerView
from core.recorder.station import Station

S = TypeVar("S", bound=Step)


@dataclass(frozen=True)
class Context:
    station: Station
    hand: Hand
    fitter: Fitter
    session: str
    # True where nobody is asked for a heading, an answer or a value of their own.
    brisk: bool
    # The entered value that gives the temperature of the room, if any zeroing names one.
    thermometer: str


class Activity(Generic[S]):
    """The attributes are what the console shows. `confirm`, `skip` and `tick` set `done` when the step is over."""

    def __init__(self, step: S, context: Context, *, revisited: bool) -> None:
        self.step, self.context, self.station = step, context, context.station
        self.began = context.station.time
        # A step that was gone back to must not rush forward again by itself.
        self.revisited = revisited
        self.done = False
        self.text = step.text
        self.status = self.problem = self.confirm_label = self.skip_label = self.skip_question = ""
        self.fields: tuple[FieldView, ...] = ()
        self.shows: Literal["", "results", "measured"] = ""
        # Grows when the step asks something new, so that a key meant for the last question does not answer it.
        self.phase = 0
        self.begin()

    def begin(self) -> None:
        self.confirm_label = "Done"

    def confirm(self, values: Mapping[str, str]) -> None:
        self.done = True

    def skip(self) -> None:
        self.done = True

    def tick(self) -> None:
        """Rig time has moved on."""

    def timer(self) -> TimerView | None:
        return None

    @property
    def deadline(self) -> float:
        """The next rig time at which `tick` must be called exactly."""
        return math.inf

    @property
    def reading_due(self) -> float | None:
        return None

    @property
    def watches_readings(self) -> bool:
        """Whether any reading could end it, so that a simulation must not run far ahead."""
        return False

    @property
    def wants_forecast(self) -> bool:
        return False

    @property
    def silences_calls(self) -> bool:
        """Whether calling a hand switch's next "on" would contradict the step."""
        return False

    @property
    def busy_until(self) -> float:
        """The rig time before which nothing is expected of the operator."""
        return self.began
