"""A widget for readings against time."""

from collections.abc import Sequence

from core.session.reader import Envelope
from tui.layout.lines import Line
from tui.plotting.traces import Gaps, Marks, Trace, TracePlot
from tui.widgets.pane import Pane


class TimePlot(Pane):
    def __init__(self, *, id: str | None = None) -> None:
        super().__init__(id=id)
        self._plot = TracePlot()

    def show(
        self, data: Envelope, traces: Sequence[Trace], span: tuple[float, float], marks: Marks = (), gaps: Gaps = ()
    ) -> None:
        """`traces` share a unit. `span` is the window, in seconds. For single rows, `low` is `high`."""
        window = (span[0], span[1] if span[1] > span[0] else span[0] + 1)

        def draw(width: int, height: int) -> list[Line]:
            return self._plot.draw(data, traces, window, (width, height), marks, gaps) if traces else []

        self._draw = draw
        self.redraw()
