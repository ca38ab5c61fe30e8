"""How much is read, and the refusal of more."""

import sys
from io import BytesIO
from os import fstat
from pathlib import Path
from typing import BinaryIO

from core.errors import InputError

MIB = 1 << 20
LARGEST_FILE = 512 * MIB
LARGEST_UNPACKED = 1024 * MIB
LONGEST_LINE = 100_000  # bytes
MOST_COLUMNS = 1000
MOST_CELLS = 100_000_000
MOST_SHEET_CELLS = 25_000_000

ZIP, OLD_EXCEL, TDMS, SQLITE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"TDSm", b"SQLite format 3\x00"
SPLIT_IT = "Split it, or log less often."


def read_content(path: Path | str) -> bytes:
    """The bytes of a file or pipe, or of standard input for "-"."""
    if str(path) == "-":
        if sys.stdin is None:
            raise InputError("There is no standard input.", "Give the name of a file.")
        return _within_limits(sys.stdin.buffer, "Standard input")
    try:
        if Path(path).is_dir():
            raise InputError(f"{path} is a folder.", "Give the name of a file.")
        with Path(path).open("rb") as file:
            return _within_limits(file, str(path))
    except FileNotFoundError as error:
        raise InputError(f"The file {path} does not exist.", "Check its name and folder.") from error
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"{path} cannot be read: {reason}.", "Close any program that holds it.") from error


def check_size(size: int, name: str) -> None:
    if size > LARGEST_FILE:
        raise InputError(f"{name} is larger than {LARGEST_FILE // MIB} MiB, the most that is read.", SPLIT_IT)


def check_cells(rows: int, columns: int) -> None:
    if columns > MOST_COLUMNS:
        raise InputError(
            f"The table has {columns} columns; at most {MOST_COLUMNS} are read.",
            "Put each sensor in a column, and each moment in a row.",
        )
    if rows * columns > MOST_CELLS:
        raise InputError(f"The table has more than {MOST_CELLS // 10**6} million cells.", SPLIT_IT)


def check_lines(text: bytes) -> None:
    start = 0
    while len(text) - start > LONGEST_LINE:
        if (end := text.rfind(b"\n", start, start + LONGEST_LINE + 1)) < 0:
            raise _endless(text.count(b"\n", 0, start) + 1)
        start = end + 1


def _endless(line: int) -> InputError:
    return InputError(
        f"Line {line} is longer than {LONGEST_LINE // 1000} kB.", "Give a table with one row of readings a line."
    )


def _within_limits(stream: BinaryIO, name: str) -> bytes:
    try:
        size = fstat(stream.fileno()).st_size
    except OSError:
        size = 0
    check_size(size, name)
    if size:
        return stream.read(size)
    # A pipe has no size, and may have no end.
    content = BytesIO()
    chunk = stream.read(MIB)
    has_lines = not chunk.startswith((ZIP, OLD_EXCEL, TDMS, SQLITE))
    while chunk:
        if has_lines and len(chunk) == MIB and b"\n" not in chunk and b"\r" not in chunk:
            raise _endless(content.getvalue().count(b"\n") + 1)
        content.write(chunk)
        check_size(content.tell(), name)
        chunk = stream.read(MIB)
    return content.getvalue()
