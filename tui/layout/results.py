"""The numbers of an analysis: the recommended value, with the textbook's beside it."""

from collections.abc import Iterable, Sequence

from core.results import Result
from core.rounding import display_unit, in_display_unit, significant
from tui.layout.lines import Line, line, paragraph, stacked
from tui.layout.tables import natural_width, table


def name_of(result: Result) -> str:
    words = result.quantity.replace("_", " ")
    return words[:1].upper() + words[1:]


def bare(result: Result) -> str:
    """49.4 ± 1.9, with no unit."""
    return result.shown().removesuffix(display_unit(result.unit)).strip()


def with_marks(result: Result) -> str:
    return f"{result.shown()} ({', '.join(result.marks())})" if result.marks() else result.shown()


def result_lines(results: Sequence[Result], width: int, *, details: bool = False) -> list[Line]:
    """The headline first. By-products are left out where there are many runs, unless `details` are wanted."""
    blocks = []
    for pooled in (True, False):
        chosen = [result for result in results if result.headline == pooled]
        for group in _grouped((each for each in chosen if not each.auxiliary), "quantity"):
            blocks.append(_many_runs(group, width) if len(_grouped(group, "run")) > 1 else _one_run(group, width))
        by_products = [result for result in chosen if result.auxiliary]
        runs = _grouped(by_products, "run")
        if len(runs) == 1:
            blocks.append(_by_products(by_products, width))
        elif details:
            blocks += [_many_runs(group, width) for group in _grouped(by_products, "quantity")]
    return stacked(blocks)


def budget_lines(result: Result, width: int) -> list[Line]:
    unit, total = display_unit(result.unit), result.estimate.u
    if not result.estimate.budget or not total:
        return []
    rows = [
        (term.source, significant(in_display_unit(term.u, result.unit), 2), f"{100 * (term.u / total) ** 2:.0f} %")
        for term in result.estimate.budget
    ]
    title = f"Budget of the {name_of(result).lower()}, run {result.run} ({result.evaluation})"
    return paragraph(title, width, "bold") + table(("source", f"u {unit}".strip(), "of variance"), rows, width)


def _grouped(results: Iterable[Result], key: str) -> list[list[Result]]:
    groups: dict[str, list[Result]] = {}
    for result in results:
        groups.setdefault(getattr(result, key), []).append(result)
    return list(groups.values())


def _best(results: Sequence[Result]) -> Result:
    return next((result for result in results if result.recommended), results[-1])


def _one_run(results: list[Result], width: int) -> list[Line]:
    best = _best(results)
    run = "" if best.run == "1" else f", {'run ' if best.run.isdigit() else ''}{best.run}"
    lines = paragraph(f"{name_of(best)}{run}: {with_marks(best)}", width, "bold")
    ordered = [best, *sorted((each for each in results if each is not best), key=lambda r: r.evaluation != "textbook")]
    rows = [(each.evaluation, bare(each), each.shown_interval(), _remark(each, best)) for each in ordered]
    header = ("evaluation", display_unit(best.unit) or "value", "95 % interval", "")
    body = table(header, rows, width - 2, ["bold"]) + _context([best], width - 2)
    return lines + [(("  ", ""), *each) for each in body]


def _remark(result: Result, best: Result) -> str:
    marks = [mark.partition(":")[0] if result.doubt == best.doubt else mark for mark in result.marks()]
    return ", ".join(["recommended", *marks] if result is best else marks)


def _many_runs(results: list[Result], width: int) -> list[Line]:
    runs = _grouped(results, "run")
    best = [_best(run) for run in runs]
    favoured = {each.evaluation for each in best}
    names = dict.fromkeys(each.evaluation for each in results)
    evaluations = sorted(names, key=lambda name: (name in favoured, name != "textbook"))
    header = ["run", *evaluations, "95 % interval", ""]
    rows = [_row(run, evaluations, starred=len(favoured) > 1) for run in runs]
    if natural_width(header, rows) > width:
        header, rows = [*header[:-2], ""], [[*row[:-2], row[-1]] for row in rows]
    unit, which = display_unit(best[0].unit), "* marks the one" if len(favoured) > 1 else f"{best[0].evaluation} is"
    title = line((f"{name_of(best[0])}{f' in {unit}' if unit else ''}", "bold"), f", run by run; {which} recommended")
    lines = [title, *table(header, rows, width)]
    for doubted in _grouped((each for each in best if each.doubt), "doubt"):
        lines += paragraph(
            f"Doubtful ({', '.join(each.run for each in doubted)}): {doubted[0].doubt}.", width, "magenta"
        )
    return lines + _other_marks(runs, width) + _context(best, width)


def _other_marks(runs: list[list[Result]], width: int) -> list[Line]:
    """A row's last column has its recommended value's marks. These are the ones that its other values have besides."""
    marked: dict[str, list[Result]] = {}
    for run in runs:
        for result in run:
            for mark in (mark for mark in result.marks() if mark not in _best(run).marks()):
                marked.setdefault(mark, []).append(result)
    lines = []
    for mark, results in marked.items():
        evaluations, names = (dict.fromkeys(getattr(each, key) for each in results) for key in ("evaluation", "run"))
        where = "all runs" if len(names) == len(runs) else ", ".join(names)
        lines += paragraph(f"{', '.join(evaluations)} ({where}): {mark}.", width, "magenta")
    return lines


def _row(results: list[Result], evaluations: list[str], *, starred: bool) -> list[str]:
    best = _best(results)
    values = {each.evaluation: bare(each) + ("*" if starred and each is best else "") for each in results}
    marks = [mark.partition(":")[0] for mark in best.marks()]
    return [best.run, *(values.get(name, "") for name in evaluations), best.shown_interval(), ", ".join(marks)]


def _context(results: Sequence[Result], width: int) -> list[Line]:
    """The handbook's values, and what limits the results most."""
    sentences = list(dict.fromkeys(_handbook(each, judged=len(results) == 1) for each in results if each.handbook))
    largest = [(each.estimate.budget[0], each.estimate.u) for each in results if each.estimate.budget]
    if len(largest) == 1 and (total := largest[0][1]):
        term = largest[0][0]
        sentences.append(f"Largest uncertainty: {term.source} ({min(1, (term.u / total) ** 2):.0%} of the variance).")
    elif largest:
        sources = [term.source for term, _ in largest]
        commonest = max(sources, key=sources.count)
        sentences.append(f"Largest uncertainty: {commonest} (in {sources.count(commonest)} of {len(results)} runs).")
    return [each for sentence in sentences for each in paragraph(sentence.replace("% of", " % of"), width)]


def _handbook(result: Result, *, judged: bool) -> str:
    entry = result.handbook
    assert entry
    ends = dict.fromkeys(f"{in_display_unit(end, result.unit):.4g}" for end in (entry.low, entry.high))
    verdict = {True: ", which agrees", False: ", outside the interval", None: ""}[entry.agrees if judged else None]
    return f"Handbook, {entry.material}: {' to '.join(ends)} {display_unit(result.unit)}".strip() + f"{verdict}."


def _by_products(results: list[Result], width: int) -> list[Line]:
    rows = [(name_of(each), with_marks(each), each.evaluation) for each in results]
    return [(("  ", ""), *each) for each in table((), rows, width - 2)]
