"""Several runs' analyses as one."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any

from msgspec.structs import replace

from core.results import Analysis, Result
from core.session.events import Evaluated
from core.text import said_once


def merged(method: str, analyses: Sequence[Analysis]) -> Analysis:
    if len(analyses) == 1:
        return analyses[0]

    def joined(field: str) -> tuple[Any, ...]:
        return tuple(chain.from_iterable(getattr(each, field) for each in analyses))

    def by_run(field: str) -> tuple[str, ...]:
        return tuple(said_once(_named(text, each) for each in analyses for text in getattr(each, field)))

    return Analysis(
        method,
        tuple(_latest_results(analyses)),
        by_run("warnings"),
        by_run("explanations"),
        by_run("advice"),
        joined("conditions"),
        joined("working"),
        joined("figures"),
        joined("listings"),
        tuple(dict.fromkeys(joined("parameters"))),
        simulated=any(each.simulated for each in analyses),
    )


def told_apart(analyses: Sequence[Analysis]) -> list[Analysis]:
    """For printing one after another. Warnings go to another stream than results, so each names its run."""
    if len(analyses) == 1:
        return list(analyses)
    return [replace(each, warnings=tuple(_named(text, each) for text in each.warnings)) for each in analyses]


def standing(evaluations: Sequence[Evaluated]) -> list[Evaluated]:
    """Without a run's own evaluation where it was evaluated again among others, so that it is counted once."""
    latest = {(each.analysis.method, result.run): each for each in evaluations for result in each.analysis.results}
    return [each for each in evaluations if any(each is other for other in latest.values())]


def _latest_results(analyses: Sequence[Analysis]) -> Iterator[Result]:
    """Where a run is evaluated alone and again among others, the later stands, so that one value is recommended."""
    latest = {(each.run, each.quantity): analysis for analysis in analyses for each in analysis.results}
    return (each for analysis in analyses for each in analysis.results if latest[each.run, each.quantity] is analysis)


def _named(text: str, analysis: Analysis) -> str:
    runs = {result.run for result in analysis.results}
    return f"Run {runs.pop()}: {text}" if len(runs) == 1 and not text.startswith("Run ") else text
