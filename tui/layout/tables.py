"""A table of text in a given width."""

import re
from collections.abc import Sequence
from itertools import zip_longest

from tui.charset import shown
from tui.layout.lines import Line, cells, padded, wrap

_GAP = 2
_NUMBER = re.compile(r"[-+−(]*\d[-+−±/()\d.,:e% ]*(to [-+−\d.e]+)?|[-–]?")
_NARROWEST = 8


def natural_width(header: Sequence[str], rows: Sequence[Sequence[str]]) -> int:
    return sum(max(map(cells, column)) + _GAP for column in _columns(header, rows)) - _GAP


def table(header: Sequence[str], rows: Sequence[Sequence[str]], width: int, inks: Sequence[str] = ()) -> list[Line]:
    """Numbers stand right. To fit, headings wrap, then prose. `inks` are the rows'."""
    columns = _columns(header, rows)
    numeric = [all(_NUMBER.fullmatch(cell) for cell in column[1:]) for column in columns]
    widths = _fitted(columns, numeric, width)
    lines: list[Line] = []
    for row, ink in zip(zip(*columns, strict=True), ["bold", *inks, *[""] * len(rows)], strict=False):
        wrapped = [[cell] if cells(cell) <= room else wrap(cell, room) for cell, room in zip(row, widths, strict=True)]
        for pieces in zip_longest(*wrapped, fillvalue=""):
            placed = (padded(piece, widths[index], right=numeric[index]) for index, piece in enumerate(pieces))
            lines.append((((" " * _GAP).join(placed).rstrip(), ink),))
    return lines if any(header) else lines[1:]


def _columns(header: Sequence[str], rows: Sequence[Sequence[str]]) -> list[list[str]]:
    columns = zip_longest(header, *rows, fillvalue="")
    return [[shown(cell).replace("\n", " ") for cell in column] for column in columns]


def _fitted(columns: list[list[str]], numeric: list[bool], width: int) -> list[int]:
    """A word or a number is never split: rather the table is too wide."""
    widths = [max(1, *map(cells, column)) for column in columns]
    least = []
    for column, is_number in zip(columns, numeric, strict=True):
        unbroken = [*column[0].split(), *(column[1:] if is_number else " ".join(column[1:]).split())]
        least.append(max([1 if is_number else _NARROWEST, *map(cells, unbroken)]))
    for _ in range(sum(widths) + _GAP * (len(widths) - 1) - width):
        shrinkable = [index for index, room in enumerate(widths) if room > least[index]]
        if not shrinkable:
            break
        widths[max(shrinkable, key=lambda index: widths[index])] -= 1
    return widths
