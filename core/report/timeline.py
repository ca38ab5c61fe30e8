"""Readings against time, few enough to draw however long the log is."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.methods.frame.findings import curve, points
from core.results import Figure, Series
from core.session.reader import Envelope, Session
from core.table import Column, Table

# Fewer readings than this were probably taken by eye, and are drawn as points.
_FEW = 80
_MOST_PLOTS, _MOST_GAPS = 4, 200
# A few steady states, read once each, are no log.
_FEWEST_READINGS = 4


@dataclass(frozen=True)
class Curve:
    name: str
    # Its column in the envelope.
    index: int
    unit: str
    by_hand: bool = False


class Timeline:
    """A rig's recording, which is read only as far as it is shown, or else the table."""

    def __init__(self, table: Table, session: Session | None = None) -> None:
        self._table, self._recording = table, session if session and session.rig else None
        self.marks = session.ledger.marks() if session else []
        self.gaps, self.extent = list(table.gaps), (0.0, 0.0)
        self.curves: list[Curve] = []
        if session and (rig := session.rig):
            self.extent = (0.0, session.duration())
            self.gaps = [(gap.start, min(gap.end, self.extent[1])) for gap in session.ledger.gaps()]
            channels = rig.channels if session.samples >= _FEWEST_READINGS else ()
            self.curves = [Curve(c.name, i, c.unit, rig.is_read_by_hand(c)) for i, c in enumerate(channels)]
        elif table.time is not None and len(table) > 1:
            self.extent = (float(table.time[0]), float(table.time[-1]))
            self.curves = [Curve(each.name, i, each.unit) for i, each in enumerate(signals(table))]

    def by_unit(self) -> list[list[Curve]]:
        """What can share a plot, temperatures first."""
        units = sorted(dict.fromkeys(each.unit for each in self.curves), key=lambda unit: unit != "°C")
        return [[each for each in self.curves if each.unit == unit] for unit in units]

    def envelope(self, start: float, end: float) -> Envelope:
        if self._recording:
            return self._recording.envelope(start, end)
        time = self._table.require_time()
        # One row beyond each end, so that a line reaches the edge.
        rows = slice(max(0, int(np.searchsorted(time, start)) - 1), int(np.searchsorted(time, end, "right")) + 1)
        values = np.column_stack([each.values[rows] for each in signals(self._table)])
        return Envelope(time[rows], values, values)

    def figures(self) -> list[Figure]:
        """The whole log, one figure for each unit. Lines break at gaps."""
        if not self.curves:
            return []
        data, (unit, seconds) = self.envelope(*self.extent), _time_unit(self.extent[1] - self.extent[0])
        marks = tuple((time / seconds, label) for time, label in self.marks)
        figures = []
        for group in self.by_unit()[:_MOST_PLOTS]:
            series = tuple(part for each in group for part in _stretches(each, data, self.gaps, seconds))
            quantity = "temperature" if group[0].unit in ("°C", "°F", "K") else "readings"
            axis = f"{quantity} ({group[0].unit})" if group[0].unit else quantity
            if series:
                figures.append(Figure(f"{quantity.capitalize()} against time", f"time ({unit})", axis, series, marks))
        return figures


def signals(table: Table) -> list[Column]:
    """The columns that hold a sensor's readings."""
    return [each for each in table.columns if each.is_signal and np.isfinite(each.values).any()]


def _stretches(shown: Curve, data: Envelope, gaps: Sequence[tuple[float, float]], seconds: float) -> list[Series]:
    filled = np.isfinite(data.low[:, shown.index])
    time, low, high = data.times[filled], data.low[filled, shown.index], data.high[filled, shown.index]
    if len(time) < _FEW:
        return [points(shown.name, time / seconds, low)] if len(time) else []
    steps = np.diff(time)
    breaks = {*(np.flatnonzero(steps > max(5 * np.percentile(steps, 90), np.ptp(time) / 400)) + 1).tolist()}
    breaks |= {int(np.searchsorted(time, start, side="right")) for start, _ in gaps[:_MOST_GAPS]}
    parts = [rows for rows in np.split(np.arange(len(time)), sorted(breaks)) if len(rows)]
    return [curve(shown.name, *_zigzag(time[rows] / seconds, low[rows], high[rows])) for rows in parts]


def _zigzag(time: Floats, low: Floats, high: Floats) -> tuple[Floats, Floats]:
    return (time, low) if np.array_equal(low, high) else (np.repeat(time, 2), np.column_stack([low, high]).ravel())


def _time_unit(span: float) -> tuple[str, float]:
    return ("s", 1.0) if span < 600 else ("min", 60.0) if span < 6 * 3600 else ("h", 3600.0)
