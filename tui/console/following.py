"""Keeping up with a recorder: its snapshots, with what they leave out once a console has it."""

import math
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from core.errors import HeatlabError
from core.exercises.definition import Evaluate
from core.recorder.link import Link, RecorderGone
from core.recorder.protocol import AnyCommand, Ending, Look, Reply, Snapshot
from core.results import Analysis
from core.session.reader import Envelope, Session
from tui.console.history import History
from tui.plotting.traces import Gaps, Marks

_SHORTEST_PAUSE = 0.2
# The file may be this far behind the recorder, so what changes the past is read twice.
_FILE_LAG = 1.5


@dataclass(frozen=True, eq=False)
class Scene:
    now: Snapshot
    history: Envelope
    marks: Marks
    gaps: Gaps
    analysis: Analysis | None
    received: float
    # How many of this console's commands it is known to reflect.
    commands: int = 0

    def rig_time(self) -> float:
        """At this very moment. A fast simulation slows to real time while a reading is due."""
        passed, due = time.monotonic() - self.received, self.now.hand.due_at if self.now.hand else None
        ahead = self.now.time + passed * self.now.speed
        if due is None or ahead <= due:
            return ahead
        return max(due, self.now.time + passed * min(self.now.speed, 1.0))


class Follower:
    def __init__(self, link: Link, *, watch: bool = False, with_history: bool = True) -> None:
        self.link, self.watch, self._with_history = link, watch, with_history
        session = Session(link.session)
        assert session.rig
        self.rig, self.exercise = session.rig, session.exercise
        steps = self.exercise.steps if self.exercise and not session.about.brisk else ()
        # The runs whose textbook value the student is to work out before seeing it.
        self.homework = {step.run for step in steps if isinstance(step, Evaluate) and step.own_value}
        # Set when it is over: as the recorder told it, or for want of an answer.
        self.ending: Ending | None = None
        self.commands = 0
        self._history = History(len(self.rig.channels))
        self._automatic = [not self.rig.is_read_by_hand(channel) for channel in self.rig.channels]
        self._latest_row = 0.0
        self._read_again_at = math.inf
        self._hurry, self._leaving = threading.Event(), False
        first = link.look(Look(wants_control=not watch))
        self.ending = first.ending
        if with_history:
            self._read_file(first, session)
        self.scene = Scene(first, self._history.envelope, first.marks, first.gaps, first.analysis, time.monotonic())

    @property
    def switches_heater(self) -> bool:
        heater = self.scene.now.heater
        return heater is not None and (self.rig.simulated or not heater.by_hand)

    @property
    def heater_is_off(self) -> str:
        """What may truly be said once HeaterOff was obeyed."""
        if not self.switches_heater:
            return "heatlab cannot switch this heater. Switch it OFF by hand now."
        by_hand = self.scene.now.heater and self.scene.now.heater.by_hand
        return (
            "The simulated heater is off. On the real bench, switch it off by hand."
            if by_hand
            else "The heater is off."
        )

    def may_show_results(self, scene: Scene) -> bool:
        if not scene.analysis:
            return False
        revealed = scene.now.step is not None and scene.now.step.shows == "results"
        return revealed or not any(result.run in self.homework for result in scene.analysis.results)

    def follow(
        self, tell: Callable[[BaseException | None], object], stalled: Callable[[], bool] = lambda: False
    ) -> None:
        """In a thread of its own: `tell` hears of each new scene, of the ending, and of any error.

        While its terminal is `stalled` it does not look, so that the recorder lets another console steer.
        """

        def keep_up() -> None:
            try:
                while not (self.ending or self._leaving):
                    self._hurry.clear()
                    if not stalled():
                        self.look()
                        tell(None)
                    self._hurry.wait(_SHORTEST_PAUSE)
            except Exception as error:
                tell(error)

        threading.Thread(target=keep_up, name="follower", daemon=True).start()

    def leave(self) -> None:
        self._leaving = True
        self._hurry.set()

    def send(self, command: AnyCommand) -> Reply:
        """Blocks until the recorder has obeyed."""
        try:
            return self.link.send(command)
        except RecorderGone as error:
            return Reply(str(error))
        finally:
            self.commands += 1
            self._hurry.set()

    def look(self) -> None:
        """Blocks until the recorder has news."""
        old, commands = self.scene, self.commands
        version = old.now.version if commands == old.commands else -1
        since = self._latest_row if self._with_history else None
        look = Look(version, since, old.now.marks_version, old.now.analysis_version, not self.watch)
        try:
            now = self.link.look(look)
        except RecorderGone as error:
            self.ending = self._ending_in_file() or Ending(_vanished(error), failed=True)
            return
        received = time.monotonic()
        if self._with_history:
            self._extend_history(now, old.now)
        marks, gaps = (old.marks, old.gaps) if now.marks_version == old.now.marks_version else (now.marks, now.gaps)
        analysis = old.analysis if now.analysis_version == old.now.analysis_version else now.analysis
        self.scene = Scene(now, self._history.envelope, marks, gaps, analysis, received, commands)
        self.ending = now.ending

    def _extend_history(self, now: Snapshot, before: Snapshot) -> None:
        asked_since = self._latest_row
        changed = now.revision != before.revision or (now.rows_missed and bool(now.rows))
        if changed or time.monotonic() >= self._read_again_at:
            self._read_again_at = time.monotonic() + _FILE_LAG if changed else math.inf
            # The live plot can do without the past, as when the disk is failing.
            with suppress(HeatlabError):
                self._read_file(now, Session(self.link.session))
            if self._latest_row < asked_since and not now.rows_missed:
                return  # the next look asks for all that the file lacks
        if rows := [row for row in now.rows if row[0] is not None and row[0] > self._latest_row]:
            block = np.array(rows, dtype=float)
            self._history.add(block[:, 0], block[:, 1:])
            self._latest_row = float(block[-1, 0])

    def _read_file(self, now: Snapshot, session: Session) -> None:
        self._history.load(session, now.time, now.interval)
        stored = self._history.envelope
        measured = stored.times[np.isfinite(stored.low[:, self._automatic]).any(axis=1)]
        self._latest_row = float(measured[-1]) if len(measured) else 0.0

    def _ending_in_file(self) -> Ending | None:
        """A console that was stalled has missed the recorder's last word."""
        with suppress(HeatlabError):
            if closed := Session(self.link.session).ledger.ending:
                return Ending(closed.reason, closed.completed)
        return None


def _vanished(error: RecorderGone) -> str:
    return f"{error.cause} It was killed, or hangs. What it had recorded is safe. Check that the heater is off."
