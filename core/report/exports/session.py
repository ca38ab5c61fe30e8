"""Writing a session's readings and results, in the format that the file's suffix names."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path

import msgspec

from core.errors import InputError
from core.files import written_whole
from core.report.content.readings import heading_of
from core.report.exports.contents import FORMAT_VERSION, Export, gather
from core.report.exports.sheets import Cell, Sheet, comment, write_csv, write_workbook
from core.report.targets import check_output, checked_suffix
from core.results import Result
from core.session.reader import Session
from core.table import Column

_WORKBOOK_ROWS = 1_048_575
_ROWS_AT_ONCE = 4096


def write_export(
    session: Path, output: Path, *, run: str | None = None, semicolons: bool = False, overwrite: bool = False
) -> None:
    suffix = checked_suffix(output, (".csv", ".xlsx", ".json"), overwrite=overwrite, semicolons=semicolons)
    export = gather(Session(session), run)
    with written_whole(output, overwrite=overwrite) as scratch:
        if suffix == ".csv":
            first, *marks = export.marks()
            comments = [first, *(comment(*each) for each in export.details), *marks]
            write_csv(_readings(export, "," if semicolons else "."), comments, scratch, semicolons=semicolons)
        elif suffix == ".xlsx":
            write_workbook(_workbook(export), scratch, simulated=export.table.simulated)
        else:
            scratch.write_bytes(msgspec.json.encode(_as_json(export)))


def write_original(session: Path, output: Path, *, overwrite: bool = False) -> None:
    """The file that was imported, byte for byte."""
    check_output(output, overwrite=overwrite)
    if (content := Session(session).document("original")) is None:
        raise InputError(f"{session} was not imported from a file.", "Leave out --original.")
    with written_whole(output, overwrite=overwrite) as scratch:
        scratch.write_bytes(content)


def _readings(export: Export, decimal_sign: str = ".") -> Sheet:
    columns = export.columns()

    def rows() -> Iterator[Sequence[Cell]]:
        for first in range(0, len(export.table), _ROWS_AT_ONCE):
            some = slice(first, first + _ROWS_AT_ONCE)
            yield from zip(*(_cells(each, some, decimal_sign) for each in columns), strict=True)

    return Sheet("readings", [heading_of(each) for each in columns], rows())


def _cells(column: Column, rows: slice, decimal_sign: str) -> Sequence[Cell]:
    """An uncertainty that differs from row to row is written in the cell."""
    if column.text is not None and not column.is_signal:
        return column.text[rows]
    values: list[float] = column.values[rows].tolist()
    if column.u is None or column.number is None:
        return values
    stated = zip(values, column.u[rows].tolist(), strict=True)
    return [f"{value!r}±{u!r}".replace(".", decimal_sign) if math.isfinite(value + u) else value for value, u in stated]


def _workbook(export: Export) -> list[Sheet]:
    if len(export.table) > _WORKBOOK_ROWS:
        cause = f"A workbook holds {_WORKBOOK_ROWS} rows, and the session has {len(export.table)}."
        raise InputError(cause, "Export it as .csv, or one run with --run.")
    found = [(analysis.method, result) for analysis in export.analyses for result in analysis.results]
    names = ("method", "run", "evaluation", "quantity", "unit")
    numbers = ("value", "u", "low (95 %)", "high (95 %)", "recommended", "marks", "handbook low", "handbook high")
    results = [(*_named(method, each), *_numbers(each), export.table.simulated) for method, each in found]
    budget = [
        (*_named(method, each), term.source, term.u, (term.u / each.estimate.u) ** 2 if each.estimate.u else None)
        for method, each in found
        for term in each.estimate.budget
    ]
    warnings = [("Warning", text) for analysis in export.analyses for text in analysis.warnings]
    return [
        _readings(export),
        Sheet("results", (*names, *numbers, "simulated"), results),
        Sheet("budget", (*names, "source", "u", "share of u²"), budget),
        Sheet("details", ("detail", "text"), [*export.details, *warnings, *((line,) for line in export.marks())]),
    ]


def _named(method: str, result: Result) -> tuple[str, ...]:
    return method, result.run, result.evaluation, result.quantity, result.unit


def _numbers(result: Result) -> tuple[Cell, ...]:
    estimate, entry = result.estimate, result.handbook
    handbook = (entry.low, entry.high) if entry else (None, None)
    marks = ", ".join(result.marks())
    return estimate.value, estimate.u, estimate.low, estimate.high, result.recommended, marks, *handbook


def _as_json(export: Export) -> dict[str, object]:
    """What is not a number is null."""
    columns = [
        {"name": each.name, "unit": each.unit, "values": each.values.tolist()}
        | ({"text": each.text} if each.text is not None else {})
        for each in export.columns()
    ]
    return {
        "format": FORMAT_VERSION,
        "title": export.title,
        "simulated": export.table.simulated,
        "details": [{"label": label, "text": text} for label, text in export.details],
        "parameters": dict(export.table.parameters),
        "gaps": [(float(start), float(end)) for start, end in export.table.gaps],
        "analyses": [each.as_json() for each in export.analyses],
        "columns": columns,
    }
