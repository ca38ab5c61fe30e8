"""heatlab import: a logger's file as a session."""

from pathlib import Path
from typing import Annotated

import typer

from core.tables.options import AS_WRITTEN, ReadOptions
from tui.commands.reading_options import with_reading_flags


@with_reading_flags
def import_file(
    file: Annotated[str, typer.Argument(metavar="FILE", help="A logger's file, or - for standard input.")],
    session: Annotated[Path, typer.Option("--session", metavar="SESSION", help="The new .heatlab file.")],
    reading: ReadOptions = AS_WRITTEN,
) -> None:
    """Turn a logger's file into a session, which keeps its bytes."""
    from core.clock import SystemClock
    from core.evaluation.importing import import_content
    from core.session.writer import refuse_existing
    from core.tables.reading import read_content
    from tui.printing import say, warn

    refuse_existing(session)
    name = "standard input" if file == "-" else Path(file).name
    table = import_content(read_content(file), name, reading, session, SystemClock().wall())
    for warning in table.all_warnings():
        warn(warning)
    label = " simulated" if table.simulated else ""
    say(f"{len(table)}{label} rows of {len(table.columns)} columns are now in {session.resolve()}")
