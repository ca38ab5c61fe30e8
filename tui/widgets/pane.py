"""A widget that shows lines of inked text. Nothing in them is ever taken as markup."""

from collections.abc import Callable, Sequence
from functools import cache

from rich.segment import Segment
from rich.style import Style
from textual.geometry import Size
from textual.strip import Strip
from textual.widget import Widget

from tui.layout.inks import colourless
from tui.layout.lines import Line, filled


class Pane(Widget):
    """Give it a function from a width and a height to lines, or override `draw`. Call `redraw` when they change."""

    def __init__(self, draw: Callable[[int, int], Sequence[Line]] | None = None, *, id: str | None = None) -> None:
        super().__init__(id=id)
        self._draw = draw
        self._lines: list[Line] = []
        self._drawn_at: Size | None = None

    def draw(self, width: int, height: int) -> Sequence[Line]:
        return self._draw(width, height) if self._draw else []

    def redraw(self) -> None:
        self._drawn_at = None
        self.refresh(layout=self.styles.is_auto_height)

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        return len(self.draw(width, viewport.height))

    def render_line(self, y: int) -> Strip:
        lines = self.lines()
        return strip_of(lines[y], colour=not self.app.no_color) if y < len(lines) else Strip.blank(self.size.width)

    def lines(self) -> list[Line]:
        """What it shows, in its full size."""
        if self._drawn_at != (size := self.size):
            self._drawn_at, self._lines = size, filled(self.draw(*size), *size) if size else []
        return self._lines


def strip_of(runs: Line, *, colour: bool) -> Strip:
    return Strip([Segment(text, _style(ink, colour)) for text, ink in runs if text])


@cache
def _style(ink: str, colour: bool) -> Style:
    return Style.parse(ink if colour else colourless(ink))
