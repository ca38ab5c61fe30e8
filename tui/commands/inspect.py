"""heatlab inspect: how a file was understood."""

from typing import Annotated

import typer

from core.tables.options import AS_WRITTEN, ReadOptions
from tui.commands.reading_options import with_reading_flags


@with_reading_flags
def inspect(file: Annotated[str, typer.Argument(metavar="FILE")], reading: ReadOptions = AS_WRITTEN) -> None:
    """Show how a file is understood, with a preview plot."""
    from core.tables.reading import read_file

    for column in read_file(file, reading).table.columns:
        typer.echo(f"{column.number} {column.name} {column.unit}")
