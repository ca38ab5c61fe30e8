"""Any logger's file as a table. What kind of file it is follows from its content, never from its name."""

import math
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import msgspec
import numpy as np

from core.errors import InputError, suggest
from core.table import Table
from core.tables.draft import Draft
from core.tables.finishing import finish
from core.tables.formats import labelled, lvm
from core.tables.headings import as_unit
from core.tables.limits import OLD_EXCEL, SQLITE, TDMS, ZIP, check_size, read_content
from core.tables.options import AS_WRITTEN, DECIMAL_SIGNS, ReadOptions
from core.tables.text.decoding import as_utf8
from core.tables.text.delimited import read_delimited
from core.tables.text.unwrapping import unwrapped
from core.tables.timing.dates import ORDERS
from core.units import compatible

__all__ = ["ReadOptions", "Reading", "read_bytes", "read_content", "read_file", "read_table"]

_OTHER_KINDS = {
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x1f\x8b": "packed with gzip",
    b"\x89HDF": "in HDF5",
    b"MATLAB ": "in MATLAB's format",
    b"<?xml": "XML",
    b"<!DOCTYPE": "a web page",
    b"<html": "a web page",
}


@dataclass(frozen=True)
class Reading:
    """A table, and how its file was understood, as pairs of a label and a text."""

    table: Table
    details: tuple[tuple[str, str], ...] = ()


def read_table(path: Path | str, **options: str | float | Sequence[str] | None) -> Table:
    """Any file that `heatlab inspect` reads. The options are its flags, as in time=2 or date_order="dmy"."""
    known = ReadOptions.__struct_fields__
    if unknown := next((name for name in options if name not in known), None):
        raise InputError(f"There is no option '{unknown}'.", suggest(unknown, known))
    given = {name: value for name, value in options.items() if value is not None}
    given |= {name: str(given[name]) for name in ("time", "sheet") if name in given}
    given |= {"unit": [unit]} if isinstance(unit := given.get("unit"), str) else {}
    try:
        chosen = msgspec.convert(given, ReadOptions, strict=False)
    except msgspec.ValidationError as error:
        raise InputError(f"An option has the wrong kind of value: {error}.", "Write it as for its flag.") from error
    return read_file(path, chosen).table


def read_file(path: Path | str, options: ReadOptions = AS_WRITTEN) -> Reading:
    """Read a file, a pipe, a session, or standard input for "-". Raises InputError for one that cannot be read."""
    if str(path) != "-" and _is_session(Path(path)):
        return _read_session(Path(path), _checked(options))
    return read_bytes(read_content(path), "Standard input" if str(path) == "-" else str(path), options)


def read_bytes(content: bytes, name: str, options: ReadOptions = AS_WRITTEN) -> Reading:
    """As `read_file`. The name is only for messages."""
    options = _checked(options)
    check_size(len(content), name)
    if not content or content.isspace():
        raise InputError(f"{name} is empty.", "Check that the logger has written to it.")
    if other := next((kind for start, kind in _OTHER_KINDS.items() if content.startswith(start)), None):
        raise InputError(f"{name} is {other}, not a table.", "Give the readings as CSV, text or a workbook.")
    if content.startswith(SQLITE):
        with tempfile.TemporaryDirectory() as folder:
            (copy := Path(folder, "piped.heatlab")).write_bytes(content)
            return _read_session(copy, options)
    draft = Draft(details={"Format": "text"})
    with np.errstate(all="ignore"):  # 1e308 in a cell is the file's fault, and is reported as such
        _fill(draft, content, options)
        table = finish(draft, options)
    return Reading(table, tuple(draft.details.items()))


def _fill(draft: Draft, content: bytes, options: ReadOptions) -> None:
    if content.startswith((ZIP, OLD_EXCEL)):
        from core.tables.formats.workbook import read_workbook

        return read_workbook(content, options, draft)
    if content.startswith(TDMS):
        from core.tables.formats.tdms import read_tdms

        return read_tdms(content, options, draft)
    text = unwrapped(as_utf8(content, options.encoding, draft))
    if text.startswith(lvm.SIGNATURE):
        return lvm.read_lvm(text, options, draft)
    if not options.separator and options.header is None and (labels := labelled.find_labels(text)):
        return labelled.read_labelled(text, labels, options, draft)
    return read_delimited(text, options, draft)


def _checked(options: ReadOptions) -> ReadOptions:
    decimal = next((name for name, sign in DECIMAL_SIGNS.items() if options.decimal in (name, sign)), None)
    order = options.date_order and options.date_order.lower()
    if options.decimal is not None and not decimal:
        raise InputError(f"--decimal cannot be '{options.decimal}'.", "Use point or comma.")
    if order is not None and order not in ORDERS:
        raise InputError(f"--date-order cannot be '{options.date_order}'.", "Use dmy, mdy or ymd.")
    if options.time_unit is not None and not compatible(as_unit(options.time_unit) or "", "s"):
        raise InputError(f"--time-unit cannot be '{options.time_unit}'.", "Use us, ms, s, min, h or d.")
    if options.interval is not None and not (math.isfinite(options.interval) and 0 < options.interval < 1e9):
        raise InputError(f"--interval cannot be {options.interval:g}.", "Give the seconds from one row to the next.")
    if options.interval is not None and options.time:
        raise InputError("--time and --interval both give the time.", "Use one of them.")
    if options.header is not None and options.header < 0:
        raise InputError("--header cannot be negative.", "Give the number of a line, or 0 for none.")
    return msgspec.structs.replace(options, decimal=decimal, date_order=order)


def _is_session(path: Path) -> bool:
    """Only a regular file is looked into, as what is taken from a pipe is gone. Its faults are reported on reading."""
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            return file.read(len(SQLITE)) == SQLITE
    except (OSError, ValueError):
        return False


def _read_session(path: Path, options: ReadOptions) -> Reading:
    from core.session.reader import Session

    session = Session(path)
    if session.rig is not None:
        return _recorded(session.table(), options)
    original = session.document("original") or b""
    try:
        stored = msgspec.json.decode(session.document("read-options") or b"{}", type=ReadOptions)
    except msgspec.DecodeError as error:
        raise InputError(f"The session {path} is damaged.", "Import its file again.") from error
    if original.startswith(SQLITE):
        raise InputError(f"The session {path} holds another session.", "Use that one itself.")
    given = {name: value for name, value in msgspec.structs.asdict(options).items() if value is not None}
    overruled = {"time": None, "interval": None} if options.time or options.interval else {}
    name = session.about.original or "The imported file"
    reading = read_bytes(original, name, msgspec.structs.replace(stored, **overruled | given))
    return Reading(reading.table, (("Imported from", name), *reading.details))


def _recorded(table: Table, options: ReadOptions) -> Reading:
    if options != AS_WRITTEN:
        table = replace(table, warnings=("A session has its own time and units, so the reading flags were not used.",))
    return Reading(table, (("Format", "heatlab session"), ("Time", "as recorded")))
