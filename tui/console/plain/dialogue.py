"""Taking turns with the operator."""

import queue
import sys
import threading
from collections import deque
from collections.abc import Callable
from contextlib import suppress

from core.recorder import protocol
from core.text import clock_time
from tui.console.farewell import abandonment
from tui.console.following import Follower, Scene
from tui.console.plain.narration import Narrator
from tui.console.plain.prompts import Prompt, field_prompts, yes_or_no
from tui.panes.status import moment_words
from tui.printing import say

_HELP = """At any prompt, or while waiting, type one of these and Enter:
off: heater off. status: timer, readings and result so far. raw: all about each sensor. result: the result in full.
skip: read early. back: one step back. repeat: repeat the run. correct: change the last typed reading.
note TEXT. mark TEXT: a change on the bench. interval 2 s. heat on, heat 60 s, or heat 60 s / 90 s.
reset: reset the alarms. control: take over from another console. quit."""
_FOREWARNING = 5.0
_MOST_LINES_AHEAD = 64


def converse(follower: Follower) -> None:
    with suppress(KeyboardInterrupt):
        Conversation(follower).run()


class Conversation:
    def __init__(self, follower: Follower) -> None:
        self._follower, self._narrator = follower, Narrator(follower)
        self._events: queue.SimpleQueue[str | BaseException | None] = queue.SimpleQueue()
        # Lines from a pipe come before their prompts, and wait here. An empty string is the end of the input.
        self._lines: deque[str] = deque()
        self._room = threading.Semaphore(_MOST_LINES_AHEAD)  # a pipe may have no end
        self._prompt: Prompt | None = None
        # A prompt that a command broke into is asked again, if it still stands once the command has been obeyed.
        self._interrupted: Prompt | None = None
        self._leaving = self._stopping = False

    def run(self) -> None:
        follower = self._follower
        say(f"{follower.link.listing.title}{'. SIMULATED' * follower.rig.simulated}. Type help for the commands.")
        threading.Thread(target=self._read_lines, name="input", daemon=True).start()
        follower.follow(self._events.put)
        while not (follower.ending or self._leaving):
            if self._is_current(follower.scene):
                self._take_turn()
            with suppress(queue.Empty):
                event = self._events.get(timeout=1.0)  # Windows hears Ctrl+C only between waits
                if isinstance(event, BaseException):
                    raise event
                self._lines += [] if event is None else [event]
        say()

    def _is_current(self, scene: Scene) -> bool:
        """A scene from before the last command would have the same question asked again."""
        return scene.commands == self._follower.commands and not (self._leaving or self._stopping)

    def _read_lines(self) -> None:
        """Unbuffered, so that this thread holds no lock when the process ends."""
        with suppress(OSError, ValueError), open(sys.stdin.fileno(), "rb", buffering=0, closefd=False) as source:
            for text in source:
                self._room.acquire()
                self._events.put(text.decode(sys.stdin.encoding or "utf-8", "ignore").strip() + "\n")
        self._events.put("")

    def _take_turn(self) -> None:
        scene = self._follower.scene
        if self._narrator.is_news("serial", (scene.now.step and scene.now.step.serial, scene.now.steering)):
            self._prompt = None
        self._narrator.tell(scene, quiet=self._prompt is not None or self._next_question() is not None)
        while self._is_current(scene):
            if self._prompt is None and (question := self._next_question()):
                question()
            elif self._prompt and self._prompt is self._interrupted:
                say(self._prompt.text)
            self._interrupted = None
            self._forewarn()
            if not (self._lines and self._take(self._lines[0])):
                return
            self._lines.popleft()
            self._room.release()

    def _next_question(self) -> Callable[[], None] | None:
        now = self._follower.scene.now
        if not now.steering:
            return None
        if now.hand and now.hand.due_at is not None and now.hand.due_at <= now.time + 1e-6:
            return self._ask_reading
        step = now.step
        return (lambda: self._ask_step(step)) if step and step.confirm else None

    def _forewarn(self) -> None:
        scene = self._follower.scene
        due = scene.now.hand.due_at if scene.now.hand else None
        ahead = 0.0 if due is None else due - scene.now.time
        if ahead > 1 and self._narrator.is_news("due", (due, ahead <= _FOREWARNING)):
            say(f"Next reading in {clock_time(round(ahead))}.")

    def _take(self, typed: str) -> bool:
        """Whether the line's time has come."""
        text, prompt, now = typed.strip(), self._prompt, self._follower.scene.now
        word, _, rest = text.partition(" ")
        if not typed:
            self._leaving = prompt is not None or now.step is None or sys.stdin.isatty()
            return self._leaving
        if (command := self._commands().get(word.lower())) and not (rest and prompt and prompt.free_text):
            self._interrupted = prompt
            command(rest.strip())
        elif prompt:
            self._prompt = None
            prompt.answered(text)
        elif now.step and not sys.stdin.isatty():
            return False
        elif now.hand and now.steering and text[:1] and text[0] in "0123456789.,+-":
            self._ask_reading(first=text)
        elif text:
            say(f"'{word}' is no command. Type help for the list.")
        else:
            self._narrator.progress(self._follower.scene)
        return True

    def _ask(self, prompt: Prompt) -> None:
        self._prompt = prompt
        say(prompt.text)

    def _send(self, command: protocol.AnyCommand, done: str = "") -> protocol.Reply:
        watching = self._follower.watch and not isinstance(command, protocol.HeaterOff)
        reply = protocol.Reply("This console only watches.") if watching else self._follower.send(command)
        self._narrator.reply(reply.refusal or done)
        return reply

    def _ask_step(self, step: protocol.StepView) -> None:
        if step.skip and self._narrator.is_news("skip", (step.serial, step.skip)):
            say(f"Instead you can type skip: {step.skip}.")
        if step.fields:
            field_prompts(step.fields, self._ask, lambda values: self._enter(step, values))
        else:
            self._ask(Prompt(f"Press Enter: {step.confirm}.", lambda text: self._confirm(step, text)))

    def _enter(self, step: protocol.StepView, values: dict[str, str]) -> None:
        """A script that only presses Enter has no value of its own to give, and would be asked for ever."""
        passes = step.shows == "measured" and not any(values.values()) and not sys.stdin.isatty()
        self._send(protocol.Skip(step.serial) if passes else protocol.Confirm(step.serial, values))

    def _confirm(self, step: protocol.StepView, text: str) -> None:
        """A mistyped command must not pass for Enter."""
        if text:
            say(f"'{text}' is no command. Type help for the list.")
        else:
            self._send(protocol.Confirm(step.serial))

    def _ask_reading(self, first: str = "") -> None:
        """A line cannot tell when it was begun, so the reading's time is that of its first value's Enter."""
        hand, times = self._follower.scene.now.hand, []
        assert hand

        def ask(prompt: Prompt) -> None:
            def answered(text: str) -> None:
                times.append(self._follower.scene.rig_time())
                prompt.answered(text)

            if first and not times:
                answered(first)
            else:
                self._ask(Prompt(f"{'' if times else 'Read now. '}{prompt.text}", answered))

        field_prompts(hand.fields, ask, lambda values: self._store(protocol.TypeReading(values, times[0])))

    def _store(self, reading: protocol.TypeReading) -> None:
        if self._send(reading, f"Stored for {clock_time(reading.read_at)}.").query:
            insisting = protocol.TypeReading(reading.values, reading.read_at, insist=True)
            self._ask(yes_or_no("Keep it?", lambda: self._store(insisting), lambda: self._retype(reading.read_at, {})))

    def _retype(self, moment: float, values: dict[str, str]) -> None:
        hand = self._follower.scene.now.hand
        assert hand
        fields = [protocol.FieldView(f.name, f.label, f.unit, text=values.get(f.name, "")) for f in hand.fields]
        field_prompts(fields, self._ask, lambda typed: self._store(protocol.TypeReading(typed, moment)))

    def _commands(self) -> dict[str, Callable[[str], object]]:
        scene = self._follower.scene
        return {
            "help": lambda _: say(f"{_HELP}\n{abandonment(self._follower)}"),
            "?": lambda _: say(_HELP),
            "off": lambda _: self._send(protocol.HeaterOff(), self._follower.heater_is_off),
            "status": lambda _: self._narrator.progress(scene),
            "raw": lambda _: self._narrator.sensors(scene),
            "result": lambda _: self._narrator.results(scene),
            "skip": lambda _: self._skip(scene.now.step),
            "back": lambda _: self._send(protocol.Back()),
            "repeat": lambda _: self._ask(yes_or_no("Repeat the run?", lambda: self._send(protocol.RepeatRun()))),
            "correct": lambda _: self._correct(scene.now.hand),
            "note": self._note,
            "mark": lambda text: self._send(protocol.MarkChange(text or "change"), "Marked."),
            "interval": lambda text: self._send(protocol.SetInterval(text), f"The interval is {text}."),
            "heat": lambda text: self._send(protocol.HeaterOn(text or "on")),
            "reset": lambda _: self._send(protocol.ResetAlarms(), "The alarms are reset."),
            "control": lambda _: self._send(protocol.TakeControl()),
            "quit": lambda _: self._quit(),
        }

    def _skip(self, step: protocol.StepView | None) -> None:
        if not (step and step.skip):
            say("There is nothing to skip here.")
        elif step.skip_question:
            self._ask(yes_or_no(step.skip_question, lambda: self._send(protocol.Skip(step.serial))))
        else:
            self._send(protocol.Skip(step.serial))

    def _correct(self, hand: protocol.HandView | None) -> None:
        if hand and hand.recent:
            say(f"The reading at {moment_words(*hand.recent[0])}")
            self._retype(*hand.recent[0])
        else:
            say("No reading has been typed.")

    def _note(self, text: str) -> None:
        if text:
            self._send(protocol.AddNote(text), "Noted.")
        else:
            self._ask(Prompt("Note:", lambda typed: self._note(typed) if typed else None, free_text=True))

    def _quit(self) -> None:
        def answered(text: str) -> None:
            self._leaving = text.lower() in ("k", "keep")
            if text.lower() in ("s", "stop"):
                self._stopping = not self._send(protocol.Stop()).refusal

        if self._follower.scene.now.steering:
            self._ask(Prompt("Type stop to end the recording, keep to leave it running, or Enter to stay:", answered))
        else:
            self._leaving = True
