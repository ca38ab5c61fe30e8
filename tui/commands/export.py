"""heatlab export: a session for a spreadsheet or a script."""

from pathlib import Path
from typing import Annotated

import typer

from core.errors import InputError
from tui.commands.report import Force

Semicolons = Annotated[bool, typer.Option("--semicolons", help="CSV with semicolons and decimal commas.")]


def export(
    session: Annotated[Path, typer.Argument(metavar="SESSION", help="A .heatlab file.")],
    output: Annotated[Path, typer.Option("--output", metavar="FILE", help="Ends in .csv, .xlsx or .json.")],
    semicolons: Semicolons = False,
    run: Annotated[str | None, typer.Option("--run", metavar="NAME", help="Only this run of an exercise.")] = None,
    original: Annotated[bool, typer.Option("--original", help="The file that was imported, byte for byte.")] = False,
    force: Force = False,
) -> None:
    """Write a session's readings and results as CSV, a workbook or JSON."""
    from core.report.exports.session import write_export, write_original
    from tui.printing import say

    if not original:
        write_export(session, output, run=run, semicolons=semicolons, overwrite=force)
    elif semicolons or run is not None:
        raise InputError("--original gives the file back unchanged.", "Leave out --semicolons and --run.")
    else:
        write_original(session, output, overwrite=force)
    say(f"The export is {output.resolve()}")
