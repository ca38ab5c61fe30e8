"""The readings themselves: a plot of the whole log, and a table where no method has listed them."""

from collections.abc import Iterator

import numpy as np

from core.report.document import Block, Grid, Plots
from core.report.packing import folded
from core.report.timeline import Timeline, signals
from core.rounding import significant
from core.table import Column, Table

_MOST_ROWS, _MOST_COLUMNS = 40, 12


def time_plots(timeline: Timeline) -> list[Block]:
    figures = timeline.figures()
    return [Plots(tuple(figures), wide=True)] if figures else []


def overview(table: Table) -> Iterator[Block]:
    """A short table in full; of a long one, each column's range."""
    columns = [each for each in table.columns if each.text or np.isfinite(each.values).any()]
    if 0 < len(table) <= _MOST_ROWS and 0 < len(columns) <= _MOST_COLUMNS:
        header, cells = [heading_of(each) for each in columns], [_cells(each) for each in columns]
        if table.time is not None and not table.find("time"):
            header, cells = ["time (s)", *header], [[f"{each:.6g}" for each in table.time], *cells]
        yield folded(Grid("Readings", tuple(header), tuple(zip(*cells, strict=True))))
    elif sensors := signals(table):
        names = ("column", "readings", "first", "last", "lowest", "highest", "mean")
        yield Grid("Readings", names, tuple(_range(each) for each in sensors))


def heading_of(column: Column) -> str:
    return f"{column.name} ({column.unit})" if column.unit else column.name


def _cells(column: Column) -> list[str]:
    return list(column.text or (f"{value:.6g}" if np.isfinite(value) else "" for value in column.values))


def _range(column: Column) -> tuple[str, ...]:
    values = column.values[np.isfinite(column.values)]
    figures = (values[0], values[-1], values.min(), values.max(), values.mean())
    return (heading_of(column), str(len(values)), *(significant(float(each)) for each in figures))
