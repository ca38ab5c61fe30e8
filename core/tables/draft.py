"""A file's columns as first read, before their time is found and their sensors are checked."""

from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from core.arrays import Floats
from core.errors import InputError
from core.table import Column, Table
from core.text import one_line

Rows: TypeAlias = NDArray[np.intp] | slice


class Stamps(NamedTuple):
    """What goes with a column of times of day. A date is three numbers in the order written, or NaN."""

    dates: Floats
    # True where a time has two parts, which may be hours and minutes or minutes and seconds.
    two_parts: NDArray[np.bool_]
    dotted: bool = False


@dataclass(eq=False)
class Field:
    """A column in the making. With `stamps`, its values are seconds since midnight."""

    number: int
    name: str
    values: Floats
    unit: str = ""
    heading: str = ""
    text: list[str] | None = None
    u: Floats | None = None
    stamps: Stamps | None = None
    warnings: list[str] = field(default_factory=list)
    problem: InputError | None = None
    is_signal: bool = True

    @property
    def title(self) -> str:
        """How a message names it."""
        return f"column {self.number} ({shown(self.name)})" if self.heading else f"column {self.number}"

    @property
    def is_numeric(self) -> bool:
        return self.stamps is None and not (np.isnan(self.values[:1]).all() and np.isnan(self.values).all())

    def as_column(self) -> Column:
        return Column(
            self.name,
            self.values,
            self.unit,
            text=None if self.text is None else tuple(self.text),
            u=self.u,
            number=self.number,
            warnings=tuple(self.warnings),
            problem=self.problem,
            is_signal=self.is_signal,
            heading=self.heading,
        )

    def keep(self, rows: Rows) -> None:
        self.values = self.values[rows]
        if self.u is not None:
            self.u = self.u[rows]
        if self.text is not None:
            self.text = self.text[rows] if isinstance(rows, slice) else [self.text[row] for row in rows]
        if self.stamps is not None:
            self.stamps = self.stamps._replace(dates=self.stamps.dates[rows], two_parts=self.stamps.two_parts[rows])


@dataclass
class Tally:
    """Lines that share a fault: how many, and the first few."""

    count: int = 0
    first: list[int] = field(default_factory=list)

    def add(self, *lines: int) -> None:
        self.count += len(lines)
        self.first = sorted([*self.first, *lines[:3]])[:3]

    def __str__(self) -> str:
        listed = ", ".join(map(str, self.first))
        more = f" and {self.count - len(self.first)} more" if self.count > len(self.first) else ""
        return f"line {listed}" if self.count == 1 else f"lines {listed}{more}"


@dataclass(eq=False)
class Draft:
    fields: list[Field] = field(default_factory=list)
    # The line of the file that each row came from.
    lines: NDArray[np.intp] = field(default_factory=lambda: np.empty(0, np.intp))
    details: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    # By reason, and whether a reading may have been lost.
    skipped: dict[tuple[str, bool], Tally] = field(default_factory=dict)
    # Seconds, where the format states them and no column does.
    time: Floats | None = None
    parameters: dict[str, str] = field(default_factory=dict)
    # Units that a line above the header states, each with that line's number.
    units_above: dict[str, int] = field(default_factory=dict)
    gaps: list[tuple[float, float]] = field(default_factory=list)
    simulated: bool = False
    events: list[str] = field(default_factory=list)
    # The numbers of the columns that an export marks as such.
    no_sensors: set[int] = field(default_factory=set)
    # heatlab's own export is read exactly as written, so that it gives what its session gave.
    is_export: bool = False

    def skip(self, reason: str, *lines: int, warn: bool = False) -> None:
        if lines:
            self.skipped.setdefault((reason, warn), Tally()).add(*lines)

    def drop(self, unwanted: NDArray[np.bool_], reason: str) -> None:
        """Leave out rows that were read, with a warning."""
        if unwanted.any():
            self.skip(reason, *self.lines[unwanted].tolist(), warn=True)
            self.keep(np.flatnonzero(~unwanted))

    def keep(self, rows: Rows) -> None:
        self.lines = self.lines[rows]
        if self.time is not None:
            self.time = self.time[rows]
        for each in self.fields:
            each.keep(rows)

    def select(self, reference: str) -> Field:
        """As `Table.select`."""
        columns = tuple(each.as_column() for each in self.fields)
        return self.fields[columns.index(Table(columns).select(reference))]

    def where(self, rows: NDArray[np.bool_]) -> Tally:
        found = self.lines[rows]
        return Tally(len(found), found[:3].tolist())


def shown(text: str) -> str:
    """A cell or a line, short and safe enough for a message."""
    plain = one_line(text[:200])
    return plain if len(plain) <= 40 else f"{plain[:37]}..."
