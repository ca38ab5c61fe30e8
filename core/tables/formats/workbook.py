"""xlsx, xls and ods. A damaged or hostile one can make the parser abort, so that runs in a process of its own."""

import re
import subprocess
import sys
import zipfile
from io import BytesIO

import msgspec
from msgspec.structs import replace

from core.errors import InputError
from core.tables.draft import Draft
from core.tables.formats.sheet_text import TOO_LARGE, Sheet
from core.tables.formats.sheets import choose_sheet
from core.tables.limits import LARGEST_UNPACKED, MIB, MOST_SHEET_CELLS, ZIP, check_lines
from core.tables.options import ReadOptions
from core.tables.text.delimited import read_delimited
from core.tables.text.marks import read_mark

_SAVE_AS_CSV = "Save the readings as CSV."


def read_workbook(content: bytes, options: ReadOptions, draft: Draft) -> None:
    kind, size = _checked_archive(content) if content.startswith(ZIP) else ("xls", 3 * len(content))
    draft.details["Format"] = f"{kind} workbook"
    sheets = {sheet.name: sheet for sheet in _sheets(content, size)}
    counts = {name: sheet.numbers * (options.sheet is not None or not sheet.hidden) for name, sheet in sheets.items()}
    details = sheets["details"].text.decode() if "details" in sheets else ""
    is_export = "# heatlab " in details or {"readings", "details"} <= {name.lower() for name in sheets}
    sheet = sheets[choose_sheet(counts, options.sheet or ("1" if is_export else None), "sheet", draft)]
    check_lines(sheet.text)
    read_delimited(sheet.text, options if sheet.is_one_column else replace(options, separator="tab"), draft)
    for line in details.splitlines():
        read_mark(line, draft)
    if not sheet.is_one_column:
        del draft.details["Separator"], draft.details["Decimal sign"]


def _damaged() -> InputError:
    return InputError(
        "The file is not a workbook that can be read: it is damaged, locked with a password, or far too large.",
        f"Open it in a spreadsheet. {_SAVE_AS_CSV}",
    )


def _checked_archive(content: bytes) -> tuple[str, int]:
    """Its kind and unpacked size. Unpacking it here, in pieces, shows that no part is larger than it claims to be."""
    try:
        with zipfile.ZipFile(BytesIO(content)) as archive:
            names = archive.namelist()
            if (size := sum(part.file_size for part in archive.infolist())) > LARGEST_UNPACKED:
                raise InputError(f"The workbook unpacks to more than {LARGEST_UNPACKED // MIB} MiB.", _SAVE_AS_CSV)
            if "content.xml" not in names and not any(name.startswith("xl/") for name in names):
                raise InputError("The file is a zip archive, but no workbook.", "Unpack it, and give the file inside.")
            for part in archive.infolist():
                with archive.open(part) as file:
                    while file.read(MIB):
                        pass
    except InputError:
        raise
    except Exception as error:  # zipfile and its decompressors have a dozen kinds between them
        raise _damaged() from error
    return "ods" if "content.xml" in names else "xlsx", size


def _sheets(content: bytes, size: int) -> list[Sheet]:
    """The parser's memory is capped in proportion to `size`, as it sets room aside for every empty cell."""
    command = [sys.executable, "-P", "-m", Sheet.__module__, str(768 * MIB + 8 * size)]
    try:
        done = subprocess.run(command, input=content, capture_output=True, timeout=60 + 2 * size / MIB)
    except subprocess.TimeoutExpired as error:
        raise _damaged() from error
    if done.returncode == TOO_LARGE or re.search(rb"(?i)memory|too many cells|exceed", done.stderr):
        raise InputError(
            f"The workbook spans too many cells: at most {MOST_SHEET_CELLS // 10**6} million are read, empty ones too.",
            "Delete any stray cell far from the table, or save the readings as CSV.",
        )
    if done.returncode:
        raise _damaged()
    return msgspec.msgpack.decode(done.stdout, type=list[Sheet])
