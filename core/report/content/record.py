"""What a session's events add to a report: who measured, what happened, and the student's own words."""

from collections.abc import Iterator

from core.exercises.definition import Question
from core.report.content.outcomes import quantity_name
from core.report.document import Block, Grid, Paragraph, Ruled, Verbatim
from core.session import events as ev
from core.session.ledger import Ledger
from core.session.reader import Session
from core.text import clock_time, rough_duration

_USUAL_HEADING = ("Name", "Partner", "Year", "Group", "Task number")
_MOST_EVENTS = 30
_OWN_SWITCHING = 5.0  # s; the step before a wait may switch the heater this late


def heading(ledger: Ledger, date: str) -> tuple[tuple[str, str], ...]:
    entered = [(each.label, Verbatim(each.text)) for each in ledger.heading().values()]
    return (*(entered or ((label, "") for label in _USUAL_HEADING)), ("Date", date), ("Mark", ""))


def steps(ledger: Ledger) -> list[Block]:
    """The key to the numbers above the time plot. A step that took no time is left out."""
    lasting = {each.time: each for each in ledger.all(ev.StepEntered)}.values()
    listed = [f"{each.number}\u00a0{each.title} ({clock_time(each.time)})" for each in lasting]
    return [Paragraph(Verbatim(f"Steps, and when each began: {'; '.join(listed)}."), "small")] if listed else []


def entries(ledger: Ledger) -> list[Block]:
    runs = dict.fromkeys(each.run for each in ledger.all(ev.Entry) if not each.heading)
    listed = {run: [f"{each.label}: {each.text}" for each in ledger.entries(run).values() if each.text] for run in runs}
    rows = tuple((run or "all", "; ".join(texts)) for run, texts in listed.items() if texts)
    return [Grid("Values entered or set", ("run", "values"), rows)] if rows else []


def offsets(ledger: Ledger) -> Iterator[Block]:
    zeroings = ledger.all(ev.Zeroed)
    names = list(dict.fromkeys(name for each in zeroings for name in each.offsets))
    for first in range(0, len(names), 10):
        some = names[first : first + 10]
        rows = tuple(
            (each.sample or "-", clock_time(each.time), *(_offset(each, name) for name in some)) for each in zeroings
        )
        yield Grid("Zero offsets in K, added to the readings", ("sample", "time", *some), rows)


def _offset(zeroed: ev.Zeroed, name: str) -> str:
    return f"{zeroed.offsets[name]:+.3f}" if name in zeroed.offsets else ""


def switchings(ledger: Ledger) -> list[Block]:
    """When a heater that heatlab drives really switched."""
    driven = [each for each in ledger.all(ev.Switched) if not each.by_hand]
    rows = tuple(
        (f"{each.time:.2f}", "on" if each.on else "off", f"{each.power:.4g}" if each.power else "")
        for each in driven[:_MOST_EVENTS]
    )
    extent = f" (the first {_MOST_EVENTS} of {len(driven)})" if len(driven) > _MOST_EVENTS else ""
    return [Grid(f"The heater's switchings{extent}", ("time (s)", "to", "mean power (W)"), rows)] if rows else []


def incidents(session: Session) -> Iterator[Block]:
    ledger, end = session.ledger, session.duration()
    found = [(each.time, f"Alarm: {each.text}") for each in ledger.all(ev.Alarm)]
    found += [
        (gap.start, f"Gap of {rough_duration(min(gap.end, end) - gap.start)} in {gap.instrument or 'all'}: {gap.cause}")
        for gap in ledger.gaps()
    ]
    found += [(each.time, f"Went on early: {each.cut_short}") for each in ledger.all(ev.Waited) if each.cut_short]
    found += [(each.time, f"Changed during a wait: {each.label}") for each in _changes_while_waiting(ledger)]
    rows = tuple((clock_time(time), " ".join(text.split())) for time, text in sorted(found))
    if rows:
        extent = f" (the first {_MOST_EVENTS} of {len(rows)})" if len(rows) > _MOST_EVENTS else ""
        yield Grid(f"Alarms, gaps and shortened waits{extent}", ("time", "what happened"), rows[:_MOST_EVENTS])
    if ledger.ending is None:
        yield Paragraph("This session has not been closed: it is still recording, or was interrupted.", "warning")
    elif session.exercise and not ledger.ending.completed:
        yield Paragraph(f"The exercise was not completed ({ledger.ending.reason.rstrip('.')}).", "warning")


def _changes_while_waiting(ledger: Ledger) -> Iterator[ev.Changed]:
    for waited in ledger.all(ev.Waited):
        began = max((each.time for each in ledger.all(ev.StepEntered) if each.time < waited.time), default=waited.time)
        yield from (each for each in ledger.all(ev.Changed) if began + _OWN_SWITCHING < each.time < waited.time)


def unknown_samples(session: Session) -> list[Block]:
    if not session.about.simulated or session.about.seed is None:
        return []
    return [
        Paragraph(
            f"The simulator's seed, {session.about.seed}, draws unknown samples. They differ from the handbook on "
            "purpose, so a good result need not agree with it."
        )
    ]


def own_values(ledger: Ledger) -> list[Block]:
    rows = tuple(
        (each.run, quantity_name(each.quantity), Verbatim(each.text), each.verdict)
        for each in ledger.all(ev.OwnValueGiven)
    )
    return [Grid("The student's own values", ("run", "quantity", "value", "check"), rows)] if rows else []


def superseded(ledger: Ledger) -> list[ev.Evaluated]:
    """Evaluations that a later one of the same run has replaced."""
    latest = set(map(id, ledger.evaluations()))
    return [each for each in ledger.all(ev.Evaluated) if id(each) not in latest]


def settings_of(request: ev.Request) -> str:
    """What tells one evaluation of a run from another."""
    times = {word: time for word, time in (("from", request.start), ("to", request.end)) if time is not None}
    is_long = max(times.values(), default=0.0) >= 600
    ends = [f"{word} {clock_time(time) if is_long else f'{time:.6g} s'}" for word, time in times.items()]
    changed = [f"{name} = {text}" for name, text in request.parameters.items()]
    return "; ".join(part for part in (" ".join(ends), *changed) if part)


def earlier_results(ledger: Ledger) -> list[Block]:
    if not (earlier := superseded(ledger)):
        return []
    repeated = {(each.request.method, each.request.run) for each in earlier}
    latest = [each for each in ledger.evaluations() if (each.request.method, each.request.run) in repeated]
    rows = tuple(
        (
            result.run,
            "earlier" if is_earlier else "reported",
            settings_of(each.request),
            quantity_name(result.quantity),
            ", ".join([result.shown(), *result.marks()]),
        )
        for group, is_earlier in ((earlier, True), (latest, False))
        for each in group
        for result in each.analysis.main_results()[:3]
    )
    header = ("run", "result", "evaluated with", "quantity", "recommended")
    return [Grid("Earlier results of runs that were repeated or evaluated again", header, rows)]


def answers(session: Session, *, conclusion: bool) -> Iterator[Block]:
    """Each question with its answer, or with lines to write one on."""
    given = {each.question: each.text for each in session.ledger.answers() if each.conclusion == conclusion}
    steps = session.exercise.steps if session.exercise else ()
    asked = [each for each in steps if isinstance(each, Question) and each.conclusion == conclusion]
    for question, text in ({each.text or each.title: "" for each in asked} | given).items():
        yield Paragraph(Verbatim(question), "lead")
        yield Paragraph(Verbatim(text), "quote") if text.strip() else Ruled(7 if conclusion else 3)


def notes(ledger: Ledger) -> list[Block]:
    return [Paragraph(Verbatim(f"{clock_time(each.time)}  {each.text}")) for each in ledger.all(ev.Note)]
