"""Readings against time: each column of dots spans the lowest to the highest reading in it, so no spike is lost."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.session.reader import Envelope
from tui.layout.lines import Line, cells, line, paragraph
from tui.layout.names import told_apart
from tui.plotting.axes import LARGEST, Axis, SteadyAxis, time_axis
from tui.plotting.canvas import Canvas, Ints, ink_of, margin_of, marker_of

Marks = Sequence[tuple[float, str]]
Gaps = Sequence[tuple[float, float | None]]
SMOOTHED_COLUMNS = 5
_LONGEST_NAME = 8
_CLOSEST_MARKS = 5
# Finer than this, a temperature plot would show little but noise.
_LEAST_SPAN = {"°C": 0.5}


@dataclass(frozen=True)
class Trace:
    name: str
    # Its column in the envelope, which also gives it its colour.
    index: int
    unit: str
    by_hand: bool = False


class TracePlot:
    """Keeps its vertical axis while the readings suit it, and its lines while no dot changes."""

    def __init__(self) -> None:
        self._y = SteadyAxis()
        self._margin = 3
        self._drawn: tuple[object, ...] = ()
        self._lines: list[Line] = []

    def draw(
        self,
        data: Envelope,
        traces: Sequence[Trace],
        span: tuple[float, float],
        size: tuple[int, int],
        marks: Marks = (),
        gaps: Gaps = (),
        *,
        smooth: bool = False,
    ) -> list[Line]:
        width, rows = size[0], size[1] - 2
        if rows < 2 or width < 24:
            return []
        names = _names_width(traces, rows)
        columns = width - self._margin - names
        low, high = _columns(data, traces, span, 2 * columns, gaps, smooth=smooth)
        if np.isnan(low).all():
            return paragraph("No readings in this stretch yet.", width, "dim")
        y = self._y.around(float(np.nanmin(low)), float(np.nanmax(high)), rows, _LEAST_SPAN.get(traces[0].unit, 0.0))
        if margin_of(y) > self._margin:
            self._margin = margin_of(y)
            return self.draw(data, traces, span, size, marks, gaps, smooth=smooth)
        tops, bottoms = _strokes(low, high, y, 4 * rows)
        shaded = [(_place(start, span, columns), _place(end or data.times[-1], span, columns)) for start, end in gaps]
        state = (tops.tobytes(), bottoms.tobytes(), y, span, size, tuple(traces), tuple(marks), shaded)
        if state != self._drawn:
            canvas = Canvas(time_axis(*span, columns), y, columns, rows)
            _annotate(canvas, marks, shaded)
            canvas.strokes(tops, bottoms, [ink_of(trace.index) for trace in traces])
            _mark_typed(canvas, data, traces)
            labels = _names(traces, tops, bottoms, rows, names) if names else {}
            indent = ((" " * (self._margin - margin_of(y)), ""),)
            self._drawn = state
            self._lines = [(*indent, *row, *labels.get(index, ())) for index, row in enumerate(canvas.lines())]
        return self._lines


def _place(time: float, span: tuple[float, float], columns: int) -> int:
    return math.floor((time - span[0]) / (span[1] - span[0]) * columns)


def _annotate(canvas: Canvas, marks: Marks, shaded: list[tuple[int, int]]) -> None:
    """Of marks that crowd each other, the last is drawn."""
    inside = [mark for mark in marks if canvas.x.low <= mark[0] <= canvas.x.high]
    closest, kept = _CLOSEST_MARKS * (canvas.x.high - canvas.x.low) / canvas.columns, list[tuple[float, str]]()
    for mark in reversed(inside):
        if not kept or kept[-1][0] - mark[0] >= closest:
            kept.append(mark)
    for time, label in reversed(kept):
        canvas.rule(time, label)
    for first, last in shaded:
        canvas.shade(max(first, 0), min(last, canvas.columns - 1), "/", "dim red")


def _mark_typed(canvas: Canvas, data: Envelope, traces: Sequence[Trace]) -> None:
    """Readings by hand stand out from the lines that join them, while they are few enough to."""
    for trace in (each for each in traces if each.by_hand):
        read = np.isfinite(data.low[:, trace.index]) & (data.times >= canvas.x.low)
        if read.sum() <= canvas.columns // 3:
            canvas.markers(data.times[read], data.low[read, trace.index], marker_of(0), ink_of(trace.index))


def _columns(
    data: Envelope, traces: Sequence[Trace], span: tuple[float, float], count: int, gaps: Gaps, *, smooth: bool
) -> tuple[Floats, Floats]:
    """For each trace and column of dots, the lowest and highest reading; NaN where nothing is to be drawn."""
    edges = np.linspace(*span, count + 1)
    bounds = np.searchsorted(data.times, edges)
    bounds[-1] = np.searchsorted(data.times, span[1], side="right")
    occupied = bounds[1:] > bounds[:-1]
    low, high = np.full((2, len(traces), count), np.nan)
    if not occupied.any():
        return low, high
    starts, chosen = bounds[:-1][occupied] - bounds[0], [trace.index for trace in traces]
    lows, highs = data.low[bounds[0] : bounds[-1]], data.high[bounds[0] : bounds[-1]]
    if smooth:
        low[:, occupied] = _means((lows[:, chosen] + highs[:, chosen]) / 2, starts).T
    else:
        low[:, occupied] = np.fmin.reduceat(lows, starts)[:, chosen].T
        high[:, occupied] = np.fmax.reduceat(highs, starts)[:, chosen].T
    low, high = np.clip(low, -LARGEST, LARGEST), np.clip(low if smooth else high, -LARGEST, LARGEST)
    _join(low, high, occupied, [trace.by_hand for trace in traces], edges, gaps)
    if smooth:
        low = high = _smoothed(low)
    return low, high


def _means(values: Floats, starts: Ints) -> Floats:
    counts = np.add.reduceat(np.isfinite(values), starts, dtype=float)
    means: Floats = np.add.reduceat(np.nan_to_num(values), starts) / np.where(counts, counts, np.nan)
    return means


def _smoothed(values: Floats) -> Floats:
    around = np.pad(values, ((0, 0), (SMOOTHED_COLUMNS // 2,) * 2), constant_values=np.nan)
    windows = np.lib.stride_tricks.sliding_window_view(around, SMOOTHED_COLUMNS, axis=1)
    means = np.nansum(windows, axis=2) / np.maximum(np.isfinite(windows).sum(axis=2), 1)
    return np.where(np.isnan(values), np.nan, means)


def _join(low: Floats, high: Floats, occupied: np.ndarray, by_hand: list[bool], edges: Floats, gaps: Gaps) -> None:
    """Draw straight lines between readings that are far apart, but never across a fault or a gap."""
    first, last = np.flatnonzero(occupied)[[0, -1]]
    if occupied[first:last].all() and not any(by_hand):
        return
    places, typed = np.arange(len(occupied)), np.isfinite(low[by_hand]).any(axis=0)
    in_gap = np.zeros(len(occupied), dtype=bool)
    for start, end in gaps:
        in_gap |= (edges[1:] > start) & (edges[:-1] < (end or math.inf))
    for lows, highs, is_typed in zip(low, high, by_hand, strict=True):
        known = np.isfinite(lows) | (occupied & ~typed & (not is_typed))
        if known.any():
            between = np.interp(places, places[known], (lows + highs)[known] / 2, left=np.nan, right=np.nan)
            empty = ~known & (is_typed | ~in_gap)
            lows[empty] = highs[empty] = between[empty]


def _strokes(low: Floats, high: Floats, y: Axis, dots: int) -> tuple[Ints, Ints]:
    """In rows of dots from the top. Each stroke reaches its neighbour, so that a jump is a line."""
    scale = dots / (y.high - y.low)
    top, bottom = (np.floor((y.high - values) * scale) for values in (high, low))
    drawn = np.isfinite(top)
    top[:, 1:], bottom[:, 1:] = np.fmin(top[:, 1:], bottom[:, :-1] + 1), np.fmax(bottom[:, 1:], top[:, :-1] - 1)
    return np.where(drawn, top, dots).astype(np.intp), np.where(drawn, bottom, -1).astype(np.intp)


def _names_width(traces: Sequence[Trace], rows: int) -> int:
    abreast = min(2, -(-len(traces) // rows))
    return (len(traces) > 1) * abreast * (1 + min(_LONGEST_NAME, max(cells(trace.name) for trace in traces)))


def _names(traces: Sequence[Trace], tops: Ints, bottoms: Ints, rows: int, width: int) -> dict[int, Line]:
    """By row: the names, in the order in which the traces end and as near their ends as there is room."""
    ends = [
        (int(top[bottom >= 0][-1]), trace)
        for top, bottom, trace in zip(tops, bottoms, traces, strict=True)
        if bottom.max() >= 0
    ]
    ends.sort(key=lambda end: end[0])
    abreast, slot = min(2, -(-len(traces) // rows)), -1
    labels: dict[int, Line] = {}
    names = dict(zip(traces, told_apart([trace.name for trace in traces], width // abreast - 1), strict=True))
    for rank, (dot, trace) in enumerate(ends):
        slot = max(slot + 1, min(dot // 4 * abreast, rows * abreast - (len(ends) - rank)))
        if slot < rows * abreast:
            name = line((f" {names[trace]}", ink_of(trace.index)))
            labels[slot // abreast] = labels.get(slot // abreast, ()) + name
    return labels
