"""Where in a text the table begins, how wide it is, and what kind of cell each column holds."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from core.errors import InputError
from core.tables.draft import shown
from core.tables.limits import check_cells
from core.tables.options import ReadOptions
from core.tables.text.header import Header, Row, find_header, header_at
from core.tables.text.splitting import (
    EMPTY,
    MISSING,
    TEXT,
    Splitter,
    is_comment,
    is_value,
    kind,
    likely_splitters,
    named_separator,
)

_SAMPLE_CELLS = 2000
_FEW = 5


class Line(NamedTuple):
    number: int
    text: str


@dataclass(frozen=True)
class Layout:
    splitter: Splitter
    header: Header | None
    # The kind of each cell in a usual row, without the empty ones at its end.
    usual: str
    # The first rows of readings.
    rows: list[Row]

    @property
    def start(self) -> int:
        """The first line below the header, or without one the first line of readings."""
        return self.header.last_line + 1 if self.header else self.rows[0].number

    @property
    def width(self) -> int:
        length = Counter(len(row.cells) for row in self.rows).most_common(1)[0][0]
        filled = max(len(row.kinds.rstrip(EMPTY)) for row in self.rows if len(row.cells) == length)
        return max(filled, len(self.usual), len(self.header.cells) if self.header else 0)

    @property
    def value_columns(self) -> list[int]:
        return [index for index, cell_kind in enumerate(self.usual) if is_value(cell_kind)]


def no_readings() -> InputError:
    return InputError("The file holds no rows of numbers.", "Give a table with a column for each sensor.")


def find_layout(lines: Sequence[Line], options: ReadOptions) -> Layout:
    """`lines` are the first of the file that are not blank."""
    declared = re.fullmatch(r'"?sep=(.)"?[,;\t]*', lines[0].text) if lines else None
    separator = options.separator or (declared and declared[1])
    below = [line for line in lines[bool(declared) :] if line.number > (options.header or 0)]
    splitters = likely_splitters(
        [line.text for line in below if not is_comment(line.text)], named_separator(separator) if separator else None
    )
    if not splitters:
        raise no_readings()
    first = _layout(lines, below, splitters[0], options)
    if splitters[0] is splitters[-1] or splitters[-1].separator != " ":
        return first
    has_double_tabs = any("\t\t" in line.text.strip() for line in lines)
    if first.splitter.separator == "\t" and has_double_tabs and not _is_even(first, lines):
        spaced = _layout(lines, below, splitters[-1], options)
        return spaced if _is_even(spaced, lines) and (spaced.header or not first.header) else first
    if first.splitter.separator == "," and first.width == 2 and not first.header:
        return _one_column_or_two(first, _layout(lines, below, splitters[-1], options), options)
    return first


def _is_even(layout: Layout, lines: Sequence[Line]) -> bool:
    """Whether the header and all rows are of one width. They are not where tabs were typed to line the columns up."""
    rows = _sample([line for line in lines[:200] if line.number >= layout.rows[0].number], layout.splitter)
    widths = {len(row.cells) for row in rows if is_value(row.kinds.lstrip(EMPTY)[0])}
    if header := layout.header:
        padded = layout.splitter.split(dict(lines)[header.line])
        widths.add(len(header.cells if layout.splitter.separator == " " else padded))
    return len(widths) == 1


def _one_column_or_two(two: Layout, one: Layout, options: ReadOptions) -> Layout:
    """23,5 on every line."""
    if options.decimal or one.width != 1:
        return one if options.decimal == "comma" and one.width == 1 else two
    firsts = [int(cell) for row in two.rows if re.fullmatch(r"\d{1,15}", cell := row.cells[0].strip())]
    steps = {later - earlier for earlier, later in pairwise(firsts)}
    if len(firsts) > 2 and len(steps) == 1 and min(steps) > 0:
        return two
    if one.header:
        return one
    raise InputError(
        f"Line {one.rows[0].number}, '{shown(one.rows[0].text)}', may be one number or two.",
        "Give --decimal comma for one, or --separator comma for two.",
    )


def _layout(lines: Sequence[Line], below: Sequence[Line], splitter: Splitter, options: ReadOptions) -> Layout:
    rows = _sample(below, splitter)
    usual = _usual_kinds(rows)
    check_cells(0, len(usual))
    readings = [row for row in rows if _fits(row, usual)] or [row for row in rows if row.kinds.startswith(usual)]
    if options.header is not None:
        return Layout(splitter, header_at(options.header, lines, rows, usual, splitter), usual, readings)
    header = find_header([row for row in rows if row.number < readings[0].number], usual, splitter)
    # A few numbers above the table, such as its settings, can look like its first rows.
    for count, (earlier, later) in enumerate(pairwise(readings[: min(_FEW + 1, (len(readings) + 1) // 2)]), 1):
        between = [row for row in rows if earlier.number < row.number < later.number and not is_comment(row.text)]
        is_set_apart = between and (header is None or later.number - earlier.number > len(between) + 1)
        if is_set_apart and (second := find_header(between, usual, splitter)):  # noqa: SIM102
            if second.is_plain and (header is None or second.cells != header.cells):
                return Layout(splitter, second, usual, readings[count:])
    if header is None:
        readings = [row for row in rows if row.number < readings[0].number and _nearly_fits(row, usual)] + readings
    return Layout(splitter, header, usual, readings)


def _sample(lines: Sequence[Line], splitter: Splitter) -> list[Row]:
    rows, values = [], 0
    for number, text in lines:
        cells = splitter.split(text)
        kinds = "".join(map(kind, cells))
        if kinds.strip(EMPTY):
            rows.append(Row(number, text, cells, kinds))
            values += 0 if is_comment(text) else sum(map(is_value, kinds))
        if values > _SAMPLE_CELLS and len(rows) > 50:
            break
    return rows


def _usual_kinds(rows: Sequence[Row]) -> str:
    """Rows count by their numbers squared, so that a few readings outweigh many lines of settings."""
    weights: Counter[str] = Counter()
    for row in rows:
        if not is_comment(row.text) and not row.cells[0].rstrip().endswith((":", "=")):
            weights[row.kinds.rstrip(EMPTY)] += sum(map(is_value, row.kinds)) ** 2 * (1 + is_value(row.kinds[0]))
    # Of equals the last is taken, as a header of numbers stands above its readings.
    usual = max(reversed(weights), key=lambda kinds: weights[kinds], default="")
    if not weights[usual]:
        raise no_readings()
    return usual


def _under_values(row: Row, usual: str) -> list[str]:
    return [own for own, other in zip(row.kinds, usual, strict=False) if is_value(other)]


def _fits(row: Row, usual: str) -> bool:
    kinds = _under_values(row, usual)
    return _nearly_fits(row, usual) and TEXT not in kinds and 2 * sum(map(is_value, kinds)) > len(kinds) - 1


def _nearly_fits(row: Row, usual: str) -> bool:
    kinds = _under_values(row, usual)
    is_wide_enough = len(row.cells) >= len(usual.rstrip(EMPTY + MISSING + TEXT))
    return is_wide_enough and not is_comment(row.text) and sum(map(is_value, kinds)) > kinds.count(TEXT)
