"""heatlab analyze"""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from core.errors import InputError
from core.tables.options import AS_WRITTEN, ReadOptions
from tui.commands import flags
from tui.commands.reading_options import with_reading_flags
from tui.printing import print_analysis, print_json, print_table, say, use_ascii, warn

if TYPE_CHECKING:
    from core.methods.frame.spec import Parameter


@with_reading_flags
def analyze(
    context: typer.Context,
    method: Annotated[
        str | None, typer.Argument(help="From `heatlab list methods`.", autocompletion=flags.complete_method)
    ] = None,
    file: Annotated[Path | None, typer.Argument(help="A session, a logger's file, or - for standard input.")] = None,
    settings: Annotated[
        list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="A parameter, such as diameter=30±0.3mm.")
    ] = None,
    columns: Annotated[
        list[str] | None, typer.Option("--column", metavar="COL", help="By name or number, in the method's order.")
    ] = None,
    start: Annotated[float | None, typer.Option("--from", metavar="SECONDS", help="Use no earlier reading.")] = None,
    end: Annotated[float | None, typer.Option("--to", metavar="SECONDS", help="Use no later reading.")] = None,
    rig: flags.RigName = None,
    report: Annotated[Path | None, typer.Option(metavar="FILE", help="Write a report: .html, .md or .pdf.")] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace the report if it exists.")] = False,
    details: Annotated[bool, typer.Option("--details", help="Also print the working, budgets and every plot.")] = False,
    as_json: flags.Json = False,
    ascii: flags.Ascii = False,
    show_help: Annotated[bool, typer.Option("--help", "-h", help="Show this; after a METHOD, its parameters.")] = False,
    reading: ReadOptions = AS_WRITTEN,
) -> None:
    """Evaluate a session, a logger's file, or values alone."""
    use_ascii(ascii)
    if show_help:
        return _method_help(method) if method else say(context.get_help())
    if method is None:
        raise InputError("No method was named.", "`heatlab list methods` shows them: heatlab analyze METHOD [FILE]")
    from core.evaluation.files import Choices, analyze_file
    from core.evaluation.merging import merged, told_apart
    from core.methods.registry import METHOD_NAMES, find_method
    from core.rigs.loading import load_rig

    if method not in METHOD_NAMES and Path(method).is_file():
        remedy = f'As in: heatlab analyze settling "{method}". `heatlab list methods` says what each does.'
        raise InputError("The method comes before the file.", remedy)
    find_method(method)
    if report:
        from core.report.writing import check_report_target

        check_report_target(report, overwrite=force)
    choices = Choices(
        _parameters(settings or []), columns or (), start, end, load_rig(rig).rig if rig else None, reading
    )
    analyses, table = analyze_file(method, file, choices)
    if report:  # first, so that a pager that is left early does not cost it
        from core.report.writing import write_analysis_report

        write_analysis_report(analyses, table(), file.name if file else "", report, overwrite=force)
    if as_json:
        print_json(merged(method, analyses).as_json())
    for analysis in () if as_json else told_apart(analyses):
        print_analysis(analysis, details=details)
    if report:
        warn(str(report.resolve()), prefix="Report: ") if as_json else say(f"Report: {report.resolve()}")
    return None


def _parameters(settings: list[str]) -> dict[str, str]:
    parameters: dict[str, str] = {}
    for setting in settings:
        name, sign, value = setting.partition("=")
        name = name.strip().replace("-", "_")
        if not sign or not name or not value.strip():
            raise InputError(
                f"--set {setting} has no NAME=VALUE.", 'Quote a value with spaces: --set "diameter=30 mm".'
            )
        if parameters.setdefault(name, value.strip()) != value.strip():
            raise InputError(f"'{name}' is set twice, to different values.", "Leave one out.")
    return parameters


def _method_help(name: str) -> None:
    from core.methods.registry import find_method
    from tui.layout.lines import paragraph
    from tui.printing import output_width, print_lines

    method = find_method(name)
    say(f"Usage: heatlab analyze {name} [FILE] [--set NAME=VALUE]... [--column COL]...\n")
    print_lines(paragraph(f"{method.title}. {method.summary}", output_width()))
    columns = [
        (("or " if each.alternative else "") + each.name, each.unit or "any", each.help) for each in method.signals
    ]
    if series := method.series:
        columns.append(
            (f"{series.prefix}1, {series.prefix}2..." if series.prefix else "any", series.unit or "any", series.help)
        )
    if columns:
        say()
        print_table(("column", "unit", "meaning"), columns)
    say()
    print_table(("parameter", "unit", "meaning"), [(p.name, p.unit, _meaning(p)) for p in method.parameters.values()])
    say("\nA value may carry a unit and a standard uncertainty, 30±0.3 mm, or a tolerance,")
    say("30+-0.5 mm limit. `heatlab analyze --help` lists the flags.")
    say(f"\nExample:\n  {method.example}")


def _meaning(parameter: "Parameter") -> str:
    notes = [f"default {parameter.default}"] if parameter.default else []
    if math.isfinite(parameter.low) and math.isfinite(parameter.high):
        notes.append(f"{parameter.low:g} to {parameter.high:g}")
    return f"{parameter.help} ({'; '.join(notes)})" if notes else parameter.help
