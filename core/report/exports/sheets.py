"""Tables of cells, written as CSV or as a workbook. Text stays text: nothing becomes a formula."""

import csv
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from core.errors import HeatlabError
from core.text import one_line, printable

Cell = str | float | bool | None

# A spreadsheet splits a comment line into cells as it does any other.
_FORMULA_IN_COMMENT = re.compile(r"([,;])(?=\s*(?:[=+@]|-(?![\d.]+(?:[\s,;]|$))))")
_LONGEST_TEXT = 32767


@dataclass(frozen=True)
class Sheet:
    name: str
    header: Sequence[str]
    rows: Iterable[Sequence[Cell]]


def write_csv(sheet: Sheet, comments: Iterable[str], path: Path, *, semicolons: bool) -> None:
    """Numbers keep every digit. The mark at the start is what makes Excel read UTF-8."""

    def written(cell: Cell) -> str:
        if isinstance(cell, float):
            return "" if not math.isfinite(cell) else repr(cell).replace(".", ",") if semicolons else repr(cell)
        if isinstance(cell, str):
            return "'" + one_line(cell) if re.match(r"'*[=+\-@]", one_line(cell)) else one_line(cell)
        return "" if cell is None else "yes" if cell is True else "no" if cell is False else str(cell)

    with path.open("w", encoding="utf-8-sig", newline="") as file:
        file.writelines(_FORMULA_IN_COMMENT.sub(r"\1'", line) + "\n" for line in comments)
        writer = csv.writer(file, delimiter=";" if semicolons else ",", lineterminator="\n")
        writer.writerow(map(written, sheet.header))
        writer.writerows(map(written, row) for row in sheet.rows)


def comment(label: str, text: str) -> str:
    """A quotation mark could open a cell that swallows the lines below."""
    return one_line(f"# {label}: {text}").replace('"', "”")


def write_workbook(sheets: Iterable[Sheet], path: Path, *, simulated: bool) -> None:
    import xlsxwriter

    book = xlsxwriter.Workbook(str(path), {"constant_memory": True, "use_zip64": True})
    bold = book.add_format({"bold": True})
    for sheet in sheets:
        page = book.add_worksheet(sheet.name)
        page.freeze_panes(1, 0)
        page.set_header("&CSimulated data" if simulated else "")
        for column, title in enumerate(sheet.header):
            page.set_column(column, column, max(14, len(title) + 2) if len(sheet.header) > 2 else 44)
            page.write_string(0, column, printable(title), bold)
        for row, cells in enumerate(sheet.rows, 1):
            for column, cell in enumerate(cells):
                _put(page, row, column, cell)
    try:
        book.close()
    except xlsxwriter.exceptions.XlsxFileError as error:
        raise HeatlabError(f"The workbook could not be written: {error}.", "Check the folder and its room.") from error


def _put(page: Any, row: int, column: int, cell: Cell) -> None:
    if isinstance(cell, bool):
        page.write_boolean(row, column, cell)
    elif isinstance(cell, str) and cell:
        text = printable(cell)[: _LONGEST_TEXT - 1]
        # XlsxWriter takes text between these tags for its own XML.
        page.write_string(row, column, f"{text} " if text.startswith("<r>") and text.endswith("</r>") else text)
    elif isinstance(cell, float | int) and math.isfinite(cell):
        page.write_number(row, column, cell)
