"""What the operator is typing: a step's values, or a reading by hand."""

from collections.abc import Callable

from core.recorder.protocol import AnyCommand, FieldView, Reply, Snapshot, TypeReading
from tui.dialogues.base import Dialogue
from tui.dialogues.form import Entry, Form
from tui.dialogues.question import Question
from tui.panes.status import moment_words

Send = Callable[[AnyCommand, Callable[[Reply], object] | None], None]
_STARTS_A_NUMBER = "0123456789.,-+"


class Typing:
    """A step's fields come before a reading by hand."""

    def __init__(self) -> None:
        self.step_form: Form | None = None
        self.hand_form: Form | None = None
        # The rig time of a reading's first keystroke, which is when the instrument was read.
        self.read_at: float | None = None
        # True after Escape, while letters are commands again.
        self.paused = False
        self._serial: int | None = None

    @property
    def form(self) -> Form | None:
        return self.step_form or self.hand_form

    @property
    def takes_letters(self) -> bool:
        """A reading by hand may be awaited for minutes, so letters are commands until one is begun."""
        return not self.paused and (self.step_form is not None or self.read_at is not None)

    def follow(self, now: Snapshot) -> None:
        step, hand = now.step, now.hand
        if (serial := step.serial if step else None) != self._serial:
            self._serial, self.paused = serial, False
            self.step_form = Form(step.fields) if step and step.fields else None
        wanted = hand is not None and (step is None or hand.due_at is not None or self.read_at is not None)
        if hand and wanted:
            self.hand_form = self.hand_form or Form(hand.fields, numeric=True)
            self.hand_form.update(hand.fields)
        else:
            self.hand_form = None

    def press(self, key: str, character: str, time: float) -> bool:
        """Whether the key went into a field."""
        if (form := self.form) is None:
            return False
        if key == "escape" or (self.paused and key in ("enter", "tab")):
            self.paused = not self.paused and self.takes_letters
            return True
        if not self.takes_letters and not (character and character in _STARTS_A_NUMBER):
            return form is self.hand_form and key in ("tab", "shift+tab") and form.press(key, "")
        self.paused, used = False, form.press(key, character)
        self._note_the_time(time)
        return used

    def paste(self, text: str, time: float) -> None:
        if self.form:
            self.paused = False
            self.form.field.insert(text)
            self._note_the_time(time)

    def take_reading(self) -> TypeReading | None:
        """The form is emptied at once, as the next reading may be due in seconds."""
        if self.step_form or not self.hand_form or self.read_at is None:
            return None
        reading = TypeReading(self.hand_form.values(), self.read_at)
        self.hand_form, self.read_at = Form([field.view for field in self.hand_form.fields], numeric=True), None
        return reading

    def _note_the_time(self, time: float) -> None:
        if self.hand_form and not self.step_form:
            begun = any(self.hand_form.values().values())
            self.read_at = (time if self.read_at is None else self.read_at) if begun else None


class HandReadings:
    """Sending a reading, and what follows: the recorder's query, or a correction."""

    def __init__(self, send: Send, ask: Callable[[Dialogue], object]) -> None:
        self._send, self._ask = send, ask

    def submit(self, reading: TypeReading, fields: tuple[FieldView, ...]) -> None:
        def answered(letter: str) -> None:
            if letter == "y":
                self.submit(TypeReading(reading.values, reading.read_at, insist=True), fields)
            else:
                self._edit(reading.read_at, reading.values, fields, "Type it again. It keeps its time.")

        def replied(reply: Reply) -> None:
            if reply.query:
                self._show(Question("Is that right?", reply.refusal, [("y", "Keep it"), ("n", "Change it")], answered))
            elif reply.refusal:
                self._edit(reading.read_at, reading.values, fields, reply.refusal)

        self._send(reading, replied)

    def correct(self, now: Snapshot) -> None:
        assert now.hand
        recent, fields = now.hand.recent, now.hand.fields
        listed = "\n".join(f"{number}:  at {moment_words(*each)}" for number, each in enumerate(recent, 1))

        def chosen(digit: str) -> None:
            self._edit(*recent[int(digit) - 1], fields, "A value that is left empty is withdrawn.")

        choices = [(str(number), "The last" * (number == 1)) for number in range(1, len(recent) + 1)]
        self._ask(Question("Correct which reading?", listed, choices, chosen))

    def _edit(self, moment: float, values: dict[str, str], fields: tuple[FieldView, ...], text: str) -> None:
        form = Form([FieldView(f.name, f.label, f.unit, text=values.get(f.name, "")) for f in fields], numeric=True)
        title = f"The reading at {moment_words(moment, {})}".strip()
        self._show(Entry(title, text, form, lambda typed: self.submit(TypeReading(typed, moment), fields)))

    def _show(self, dialogue: Dialogue) -> None:
        dialogue.cancelling = "Discard what was typed"
        self._ask(dialogue)
