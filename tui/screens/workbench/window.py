"""The readings against time, to scroll through and to pick a window on."""

import math
from collections.abc import Sequence
from contextlib import suppress
from itertools import groupby
from typing import TYPE_CHECKING

from core.errors import InputError
from core.methods.frame.spec import START
from core.methods.registry import find_method
from core.report.timeline import Curve, Timeline
from core.session.reader import Envelope
from core.text import clock_time
from tui.charset import shown
from tui.layout.keys import Key
from tui.layout.lines import Line, exactly, filled, line, paragraph, plain, spread, width_of
from tui.plotting.traces import Trace, TracePlot
from tui.screens.workbench.result import summary
from tui.screens.workbench.view import View

if TYPE_CHECKING:
    from tui.screens.workbench.base import Workbench

# How many presses of an arrow key cross the plot, roughly.
_STEPS = 50
_DEEPEST_ZOOM = 1e-6


class WindowView(View):
    name = "Window"

    def __init__(self, bench: "Workbench", timeline: Timeline) -> None:
        super().__init__(bench)
        self._timeline, self._plot, self._unit = timeline, TracePlot(), 0
        self.span = timeline.extent
        self.cursor = self._snapped(sum(self.span) / 2)
        self._loaded: tuple[tuple[float, float], Envelope] | None = None

    def keys(self) -> Sequence[Key]:
        if not self._timeline.curves:
            return []
        keys = [("←→ PgUp PgDn", "Move"), ("+-", "Zoom"), ("f", "From"), ("t", "To"), ("c", "Reset")]
        keys += [("h", "Time 0")] if self._takes_start() else []
        keys += [("u", "Other unit")] if len(self._timeline.by_unit()) > 1 else []
        return [*keys, ("w", "Zoom to window"), ("a", "Show all"), ("Home End", "Either end")]

    def press(self, key: str, character: str) -> None:
        if not self._timeline.curves:
            return
        (first, last), length, request = self._timeline.extent, self.span[1] - self.span[0], self.bench.trial.request
        moves = {"left": -self._step(), "right": self._step(), "home": first - last, "end": last - first}
        if key in moves:
            self._move(moves[key])
        elif key in ("pageup", "pagedown"):
            shift = length / 2 * (1 if key == "pagedown" else -1)
            self._show(self.span[0] + shift, length)
            self._move(shift)
        elif character in ("+", "=", "-") or key in ("up", "down"):
            wanted = length * (2 if character == "-" or key == "down" else 0.5)
            self._show(self.cursor - wanted / 2, wanted)
        elif character in ("a", "w"):
            start = first if character == "a" or request.start is None else request.start
            end = last if character == "a" or request.end is None else request.end
            self._show(start - 0.05 * (end - start), 1.1 * (end - start))
            self._move(0.0 if self.span[0] <= self.cursor <= self.span[1] else (start + end) / 2 - self.cursor)
        elif character == "u":
            self._unit, self._plot = self._unit + 1, TracePlot()
        else:
            self._pick(character)

    def _pick(self, character: str) -> None:
        trial, request = self.bench.trial, self.bench.trial.request
        windows = {"f": (self.cursor, request.end), "t": (request.start, self.cursor), "c": (None, None)}
        if character in windows:
            trial.set_window(*windows[character])
        elif character == "h" and self._takes_start():
            trial.set_parameter(START.name, f"{self.cursor - request.zero:.10g}")
        elif character == "h":
            raise InputError("No method has been chosen that needs the start of heating.")
        else:
            return
        self.bench.evaluate()

    def _takes_start(self) -> bool:
        method = self.bench.trial.request.method
        return bool(method) and START.name in find_method(method).parameters

    def _step(self) -> float:
        """1, 2 or 5 times a power of ten, so that the cursor stops at round times."""
        rough = max(self.span[1] - self.span[0], 1e-9) / _STEPS
        power = 10.0 ** math.floor(math.log10(rough))
        return next(power * factor for factor in (5, 2, 1) if power * factor <= rough * 1.4)

    def _snapped(self, time: float) -> float:
        first, last = self._timeline.extent
        return min(max(float(f"{round(time / self._step()) * self._step():.12g}"), first), last)

    def _move(self, by: float) -> None:
        self.cursor, length = self._snapped(self.cursor + by), self.span[1] - self.span[0]
        if not self.span[0] <= self.cursor <= self.span[1]:
            self._show(self.cursor - length / 2, length)

    def _show(self, start: float, length: float) -> None:
        first, last = self._timeline.extent
        length = min(max(length, _DEEPEST_ZOOM * (last - first)), last - first)
        start = min(max(start, first), last - length)
        self.span = (start, start + length)

    def _assigned(self, curves: list[Curve]) -> list[Curve]:
        """Of a file's many columns, those that were chosen for the method."""
        trial = self.bench.trial
        with suppress(InputError):
            names = {trial.table.select(each).name for each in trial.request.columns}
            return [each for each in curves if each.name in names] or curves
        return curves

    def draw(self, width: int, height: int) -> list[Line]:
        groups, request = self._timeline.by_unit(), self.bench.trial.request
        if not groups or self.span[1] <= self.span[0]:
            return paragraph("These readings are no log against time, so there is no window to pick.", width)
        if self._loaded is None or self._loaded[0] != self.span:
            self._loaded = (self.span, self._timeline.envelope(*self.span))
        traces = [Trace(c.name, c.index, c.unit, c.by_hand) for c in self._assigned(groups[self._unit % len(groups)])]
        ends = [(time, label) for time, label in ((request.start, "from"), (request.end, "to")) if time is not None]
        size = (width, height - 2)
        marks, gaps = self._timeline.marks, self._timeline.gaps
        plot = self._plot.draw(self._loaded[1], traces, self.span, size, marks, gaps)
        plot = _with_pointers(plot, self.span, self.cursor, (request.start, request.end))
        window = " ".join(f"{label} {time:.8g} s" for time, label in ends) or "all"
        clock = f" ({clock_time(self.cursor)})" if self.cursor >= 60 else ""
        status = line(("cursor ", "dim"), f"{self.cursor:.8g} s{clock}   ", ("window ", "dim"), window)
        outcome = " ".join(": ".join(map(plain, summary(self.bench, 400)[:2])).split())
        return [spread(status, line((traces[0].unit, "dim")), width), *filled(plot, *size), line((outcome, "bold"))]


def _with_pointers(
    plot: list[Line], span: tuple[float, float], cursor: float, window: tuple[float | None, float | None]
) -> list[Line]:
    """The cursor as a bar across the plot, and the window as one along its time axis, with the rest dimmed."""
    if len(plot) < 3:
        return plot
    axis = plain(plot[-2])
    left, right = len(axis) - len(axis.lstrip()) + 1, len(axis.rstrip())

    def column(time: float) -> int:
        place = math.floor((time - span[0]) / (span[1] - span[0]) * (right - left))
        return left + (min(place, right - left - 1) if time <= span[1] else place)

    first, last = (edge if time is None else column(time) for time, edge in zip(window, (left, right), strict=True))

    def repainted(row: Line) -> Line:
        letters = [(letter, ink) for text, ink in exactly(row, max(right, width_of(row))) for letter in text]
        for place in range(left, right):
            letter = letters[place][0]
            if place == column(cursor):
                letters[place] = (
                    shown("│") if letter == " " else letter,
                    "bold reverse" if row is plot[-2] else "bold",
                )
            elif row is plot[-2] and first <= place <= last and window != (None, None):
                letters[place] = (shown("━"), "bold bright_blue")
            elif not first <= place <= last:
                letters[place] = (letter, "dim")
        return tuple(("".join(each for each, _ in run), ink) for ink, run in groupby(letters, lambda pair: pair[1]))

    return [*map(repainted, plot[:-1]), plot[-1]]
