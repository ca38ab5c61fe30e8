"""The result so far."""

from collections.abc import Collection

from core.results import Analysis, Result
from tui.layout.lines import Line, cells, line, paragraph, ruled
from tui.layout.names import told_apart
from tui.layout.results import bare, name_of, with_marks

_MOST_RESULTS, _WIDE = 8, 50


def result_so_far(analysis: Analysis | None, problem: str, homework: Collection[str], width: int) -> list[list[Line]]:
    """Blocks that are shown whole or not at all, the weightiest first. The textbook's value may be homework."""
    if not (analysis and analysis.main_results()):
        return [[each] for each in paragraph(problem and f"No result yet. {problem}", width, "dim")]
    visible = [each for each in analysis.results if each.evaluation != "textbook" or each.run not in homework]
    main = [each for each in analysis.main_results() if each in visible][:_MOST_RESULTS]
    first, *others = [
        _blocks(best, title, visible, width) for best, title in zip(main, _titles(main, width), strict=True)
    ] or [[paragraph("The result is shown once you have worked out your own.", width, "dim")]]
    outlook = analysis.outlook
    prospect = paragraph(outlook.text, width) if outlook else []
    return [*first, prospect, *(block for blocks in others for block in blocks)]


def _titles(results: list[Result], width: int) -> list[str]:
    """Where there are several runs, each says whose it is."""
    runs = list(dict.fromkeys(each.run for each in results))
    if len(runs) < 2:
        return [f"{name_of(each)} so far" for each in results]
    room = max(6, width - 6 - max(cells(name_of(each)) for each in results))
    names = dict(zip(runs, told_apart(runs, room), strict=True))
    return [f"{name_of(each)}, {names[each.run]}" for each in results]


def _blocks(best: Result, title: str, results: list[Result], width: int) -> list[list[Line]]:
    same = (each for each in results if (each.run, each.quantity) == (best.run, best.quantity) and each is not best)
    beside = next((f"textbook {bare(each)}" for each in same if each.evaluation == "textbook"), "")
    value, ink = with_marks(best), "bold magenta" if best.doubt else "bold"
    if width < _WIDE:
        return [[ruled(line((title, "bold")), width), *paragraph(value, width, ink)], paragraph(beside, width)]
    return [paragraph(value + (beside and f"; {beside}"), width, ink, (f"{title}: ", "bold"))]
