"""The way from readings to results: what was measured, under which conditions, and the calculation."""

import re
from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from core.methods.frame.spec import Method
from core.report.content.outcomes import naming, quantity_name, run_names
from core.report.document import Block, Equation, Equations, Grid, Paragraph, Plots, Subheading, Verbatim
from core.report.packing import folded
from core.results import Analysis, Condition, Listing, Result
from core.rounding import display_unit, in_display_unit, significant

# With more runs than this in one analysis, one is worked through for all: the first that its method plots.
_MOST_RUNS = 4
_MOST_ROWS = 60
_MOST_TERMS = 7


def measured(analyses: Sequence[Analysis]) -> Iterator[Block]:
    for analysis in analyses:
        listings = [each for each in analysis.listings if each.measured and _is_shown(each.run, analysis)]
        for run in dict.fromkeys(each.run for each in listings):
            yield from _heading(run, analysis) if _several(analyses) else []
            yield from (_listing(each) for each in listings if each.run == run)


def _heading(run: str, analysis: Analysis) -> list[Block]:
    sample, together, _ = run.partition("(all runs)")
    if together or run not in _runs(analysis):
        return [Subheading(Verbatim(f"All runs of {sample.strip()}") if together and sample else "All runs")]
    return [Subheading(naming(run, f"Run {run}"))]


def parameters(analyses: Sequence[Analysis], methods: Sequence[Method]) -> list[Block]:
    """Where runs differ in one, each value is followed by its runs."""
    units = {name: each.unit for method in methods for name, each in method.parameters.items()}
    users: dict[str, dict[str, list[str]]] = {}
    for analysis in analyses:
        for each in analysis.parameters:
            text = _with_unit(each.text, units.get(each.name, "")) + " (default)" * each.default
            users.setdefault(each.name, {}).setdefault(text, []).append(run_names(analysis))
    rows = tuple(
        (name, "; ".join(text + f" [{', '.join(runs)}]" * (len(values) > 1) for text, runs in values.items()))
        for name, values in users.items()
    )
    return [folded(Grid("Parameters", ("parameter", "value"), rows), 6)] if rows else []


def _with_unit(text: str, unit: str) -> str:
    """A bare number is in the parameter's unit."""
    return re.sub(r"^[-+\d.,e± ]*\d(?=$| \()", lambda found: f"{found[0]} {unit}".strip(), text)


def conditions(analyses: Sequence[Analysis]) -> list[Block]:
    checked = [each for analysis in analyses for each in analysis.conditions if _is_listed(each, analysis)]
    first = 0 if _several(analyses) else 1
    rows = tuple((each.run, each.text, "yes" if each.holds else "NO")[first:] for each in checked)
    failed = tuple(index for index, each in enumerate(checked) if not each.holds)
    return [Grid("Conditions of validity", ("run", "condition", "met")[first:], rows, failed)] if rows else []


def calculation(analyses: Sequence[Analysis]) -> Iterator[Block]:
    for analysis in analyses:
        runs = _runs(analysis)
        if left_out := [run for run in runs if not _is_shown(run, analysis)]:
            yield Paragraph(
                f"One run is worked through here. The other {len(left_out)} were evaluated in the same way."
            )
        parts = [each.run for group in (analysis.working, analysis.figures, analysis.listings) for each in group]
        for run in dict.fromkeys([*runs, *parts]):
            if run not in left_out and (blocks := list(_one_run(analysis, run))):
                yield from _heading(run, analysis) if _several(analyses) else []
                yield from blocks


def _one_run(analysis: Analysis, run: str) -> Iterator[Block]:
    if lines := tuple(Equation(each.label, each.text, each.math) for each in analysis.working if each.run == run):
        yield Equations(lines)
    if figures := tuple(each for each in analysis.figures if each.run == run):
        yield Plots(figures, wide=len(figures) == 1)
    yield from (_listing(each) for each in analysis.listings if each.run == run and not each.measured)
    results = [each for each in analysis.results if each.run == run]
    if by_products := [each for each in results if each.auxiliary]:
        names = [quantity_name(each.quantity) for each in by_products]
        rows = tuple(
            (name + f" ({each.evaluation})" * (names.count(name) > 1), each.shown())
            for name, each in zip(names, by_products, strict=True)
        )
        yield Grid("Found on the way", ("quantity", "value"), rows)
    for result in results:
        if result.recommended and not result.auxiliary and result.estimate.u and result.estimate.budget:
            yield from _budget(result, result.estimate.u)


def _budget(result: Result, total: float) -> Iterator[Block]:
    terms = [(each.source, each.u) for each in result.estimate.budget if each.u]
    if not terms:
        return
    if len(terms) > _MOST_TERMS + 1:
        rest = terms[_MOST_TERMS:]
        terms = [*terms[:_MOST_TERMS], (f"{len(rest)} smaller terms", sum(u**2 for _, u in rest) ** 0.5)]
    rows = tuple(
        (source, significant(abs(in_display_unit(u, result.unit)), 2), f"{100 * (u / total) ** 2:.0f} %")
        for source, u in [*terms, ("combined", total)]
    )
    unit = display_unit(result.unit).replace(" ", "\u00a0")
    title = (
        f"Uncertainty budget of the {quantity_name(result.quantity)} ({result.evaluation}). Largest term: {terms[0][0]}"
    )
    yield Grid(title, ("source", f"u in {unit}" if unit else "u", "share of u²"), rows, (len(rows) - 1,))


def _listing(listing: Listing) -> Grid:
    if len(listing.rows) > _MOST_ROWS:
        step = -(-len(listing.rows) // _MOST_ROWS)
        title = f"{listing.title} (one row in {step}, of {len(listing.rows)})"
        listing = replace(listing, title=title, rows=listing.rows[::step])
    width = len(listing.header)
    rows = tuple((*row, *[""] * width)[:width] for row in listing.rows)
    return folded(Grid(listing.title, listing.header, rows))


def _runs(analysis: Analysis) -> list[str]:
    return list(dict.fromkeys(each.run for each in sorted(analysis.results, key=lambda each: not each.headline)))


def _several(analyses: Sequence[Analysis]) -> bool:
    return sum(len(_runs(each)) for each in analyses) > 1


def _is_shown(run: str, analysis: Analysis) -> bool:
    together = {each.run for each in analysis.results if each.headline}
    single = [each for each in _runs(analysis) if each not in together]
    if len(single) <= _MOST_RUNS or run not in single:
        return True
    return run == next((each.run for each in analysis.figures if each.run in single), single[0])


def _is_listed(condition: Condition, analysis: Analysis) -> bool:
    return not condition.holds or _is_shown(condition.run, analysis)
