"""What a window shows that has no room for the screen."""

from textual.app import ComposeResult
from textual.screen import Screen

from tui.layout.lines import Line, paragraph
from tui.widgets.pane import Pane

SMALLEST = (60, 18)


class TooSmallScreen(Screen[None]):
    def compose(self) -> ComposeResult:
        yield Pane(_message)


def _message(width: int, height: int) -> list[Line]:
    text = (
        f"This window is too small: {width}x{height}. Enlarge it to {SMALLEST[0]}x{SMALLEST[1]} at least; 80x24 shows "
        "everything. A recording goes on meanwhile. Ctrl+C leaves, and --plain works at any size."
    )
    return paragraph(text, width)
