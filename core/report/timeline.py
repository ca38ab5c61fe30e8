"""Readings against time, few enough to draw however long the log is."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.methods.frame.findings import curve, points
from core.results import Figure, Series
from core.session.reader import Session
from core.table import Column, Table

# Fewer readings than this were probably taken by eye, and are drawn as points.
_FEW = 80
_MOST_PLOTS = 4


@dataclass(frozen=True)
class Timeline:
    """A log to look at: a recording, whose table is read only as far as it is shown, or a file."""

    source: Session | Table

    @property
    def extent(self) -> tuple[float, float]:
        if isinstance(self.source, Session):
            return 0.0, self.source.duration()
        time = self.source.time
        return (float(time[0]), float(time[-1])) if time is not None and len(time) else (0.0, 0.0)

    def figures(self, start: float, end: float, *, in_seconds: bool = False) -> list[Figure]:
        """One for each unit, temperatures first. Lines break at gaps."""
        table = self._stretch(start, end)
        if table.time is None:
            return []
        unit, seconds = ("s", 1.0) if in_seconds else _time_unit(end - start)
        marks = self.source.ledger.marks() if isinstance(self.source, Session) else []
        placed = tuple((time / seconds, label) for time, label in marks if start <= time <= end)
        by_unit: dict[str, list[Series]] = {}
        for column in sorted(signals(table), key=lambda each: each.unit != "°C"):
            by_unit.setdefault(column.unit, []).extend(_stretches(column, table.time, table.gaps, seconds))
        return [
            Figure(f"{_quantity(name).capitalize()} against time", f"time ({unit})", _axis(name), tuple(series), placed)
            for name, series in by_unit.items()
        ][:_MOST_PLOTS]

    def _stretch(self, start: float, end: float) -> Table:
        if isinstance(self.source, Table):
            time = self.source.time
            return self.source if time is None else self.source.take(np.flatnonzero((time >= start) & (time <= end)))
        session, envelope = self.source, self.source.envelope(start, end)
        extremes = (
            [envelope.low] if np.array_equal(envelope.low, envelope.high, True) else [envelope.low, envelope.high]
        )
        channels = session.rig.channels if session.rig else ()
        values = np.stack(extremes, axis=1).reshape(-1, len(channels))
        columns = tuple(Column(each.name, values[:, i], each.unit) for i, each in enumerate(channels))
        gaps = tuple((gap.start, gap.end) for gap in session.ledger.gaps())
        return Table(columns, np.repeat(envelope.times, len(extremes)), gaps=gaps)


def signals(table: Table) -> list[Column]:
    """The columns that hold a sensor's readings."""
    return [each for each in table.columns if each.is_signal and np.isfinite(each.values).any()]


def _stretches(column: Column, time: Floats, gaps: Sequence[tuple[float, float]], seconds: float) -> list[Series]:
    filled = np.isfinite(column.values)
    time, values = time[filled], column.values[filled]
    if len(time) < _FEW:
        return [points(column.name, time / seconds, values)]
    steps = np.diff(time)
    usual = np.percentile(steps, 90)
    breaks = {*(np.flatnonzero(steps > max(5 * usual, np.ptp(time) / 400)) + 1).tolist()}
    breaks |= {int(np.searchsorted(time, start, side="right")) for start, _ in gaps[:200]}
    parts = np.split(np.arange(len(time)), sorted(breaks))
    return [curve(column.name, time[rows] / seconds, values[rows]) for rows in parts if len(rows)]


def _time_unit(span: float) -> tuple[str, float]:
    return ("s", 1.0) if span < 600 else ("min", 60.0) if span < 6 * 3600 else ("h", 3600.0)


def _quantity(unit: str) -> str:
    return {"°C": "temperature", "°F": "temperature", "K": "temperature"}.get(unit, "readings")


def _axis(unit: str) -> str:
    return f"{_quantity(unit)} ({unit})" if unit else _quantity(unit)
