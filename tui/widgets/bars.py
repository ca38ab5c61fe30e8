"""The first and the last line of a screen."""

from collections.abc import Sequence

from tui.layout.analysis import SIMULATED
from tui.layout.keys import Key, key_lines
from tui.layout.lines import Line, line, spread
from tui.widgets.pane import Pane


class TitleBar(Pane):
    def __init__(self, title: str, *, simulated: bool = False) -> None:
        super().__init__()
        self._title, self._simulated = title, simulated

    def show(self, title: str, *, simulated: bool = False) -> None:
        self._title, self._simulated = title, simulated
        self.redraw()

    def draw(self, width: int, height: int) -> list[Line]:
        return [spread(line((self._title, "bold")), line(SIMULATED) if self._simulated else (), width)]


class KeyBar(Pane):
    """It shows the keys; the screen binds them. Where room is short the last two, help and the way out, stay."""

    def __init__(self, keys: Sequence[Key] = ()) -> None:
        super().__init__()
        self._keys = keys

    def show(self, keys: Sequence[Key]) -> None:
        self._keys = keys
        self.redraw()

    def draw(self, width: int, height: int) -> list[Line]:
        return key_lines(self._keys[:-2], width, height, always=self._keys[-2:])
