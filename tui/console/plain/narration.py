"""Saying what has changed, once, and little enough to be listened to."""

import math
import re
import sys
import time

from msgspec.structs import replace

from core.recorder.protocol import Snapshot, StepView
from core.text import clock_time
from tui.console.following import Follower, Scene
from tui.layout.analysis import analysis_lines, measured_lines
from tui.layout.lines import Line, plain
from tui.panes.readings import is_fault, reading_words, sensor_table
from tui.panes.so_far import result_so_far
from tui.panes.timer import drift_words, verdict_words
from tui.printing import output_width, say

_PROGRESS_EVERY = 30.0
_FOREWARNING = 5
_ONE_LINE = 1000


class Narrator:
    def __init__(self, follower: Follower) -> None:
        self._follower = follower
        self._said: dict[str, object] = {}
        self._urgent: list[str] = []
        self._refusal = ""
        self._rings = follower.scene.now.rings
        self._progress_at = -math.inf

    def is_news(self, topic: str, state: object) -> bool:
        news, self._said[topic] = self._said.get(topic) != state, state
        return news

    def tell(self, scene: Scene, *, quiet: bool) -> None:
        """`quiet` leaves out the progress, which would break into a prompt."""
        now = scene.now
        if now.rings > self._rings and sys.stdout.isatty():
            sys.stdout.write("\a")
        self._rings = now.rings
        if now.step:
            self._step(now.step, scene)
        faults = [
            reading_words(*each)
            for each in zip(self._follower.rig.channels, now.channels, strict=True)
            if is_fault(each[1])
        ]
        urgent = [*(f"ALARM: {each}" for each in now.alarms), *now.notices, *(f"Fault: {each}." for each in faults)]
        for sentence in urgent:
            if sentence not in self._urgent:
                say(sentence)
        self._urgent = urgent
        self._heater(now)
        if self.is_news("watching", not now.steering or None):
            say("You are steering now." if now.steering else "This console only watches.")
        if not quiet and time.monotonic() - self._progress_at >= _PROGRESS_EVERY:
            self.progress(scene)

    def progress(self, scene: Scene) -> None:
        now, self._progress_at = scene.now, time.monotonic()
        timer, minimum = now.timer, f" of {clock_time(now.timer.minimum)}" if now.timer.minimum else ""
        say(
            "; ".join(
                filter(None, [f"Timer {clock_time(timer.elapsed)}{minimum}", drift_words(timer), verdict_words(timer)])
            )
            + "."
        )
        say(
            ", ".join(reading_words(*each) for each in zip(self._follower.rig.channels, now.channels, strict=True))
            + "."
        )
        if not (now.step and now.step.shows):
            for block in result_so_far(scene.analysis, "", self._follower.homework, _ONE_LINE):
                _say_lines(block)

    def reply(self, text: str) -> None:
        """A refusal comes again as the step's problem, and is not said twice."""
        if text:
            self._refusal = text
            say(text)

    def sensors(self, scene: Scene) -> None:
        _say_lines(sensor_table(self._follower.rig, scene.now.channels, output_width()))

    def results(self, scene: Scene) -> None:
        """With no plots, which mean nothing read aloud."""
        if scene.analysis and self._follower.may_show_results(scene):
            _say_lines(analysis_lines(replace(scene.analysis, figures=()), output_width()))
        elif scene.analysis and scene.now.step and scene.now.step.shows == "measured":
            _say_lines(measured_lines(scene.analysis, output_width()))
        else:
            say("There is no result to show yet.")

    def _step(self, step: StepView, scene: Scene) -> None:
        if self.is_news("step", (step.number, step.title)):
            self._said |= {"text": None, "warning": None, "why": None, "problem": None, "shows": None, "status": None}
            self._progress_at = time.monotonic()
            say(f"\nStep {step.number} of {step.count}: {step.title}")
            if scene.now.bench and self.is_news("bench", scene.now.bench):
                say(f"Simulated bench: {scene.now.bench}.")
        for topic, lead, text in (
            ("text", "", step.text),
            ("warning", "Warning: ", step.warning),
            ("why", "Why: ", step.why),
        ):
            if self.is_news(topic, text) and text:
                say(lead + text)
        if self.is_news("shows", step.shows) and step.shows and step.serial >= 0:
            self.results(scene)
        # A sentence whose figures tick along is said once.
        for topic, text in (("status", step.status), ("problem", step.problem)):
            if self.is_news(topic, _wording(text)) and text and text != self._refusal:
                say(text)
                if topic == "problem" and step.skip and not step.confirm:
                    say(f"Type skip for: {step.skip}.")

    def _heater(self, now: Snapshot) -> None:
        if not (heater := now.heater):
            return
        if self.is_news("heater", (heater.on, heater.locked)) and not (heater.call or heater.unknown):
            say(f"The heater is {'ON' if heater.on else 'off until the alarm is reset' if heater.locked else 'off'}.")
        soon = re.search(rf"\b0:0[0-{_FOREWARNING}]$", heater.call) is not None
        if self.is_news("call", (_wording(heater.call), soon)) and heater.call:
            say(f"{heater.call}.")


def _wording(text: str) -> str:
    return re.sub(r"[\d:.]+", "", text)


def _say_lines(lines: list[Line]) -> None:
    for each in lines:
        say(plain(each).rstrip())
