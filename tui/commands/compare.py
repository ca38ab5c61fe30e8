"""heatlab compare: a class's results together."""

import glob
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tui.commands.export import Semicolons
from tui.commands.report import Force

if TYPE_CHECKING:
    from core.evaluation.comparison import Group


def compare(
    sessions: Annotated[list[Path], typer.Argument(metavar="SESSION...", help="Sessions, or folders of them.")],
    output: Annotated[Path | None, typer.Option("--output", metavar="FILE", help="Ends in .csv or .xlsx.")] = None,
    semicolons: Semicolons = False,
    force: Force = False,
) -> None:
    """Put a class's results in one table and plot, and pool the runs on each sample."""
    from core.evaluation.comparison import compare_sessions
    from core.report.exports.comparison import check_comparison_target, write_comparison
    from core.results import MEANING_OF_PLUS_MINUS
    from tui.printing import say, warn

    if output:
        check_comparison_target(output, semicolons=semicolons, overwrite=force)
    comparison = compare_sessions([path for given in sessions for path in _expanded(given)])
    for group in comparison.groups:
        _print_group(group)
    say(MEANING_OF_PLUS_MINUS)
    for warning in comparison.warnings:
        warn(warning)
    if output:
        write_comparison(comparison, output, semicolons=semicolons, overwrite=force)
        say(f"The table is {output.resolve()}")


def _expanded(given: Path) -> list[Path]:
    """Windows' shells leave *.heatlab to the program."""
    from core.session.store import SUFFIX

    if given.is_dir():
        return sorted(given.glob(f"*{SUFFIX}"))
    return [given] if given.exists() else sorted(map(Path, glob.glob(str(given)))) or [given]  # noqa: PTH207


def _print_group(group: "Group") -> None:
    from core.rounding import display_unit, in_display_unit, significant
    from tui.layout.lines import paragraph
    from tui.layout.results import bare
    from tui.printing import output_width, print_figure, print_lines, print_table, say

    unit = display_unit(group.unit)
    rows = [
        (str(place), each.session, each.student, bare(each.textbook) if each.textbook else "", bare(each.result))
        for place, each in enumerate(group.entries, 1)
    ]
    marks = [", ".join(each.marks()) for each in group.entries] + [
        ", ".join([each.evaluation, *each.marks()]) for each in group.pooled
    ]
    rows += [("", each.run, "", "", bare(each)) for each in group.pooled]
    print_lines(paragraph(group.title + (f" in {unit}" if unit else ""), output_width(), "bold"))
    header = ("", "session", "student", "textbook", "recommended", "")
    print_table(header, [(*row, text) for row, text in zip(rows, marks, strict=True)])
    if len(group.entries) > 1:
        middle = f"The median is {significant(in_display_unit(group.median, group.unit))} {unit}".strip()
        print_lines(paragraph(" ".join([f"{middle}.", *group.notes]), output_width()))
        print_figure(group.figure())
    say()
