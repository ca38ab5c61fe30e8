"""The console's state, and what each key does to it. It knows nothing of Textual."""

import time
from collections.abc import Callable

from core.recorder import protocol as say
from tui.console.farewell import abandonment
from tui.console.following import Follower
from tui.console.help import console_help
from tui.console.typing_in import HandReadings, Send, Typing
from tui.console.view import Page, View
from tui.dialogues.base import Dialogue
from tui.dialogues.form import Entry, Form
from tui.dialogues.question import Question
from tui.layout.scrolling import Scroll

_MESSAGE_LASTS = 8.0


class Desk:
    def __init__(self, follower: Follower, send: Send, leave: Callable[[], object]) -> None:
        self.follower, self._send, self._leave = follower, send, leave
        self.scene = follower.scene
        self.view, self.typing, self.step_scroll = View(follower), Typing(), Scroll()
        # The first is shown; a query that comes while another is open waits its turn.
        self.dialogues: list[Dialogue] = []
        # True once this console has asked for the end, so that it needs no last screen.
        self.stopping = False
        self._hand = HandReadings(send, self.dialogues.append)
        self._message = ("", 0.0)
        self._step: object = None
        self._steering_before = True
        self.catch_up()

    @property
    def message(self) -> str:
        return self._message[0] if time.monotonic() < self._message[1] else ""

    def tell(self, text: str) -> None:
        self._message = (text, time.monotonic() + _MESSAGE_LASTS)

    def obeyed(self, reply: say.Reply, then: Callable[[say.Reply], object] | None) -> None:
        if then:
            then(reply)
        elif reply.refusal:
            self.tell(reply.refusal)

    def catch_up(self) -> None:
        self.scene = self.follower.scene
        self.typing.follow(self.scene.now)
        step, steering = self.scene.now.step, self.scene.now.steering
        if self._steering_before and not steering and not self.follower.watch:
            self.tell("Another console is steering, perhaps of a lost login. Press t to take control.")
        self._steering_before = steering
        if (place := step and (step.number, step.shows)) != self._step:
            self._step, self.step_scroll = place, Scroll()
            self.view.turn_to(self._usual_page())

    def press(self, key: str, character: str) -> None:
        self._message = ("", 0.0)
        if key.startswith("alt+") and len(key) == 5 and not self.dialogues:  # Escape and a letter, close together
            self._command(key[-1])
        elif self.dialogues:
            self.dialogues[0].press(key, character)
            self.dialogues[:] = [each for each in self.dialogues if not each.closed]
        elif key == "f1" or (character == "?" and not self._writing()):
            self._command("?")
        elif self.scene.now.steering and self.typing.press(key, character, self.scene.rig_time()):
            pass
        elif key == "escape":
            self.view.turn_to(self._usual_page())
        elif not ((key.startswith("page") and self.step_scroll.press(key)) or self.view.scroll.press(key)):
            self._command(key if key == "enter" else character.lower())

    def paste(self, text: str) -> None:
        if self.dialogues:
            self.dialogues[0].paste(text)
        elif self.scene.now.steering:
            self.typing.paste(text, self.scene.rig_time())

    def heater_off(self) -> None:
        def replied(reply: say.Reply) -> None:
            if self.scene.now.heater and (reply.refusal or not self.follower.switches_heater):
                # The operator has to act, so this stays until it is answered.
                text, done = reply.refusal or self.follower.heater_is_off, [("y", "It is off")]
                self.dialogues[:] = [each for each in self.dialogues if each.title != _BY_HAND]
                self.dialogues.insert(0, Question(_BY_HAND, text, done, lambda _: None))
            else:
                self.tell(reply.refusal or self.follower.heater_is_off)

        self._send(say.HeaterOff(), replied)

    def quit(self) -> None:
        """Asked twice, it leaves the recording running."""
        if not self.scene.now.steering or (self.dialogues and self.dialogues[0].title == "Quit"):
            self._leave()
            return
        text = f"Stopping ends the session for good{self._stopping_does()}. If you keep recording, `heatlab attach` "
        text += f"brings you back. {abandonment(self.follower)}"
        choices = [("s", "Stop recording"), ("k", "Keep recording")]
        self.dialogues.insert(
            0, Question("Quit", text, choices, lambda key: self._stop() if key == "s" else self._leave())
        )

    def _stopping_does(self) -> str:
        if not (heater := self.scene.now.heater) or not heater.on:
            return ""
        return " and switches the heater off" if self.follower.switches_heater else "; switch the heater off by hand"

    def _stop(self) -> None:
        self.stopping = True
        self.tell("Stopping…")
        self._send(say.Stop(), None)

    def _writing(self) -> bool:
        form = self.typing.form
        return bool(form and self.typing.takes_letters and not form.field.numeric and form.field.text)

    def _usual_page(self) -> Page:
        return self.scene.now.step.shows or "live" if self.scene.now.step else "live"

    def _command(self, key: str) -> None:
        if (action := self._viewing().get(key)) or ((action := self._steering().get(key)) and self.scene.now.steering):
            action()
        elif action:
            self.tell("This console only watches." + (not self.follower.watch) * " Press t to take control.")

    def _viewing(self) -> dict[str, Callable[[], object]]:
        view, timeline, scene = self.view, self.view.timeline, self.scene

        def on_timeline(change: Callable[[], object]) -> Callable[[], None]:
            def changed() -> None:
                view.page, view.second_plot = "live", False
                change()

            return changed

        return {
            "?": lambda: self.dialogues.append(console_help(self.follower, scene.now)),
            "q": self.quit,
            "t": self._take_control,
            "p": self._other_plot,
            "f": self._fill_screen,
            "v": lambda: view.turn_to(self._usual_page() if view.page == "sensors" else "sensors"),
            "d": self._details,
            "z": on_timeline(lambda: timeline.zoom(scene, -1, wrap=True)),
            "+": on_timeline(lambda: timeline.zoom(scene, -1)),
            "-": on_timeline(lambda: timeline.zoom(scene, 1)),
            "a": on_timeline(timeline.toggle_smoothing),
            "c": on_timeline(lambda: timeline.toggle_clearing(scene)),
            "u": on_timeline(timeline.next_unit),
            "o": on_timeline(timeline.next_trace),
        }

    def _steering(self) -> dict[str, Callable[[], object]]:
        """Those that apply now."""
        now, step = self.scene.now, self.scene.now.step
        offered: list[tuple[str, object, Callable[[], object]]] = [
            ("enter", step or now.hand, self._confirm),
            ("s", step and step.skip, self._skip),
            ("b", step and step.can_go_back, lambda: self._send(say.Back(), None)),
            ("r", step and step.repeatable, self._repeat),
            ("e", now.hand and now.hand.recent, lambda: self._hand.correct(now)),
            ("x", now.alarms or (now.heater and now.heater.locked), lambda: self._send(say.ResetAlarms(), None)),
            ("n", True, lambda: self._ask("Note", "It goes into the report, with its time.", "", say.AddNote)),
            ("m", not step, lambda: self._ask("Change", _CHANGE, "", lambda text: say.MarkChange(text or "change"))),
            ("i", True, lambda: self._ask("Interval", _INTERVAL, f"{now.interval:g} s", say.SetInterval)),
            ("h", now.heater and not step, lambda: self._ask("Heater", _HEATING, "on", say.HeaterOn)),
        ]
        return {key: action for key, applies, action in offered if applies}

    def _ask(self, title: str, text: str, offer: str, command: Callable[[str], say.AnyCommand]) -> None:
        """A refusal brings the dialogue back, with what was typed."""

        def accepted(values: dict[str, str]) -> None:
            def replied(reply: say.Reply) -> None:
                if reply.refusal:
                    self._ask(title, reply.refusal, values[title], command)

            self._send(command(values[title]), replied)

        form = Form([say.FieldView(title, title, text=offer)], numeric=bool(offer))
        self.dialogues.append(Entry(title, text, form, accepted))

    def _confirm(self) -> None:
        now, form = self.scene.now, self.typing.step_form
        if now.hand and (reading := self.typing.take_reading()):
            self._hand.submit(reading, now.hand.fields)
        elif now.step and now.step.confirm:
            # A refusal comes back as the step's problem.
            self._send(say.Confirm(now.step.serial, form.values() if form else {}), lambda reply: None)

    def _skip(self) -> None:
        step = self.scene.now.step
        assert step
        self._once_sure(step.skip, step.skip_question, say.Skip(step.serial))

    def _repeat(self) -> None:
        step = self.scene.now.step
        assert step
        text = f"Go back to the first step of the run '{step.repeatable}'? Its readings so far stay in the session."
        self._once_sure("Repeat the run", text, say.RepeatRun())

    def _once_sure(self, title: str, question: str, command: say.AnyCommand) -> None:
        def answered(letter: str) -> None:
            if letter == "y":
                self._send(command, None)

        if question:
            self.dialogues.append(Question(title, question, [("y", "Yes"), ("n", "No")], answered))
        else:
            answered("y")

    def _take_control(self) -> None:
        if self.follower.watch:
            self.tell("This console only watches. `heatlab attach` without --watch can take control.")
        elif not self.scene.now.steering:
            self._once_sure("Take control", "Another console is steering. Take over from it?", say.TakeControl())

    def _other_plot(self) -> None:
        view = self.view
        if view.page != "live":
            view.turn_to("live")
        elif view.shows_both:
            view.full = view.second_plot = True
        elif view.second_plot_name(self.scene):
            view.second_plot = not view.second_plot

    def _fill_screen(self) -> None:
        view = self.view
        view.page, view.second_plot, view.full = "live", view.second_plot and not view.shows_both, not view.full

    def _details(self) -> None:
        view, usual = self.view, self._usual_page()
        if self.follower.may_show_results(self.scene):
            view.turn_to("details" if view.page == "results" else usual if view.page == "details" else "results")
        elif usual == "measured":
            view.turn_to(usual)
        else:
            self.tell("There is no result to show yet.")


_BY_HAND = "Switch the heater off by hand"
_CHANGE = "What did you change on the bench? It is marked on the plot, and the timer starts again."
_INTERVAL = "The time between recorded readings, such as 0.5 s or 2 min."
_HEATING = "Type `on`, a pulse such as `60 s`, or a square wave such as `60 s / 90 s`."
