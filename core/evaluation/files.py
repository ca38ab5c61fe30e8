"""Evaluating whatever file a user names: a session, an export of one, or another logger's."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from msgspec.structs import replace

from core.errors import InputError
from core.evaluation.exported import Exported
from core.evaluation.rigged import through_rig
from core.evaluation.sessions import Source, evaluate, requests_for
from core.methods.analysis import analyze
from core.results import Analysis
from core.rigs.definition import Rig
from core.session.reader import Session
from core.session.store import is_session
from core.table import Table
from core.tables.options import AS_WRITTEN, ReadOptions
from core.tables.reading import read_file


@dataclass(frozen=True)
class Choices:
    """What the user chose besides the method and the file."""

    parameters: Mapping[str, str] = field(default_factory=dict)
    columns: Sequence[str] = ()
    start: float | None = None
    end: float | None = None
    rig: Rig | None = None
    reading: ReadOptions = AS_WRITTEN


def analyze_file(method: str, path: Path | None, choices: Choices) -> tuple[list[Analysis], Callable[[], Table]]:
    """One analysis, or one for each run that an exercise made of this method; and a way to the readings."""
    session = Session(path) if path and str(path) != "-" and is_session(path) else None
    if session and session.rig:
        if choices.reading != AS_WRITTEN:
            raise InputError("A session knows its own time and format.", "Leave out --time, --interval and the like.")
        return _analyze_runs(method, session, choices), partial(session.table, choices.start, choices.end)
    whole = read_file(path, choices.reading).table if path else Table()
    if source := _with_runs(session, whole, choices):
        return _analyze_runs(method, source, choices), partial(whole.between, choices.start, choices.end)
    table = (through_rig(whole, choices.rig) if choices.rig else whole).between(choices.start, choices.end)
    return [analyze(method, table, choices.parameters, columns=choices.columns)], lambda: table


def _with_runs(session: Session | None, table: Table, choices: Choices) -> Source | None:
    """An imported file whose results were kept, or an export."""
    if session and session.ledger.evaluations() and choices.reading == AS_WRITTEN and not choices.rig:
        return session
    return Exported(table) if table.events else None


def _analyze_runs(method: str, session: Source, choices: Choices) -> list[Analysis]:
    by_run: dict[str, Analysis] = {}
    for request in requests_for(session, method, choices.parameters, choices.columns, choices.start, choices.end):
        known = {**request.known, **choices.rig.method_parameters()} if choices.rig else request.known
        by_run[request.run] = evaluate(session, replace(request, known=known), by_run)
    return list(by_run.values())
