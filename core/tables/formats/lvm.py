"""LabVIEW's measurement text: a header for the file, and one for each segment of rows."""

import re
from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace

from core.arrays import Floats
from core.errors import InputError
from core.tables.draft import Draft, Field
from core.tables.headings import as_unit, name_and_unit
from core.tables.options import ReadOptions
from core.tables.text.delimited import read_delimited
from core.tables.text.layout import no_readings
from core.tables.text.numbers import read_number
from core.tables.text.stamps import read_stamp
from core.tables.timing.dates import with_dates

SIGNATURE = b"LabVIEW Measurement"

_SEGMENT = re.compile(
    rb"^(?:(?:Notes|Test_\w+|UUT_\S+)[\t,].*\n){0,12}Channels[\t,].*\n(?:.*\n){0,40}?\*\*\*End_of_Header\*\*\*.*\n"
    rb"(?:X_Value[\t,].*\n)?",
    re.MULTILINE,
)
_SPECIAL = re.compile(rb"^\*\*\*Start_Special\*\*\*.*\n(?:.*\n){0,1000}?\*\*\*End_Special\*\*\*.*\n", re.MULTILINE)


@dataclass
class _Segment:
    last_line: int
    # The cells after each key, so that index 0 belongs to the file's second column.
    rows: dict[str, list[str]]

    def cell(self, key: str, column: int = 2) -> str:
        cells = self.rows.get(key, [])
        return cells[column - 2].strip() if 0 <= column - 2 < len(cells) else ""

    def number(self, key: str, column: int = 2) -> float:
        cell = self.cell(key, column)
        number = read_number(cell, "," if "," in cell else ".")
        return number.value if number else np.nan


def read_lvm(text: bytes, options: ReadOptions, draft: Draft) -> None:
    separator = "," if text.startswith(SIGNATURE + b",") else "\t"
    text, segments = _without_segment_headers(_SPECIAL.sub(_blank, text), separator)
    names = re.search(rb"^X_Value[\t,]", text, re.MULTILINE)
    stated = re.search(rb"^Decimal_Separator[\t,]([.,])", text[:4096], re.MULTILINE)
    decimal = options.decimal or (stated and ("comma" if stated[1] == b"," else "point"))
    header = options.header or (names and text.count(b"\n", 0, names.start()) + 1)
    if not header:
        raise no_readings()
    read_delimited(text, replace(options, separator=separator, decimal=decimal, header=header), draft)
    draft.skipped = {key: tally for key, tally in draft.skipped.items() if key[1]}
    draft.details["Format"] = f"LabVIEW .lvm, {len(segments)} segment{'s' * (len(segments) != 1)}"
    if not segments:
        return
    for field in draft.fields[1:]:
        label = segments[0].cell("Y_Unit_Label", field.number)
        field.unit = field.unit or as_unit(label) or name_and_unit(label)[1] or label * (" " not in label)
    if segments[0].cell("X_Dimension") not in ("", "Time"):
        for field in draft.fields:
            field.name = segments[0].cell("X_Dimension") if field.name == "X_Value" else field.name
    elif options.interval is None:
        _set_times(segments, draft)


def _blank(match: re.Match[bytes]) -> bytes:
    return b"\n" * match[0].count(b"\n")


def _without_segment_headers(text: bytes, separator: str) -> tuple[bytes, list[_Segment]]:
    """Lines keep their numbers, and the first line of names stays."""
    segments: list[_Segment] = []
    pieces, position, line = [], 0, 0
    for match in _SEGMENT.finditer(text):
        line += text.count(b"\n", position, match.end())
        rows = [each.split(separator) for each in match[0].decode(errors="replace").splitlines()]
        segments.append(_Segment(line, {cells[0]: cells[1:] for cells in rows}))
        first = segments[0].rows.get("X_Value")
        if segments[-1].rows.get("X_Value", first) != first:
            raise InputError(f"Line {line} begins a segment with other channels.", "Keep one kind in a file.")
        pieces += [text[position : match.start()], match[0] if len(segments) == 1 else _blank(match)]
        position = match.end()
    return b"".join([*pieces, text[position:]]), segments


def _set_times(segments: list[_Segment], draft: Draft) -> None:
    starts = np.searchsorted(draft.lines, [each.last_line for each in segments], side="right")
    ends = [*starts[1:], len(draft.lines)]
    parts = [(each, slice(start, end)) for each, start, end in zip(segments, starts, ends, strict=True) if end > start]
    for field in [each for each in draft.fields if each.name == "X_Value"]:
        if not field.is_numeric:
            _fill_from_headers(field, parts, draft)
        field.unit, field.is_signal, field.text = "s", False, None
        _join(field.values, parts, draft)


def _fill_from_headers(field: Field, parts: list[tuple[_Segment, slice]], draft: Draft) -> None:
    for segment, rows in parts:
        steps = np.arange(rows.stop - rows.start) * segment.number("Delta_X")
        field.values[rows] = np.nan_to_num(segment.number("X0")) + steps
    for segment, rows in parts[:1]:
        step = segment.number("Delta_X")
        if step == 1 and segment.number("Samples") == 1 < rows.stop - rows.start:
            draft.warnings.append(
                "The file's 1 s a row is what LabVIEW writes when it does not know the rate. --interval changes that."
            )
        for each in draft.fields[2:]:
            if abs((own := segment.number("Delta_X", each.number)) - step) > 1e-6 * step:
                each.problem = InputError(
                    f"The rows of {each.title} are {own:g} s apart, those of the first channel {step:g} s.",
                    f"Give --interval {own:g} to use it.",
                )


def _join(seconds: Floats, parts: list[tuple[_Segment, slice]], draft: Draft) -> None:
    """Where each segment's time starts again, its header's date and time say when it began."""
    if all(seconds[rows.start] > seconds[rows.start - 1] for _, rows in parts[1:]):
        return
    stamps = [read_stamp(f"{each.cell('Date')} {each.cell('Time')}") for each, _ in parts]
    if len(found := [stamp for stamp in stamps if stamp and np.isfinite(stamp.date)]) == len(parts):
        clock, dates, _ = np.array(found, float).T
        began, _ = with_dates(clock, dates, "ymd", draft)
        for (_, rows), offset in zip(parts, began - began[0] + seconds[0], strict=True):
            seconds[rows] += offset - seconds[rows.start]
