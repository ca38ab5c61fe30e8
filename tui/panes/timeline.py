"""Readings against time, with a window that the operator chooses. Nothing here touches what is recorded."""

import math

from core.rigs.definition import Rig
from core.text import clock_time, rough_duration
from tui.console.following import Scene
from tui.layout.lines import Line, line, ruled
from tui.plotting.traces import Trace, TracePlot

_WINDOWS = (0.1, 1.0, 5.0, 20.0, 60.0, 300.0, 900.0, 3600.0, 21600.0, 86400.0)
_FEWEST_READINGS = 20
# The axis moves on by this much of itself at a time, as each move draws the whole plot afresh.
_STRIDE = 0.2


class Timeline:
    def __init__(self, rig: Rig) -> None:
        traces = [Trace(each.name, i, each.unit, rig.is_read_by_hand(each)) for i, each in enumerate(rig.channels)]
        units = sorted(dict.fromkeys(trace.unit for trace in traces), key=lambda unit: unit not in ("°C", "K"))
        self._groups = [[trace for trace in traces if trace.unit == unit] for unit in units]
        self._plot = TracePlot()
        self._window = math.inf
        self._cleared_at = 0.0
        self._smooth = False
        # The place in its group of the trace that is shown alone.
        self._alone: int | None = None

    @property
    def has_several_units(self) -> bool:
        return len(self._groups) > 1

    @property
    def has_several_traces(self) -> bool:
        return len(self._groups[0]) > 1

    def next_unit(self) -> None:
        self._groups.append(self._groups.pop(0))
        self._plot, self._alone = TracePlot(), None

    def next_trace(self) -> None:
        """Each alone in turn, then all: for traces that cross or hide each other, and where there is no colour."""
        following = 0 if self._alone is None else self._alone + 1
        self._alone = following if self.has_several_traces and following < len(self._groups[0]) else None

    def toggle_smoothing(self) -> None:
        self._smooth = not self._smooth

    def toggle_clearing(self, scene: Scene) -> None:
        self._cleared_at = 0.0 if self._cleared_at else scene.now.time

    def zoom(self, scene: Scene, steps: int, *, wrap: bool = False) -> None:
        """Inwards for a negative step. Only windows that show something different are offered."""
        shortest, length = _FEWEST_READINGS * scene.now.interval, scene.now.time - self._cleared_at
        windows = [*(each for each in _WINDOWS if shortest <= each < length), math.inf]
        place = next(index for index, each in enumerate(windows) if each >= self._window) + steps
        self._window = windows[place % len(windows) if wrap else min(max(place, 0), len(windows) - 1)]

    def lines(self, scene: Scene, width: int, height: int) -> list[Line]:
        traces = self._groups[0] if self._alone is None else [self._groups[0][self._alone]]
        unit, named = traces[0].unit, self._alone is not None or (len(traces) == 1 and traces[0].unit != "°C")
        stretch = f"since {clock_time(self._cleared_at)}" if self._cleared_at else "whole session"
        stretch = stretch if self._window == math.inf else f"last {rough_duration(self._window)}"
        name = f"{traces[0].name if named else 'Temperature' if unit == '°C' else 'Readings'}, {unit}"
        heading = ruled(
            line((name.rstrip(", "), "bold")), width, line(stretch, (", smoothed" * self._smooth, "magenta"))
        )
        span, size = self._span(scene), (width, height - 1)
        return [
            heading,
            *self._plot.draw(scene.history, traces, span, size, scene.marks, scene.gaps, smooth=self._smooth),
        ]

    def _span(self, scene: Scene) -> tuple[float, float]:
        now, start = scene.now.time, self._cleared_at
        if self._window < math.inf:
            stride = _STRIDE * self._window
            end = (math.floor(now / stride) + 1) * stride
            start = max(start, end - self._window - stride)
            return start, start + self._window + stride
        shortest = min(60 * scene.now.interval, 600.0)
        growths = math.ceil(math.log(max((now - start) / shortest, 1.0), 1 + _STRIDE) + 1e-9)
        return start, start + shortest * (1 + _STRIDE) ** growths
