"""Evaluating whatever file a user names: a session, an export of one, or another logger's."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from msgspec.structs import replace

from core.errors import InputError
from core.evaluation.rigged import through_rig
from core.evaluation.sessions import evaluate, requests_for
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
    if path and str(path) != "-" and is_session(path) and (session := Session(path)).rig:
        return _analyze_session(method, session, choices), lambda: session.table(choices.start, choices.end)
    whole = read_file(path, choices.reading).table if path else Table()
    table = (through_rig(whole, choices.rig) if choices.rig else whole).between(choices.start, choices.end)
    return [analyze(method, table, choices.parameters, columns=choices.columns)], lambda: table


def _analyze_session(method: str, session: Session, choices: Choices) -> list[Analysis]:
    if choices.reading != AS_WRITTEN:
        raise InputError("A session knows its own time and format.", "Leave out --time, --interval and the like.")
    by_run: dict[str, Analysis] = {}
    for request in requests_for(session, method, choices.parameters, choices.columns, choices.start, choices.end):
        known = {**request.known, **choices.rig.method_parameters()} if choices.rig else request.known
        by_run[request.run] = evaluate(session, replace(request, known=known), by_run)
    return list(by_run.values())
