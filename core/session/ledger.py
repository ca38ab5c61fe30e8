"""What a session's events add up to. The recorder and every reader work it out the same way."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeVar

from core.session import events as ev

E = TypeVar("E", bound=ev.Event)


@dataclass(frozen=True)
class Gap:
    start: float
    end: float  # infinite while it lasts
    instrument: str
    cause: str


class Ledger:
    def __init__(self, events: Iterable[ev.Event] = ()) -> None:
        self.events: list[ev.Event] = []
        self._by_kind: dict[type, list[ev.Event]] = defaultdict(list)
        for event in events:
            self.add(event)

    def add(self, event: ev.Event) -> None:
        self.events.append(event)
        self._by_kind[type(event)].append(event)

    def all(self, kind: type[E]) -> list[E]:
        return self._by_kind[kind]  # type: ignore[return-value]

    def last(self, kind: type[E]) -> E | None:
        found = self.all(kind)
        return found[-1] if found else None

    @property
    def ending(self) -> ev.Closed | None:
        """None while it is recording, and after a crash."""
        return self.last(ev.Closed)

    @property
    def sample(self) -> str:
        return changed.sample if (changed := self.last(ev.SampleChanged)) else ""

    @property
    def last_change(self) -> float:
        return changed.time if (changed := self.last(ev.Changed)) else 0.0

    def time_zero(self, run: str) -> float | None:
        return next((each.time for each in reversed(self.all(ev.Changed)) if each.run == run), None)

    def entries(self, run: str) -> dict[str, ev.Entry]:
        """The latest of each value that belongs to `run`, or with "" to the whole exercise."""
        return {each.name: each for each in self.all(ev.Entry) if each.run == run and not each.heading}

    def values(self, run: str) -> dict[str, str]:
        """All that was entered or set for a run, as for --set."""
        return {name: each.text for name, each in (self.entries("") | self.entries(run)).items() if each.text}

    def heading(self) -> dict[str, ev.Entry]:
        return {each.name: each for each in self.all(ev.Entry) if each.heading}

    def answers(self) -> list[ev.Answer]:
        return list({each.question: each for each in self.all(ev.Answer)}.values())

    def evaluations(self) -> list[ev.Evaluated]:
        """The latest for each method and run. `all(Evaluated)` has the earlier ones too."""
        return list({(each.request.method, each.request.run): each for each in self.all(ev.Evaluated)}.values())

    def hand_readings(self) -> dict[tuple[float, str], float]:
        """Raw values by moment and channel, in order of time, with corrections applied."""
        latest = {(each.read_at, each.channel): each.raw for each in self.all(ev.HandReading)}
        return {key: raw for key, raw in sorted(latest.items()) if raw is not None}

    @property
    def moments_read_by_hand(self) -> int:
        return len({moment for moment, _ in self.hand_readings()})

    def gaps(self) -> list[Gap]:
        found: list[Gap] = []
        for opened in self.all(ev.GapOpened):
            ends = (
                e.time for e in self.all(ev.GapClosed) if e.instrument == opened.instrument and e.time > opened.time
            )
            found.append(Gap(opened.time, next(ends, math.inf), opened.instrument, opened.cause))
        return found

    def marks(self) -> list[tuple[float, str]]:
        """Moments to mark on a plot against time: each step by its number, each change, each note."""
        steps = [(each.time, str(each.number)) for each in self.all(ev.StepEntered)]
        changes = [(each.time, each.label) for each in self.all(ev.Changed) if each.run is None]
        return sorted(
            [*steps, *changes, *((each.time, "note") for each in self.all(ev.Note))], key=lambda mark: mark[0]
        )
