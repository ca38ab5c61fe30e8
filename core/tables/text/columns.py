"""Gathering one column's cells, a block of rows at a time."""

import math
import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from core.arrays import Floats
from core.errors import InputError
from core.tables.draft import Field, Stamps, Tally, shown
from core.tables.text.numbers import is_missing, read_number
from core.tables.text.stamps import Stamp, read_iso_stamps, read_stamp
from core.units import compatible, convert

_NO_STAMP = Stamp(math.nan, math.nan)


class Gatherer:
    """A column of numbers. `decimal` is its decimal sign, or empty if the file gives no hint of it.

    The field's values start as room for as many rows as there can be.
    """

    def __init__(self, field: Field, decimal: str, *, is_certain: bool = False, keeps_text: bool = False) -> None:
        self.field, self.decimal, self._is_certain = field, decimal, is_certain
        self._count = 0
        self._text: list[str] | None = [] if keeps_text else None
        self._u: dict[int, float] = {}
        self._unread, self._first_unread = Tally(), ""
        self._doubtful: tuple[int, str, str] | None = None

    @property
    def takes_plain_numbers(self) -> bool:
        return self._text is None

    def must_see(self, values: Floats) -> bool:
        """Whether the cells that gave these numbers may hold the column's first doubtful sign."""
        return not self.decimal and not self._doubtful and bool(np.any(values > np.floor(values)))

    def add_numbers(self, values: Floats) -> None:
        self.field.values[self._count : self._count + len(values)] = values
        self._count += len(values)

    def add(self, cells: Sequence[str], lines: Sequence[int]) -> None:
        if self._text is not None:
            tidied = {cell: _label(cell) for cell in set(cells)}
            self._text += map(tidied.__getitem__, cells)
        values = self._all_at_once(cells)
        if values is None:
            rows = enumerate(zip(cells, lines, strict=True), self._count)
            values = np.array([self._value(cell, line, row) if cell else math.nan for row, (cell, line) in rows])
        self.add_numbers(values)

    def finish(self, separator: str) -> Field:
        field = self.field
        field.values = field.values[: self._count]
        if self._u:
            field.u = np.full(self._count, np.nan)
            field.u[list(self._u)] = list(self._u.values())
        field.text = self._text
        if self._unread.count > np.count_nonzero(~np.isnan(field.values)):
            field.is_signal = False
        if self._unread.count:
            field.warnings.append(
                f"In {field.title}, '{shown(self._first_unread)}' is not {self._expected} and was left out "
                f"({self._unread})."
            )
        if self._doubtful and not self._is_certain:
            self._judge_doubt(*self._doubtful, separator)
        return field

    @property
    def _expected(self) -> str:
        return f"a number in {self.field.unit}" if self.field.unit else "a number"

    def _all_at_once(self, cells: Sequence[str]) -> Floats | None:
        joined = "\n".join(cells)
        if "_" in joined or ("." in joined and self.decimal == ","):
            return None
        if self.decimal != ".":
            cells = joined.replace(",", ".").split("\n")
        with suppress(ValueError):
            values = np.fromiter(map(float, cells if all(cells) else [cell or "nan" for cell in cells]), float)
            return None if self.must_see(values) else values
        return None

    def _value(self, cell: str, line: int, row: int) -> float:
        number = read_number(cell, self.decimal)
        if number and number.unit and not self.field.unit:
            self.field.unit = number.unit
        if number is None or (
            number.unit not in ("", self.field.unit) and not compatible(number.unit, self.field.unit)
        ):
            if cell.strip() and not is_missing(cell):
                self._note_unread(cell, line)
            return math.nan
        if number.doubtful_sign not in ("", self.decimal) and not self._doubtful:
            self._doubtful = line, cell, number.doubtful_sign
        written = number.unit or self.field.unit
        if number.u is not None:
            self._u[row] = convert(number.u, written, self.field.unit, difference=True)
        if written != self.field.unit and self.field.unit == "K":
            return convert(number.value, written, "°C") + 273.15
        return convert(number.value, written, self.field.unit)

    def _note_unread(self, cell: str, line: int) -> None:
        self._unread.add(line)
        self._first_unread = self._first_unread or cell

    def _judge_doubt(self, line: int, cell: str, sign: str, separator: str) -> None:
        """1,234 is a thousand among hundreds in a file of decimal points, and a fraction beside semicolons."""
        sizes = np.abs(self.field.values[np.isfinite(self.field.values)])
        said = f"Line {line} has '{shown(cell)}' in {self.field.title}"
        remedy = "Give --decimal comma or --decimal point, whichever marks the file's decimals."
        if self.decimal:
            others = sizes[(sizes < 1000) & (sizes > 0)]
            reading = "" if len(others) and others.max() < 100 else "thousands"
        elif np.any((sizes >= 100) & (sizes % 1 == 0)) and np.any(sizes < 10):
            reading = ""
        elif sign == ".":
            return
        else:
            # No lab thermometer reads above 4,000.
            too_hot = self.field.unit in ("°C", "°F", "K") and np.any(sizes > 4)
            reading = "decimals" if separator == ";" or too_hot else ""
        if reading:
            self.field.warnings.append(f"{said}; the '{sign}' was taken to mark {reading}. --decimal changes that.")
        else:
            self.field.problem = InputError(f"{said}, where the '{sign}' may mark decimals or thousands.", remedy)


class StampGatherer(Gatherer):
    """A column of dates, times of day, or both."""

    def __init__(self, field: Field) -> None:
        super().__init__(field, "")
        self._dates: list[Floats] = []
        self._two_parts: list[Floats] = []
        self._dotted = False

    @property
    def takes_plain_numbers(self) -> bool:
        return False

    @property
    def _expected(self) -> str:
        return "a date or a time"

    def add(self, cells: Sequence[str], lines: Sequence[int]) -> None:
        seconds, dates, two_parts = read_iso_stamps(cells) or self._one_by_one(cells, lines)
        self._dotted |= bool(re.match(r"\s*\d+\. ?\d+\.", cells[0]))
        self._dates.append(dates)
        self._two_parts.append(two_parts)
        self.add_numbers(seconds)

    def _one_by_one(self, cells: Sequence[str], lines: Sequence[int]) -> tuple[Floats, ...]:
        stamps = {cell: read_stamp(cell) for cell in set(cells)}
        for cell, line in zip(cells, lines, strict=True):
            if stamps[cell] is None and cell.strip() and not is_missing(cell):
                self._note_unread(cell, line)
        return tuple(np.array([stamps[cell] or _NO_STAMP for cell in cells], float).T)

    def finish(self, separator: str) -> Field:
        field = super().finish(separator)
        field.stamps = Stamps(np.concatenate(self._dates), np.concatenate(self._two_parts) > 0, self._dotted)
        field.is_signal = False
        return field


def _label(cell: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from taking text for a formula."""
    return unguarded(unicodedata.normalize("NFC", cell.strip()))


def unguarded(text: str) -> str:
    return re.sub(r"^'(?='*[=+\-@\t\r])", "", text)
