"""A class's results as a spreadsheet."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from core.evaluation.comparison import Comparison, Group
from core.files import written_whole
from core.report.document import SIMULATED
from core.report.exports.sheets import Cell, Sheet, write_csv, write_workbook
from core.report.targets import checked_suffix
from core.results import MEANING_OF_PLUS_MINUS, Result

_HEADER = (
    *("session", "student", "method", "run", "quantity", "unit", "textbook", "textbook u"),
    *("evaluation", "value", "u", "low (95 %)", "high (95 %)", "outlier", "read early", "marks", "simulated"),
)


def check_comparison_target(output: Path, *, semicolons: bool = False, overwrite: bool = False) -> str:
    return checked_suffix(output, (".csv", ".xlsx"), overwrite=overwrite, semicolons=semicolons)


def write_comparison(
    comparison: Comparison, output: Path, *, semicolons: bool = False, overwrite: bool = False
) -> None:
    suffix = check_comparison_target(output, semicolons=semicolons, overwrite=overwrite)
    results = Sheet("results", _HEADER, [row for group in comparison.groups for row in _rows(group)])
    simulated = any(group.simulated for group in comparison.groups)
    notes = [*([SIMULATED] if simulated else []), MEANING_OF_PLUS_MINUS, *comparison.warnings]
    notes += [f"{group.title}: {text}" for group in comparison.groups for text in group.notes]
    with written_whole(output, overwrite=overwrite) as scratch:
        if suffix == ".csv":
            write_csv(results, (), scratch, semicolons=semicolons)
        else:
            details = Sheet("details", ("note",), [(text,) for text in notes])
            write_workbook([results, details], scratch, simulated=simulated)


def _rows(group: Group) -> Iterator[Sequence[Cell]]:
    about = (group.method, group.sample, group.quantity, group.unit)
    for each in group.entries:
        textbook = (each.textbook.estimate.value, each.textbook.estimate.u) if each.textbook else (None, None)
        flags = (each.outlier, each.early, ", ".join(each.marks()), group.simulated)
        yield each.session, each.student, *about, *textbook, *_numbers(each.result), *flags
    for pooled in group.pooled:
        flags = (False, False, ", ".join(pooled.marks()), group.simulated)
        yield pooled.run, "", *about, None, None, *_numbers(pooled), *flags


def _numbers(result: Result) -> tuple[Cell, ...]:
    return result.evaluation, result.estimate.value, result.estimate.u, result.estimate.low, result.estimate.high
