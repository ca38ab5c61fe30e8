"""The names and units above a table, among titles, settings and comments."""

import re
from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple

from core.errors import InputError
from core.tables.draft import shown
from core.tables.headings import name_and_unit, unit_in_own_cell
from core.tables.names import names_counter, names_label, names_time, names_units
from core.tables.text.splitting import (
    EMPTY,
    MISSING,
    NUMBER,
    SEPARATORS,
    STAMP,
    TEXT,
    Splitter,
    is_comment,
    is_value,
    kind,
)
from core.units import compatible

# The row in which a Campbell logger says how it worked out each column.
_PROCESSING = {"", "Smp", "Avg", "Min", "Max", "Tot", "Std", "TMx", "TMn", "WVc"}
_MOST_ROWS = 5
_THERMOCOUPLE_TYPE = re.compile(r"(?i)\b(type?|thermocouple|tc|sensor)\b")  # a row of Ks that are no kelvins


class Row(NamedTuple):
    number: int
    text: str
    cells: list[str]
    kinds: str


class Header(NamedTuple):
    line: int
    last_line: int
    cells: list[str]
    units: Sequence[str] = ()
    units_line: int | None = None

    @property
    def is_plain(self) -> bool:
        """Whether it is beyond doubt a header: all words, with a time or a unit among them."""
        return all(kind(cell) in (TEXT, MISSING) for cell in self.cells) and _has_time_or_unit(self.cells)


def find_header(above: Sequence[Row], usual: str, splitter: Splitter) -> Header | None:
    """The nearest row that can name the columns: one of words, else one with numbers for names, else a comment."""
    above = [row for row in above if "heatlab " not in row.text[:12] and any(map(str.isalnum, row.text))]
    plain = [row for row in above if not is_comment(row.text) or _starts_with_number_sign(row, above, usual, splitter)]
    named = [(row, cells) for row in plain if (cells := _names(row.text, usual, splitter))]
    worded = [(row, cells) for row, cells in named if _is_worded(cells, usual)]
    numbered = [(row, cells) for row, cells in named[-1:] if row is plain[-1] and _is_numbered(row, usual)]
    if numbered and (not worded or names_time(name_and_unit(numbered[0][1][0])[0])):
        worded += [each for each in numbered if each not in worded]
    if not worded:
        comments = [(row, _names(_uncommented(row.text), usual, splitter)) for row in above if row not in plain]
        worded = [(row, cells) for row, cells in comments if cells and _is_worded(cells, usual)]
        worded = [each for each in worded if _has_time_or_unit(each[1]) or _units(each[1], usual)] or worded
    if not worded:
        _refuse_misfit(plain, usual, splitter)
        return None
    while len(worded) > 1 and (_units(worded[-1][1], usual) or {cell.strip() for cell in worded[-1][1]} <= _PROCESSING):
        worded.pop()
    row, cells = worded[-1]
    header = _with_units(Header(row.number, row.number, cells), above, usual, splitter)
    return _with_rows_above(header, {each.number: own for each, own in named}, usual)


def header_at(
    number: int, lines: Sequence[tuple[int, str]], below: Sequence[Row], usual: str, splitter: Splitter
) -> Header | None:
    if not number:
        return None
    if (text := dict(lines).get(number)) is None:
        raise InputError(f"Line {number} is empty, so it cannot be the header.", "Give --header another line.")
    cells = _names(_uncommented(text), usual, splitter) or _names(text, usual, splitter) or splitter.split(text)
    return _with_units(Header(number, number, cells), below[:3], usual, splitter)


def _uncommented(text: str) -> str:
    return re.sub(r"^\s*(#+|//|%|!)[ ]*", "", text)


def _starts_with_number_sign(row: Row, above: Sequence[Row], usual: str, splitter: Splitter) -> bool:
    """A first column named # is no comment. Between spaces any remark looks so, and a header above it wins."""
    if row.cells[0].strip() != "#" or splitter.separator != " ":
        return row.cells[0].strip() == "#"
    others = (each.text for each in above if not is_comment(each.text))
    return len(_joined(row.cells)) == len(usual) and not any(
        (names := _names(text, usual, splitter)) and _is_worded(names, usual) for text in others
    )


def _has_time_or_unit(cells: Sequence[str]) -> bool:
    return any(unit or names_time(name) for name, unit in map(name_and_unit, cells))


def _names(text: str, usual: str, splitter: Splitter) -> list[str] | None:
    """A line's cells, if there is one for each column."""
    cells = splitter.split(text)
    if splitter.separator != " ":
        cells = cells[: len("".join(map(kind, cells)).rstrip(EMPTY))]
        is_padded = len(splitter.split(text)) >= len(usual)
        if len(cells) >= len(usual.rstrip(EMPTY + MISSING + TEXT)) or is_padded:
            return cells
    ways = [_joined(cells), re.split(r"\s{2,}|\t", text.strip()), re.split(r"(?<=[)\]]) +", text.strip())]
    ways = [*ways, re.split(r" +(?![\d(\[/]|(?<=/ ))", text.strip())] if splitter.separator == " " else []
    others = (Splitter(sign, splitter.stamped).split(text) for sign in SEPARATORS.values())
    for way in [*ways, *(each for each in map(_joined, others) if _has_time_or_unit(each))]:
        if len(way) == len(usual):
            return way
        if len(way) == len(usual) - 1 and (date := usual.find(STAMP * 2)) >= 0:  # one name for date and time
            return [*way[:date], "date", *way[date:]]
    names = _joined(cells)
    has_notes = len(names) > 1 and (names_label(names[-1]) or usual.endswith(TEXT))
    return names if has_notes and len(names) - len(usual.rstrip(TEXT)) == 1 else None


def _joined(cells: Sequence[str]) -> list[str]:
    """With each unit back on its name, from which a space has parted it."""
    joined: list[str] = []
    for cell in cells:
        last = joined[-1] if joined else ""
        is_open = last.count("(") > last.count(")") or last.count("[") > last.count("]") or last.endswith("/")
        if is_open or (last and not last.endswith((")", "]")) and last[0] not in "([" and cell[:1] in tuple("([/")):
            joined[-1] += f" {cell}"
        else:
            joined.append(cell)
    return joined


def _is_worded(cells: Sequence[str], usual: str) -> bool:
    kinds = [kind(cell) for cell, other in zip(cells, usual, strict=False) if is_value(other)]
    named = kinds.count(TEXT) + (TEXT in kinds) * kinds.count(MISSING)
    is_setting = len(cells) > 1 and cells[0].rstrip().endswith((":", "=")) and not cells[1].rstrip().endswith(":")
    enough = 2 * named > sum(map(is_value, usual)) or (named and len(cells) >= len(usual) and not cells[0].strip())
    return bool(enough) and not is_setting and STAMP not in kinds


def _is_numbered(row: Row, usual: str) -> bool:
    """Such as `time,35,70,150`, where the sensors are named by their positions."""
    is_full = is_value(usual[0]) and row.kinds.rstrip(EMPTY) == TEXT + NUMBER * (len(usual) - 1)
    first = name_and_unit(row.cells[0])[0]
    return is_full and not any(map(str.isdigit, first)) and (len(usual) != 2 or names_time(first))


def _units(cells: Sequence[str], usual: str) -> list[str] | None:
    """The units in a row of them, or None for any other row. Only what stands above a number counts against it."""
    units = [unit_in_own_cell(cell) for cell in cells]
    known = sum(map(bool, units))
    unknown = sum(unit is None and other != TEXT for unit, other in zip(units, usual.ljust(len(units)), strict=False))
    if cells and _THERMOCOUPLE_TYPE.search(cells[0]):
        return None
    if not known or unknown > known or any(kind(cell) == NUMBER and cell.strip() != "1" for cell in cells):
        return None
    return [unit or "" for unit in units]


def _with_units(header: Header, rows: Sequence[Row], usual: str, splitter: Splitter) -> Header:
    for row in [row for row in rows if row.number > header.line][:3]:
        is_spaced = splitter.separator == " "
        cells = splitter.split(_uncommented(row.text))
        if not header.units and (units := _units(_joined(cells) if is_spaced else cells, usual)):
            units = _aligned(units, header, row) if is_spaced else units
            header = header._replace(last_line=row.number, units=units, units_line=row.number)
        elif header.units and {cell.strip() for cell in cells} <= _PROCESSING:
            header = header._replace(last_line=row.number)
    return header


def _with_rows_above(header: Header, rows: dict[int, list[str]], usual: str) -> Header:
    """A header of several rows may have its units, or a name that spans rows or columns, further up."""
    cells, units = list(header.cells), list(header.units)
    for number in takewhile(rows.__contains__, range(header.line - 1, header.line - _MOST_ROWS, -1)):
        upper, width = rows[number], max(len(cells), len(usual))
        cells, units = cells + [""] * (width - len(cells)), units + [""] * (width - len(units))
        is_labelled = bool(upper) and unit_in_own_cell(upper[0]) is None
        stated = None if is_labelled and not names_units(upper[0]) else _units(upper, usual)
        is_worded = _is_worded(upper, usual)
        if not stated and not is_worded and (len(upper) < 2 or NUMBER in map(kind, upper)):
            break
        offered = stated or _spanning_units(upper if is_worded else ["", *upper[1:]], cells)
        for index, unit in enumerate(offered[:width]):
            if unit and not units[index] and not name_and_unit(cells[index])[1]:
                units[index], header = unit, header._replace(units_line=header.units_line or number)
        if is_worded and not stated:
            cells = [own if own.strip() else above for own, above in zip(cells, upper + cells, strict=False)]
    while len(cells) > len(header.cells) and not cells[-1]:
        cells.pop()
    return header._replace(cells=cells, units=units if any(units) else header.units)


def _spanning_units(upper: Sequence[str], names: Sequence[str]) -> list[str]:
    """A merged cell leaves those after it empty. It is followed only for temperatures, which come in groups."""
    units = [""]
    for cell, name in zip([*upper, *[""] * len(names)], names, strict=False):
        goes_on = compatible(units[-1], "K") and not names_time(name)
        units.append(name_and_unit(cell)[1] if cell.strip() else units[-1] * goes_on)
    return units[1:]


def _aligned(units: list[str], header: Header, row: Row) -> list[str]:
    """Spaces cannot mark an empty cell, so the columns that have no unit must be known by their names."""
    if len(units) == len(header.cells):
        return units
    wants_one = [not names_label(name) and not names_counter(name) for name in header.cells]
    if sum(wants_one) != len(units):
        raise InputError(
            f"Line {row.number} has {len(units)} units for {len(header.cells)} columns.",
            "Write a dash for each column that has none.",
        )
    remaining = iter(units)
    return [next(remaining) if wanted else "" for wanted in wants_one]


def _refuse_misfit(above: Sequence[Row], usual: str, splitter: Splitter) -> None:
    """Names that do not match the columns may mean that the rows were split in the wrong places."""
    for row in above[-1:]:
        names = _joined(row.cells[: len(row.kinds.rstrip(EMPTY))])
        is_list = splitter.separator != " " or sum(bool(name_and_unit(name)[1]) for name in names) > 1
        if is_list and len(names) > 1 and set(row.kinds) <= {TEXT, EMPTY} and _looks_like_names(names):
            raise InputError(
                f"Line {row.number}, '{shown(row.text)}', names {len(names)} columns, but the rows have {len(usual)}.",
                "If commas separate the cells and also mark decimals, save the file with semicolons. "
                f"Otherwise give --header {row.number} to use these names from the left, or --header 0 for none.",
            )


def _looks_like_names(cells: Sequence[str]) -> bool:
    return _has_time_or_unit(cells) or all(" " not in cell.strip() for cell in cells)
