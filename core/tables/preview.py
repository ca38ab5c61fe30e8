"""A plot of a table of any length, small enough to draw at once."""

from collections import Counter

import numpy as np

from core.arrays import Floats
from core.results import Figure, Series
from core.table import Column, Table
from core.units import compatible

_MOST_SERIES = 8
_STRETCHES = 150


def preview(table: Table) -> Figure | None:
    """The signals that share an axis best: temperatures if there are any. A stuck one would only flatten the rest."""
    signals = [each for each in table.columns if each.is_signal and np.isfinite(each.values).any()]
    signals = [each for each in signals if np.nanmin(each.values) < np.nanmax(each.values)] or signals
    if not signals:
        return None
    counts = Counter(each.unit for each in signals)
    unit = max(counts, key=lambda each: (compatible(each, "K"), counts[each]))
    x = np.arange(1.0, len(table) + 1) if table.time is None else table.time
    chosen = [each for each in signals if each.unit == unit][:_MOST_SERIES]
    series = tuple(_outline(x, each) for each in chosen)
    title = chosen[0].name if len(chosen) == 1 else "Preview"
    return Figure(title, "row" if table.time is None else "time (s)", unit or "no unit", series)


def _outline(x: Floats, column: Column) -> Series:
    """The lowest and highest value of each stretch of rows, so that no spike is lost."""
    y = column.values
    if len(y) > 2 * _STRETCHES:
        starts = np.linspace(0, len(y), _STRETCHES, endpoint=False).astype(np.intp)
        x = np.column_stack([x[starts], x[np.append(starts[1:], len(y)) - 1]]).ravel()
        extremes = np.column_stack([np.fmin.reduceat(y, starts), np.fmax.reduceat(y, starts)])
        falls = y[np.append(starts[1:], len(y)) - 1] < y[starts]
        y = np.where(falls[:, None], extremes[:, ::-1], extremes).ravel()
    filled = np.isfinite(y)
    return Series(
        column.name, tuple(x[filled].tolist()), tuple(y[filled].tolist()), "line" if len(y) > 30 else "points"
    )
