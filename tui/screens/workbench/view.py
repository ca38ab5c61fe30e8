"""What every page of the workbench has, and the list of fields that two of them show."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from tui.layout.keys import Key
from tui.layout.lines import Line, cells, filled, line, padded, paragraph
from tui.screens.picker import Cursor

if TYPE_CHECKING:
    from tui.screens.workbench.base import Workbench

_HELP_LINES = 2


class View:
    name = ""

    def __init__(self, bench: "Workbench") -> None:
        self.bench = bench

    def draw(self, width: int, height: int) -> Sequence[Line]:
        raise NotImplementedError

    def keys(self) -> Sequence[Key]:
        raise NotImplementedError

    def press(self, key: str, character: str) -> None:
        raise NotImplementedError


@dataclass(frozen=True)
class Field:
    label: str
    value: str
    help: str
    # Given what has been typed so far, if anything.
    change: Callable[[str], object]
    clear: Callable[[], object] | None = None
    # False for a value that nobody chose here.
    chosen: bool = False


class FieldsView(View):
    """Fields on the left, what follows from them on the right, and help on the present one below."""

    share = 0.41

    def __init__(self, bench: "Workbench") -> None:
        super().__init__(bench)
        self._cursor = Cursor()

    def fields(self) -> Sequence[Field]:
        raise NotImplementedError

    def beside(self, width: int, height: int) -> Sequence[Line]:
        raise NotImplementedError

    def keys(self) -> Sequence[Key]:
        return [("↑↓", "Move"), ("Enter", "Change"), ("Del", "Reset")]

    def press(self, key: str, character: str) -> None:
        fields = self.fields()
        if self._cursor.move(key, len(fields)):
            return
        field = fields[self._cursor.place]
        if key == "enter" or (character and character in "0123456789-.,"):
            field.change(character)
        elif key in ("delete", "backspace") and field.clear:
            field.clear()

    def draw(self, width: int, height: int) -> list[Line]:
        fields, left, rows = self.fields(), min(44, int(self.share * width)), height - _HELP_LINES
        labels = min(max(cells(each.label) for each in fields) + 1, left * 3 // 5)
        listed = [
            line(padded(each.label, labels - 1), " ", (each.value, "bold" if each.chosen else "dim")) for each in fields
        ]
        form = self._cursor.shown(listed, left, rows)
        right = filled(self.beside(width - left - 2, rows), width - left - 2, rows)
        body = [(*one, *line(("│ ", "dim")), *other) for one, other in zip(form, right, strict=True)]
        return body + paragraph(fields[self._cursor.place].help, width, "bright_blue")
