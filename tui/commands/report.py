"""heatlab report: a session as a report to hand in."""

from pathlib import Path
from typing import Annotated

import typer

Force = Annotated[bool, typer.Option("--force", help="Replace the output file if it exists.")]


def report(
    session: Annotated[Path, typer.Argument(metavar="SESSION", help="A .heatlab file.")],
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", metavar="FILE", help="Ends in .html, .md or .pdf. Left out: HTML, beside the session."
        ),
    ] = None,
    force: Force = False,
) -> None:
    """Write a session's report as HTML, Markdown or PDF."""
    from core.report.writing import write_report
    from tui.printing import say

    target = output or session.parent / f"{session.stem}.html"
    write_report(session, target, overwrite=force)
    say(f"The report is {target.resolve()}")
