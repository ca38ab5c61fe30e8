"""Widgets for what a method found."""

from collections.abc import Callable, Sequence

from textual import events

from core.results import Analysis, Figure
from tui.layout.analysis import analysis_lines
from tui.layout.lines import Line
from tui.layout.scrolling import Scroll
from tui.plotting.figures import draw_figure
from tui.widgets.pane import Pane


class FigureView(Pane):
    def __init__(self, figure: Figure | None = None, *, id: str | None = None) -> None:
        super().__init__(id=id)
        self._figure = figure

    def show(self, figure: Figure | None) -> None:
        self._figure = figure
        self.redraw()

    def draw(self, width: int, height: int) -> list[Line]:
        return draw_figure(self._figure, width, height) if self._figure else []


class TextView(Pane, can_focus=True):
    """Lines for a given width, which scroll with the arrow and page keys while it has the focus."""

    def __init__(self, write: Callable[[int], Sequence[Line]] = lambda width: [], *, id: str | None = None) -> None:
        super().__init__(id=id)
        self.show_lines(write)

    def show_lines(self, write: Callable[[int], Sequence[Line]]) -> None:
        self._write, self._scroll = write, Scroll()
        self._written: dict[int, Sequence[Line]] = {}
        self.redraw()

    def draw(self, width: int, height: int) -> list[Line]:
        if width not in self._written:
            self._written = {width: self._write(width)}
        return self._scroll.visible(self._written[width], width, height)

    def on_key(self, event: events.Key) -> None:
        if self._scroll.press(event.key):
            event.stop()
            self.redraw()


class AnalysisView(TextView):
    def show(self, analysis: Analysis | None, *, details: bool = False) -> None:
        self.show_lines(lambda width: analysis_lines(analysis, width, details=details) if analysis else [])
