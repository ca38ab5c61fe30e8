"""Temperature against position, with a straight line through each part, and a strip that pictures the parts."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from statistics import StatisticsError, linear_regression

from core.recorder.protocol import Snapshot
from core.rigs.definition import Part, Rig
from core.rounding import significant
from tui.charset import is_ascii, shown
from tui.layout.lines import Line, Run, cells, flowed, line, paragraph, ruled, spread, width_of
from tui.plotting.axes import SteadyAxis, value_axis
from tui.plotting.canvas import Canvas, margin_of, marker_of

_MARGIN = 5
_PART_INKS = ("red", "bright_blue", "green", "magenta")
# From cold to hot. The shades say it again for those who see no colour.
_HEAT_INKS = ("bright_blue", "cyan", "green", "yellow", "red")
_SHADES = {False: "░░▒▓█", True: ".:=%#"}
# Parts that are all within this many kelvin look evenly cool.
_LEAST_RANGE = 10.0


@dataclass(frozen=True)
class _Fitted:
    """Positions in mm."""

    name: str
    start: float
    end: float
    sensors: list[tuple[float, str]]
    points: list[tuple[float, float]]
    # Its slope and intercept.
    line: tuple[float, float] | None

    def at(self, position: float) -> float:
        """Between its sensors, and level beyond them."""
        before = [point for point in self.points if point[0] <= position] or self.points[:1]
        after = [point for point in self.points if point[0] > position] or self.points[-1:]
        (x0, y0), (x1, y1) = before[-1], after[0]
        return y0 if x0 == x1 else y0 + (y1 - y0) * (position - x0) / (x1 - x0)


class Profile:
    def __init__(self, rig: Rig) -> None:
        self._rig, self._y = rig, SteadyAxis()
        placed = [(i, each) for i, each in enumerate(rig.channels) if each.position is not None and each.is_temperature]
        self._sensors = [
            sorted((1e3 * (each.position or 0.0), i) for i, each in placed if each.part == part.name)
            for part in rig.parts
        ]
        ends = [1e3 * end for part in rig.parts for end in (part.start, part.end)]
        ends += [position for sensors in self._sensors for position, _ in sensors]
        self._low, self._high = min(ends, default=0.0), max(ends, default=0.0)
        self._drawn: tuple[object, ...] = ()
        self._lines: list[Line] = []

    @property
    def exists(self) -> bool:
        return any(self._sensors) and self._high > self._low

    def plot_lines(self, now: Snapshot, width: int, height: int) -> list[Line]:
        parts, rows = self._fit(now), height - 3
        heading = ruled(line(("Temperature, °C", "bold")), width, line("by position, mm"))
        if not (values := [value for part in parts for _, value in part.points]) or rows < 2:
            return [heading, *paragraph("" if values else "No sensor is reading.", width, "dim")]
        y = self._y.around(min(values), max(values), rows, least_span=1.0)
        margin = max(_MARGIN, margin_of(y))
        ends = [[part.line[1] + part.line[0] * x for x in (part.start, part.end)] for part in parts if part.line]
        scale = 4 * rows / (y.high - y.low)
        dots = [[int((y.high - value) * scale) for value in each] for each in (*ends, values)]
        if (state := (dots, y, width, rows)) != self._drawn:
            canvas = Canvas(value_axis(self._low, self._high, width // 8), y, width - margin, rows)
            for index, part in enumerate(parts):
                _plot_part(canvas, part, index)
            indent = ((" " * (margin - margin_of(y)), ""),)
            self._drawn, self._lines = state, [(*indent, *each) for each in canvas.lines()]
        return [heading, *self._lines]

    def strip_lines(self, now: Snapshot, width: int) -> list[Line]:
        """The parts as they lie beneath the plot's axis, each in a lane of its own if they overlap. Then the slopes."""
        parts = self._fit(now)
        values = [value for part in parts for _, value in part.points]
        coldest = min(values, default=0.0)
        heat = (coldest, max([*values, coldest + _LEAST_RANGE]))
        lanes: list[list[_Fitted]] = []
        for part in sorted(parts, key=lambda part: part.start):
            if lanes and lanes[-1][-1].end <= part.start:
                lanes[-1].append(part)
            else:
                lanes.append([part])
        strips = [((" " * _MARGIN, ""), *self._lane(lane, width - _MARGIN, heat)) for lane in lanes[:3]]
        labels = [_label(part, index) for index, part in enumerate(parts)]
        if len(labels) == 2 and sum(map(width_of, labels)) < width:
            return [*strips, spread(labels[0], labels[1], width)]
        return strips + flowed(labels, width)[:2]

    def _fit(self, now: Snapshot) -> list[_Fitted]:
        return [
            self._fit_part(part, sensors, now) for part, sensors in zip(self._rig.parts, self._sensors, strict=True)
        ]

    def _fit_part(self, part: Part, sensors: list[tuple[float, int]], now: Snapshot) -> _Fitted:
        points = [(x, value) for x, index in sensors if (value := now.channels[index].value) is not None]
        try:
            fitted = linear_regression([x for x, _ in points], [y for _, y in points]) if part.fit_line else None
        except StatisticsError:
            fitted = None
        name = now.sample if part.interchangeable and now.sample else part.label or part.name
        start, end = sorted((1e3 * part.start, 1e3 * part.end))
        return _Fitted(name, start, end, [(x, self._rig.channels[index].name) for x, index in sensors], points, fitted)

    def _lane(self, parts: Sequence[_Fitted], columns: int, heat: tuple[float, float]) -> Line:
        step, row = (self._high - self._low) / columns, [(" ", "")] * columns

        def column_of(position: float) -> int:
            return min(int((position - self._low) / step), columns - 1)

        for part in parts:
            for column in range(column_of(part.start), column_of(part.end) + 1):
                row[column] = _shade(part, self._low + (column + 0.5) * step, heat)
        for part in parts[1:]:
            row[column_of(part.start)] = (shown("│"), "")
        for part in parts:
            free = 0
            for position, name in part.sensors:
                text = name if cells(name) == len(name) <= 3 and name.isascii() else "*"
                first = min(
                    max(column_of(position) - (len(text) - 1) // 2 - (position < part.end <= position + 2 * step), 0),
                    columns - len(text),
                )
                if first >= free:
                    ink = f"reverse {_shade(part, position, heat)[1]}"
                    row[first : first + len(text)], free = [(letter, ink) for letter in text], first + len(text)
        return tuple(("".join(text for text, _ in run), ink) for ink, run in groupby(row, key=lambda cell: cell[1]))


def _shade(part: _Fitted, position: float, heat: tuple[float, float]) -> Run:
    if not part.points:
        return "-", "dim"
    level = min(int((part.at(position) - heat[0]) / (heat[1] - heat[0]) * len(_HEAT_INKS)), len(_HEAT_INKS) - 1)
    return _SHADES[is_ascii()][max(level, 0)], _HEAT_INKS[max(level, 0)]


def _plot_part(canvas: Canvas, part: _Fitted, index: int) -> None:
    ink = _PART_INKS[index % len(_PART_INKS)]
    if part.line:
        ends = (part.start, part.end)
        canvas.polyline(ends, [part.line[1] + part.line[0] * x for x in ends], ink)
    canvas.markers([x for x, _ in part.points], [y for _, y in part.points], marker_of(index), f"bold {ink}")


def _label(part: _Fitted, index: int) -> Line:
    slope = "" if part.line is None else f" {_slope_text(1e3 * part.line[0])} K/m"
    return line((marker_of(index), _PART_INKS[index % len(_PART_INKS)]), f" {part.name}{slope}")


def _slope_text(slope: float) -> str:
    return f"{round(slope, 1) + 0.0:.1f}" if abs(slope) < 1e4 else significant(slope)
