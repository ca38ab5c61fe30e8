"""The rows of a table: which lines are readings, and why the others are not."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from core.arrays import Floats
from core.errors import InputError
from core.tables.draft import Draft, shown
from core.tables.limits import check_cells
from core.tables.names import words
from core.tables.text.columns import Gatherer
from core.tables.text.layout import Layout, no_readings
from core.tables.text.plain import plain_numbers
from core.tables.text.splitting import EMPTY, MISSING, TEXT, is_comment, is_value, kind, lines_of

_SUMMARY = re.compile(
    r"(grand )?(total|totals|sum|mean|average|avg|median|summe|gesamt|mittelwert|prumer|celkem|soucet|suma|razem|"
    r"srednia|moyenne|somme|promedio|media|st ?dev|std|standard deviation)"
)
_EXTREME = re.compile(r"(min|max)(imum)?|sd|count")
_MISFIT = "more or fewer cells than the other rows"


class Body:
    """Hands the cells of each row of readings to the columns' gatherers."""

    def __init__(self, layout: Layout, gatherers: Sequence[Gatherer], draft: Draft) -> None:
        self._layout, self._gatherers, self._draft = layout, gatherers, draft
        self._values = layout.value_columns
        self._narrowest = self._values[-1] + 1
        self._names = [cell.strip() for cell in layout.header.cells] if layout.header else []
        self._lines: list[NDArray[np.intp]] = []
        self._count = 0

    def add(self, first: int, block: bytes) -> None:
        if first >= self._layout.start and (rows := self._as_plain_numbers(block)) is not None:
            self._note_rows(np.arange(first, first + len(rows)))
            for index, gatherer in enumerate(self._gatherers):
                gatherer.add_numbers(rows[:, index])
            return
        lines = lines_of(block)[max(0, self._layout.start - first) :]
        numbers = np.arange(len(lines)) + max(first, self._layout.start)
        if not all(lines):
            filled = np.array([bool(line) for line in lines])
            self._draft.skip("empty", *numbers[~filled].tolist())
            numbers, lines = numbers[filled], [line for line in lines if line]
        if kept := self._readings(numbers.tolist(), lines):
            kept_numbers, cells = zip(*kept, strict=True)
            self._note_rows(np.array(kept_numbers))
            for gatherer, column in zip(self._gatherers, zip(*cells, strict=False), strict=False):
                gatherer.add(column, kept_numbers)

    def finish(self) -> None:
        misfits = self._draft.skipped.get((_MISFIT, True))
        if misfits and misfits.count > self._count:
            raise InputError(
                f"The rows do not have the same number of cells ({misfits}).",
                f"They were split at each {self._layout.splitter.name}; --separator changes that.",
            )
        if not self._count:
            raise no_readings()
        self._draft.lines = np.concatenate(self._lines)
        self._draft.fields = [gatherer.finish(self._layout.splitter.separator) for gatherer in self._gatherers]

    def _note_rows(self, numbers: NDArray[np.intp]) -> None:
        self._lines.append(numbers)
        self._count += len(numbers)
        check_cells(self._count, len(self._gatherers))

    def _as_plain_numbers(self, block: bytes) -> Floats | None:
        signs = {each.decimal for each in self._gatherers}
        if len(signs) > 1 or not all(each.takes_plain_numbers for each in self._gatherers):
            return None
        separator = self._layout.splitter.separator
        decimal = signs.pop() or ("," if separator != "," and b"," in block else ".")
        rows = plain_numbers(block, separator, decimal, len(self._gatherers))
        if rows is None or any(each.must_see(rows[:, index]) for index, each in enumerate(self._gatherers)):
            return None
        return rows

    def _readings(self, numbers: list[int], lines: list[str]) -> list[tuple[int, list[str]]]:
        width, probe = len(self._gatherers), self._values[0]
        rows = list(map(self._layout.splitter.split, lines))
        kept: list[tuple[int, list[str]]] = []
        for index, (number, line, cells) in enumerate(zip(numbers, lines, rows, strict=True)):
            if len(cells) == width and line[0].isdigit() and cells[probe][:1].isdigit():
                kept.append((number, cells))
            elif reason := self._why_no_reading(number, line, cells, has_rows=bool(kept or self._count)):
                self._draft.skip(reason[0], number, warn=reason[1])
            elif self._is_misfit(cells, rows[max(0, index - 1) : index + 2]):
                self._draft.skip(_MISFIT, number, warn=True)
            else:
                kept.append((number, cells + [""] * (width - len(cells))))
        return kept

    def _why_no_reading(self, number: int, line: str, cells: list[str], *, has_rows: bool) -> tuple[str, bool] | None:
        """The reason, and whether it deserves a warning."""
        filled = [text for cell in cells if (text := cell.strip())]
        if not filled:
            return "empty", False
        if is_comment(line) and not (line[0] == '"' and self._layout.usual[0] == TEXT and len(filled) > 1):
            return "a comment", False
        first = kind(filled[0])
        if first == TEXT and self._is_header_again(number, line, filled):
            return "the header again", False
        if first == TEXT and has_rows and self._is_summary(words(filled[0])):
            return "a total or a mean, not a reading", True
        if any(is_value(kind(cells[index])) for index in self._values if index < len(cells)):
            return None
        if all(kind(cell) == MISSING for cell in filled):
            return "no value in any cell", any(cell.strip("-=*. ") for cell in filled)
        if len(cells) >= self._narrowest and any(is_value(kind(cell)) for cell in cells[len(self._layout.usual) :]):
            return None
        return "text, not readings", has_rows or any(map(str.isdigit, line))

    def _is_summary(self, label: str) -> bool:
        return bool(_SUMMARY.fullmatch(label) or (self._layout.usual[0] != TEXT and _EXTREME.fullmatch(label)))

    def _is_header_again(self, number: int, line: str, filled: list[str]) -> bool:
        names = [name for name in self._names if name]
        if "".join(filled).replace(" ", "") == "".join(names).replace(" ", ""):
            return True
        if len(filled) > 1 and set(filled) & set(names) and not any(is_value(kind(cell)) for cell in filled):  # noqa: SIM102
            if len(filled) >= len(self._values) and not "".join(names).endswith("".join(filled)):
                raise InputError(
                    f"Line {number}, '{shown(line)}', begins a second table with other columns.",
                    f"Keep one table in a file, or give --header {number} to read from there on.",
                )
        return False

    def _is_misfit(self, cells: list[str], neighbours: list[list[str]]) -> bool:
        """Whether cells may have slipped into the wrong columns, as when a serial line loses some bytes."""
        if len(cells) >= self._narrowest:
            return any(kind(cell) not in (EMPTY, MISSING, TEXT) for cell in cells[len(self._gatherers) :])
        ends_early = sum(len(each) == len(cells) for each in neighbours) > 1
        return self._layout.splitter.separator == " " or not ends_early
