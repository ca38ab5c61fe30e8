"""Any logger's file as a table."""

import csv
import re
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from core.errors import InputError
from core.table import Column, Table
from core.tables.options import AS_WRITTEN, ReadOptions

__all__ = ["ReadOptions", "Reading", "read_bytes", "read_content", "read_file"]


@dataclass(frozen=True)
class Reading:
    """A table, and how its file was understood, as pairs of a label and a text."""

    table: Table
    details: tuple[tuple[str, str], ...] = ()


def read_content(path: Path | str) -> bytes:
    """The bytes of a file or pipe, or of standard input for "-"."""
    try:
        return sys.stdin.buffer.read() if str(path) == "-" else Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.", "Check the name.") from error


def read_file(path: Path | str, options: ReadOptions = AS_WRITTEN) -> Reading:
    return read_bytes(read_content(path), str(path), options)


def read_bytes(content: bytes, name: str, options: ReadOptions = AS_WRITTEN) -> Reading:
    header, *rows = csv.reader(line for line in content.decode().splitlines() if line and line[0] != "#")
    columns = []
    for number, (title, cells) in enumerate(zip(header, zip(*rows, strict=True), strict=True), 1):
        label, unit = match.groups() if (match := re.fullmatch(r"(.*) \((.*)\)", title)) else (title, "")
        values = np.array([float(cell) if re.fullmatch(r"[-+\d.eE]+", cell) else np.nan for cell in cells])
        text = cells if label in ("run", "sample") else None
        columns.append(Column(label, values, unit, text, number=number, is_signal=not text and label != "time"))
    table = Table(tuple(columns))
    clock = table.select(options.time) if options.time else table.find("time")
    time = np.arange(len(rows)) * float(options.interval) if options.interval else clock.values if clock else None
    return Reading(Table(table.columns, time), (("File", name),))
