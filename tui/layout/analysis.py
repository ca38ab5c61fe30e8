"""All that an analysis has to say, for a shell or a screen."""

import math
from collections.abc import Iterable, Sequence

from core.results import MEANING_OF_PLUS_MINUS, Analysis, Figure, Listing, Result
from tui.layout.lines import Line, line, packed, paragraph, stacked
from tui.layout.results import budget_lines, result_lines
from tui.layout.tables import natural_width, table
from tui.plotting.figures import draw_figure

SIMULATED = (" SIMULATED ", "bold reverse magenta")
_MOST_SENTENCES = 5
_MOST_FIGURES = 5
_WIDEST_FIGURE = 110
_FOLD_GAP = 4


def analysis_lines(
    analysis: Analysis, width: int, *, details: bool = False, warnings: bool = True, page: int = 24
) -> list[Line]:
    """`details` adds every figure, listing and condition, the working and the budgets. A figure fits a `page`."""
    defaults = "; ".join(f"{each.name} = {each.text}" for each in analysis.parameters if each.default)
    blocks = [
        *_numbers(analysis, analysis.results, width, details=details),
        paragraph(analysis.outlook.text, width) if analysis.outlook else [],
        _warnings(analysis, width) if warnings else [],
        _sentences(analysis.explanations, width, ("- ", ""), every=details),
        _sentences(analysis.advice, width, ("Advice: ", "bold"), every=details),
        paragraph(defaults, width, lead=("Defaults used: ", "bold")),
        *_figures(analysis.figures if details else _chief_figures(analysis), width, max(page - 1, 9)),
    ]
    return stacked(blocks + (_details(analysis, width) + _budgets(analysis, width) if details else []))


def detail_lines(analysis: Analysis, width: int, *, page: int) -> list[Line]:
    """For a screen that has just shown the results: what is new comes first."""
    sentences = _sentences((*analysis.explanations, *analysis.advice), width, ("- ", ""), every=True)
    figures = _figures(analysis.figures, width, max(page - 1, 9))
    numbers = _numbers(analysis, analysis.results, width, details=True)
    return stacked([*_budgets(analysis, width), *_details(analysis, width), sentences, *figures, *numbers])


def brief_lines(analysis: Analysis, width: int) -> list[Line]:
    """The main results and the warnings, where a report has the rest."""
    main = [
        result
        for result in analysis.results
        if not result.auxiliary and (result.recommended or result.evaluation == "textbook")
    ]
    return stacked([*_numbers(analysis, main, width, details=False), _warnings(analysis, width)])


def measured_lines(analysis: Analysis, width: int, page: int | None = None) -> list[Line]:
    """What a student may see before giving their own value. A table longer than the `page` goes on beside itself."""
    listings = [listing for listing in analysis.listings if listing.measured]
    return packed(
        [_folded(each, width, page) if page else _listing(each, width, named=False) for each in listings], width
    )


def _folded(listing: Listing, width: int, page: int) -> list[Line]:
    title, rows = paragraph(listing.title, width, "bold"), listing.rows
    room = (width + _FOLD_GAP) // (natural_width(listing.header, rows) + _FOLD_GAP)
    folds = max(1, min(room, math.ceil(len(rows) / max(1, page - len(title) - 1))))
    depth = max(1, math.ceil(len(rows) / folds))
    parts = [table(listing.header, rows[start : start + depth], width) for start in range(0, len(rows), depth)]
    return title + packed(parts, width, _FOLD_GAP)


def _numbers(analysis: Analysis, results: Sequence[Result], width: int, *, details: bool) -> list[list[Line]]:
    uncertain = any(result.estimate.u is not None for result in results)
    return [
        [line(SIMULATED, " These readings come from a simulated rig.")] if analysis.simulated else [],
        result_lines(results, width, details=details),
        paragraph(MEANING_OF_PLUS_MINUS, width, "dim") if uncertain else [],
    ]


def _warnings(analysis: Analysis, width: int) -> list[Line]:
    return _sentences(analysis.warnings, width, ("Warning: ", "bold magenta"), every=True)


def _sentences(sentences: Sequence[str], width: int, lead: tuple[str, str], *, every: bool) -> list[Line]:
    kept = sentences if every or len(sentences) <= _MOST_SENTENCES + 1 else sentences[:_MOST_SENTENCES]
    lines = [each for sentence in kept for each in paragraph(sentence, width, lead=lead)]
    left_out = len(sentences) - len(kept)
    return lines + paragraph(f"The details have {left_out} more." if left_out else "", width, "dim")


def _chief_figures(analysis: Analysis) -> list[Figure]:
    """The first, its residuals, and those that compare runs."""
    if not analysis.figures:
        return []
    first, *others = analysis.figures
    single_runs = {result.run for result in analysis.results if not result.headline}
    residuals = [each for each in others if each.run == first.run and _is_residuals(each)][:1]
    pooled = [each for each in others if len(single_runs) > 1 and each.run not in single_runs]
    return [first, *residuals, *(each for each in pooled if each not in residuals)][:_MOST_FIGURES]


def _is_residuals(figure: Figure) -> bool:
    return "residual" in f"{figure.title} {figure.y_label}".lower()


def _figures(figures: Iterable[Figure], width: int, tallest: int) -> list[list[Line]]:
    return [
        draw_figure(
            figure, min(width, _WIDEST_FIGURE), min(tallest, 11 if _is_residuals(figure) else 14 if index else 18)
        )
        for index, figure in enumerate(figures)
    ]


def _listing(listing: Listing, width: int, *, named: bool) -> list[Line]:
    title = f"{listing.title} (run {listing.run})" if named and listing.run else listing.title
    return paragraph(title, width, "bold") + table(listing.header, listing.rows, width)


def _details(analysis: Analysis, width: int) -> list[list[Line]]:
    named = len({result.run for result in analysis.results}) > 1

    def about(run: str, text: str) -> str:
        return f"Run {run}: {text}" if named and run else text

    def section(title: str, paragraphs: Iterable[list[Line]]) -> list[Line]:
        lines = [each for block in paragraphs for each in block]
        return [line((title, "bold")), *lines] if lines else []

    verdicts = {True: ("holds  ", "green"), False: ("FAILS  ", "bold red")}
    conditions = (paragraph(about(c.run, c.text), width, lead=verdicts[c.holds]) for c in analysis.conditions)
    working = (paragraph(about(w.run, f"{w.label}: {w.text}"), width, lead=("- ", "")) for w in analysis.working)
    given = [(each.name, each.text, "default" if each.default else "") for each in analysis.parameters]
    return [
        *(_listing(listing, width, named=named) for listing in analysis.listings),
        section("Parameters", [table((), given, width)] if given else []),
        section("Conditions", conditions),
        section("Working", working),
    ]


def _budgets(analysis: Analysis, width: int) -> list[list[Line]]:
    return [budget_lines(result, width) for result in analysis.main_results()]
