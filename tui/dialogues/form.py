"""Fields to type into."""

from collections.abc import Callable, Sequence

from core.recorder.protocol import FieldView
from core.text import printable
from tui.charset import is_ascii, to_ascii_in_place
from tui.dialogues.base import Dialogue
from tui.layout.keys import Key
from tui.layout.lines import Line, cells, cut, exactly, line, padded, paragraph, width_of

_LONGEST_TEXT = 10_000
_NUMBER_WIDTH, _NAME_WIDTH, _MOST_TEXT_ROWS = 11, 22, 3


class Field:
    def __init__(self, view: FieldView, *, numeric: bool) -> None:
        self.view, self.numeric = view, numeric
        self.text, self.cursor = view.text, len(view.text)
        # An offered number gives way to the first character typed.
        self.offered = numeric and bool(view.text)

    def insert(self, text: str) -> None:
        if self.offered:
            self.text, self.cursor, self.offered = "", 0, False
        text = printable(text.replace("\r", "\n")).replace("\n", " ")[: _LONGEST_TEXT - len(self.text)]
        self.text, self.cursor = self.text[: self.cursor] + text + self.text[self.cursor :], self.cursor + len(text)

    def edit(self, key: str) -> bool:
        """Whether the key was one that edits."""
        before, after = self.text[: self.cursor], self.text[self.cursor :]
        word = len(before.rstrip()) and before.rstrip().rfind(" ") + 1
        outcomes = {
            "backspace": (before[:-1], after),
            "delete": (before, after[1:]),
            "left": (before[:-1], before[-1:] + after),
            "right": (before + after[:1], after[1:]),
            "home": ("", self.text),
            "end": (self.text, ""),
            "ctrl+u": ("", ""),
            "ctrl+w": (before[:word], after),
        }
        if key in outcomes:
            self.text, self.cursor, self.offered = "".join(outcomes[key]), len(outcomes[key][0]), False
        return key in outcomes

    def boxes(self, width: int, rows: int, *, active: bool) -> list[Line]:
        """Up to `rows` lines of the text, among them the one with the cursor."""
        text = printable(self.text.replace("\n", " "))
        text = "".join(to_ascii_in_place(each)[:1] or " " for each in text) if is_ascii() else text
        step = width if cells(text) <= len(text) else width // 2
        cursor = self.cursor if active else 0
        starts = range(0, len(text) + 1, step)[max(0, cursor // step + 1 - rows) :][:rows]
        if rows == 1:
            starts = range(first := max(0, cursor + 1 - step), first + 1)
        boxes = []
        for start in starts:
            piece, at = text[start : start + step], cursor - start
            piece += " " * (width - cells(piece))
            runs: Line = ((piece, "underline"),)
            if active and 0 <= at < step:
                runs = ((piece[:at], "bold underline"), (piece[at], "reverse"), (piece[at + 1 :], "bold underline"))
            boxes.append((("[", ""), *runs, ("]", "")))
        return boxes


class Form:
    def __init__(self, views: Sequence[FieldView], *, numeric: bool = False) -> None:
        self.fields = [Field(view, numeric=numeric or bool(view.unit or view.hint)) for view in views]
        self._place = 0

    @property
    def field(self) -> Field:
        return self.fields[self._place]

    @property
    def at_end(self) -> bool:
        return self._place == len(self.fields) - 1

    def values(self) -> dict[str, str]:
        return {field.view.name: field.text for field in self.fields}

    def update(self, views: Sequence[FieldView]) -> None:
        """Hints change as a simulated meter does. What was typed stays."""
        for field, view in zip(self.fields, views, strict=False):
            field.view = view

    def press(self, key: str, character: str) -> bool:
        """Whether it had a use for the key. Enter in the last field is left to the caller."""
        moves = {"tab": 1, "down": 1, "shift+tab": -1, "up": -1} if len(self.fields) > 1 else {}
        if move := 1 if key == "enter" and not self.at_end else moves.get(key):
            self._place = (self._place + move) % len(self.fields)
        elif character:
            self.field.insert(character)
        else:
            return self.field.edit(key)
        return True

    def keys(self, confirm: str) -> list[Key]:
        return [("Enter", confirm if self.at_end else "Next field"), *[("↑↓", "Field")] * (len(self.fields) > 1)]

    def lines(self, width: int, most_rows: int, *, active: bool = True) -> list[Line]:
        """Side by side where they are many and short. The field being typed in is always among those shown."""
        label_width = min(max(cells(field.view.label) for field in self.fields), width // 3)
        if len(self.fields) == 1 and not self.field.numeric:
            label = line((padded(self.field.view.label, label_width) + " ", "bold"))
            boxes = self.field.boxes(width - width_of(label) - 2, min(most_rows, _MOST_TEXT_ROWS), active=active)
            return [(*(line(" " * width_of(label)) if row else label), *box) for row, box in enumerate(boxes)]
        items = [self._item(field, label_width, active and field is self.field) for field in self.fields]
        room = max(map(width_of, items)) + 2
        abreast = max(1, (width + 2) // room) if len(items) > 2 else 1
        rows = [
            sum((exactly(each, room) for each in items[at : at + abreast]), ()) for at in range(0, len(items), abreast)
        ]
        return rows[max(0, self._place // abreast + 1 - most_rows) :][:most_rows]

    @staticmethod
    def _item(field: Field, label_width: int, active: bool) -> Line:
        view = field.view
        box = field.boxes(_NUMBER_WIDTH if field.numeric else _NAME_WIDTH, 1, active=active)[0]
        after = line(view.unit and f" {view.unit}", (view.hint and f"  {cut(view.hint, 40)}", "dim"))
        return ((padded(view.label, label_width) + " ", "bold" if active else ""), *box, *after)


class Entry(Dialogue):
    """A form of its own, such as a note."""

    def __init__(self, title: str, text: str, form: Form, accepted: Callable[[dict[str, str]], object]) -> None:
        super().__init__(title)
        self._text, self._form, self._accepted = text, form, accepted

    def body(self, width: int) -> list[Line]:
        return paragraph(self._text, width) + self._form.lines(width, 8)

    def keys(self) -> Sequence[Key]:
        return [*self._form.keys("Accept"), ("Esc", self.cancelling)]

    def press(self, key: str, character: str) -> None:
        if self._form.press(key, character):
            return
        if key == "enter":
            self.closed = True
            self._accepted(self._form.values())
        else:
            super().press(key, character)

    def paste(self, text: str) -> None:
        self._form.field.insert(text)
