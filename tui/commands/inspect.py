"""heatlab inspect: how a file was understood."""

from typing import TYPE_CHECKING, Annotated

import msgspec
import typer

from core.tables.options import AS_WRITTEN, ReadOptions
from tui import printing
from tui.commands.reading_options import with_reading_flags

if TYPE_CHECKING:
    from core.tables.summary import ColumnSummary, Summary


@with_reading_flags
def inspect(
    file: Annotated[str, typer.Argument(metavar="FILE", help="A logger's file, a session, or - for standard input.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON and nothing else.")] = False,
    ascii_only: Annotated[bool, typer.Option("--ascii", help="Use 7-bit characters only.")] = False,
    reading: ReadOptions = AS_WRITTEN,
) -> None:
    """Show how a file is understood: its columns, units and time, with a preview plot."""
    from core.tables.preview import preview
    from core.tables.reading import read_file
    from core.tables.summary import summarise

    printing.use_ascii(ascii_only)
    read = read_file(file, reading)
    summary = summarise(read)
    if as_json:
        printing.print_json(msgspec.to_builtins(summary))
        return
    for label, text in _facts(summary):
        printing.say(f"{label:<14}{text}")
    printing.say()
    printing.print_table(("No.", "Name", "Unit", "Readings", "From", "To", "Use"), map(_row, summary.columns))
    if figure := preview(read.table):
        printing.say()
        printing.print_figure(figure)
    for warning in summary.warnings:
        printing.warn(warning)


def _facts(summary: "Summary") -> list[tuple[str, str]]:
    rows = str(summary.rows)
    if time := summary.time:
        rows += f", from {time.start:g} to {time.end:g} s, usually {time.step:.4g} s apart"
    facts = [*summary.details.items(), ("Rows", rows)]
    if summary.parameters:
        facts.append(("Parameters", "; ".join(f"{name}={text}" for name, text in summary.parameters.items())))
    return facts + [("Simulated", "yes: these are not measurements")] * summary.simulated


def _row(column: "ColumnSummary") -> tuple[str, ...]:
    low, high = ("" if end is None else f"{end:g}" for end in (column.min, column.max))
    return str(column.number), column.name, column.unit, str(column.readings), low, high, "signal" * column.signal
