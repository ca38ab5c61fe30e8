"""A program that takes a workbook on standard input, and writes each sheet as text with tabs between its cells.

Its one argument is the most memory that it may use, in bytes.
"""

import re
import sys
from contextlib import suppress
from datetime import datetime, time, timedelta
from io import BytesIO
from typing import Any

import msgspec

from core.tables.limits import MOST_SHEET_CELLS

TOO_LARGE = 3  # the exit status

_BREAKS = str.maketrans("\t\r\n", "   ")
_LIKE_THOUSANDS = re.compile(r"-?\d{1,3}\.\d{3}")


class Sheet(msgspec.Struct):
    name: str
    hidden: bool
    text: bytes
    numbers: int
    # As when a CSV file was opened with the wrong separator, and each line went into one cell.
    is_one_column: bool


def _cell(value: object) -> str:
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        return f"{text}0" if _LIKE_THOUSANDS.fullmatch(text) else text
    if isinstance(value, bool):
        return str(int(value))
    if isinstance(value, timedelta):
        minutes, seconds = divmod(abs(value).total_seconds(), 60)
        return f"{'-' * (value < timedelta(0))}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    if isinstance(value, datetime | time):
        return value.isoformat()
    return str(value).translate(_BREAKS)


def _sheet(sheet: Any, *, hidden: bool) -> Sheet:
    """Rows and columns keep their numbers, however far from A1 the table begins."""
    lines, numbers = [], 0
    is_one_column = sheet.width == 1
    indent = "" if is_one_column or not sheet.start else "\t" * sheet.start[1]
    for row in sheet.iter_rows() if sheet.start else ():
        cells = [_cell(value) for value in row]
        numbers += sum(cell[-1:].isdigit() and not cell[0].isalpha() for cell in cells) or (
            is_one_column and cells[0][-1:].isdigit()
        )
        if not is_one_column:
            cells = ['"{}"'.format(cell.replace('"', '""')) if '"' in cell else cell for cell in cells]
        lines.append(f"{indent}{chr(9).join(cells)}\n".encode(errors="replace"))
    return Sheet(sheet.name, hidden, b"".join(lines), numbers, is_one_column)


def _limit_memory(most: int) -> None:
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (most, most))
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def main() -> None:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    _limit_memory(int(sys.argv[1]))
    workbook = CalamineWorkbook.from_filelike(BytesIO(sys.stdin.buffer.read()))
    sheets, cells = [], 0
    for about in workbook.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = workbook.get_sheet_by_name(about.name)
            cells += (sheet.end[0] + 1) * (sheet.end[1] + 1) if sheet.end else 0
            if cells > MOST_SHEET_CELLS:
                sys.exit(TOO_LARGE)
            sheets.append(_sheet(sheet, hidden=about.visible != SheetVisibleEnum.Visible))
    sys.stdout.buffer.write(msgspec.msgpack.encode(sheets))


if __name__ == "__main__":
    main()
