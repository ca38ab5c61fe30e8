"""What every dialogue has."""

from collections.abc import Sequence

from tui.charset import shown
from tui.layout.keys import Key, key_lines
from tui.layout.lines import BLANK, Line, exactly, line, shortened, width_of
from tui.layout.scrolling import Scroll


class Dialogue:
    """Escape closes any dialogue with nothing done."""

    def __init__(self, title: str) -> None:
        self.title = title
        self.closed = False
        self.cancelling = "Cancel"
        self._scroll = Scroll()

    def body(self, width: int) -> list[Line]:
        raise NotImplementedError

    def keys(self) -> Sequence[Key]:
        raise NotImplementedError

    def press(self, key: str, character: str) -> None:
        """`key` is Textual's name for it, and `character` what it types, if anything."""
        if key == "escape":
            self.closed = True
        else:
            self._scroll.press(key)

    def paste(self, text: str) -> None:
        """Only a form takes text."""

    def boxed(self, width: int, most_rows: int) -> list[Line]:
        inner = width - 4
        keys = key_lines(self.keys(), inner, most=3)
        body = self._scroll.visible(self.body(inner), inner, most_rows - 3 - len(keys))
        title = shortened(line((f" {self.title} ", "bold")), inner)
        left, right, ink = shown("│ "), shown(" │"), "bright_blue"
        return [
            (*line(("┌─", ink)), *title, *line(("─" * (width - 3 - width_of(title)) + "┐", ink))),
            *(((left, ink), *exactly(each, inner), (right, ink)) for each in (*body, BLANK, *keys)),
            line(("└" + "─" * (width - 2) + "┘", ink)),
        ]
