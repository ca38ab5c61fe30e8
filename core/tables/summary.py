"""How a file was understood, as plain data: the output of `inspect --json`."""

import numpy as np
from msgspec import Struct

from core.table import Column, Table
from core.tables.reading import Reading
from core.tables.timing.base import usual_step


class ColumnSummary(Struct, frozen=True):
    number: int
    name: str
    unit: str
    signal: bool
    # How many of its cells hold a number, and their range.
    readings: int
    min: float | None
    max: float | None


class TimeSummary(Struct, frozen=True):
    """In seconds. The step is the median."""

    start: float
    end: float
    step: float
    gaps: tuple[tuple[float, float], ...]


class Summary(Struct, frozen=True):
    rows: int
    columns: list[ColumnSummary]
    time: TimeSummary | None
    details: dict[str, str]
    parameters: dict[str, str]
    simulated: bool
    warnings: list[str]


def summarise(reading: Reading) -> Summary:
    """With every column's warnings, which an analysis gives only for those that it uses."""
    table, details = reading.table, dict(reading.details)
    warnings = [*_gap_warning(table), *table.all_warnings()]
    if table.time_problem and details.get("Time") == "not known":
        warnings.append(str(table.time_problem))
    return Summary(
        len(table),
        [_column(place, column) for place, column in enumerate(table.columns, 1)],
        _time(table),
        details,
        dict(table.parameters),
        table.simulated,
        list(dict.fromkeys(warnings)),
    )


def _column(place: int, column: Column) -> ColumnSummary:
    count = int(np.count_nonzero(np.isfinite(column.values)))
    low, high = (float(np.nanmin(column.values)), float(np.nanmax(column.values))) if count else (None, None)
    return ColumnSummary(column.number or place, column.name, column.unit, column.is_signal, count, low, high)


def _time(table: Table) -> TimeSummary | None:
    if table.time is None or not len(table.time):
        return None
    return TimeSummary(float(table.time[0]), float(table.time[-1]), usual_step(table.time), table.gaps)


def _gap_warning(table: Table) -> list[str]:
    if not table.gaps:
        return []
    start, end = max(table.gaps, key=lambda gap: gap[1] - gap[0])
    which = "a gap" if len(table.gaps) == 1 else f"{len(table.gaps)} gaps, the longest"
    return [f"The log has {which} from {start:g} to {end:g} s. Nothing was filled in."]
