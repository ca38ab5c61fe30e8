"""The results: each textbook value beside the recommended one and the handbook's."""

import re
from collections.abc import Iterator, Sequence

from core.evaluation.merging import merged
from core.report.document import Block, Bullets, Grid, Paragraph, Verbatim
from core.results import MEANING_OF_PLUS_MINUS, Analysis, Result
from core.rounding import display_unit, in_display_unit
from core.text import said_once

_MARKS = {
    "forecast": "A forecast is the settled value as foreseen from readings that were still changing.",
    "unsettled": "An unsettled value was read before the rig had settled.",
}


def quantity_name(quantity: str) -> str:
    return quantity.replace("_", " ")


def naming(run: str, text: str) -> str:
    """A text with a run's name in it. Only a name that is a value, such as 1.5 W, takes the report's decimal sign."""
    return text if re.fullmatch(r"\d+\.\d+ \w+", run) else Verbatim(text)


def run_names(analysis: Analysis) -> str:
    runs = list(dict.fromkeys(each.run for each in analysis.results))
    return ", ".join(runs) if len(runs) <= 3 else f"{runs[0]} to {runs[-1]}"


def warnings(analyses: Sequence[Analysis]) -> list[Block]:
    return [Paragraph(text, "warning") for text in said_once(merged("", analyses).warnings)]


def results(analyses: Sequence[Analysis]) -> Iterator[Block]:
    whole = merged("", analyses)
    chosen = [each for analysis in analyses for each in analysis.main_results()]
    for quantity, unit in dict.fromkeys((each.quantity, each.unit) for each in chosen):
        rows = [
            _row(each, analysis)
            for analysis in analyses
            for each in analysis.main_results()
            if (each.quantity, each.unit) == (quantity, unit)
        ]
        title = quantity_name(quantity).capitalize() + (f" in {display_unit(unit)}" if unit else "")
        headlines = [each.headline for each in chosen if (each.quantity, each.unit) == (quantity, unit)]
        yield _without_empty_columns(title, rows, tuple(index for index, flag in enumerate(headlines) if flag))
    notes = [text for mark, text in _MARKS.items() if any(mark in each.marks() for each in whole.results)]
    handbooks = dict.fromkeys(each.handbook.source for each in chosen if each.handbook)
    if any(each.evaluation == "textbook" and each.estimate.u for each in whole.results):
        notes.insert(0, "A textbook ± follows the published recipe, whatever that leaves out.")
    notes += [f"Handbook: {'; '.join(handbooks)}."] if handbooks else []
    yield Paragraph(" ".join([MEANING_OF_PLUS_MINUS, *notes]), "small")
    yield from (Paragraph(text) for text in said_once(whole.explanations))
    if whole.advice:
        yield from (Paragraph("What would improve the result", "lead"), Bullets(tuple(said_once(whole.advice))))


def _row(best: Result, analysis: Analysis) -> dict[str, str]:
    others = [each for each in analysis.results if (each.run, each.quantity) == (best.run, best.quantity)]
    textbook = analysis.find("textbook", best.quantity, best.run)
    return {
        "run": naming(best.run, best.run),
        **{each.evaluation: _value(each, best) for each in others if each is not best and each is not textbook},
        "textbook": _value(textbook, best) if textbook else "",
        "recommended": _value(best, best),
        "95 % interval": best.shown_interval(),
        "by": best.evaluation,
        "handbook": _handbook(best, named=best is analysis.main_results()[0] or not _one_material(analysis)),
    }


def _value(result: Result, best: Result) -> str:
    """With its marks. A doubt that the whole run shares is spelt out once."""
    number = result.shown().removesuffix(display_unit(result.unit)).strip()
    shared = result is not best and result.doubt == best.doubt
    marks = [mark.partition(":")[0] if shared else mark for mark in result.marks()]
    return "\n".join([number, *marks])


def _handbook(result: Result, *, named: bool) -> str:
    if (entry := result.handbook) is None:
        return ""
    ends = dict.fromkeys(f"{in_display_unit(end, result.unit):.4g}" for end in (entry.low, entry.high))
    verdict = {True: ": agrees", False: ": does not agree", None: ""}[entry.agrees]
    return f"{' to '.join(ends)}{verdict}" + f"\n({entry.material})" * named


def _one_material(analysis: Analysis) -> bool:
    return len({each.handbook.material for each in analysis.results if each.handbook}) == 1


def _without_empty_columns(title: str, rows: list[dict[str, str]], bold: tuple[int, ...]) -> Grid:
    last = ("textbook", "recommended", "95 % interval", "by", "handbook")
    names = [*dict.fromkeys(name for row in rows for name in row if name not in last), *last]
    header = tuple(name for name in names if any(row.get(name) for row in rows))
    cells = tuple(tuple(row.get(name, "") for name in header) for row in rows)
    return Grid(title, header, cells, bold, bold_columns=(header.index("recommended"),))
