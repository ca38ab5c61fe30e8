"""Readings as a method receives them, whether from a rig, a session or another logger's file."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from core.arrays import Floats
from core.errors import InputError, suggest


@dataclass(frozen=True, eq=False)
class Column:
    """One column, in the unit that its source wrote. An empty cell is NaN."""

    name: str
    values: Floats
    unit: str = ""
    # The cells as written, for a column that labels rows (run, sample, comments).
    text: tuple[str, ...] | None = None
    # The standard uncertainty of each value, where the source states it.
    u: Floats | None = None
    # Counted from 1 over the file's own columns.
    number: int | None = None
    # Said, and raised, only if a method uses this column: a bad column that it does not use does no harm.
    warnings: tuple[str, ...] = ()
    problem: InputError | None = None
    # False for what is no sensor's reading: a time, a sample counter, a comment, a raw twin of a converted column.
    is_signal: bool = True
    # The header cell as the file wrote it, unit and all.
    heading: str = ""

    def take(self, rows: NDArray[np.intp]) -> "Column":
        return replace(
            self,
            values=self.values[rows],
            text=None if self.text is None else tuple(self.text[row] for row in rows),
            u=None if self.u is None else self.u[rows],
        )


@dataclass(frozen=True, eq=False)
class Table:
    """Columns of equal length. With `time` (seconds, never decreasing) it is a log, else each row is one state."""

    columns: tuple[Column, ...] = ()
    time: Floats | None = None
    warnings: tuple[str, ...] = ()
    # What the source knows of its own apparatus, in the form of --set.
    parameters: Mapping[str, str] = field(default_factory=dict)
    # Stretches of `time` in which an instrument gave nothing.
    gaps: tuple[tuple[float, float], ...] = ()
    simulated: bool = False
    # In an export: the session's events that its evaluations rest on, as JSON.
    events: tuple[str, ...] = ()
    # Why there is no `time`, for the method that asks for it.
    time_problem: InputError | None = None

    def __len__(self) -> int:
        return len(self.columns[0].values) if self.columns else 0

    def all_warnings(self) -> list[str]:
        """With those of every column, which an analysis gives only for the columns that it uses."""
        own = (
            text for each in self.columns for text in (*each.warnings, *([str(each.problem)] if each.problem else []))
        )
        return list(dict.fromkeys([*self.warnings, *own]))

    def find(self, name: str) -> Column | None:
        """The column of that name; case, and space for underscore, matter only where two differ by nothing else."""
        exact = [column for column in self.columns if column.name == name]
        found = exact or [column for column in self.columns if _plain(column.name) == _plain(name)]
        if len(found) > 1:
            raise InputError(f"{len(found)} columns are named '{name}'.", "Choose by number, as in --column 2.")
        return found[0] if found else None

    def select(self, reference: str) -> Column:
        """The column that a user means: a header name, with or without its unit, or a number counted from 1."""
        for position, column in enumerate(self.columns, 1):
            with_unit = {form.format(column.name, column.unit) for form in ("{} ({})", "{} [{}]", "{}/{}")}
            if reference.strip() in {str(column.number or position), *with_unit}:
                return column
        headed = [column for column in self.columns if column.heading and _plain(column.heading) == _plain(reference)]
        if found := headed[0] if len(headed) == 1 else self.find(reference):
            return found
        if reference.strip().isdigit():
            raise InputError(f"There is no column {reference}.", "`heatlab inspect FILE` lists the columns.")
        raise InputError(f"There is no column '{reference}'.", suggest(reference, [each.name for each in self.columns]))

    def take(self, rows: NDArray[np.intp]) -> "Table":
        columns = tuple(column.take(rows) for column in self.columns)
        return replace(self, columns=columns, time=None if self.time is None else self.time[rows])

    def require_time(self) -> Floats:
        if self.time is None:
            raise self.time_problem or InputError(
                "The readings have no time.", "Name the time column with --time COL, or give --interval SECONDS."
            )
        return self.time

    def between(self, start: float | None, end: float | None) -> "Table":
        """The rows from `start` to `end` inclusive. Times keep their values."""
        if start is None and end is None:
            return self
        time = self.require_time()
        first, last = -np.inf if start is None else start, np.inf if end is None else end
        rows = np.flatnonzero((time >= first) & (time <= last))
        if not len(rows):
            extent = f"The log runs from {time[0]:g} to {time[-1]:g} s." if len(time) else "The log is empty."
            raise InputError("No reading lies between --from and --to.", extent)
        gaps = tuple(gap for gap in self.gaps if gap[1] > first and gap[0] < last)
        return replace(self.take(rows), gaps=gaps)


def _plain(name: str) -> str:
    return name.strip().casefold().replace(" ", "_").replace("-", "_")
