"""What an export holds, whatever its format."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from core.errors import InputError, suggest
from core.evaluation.exported import carried_events, rows_between
from core.evaluation.merging import standing
from core.evaluation.sessions import requests_for, whole_table
from core.report.dates import date_of
from core.report.document import SIMULATED
from core.results import Analysis
from core.session import events as ev
from core.session.reader import Session
from core.table import Column, Table
from core.text import clock_time, one_line
from core.version import VERSION

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Export:
    title: str
    table: Table
    analyses: tuple[Analysis, ...]
    # For people: labels and texts.
    details: tuple[tuple[str, str], ...]
    # For heatlab, to evaluate the readings as it did in the session.
    events: tuple[str, ...]

    def marks(self) -> Iterator[str]:
        """What the columns cannot say, in the lines that heatlab reads back."""
        yield f"# heatlab export {FORMAT_VERSION}"
        yield from ["# heatlab simulated"] if self.table.simulated else []
        yield from (f"# heatlab parameter {name} = {one_line(text)}" for name, text in self.table.parameters.items())
        aside = [str(place) for place, each in enumerate(self.columns(), 1) if each.number and not each.is_signal]
        yield from [f"# heatlab no sensor {' '.join(aside)}"] if aside else []
        yield from (f"# heatlab gap {float(start)!r} {float(end)!r}" for start, end in self.table.gaps)
        yield from (f"# heatlab event {text}" for text in self.events)

    def columns(self) -> list[Column]:
        """The time comes first. An imported file's columns keep their numbers, so there it takes its source's place."""
        columns, seconds = list(self.table.columns), self.table.time
        if seconds is None:
            return columns
        time = Column("time", seconds, "s", is_signal=False)
        named = [place for place, each in enumerate(columns) if each.name.casefold() == "time"]
        equal = [place for place, each in enumerate(columns) if np.array_equal(each.values, seconds)]
        if places := [place for place in (*named, *equal) if not columns[place].is_signal]:
            columns[places[0]] = time
            return columns
        return [*columns, time] if columns and columns[0].number else [time, *columns]


def gather(session: Session, run: str | None = None) -> Export:
    """The whole session, or the stretch and the results of one run."""
    evaluations, table = session.ledger.evaluations(), whole_table(session, with_raw=True)
    table, doubts = _without_doubtful(table)
    if run is not None:
        evaluations = _of_run(evaluations, run)
        table = rows_between(table, *_extent([each.request for each in evaluations]))
    requests = [each.request for each in evaluations]
    # The rig is not exported, so what it says of its own method goes with the request.
    live = session.rig.live if session.rig and run is None else None
    if live and all(each.method != live.method for each in requests):
        requests += requests_for(session, live.method)
    simulated = table.simulated or session.about.simulated
    return Export(
        session.about.title,
        replace(table, simulated=simulated),
        tuple(each.analysis for each in standing(evaluations)),
        (*_details(session, simulated), *(("Left out", text) for text in doubts)),
        tuple(carried_events(session.ledger, table, requests)) if requests or session.rig else table.events,
    )


def _without_doubtful(table: Table) -> tuple[Table, list[str]]:
    """A column that the reader was not sure of would look sound in an export."""
    signals = [each for each in table.columns if each.is_signal]
    problems = [each.problem for each in signals if each.problem]
    if problems and len(problems) == len(signals):
        raise InputError(problems[0].cause, f"Import the file again. {problems[0].remedy}")
    empty = np.full(len(table), np.nan)
    columns = (replace(each, values=empty) if each.problem and each.is_signal else each for each in table.columns)
    return replace(table, columns=tuple(columns)), [each.cause for each in problems]


def _of_run(evaluations: list[ev.Evaluated], run: str) -> list[ev.Evaluated]:
    if chosen := [each for each in evaluations if each.request.run == run]:
        return chosen
    raise InputError(f"The session has no evaluated run '{run}'.", suggest(run, [e.request.run for e in evaluations]))


def _extent(requests: list[ev.Request]) -> tuple[float, float]:
    stretches = [(part.start, part.end) for request in requests for part in request.rows or [request]]
    starts = [-np.inf if start is None else start for start, _ in stretches]
    return min(starts), max(np.inf if end is None else end for _, end in stretches)


def _details(session: Session, simulated: bool) -> Iterator[tuple[str, str]]:
    about, ledger = session.about, session.ledger
    general = {
        "Title": about.title,
        "Data": SIMULATED if simulated else "",
        "Date": date_of(about.created),
        "Session": f"{session.path.name} ({about.identity})",
        "Rig": about.rig,
        "Exercise": about.exercise,
        "Seed": "" if about.seed is None else str(about.seed),
        "Original file": about.original,
        "Written by": f"heatlab {VERSION}",
    }
    yield from ((label, text) for label, text in general.items() if text)
    yield from ((each.label, each.text) for each in ledger.heading().values() if each.text)
    for event in ledger.events:
        if happened := _described(event):
            yield f"{happened[0]} at {clock_time(event.time)}", happened[1]


def _described(event: ev.Event) -> tuple[str, str] | None:
    match event:
        case ev.Note() | ev.Alarm():
            return type(event).__name__, event.text
        case ev.Changed(run=str() as run):
            return "Run", run
        case ev.Entry(heading=False):
            return event.label, event.text
        case ev.Zeroed():
            offsets = " ".join(f"{name} {offset:+.4f}" for name, offset in event.offsets.items())
            return "Zero offsets in K", f"{event.sample} {offsets}".strip()
        case ev.OwnValueGiven():
            return "Own value", f"{event.text} ({event.verdict})"
        case ev.Answer():
            return f"Answer to '{event.question}'", event.text
    return None
