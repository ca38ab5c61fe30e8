"""heatlab compare: a class's results together."""

import glob
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tui.commands import flags
from tui.commands.export import Semicolons
from tui.commands.report import Force

if TYPE_CHECKING:
    from core.evaluation.comparison import Group
    from core.results import Result


def compare(
    sessions: Annotated[list[Path], typer.Argument(metavar="SESSION...", help="Sessions, or folders of them.")],
    output: Annotated[Path | None, typer.Option("--output", metavar="FILE", help="Ends in .csv or .xlsx.")] = None,
    semicolons: Semicolons = False,
    force: Force = False,
    ascii: flags.Ascii = False,
) -> None:
    """Put a class's results in one table and plot, and pool the runs on each sample."""
    from core.evaluation.comparison import compare_sessions
    from core.report.exports.comparison import check_comparison_target, write_comparison
    from core.results import MEANING_OF_PLUS_MINUS
    from tui.layout.lines import paragraph
    from tui.printing import output_width, print_lines, say, use_ascii, warn

    use_ascii(ascii)
    if output:
        check_comparison_target(output, semicolons=semicolons, overwrite=force)
    comparison = compare_sessions([path for given in sessions for path in _expanded(given)])
    for group in comparison.groups:
        _print_group(group)
    print_lines(paragraph(MEANING_OF_PLUS_MINUS, output_width()))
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
    from tui.printing import output_width, print_lines, print_table, say

    unit = display_unit(group.unit)
    rows = [
        (each.session, each.student, bare(each.textbook) if each.textbook else "", bare(each.result), each.marks())
        for each in group.entries
    ]
    rows += [(each.run, "", "", bare(each), (each.evaluation, *each.marks())) for each in group.pooled]
    cells = [("session", "student", "textbook", "recommended", ""), *((*row[:4], ", ".join(row[4])) for row in rows)]
    header, *body = zip(*(column for column in zip(*cells, strict=True) if any(column[1:])), strict=True)
    print_lines(paragraph(group.title + (f" in {unit}" if unit else ""), output_width(), "bold"))
    print_table(header, body)
    if len(group.entries) > 1:
        say()
        _print_plot(group)
        middle = f"{significant(in_display_unit(group.median, group.unit))} {unit}".strip()
        key = f"Recommended values with their 95 % intervals. The line is the median, {middle}."
        print_lines(paragraph(" ".join([key, *group.notes]), output_width()))
    say()


def _print_plot(group: "Group") -> None:
    from core.rounding import in_display_unit
    from tui.plotting.intervals import Interval, draw_intervals
    from tui.printing import output_width, print_lines

    def interval(name: str, result: "Result", marker: str, ink: str) -> Interval:
        estimate = result.estimate
        ends = (estimate.value if end is None else end for end in (estimate.value, estimate.low, estimate.high))
        value, low, high = (in_display_unit(each, group.unit) for each in ends)
        return Interval(name, value, low, high, marker, ink)

    looks = {"outlier": ("▲", "red"), "read early": ("■", "magenta"), "": ("●", "")}
    intervals = [
        interval(each.session, each.result, *looks["outlier" if each.outlier else "read early" if each.early else ""])
        for each in group.entries
    ]
    intervals += [interval(each.run.partition(" (")[0], each, "◆", "bold") for each in group.pooled]
    print_lines(draw_intervals(intervals, in_display_unit(group.median, group.unit), min(output_width(), 110)))
