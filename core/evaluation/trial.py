"""Trying settings on a file or a past session: what is chosen now, and what it gave."""

import math
from collections.abc import Sequence
from pathlib import Path

from msgspec.structs import replace

from core.errors import InputError
from core.evaluation.exported import Exported
from core.evaluation.importing import import_content
from core.evaluation.sessions import evaluate, keep, requests_for, whole_table
from core.methods.registry import find_method
from core.results import Analysis
from core.session.events import Evaluated, Request
from core.session.reader import Session
from core.table import Table
from core.tables.options import AS_WRITTEN, ReadOptions
from core.tables.reading import Reading, read_bytes


class Trial:
    """`table` has the source's columns and parameters; of a recording, which may be long, it has no rows."""

    def __init__(self, source: Session | Exported, table: Table) -> None:
        self.source, self.table = source, table
        stored = self.runs()
        self.request = stored[-1] if stored else Request("")

    @property
    def simulated(self) -> bool:
        return self.table.simulated

    def runs(self) -> list[Request]:
        return [each.request for each in self.source.ledger.evaluations() if each.request.method]

    def stored(self) -> Analysis | None:
        """The result that the session holds for the present settings."""
        return None

    def choose_method(self, name: str) -> None:
        """A window, and values that the new method also takes, are carried over."""
        old, declared = self.request, find_method(name).parameters
        if own := [each for each in self.runs() if each.method == name]:
            self.request = next((each for each in own if each.run == old.run), own[-1])
            return
        carried = {key: text for key, text in old.parameters.items() if key in declared}
        fresh = requests_for(self.source, name, carried, (), old.start, old.end)[0]
        if old in self.runs() or old.known:
            fresh = replace(fresh, run=old.run, zero=old.zero, known=old.known)
        self.request = fresh

    def set_parameter(self, name: str, text: str) -> None:
        """An empty text gives the parameter back to its column, the rig or its default."""
        parameter = find_method(self.request.method).parameters[name]
        if text and parameter.kind != "text":
            parameter.parse(text)
        changed = {**self.request.parameters, name: text}
        self.request = replace(self.request, parameters={key: value for key, value in changed.items() if value})

    def set_columns(self, columns: Sequence[str]) -> None:
        self.request = replace(self.request, columns=tuple(columns))

    def set_window(self, start: float | None, end: float | None) -> None:
        """An end that is None goes back to where the exercise had it, or else to that end of the log."""
        if self.request.rows:
            raise InputError("This run is made of steady readings, so it has no window.", "Change a parameter instead.")
        if original := self._as_first_evaluated():
            start, end = original.start if start is None else start, original.end if end is None else end
            self._check_within_run(end)
        if start is not None and end is not None and start >= end:
            raise InputError(f"The window would end at {end:g} s, not after its start at {start:g} s.")
        # That the operator read early still holds for a window that ends no later.
        early = original if original and original.end is not None and (end or 0.0) <= original.end else Request("")
        self.request = replace(self.request, start=start, end=end, unsettled=early.unsettled, warnings=early.warnings)

    def _as_first_evaluated(self) -> Request | None:
        """None unless the present run has a time zero of its own, as an exercise gives it."""
        stored = (
            each.request for each in self.source.ledger.all(Evaluated) if each.request.method and each.request.zero
        )
        return next((each for each in stored if (each.run, each.zero) == (self.request.run, self.request.zero)), None)

    def _check_within_run(self, end: float | None) -> None:
        """Another run's readings would be evaluated with this one's sample and values."""
        zero = self.request.zero
        following = min((each.zero for each in self.runs() if each.zero > zero), default=math.inf)
        if end is not None and not zero < end <= following:
            raise InputError(
                f"{end:g} s lies outside the run '{self.request.run}'.", "To work on another, change the field 'run'."
            )

    def evaluate(self, request: Request) -> Analysis:
        return evaluate(self.source, request)


class FileTrial(Trial):
    """A file that cannot be read as it is has a `problem` and no columns, until its options are put right.

    With no `content`, a method gets its parameters alone.
    """

    def __init__(self, content: bytes | None, name: str, options: ReadOptions = AS_WRITTEN) -> None:
        self.content, self.name, self.options = content, name, options
        self.problem: InputError | None = None
        try:
            self.reading = Reading(Table()) if content is None else read_bytes(content, name, options)
            source = Exported(self.reading.table)
        except InputError as error:
            self.problem, self.reading, source = error, Reading(Table()), Exported(Table())
        super().__init__(source, self.reading.table)

    def read_again(self, options: ReadOptions, corrected: bytes | None = None) -> "FileTrial":
        again = FileTrial(corrected or self.content, self.name, options)
        again.request = self.request if self.request.method else again.request
        return again

    def save(self, path: Path, analysis: Analysis | None, now: float) -> None:
        """As a new session, with the result of the present settings."""
        import_content(self.content or b"", self.name, self.options, path, now)
        if analysis:
            keep(Session(path), self.request, analysis)


class SessionTrial(Trial):
    def __init__(self, path: Path) -> None:
        self.session = session = Session(path)
        super().__init__(session, session.table(0.0, -1.0) if session.rig else whole_table(session))

    def stored(self) -> Analysis | None:
        return next((e.analysis for e in self.session.ledger.evaluations() if e.request == self.request), None)

    def history(self) -> list[Evaluated]:
        """Every stored result of the present run, oldest first."""
        run = (self.request.method, self.request.run)
        return [each for each in self.session.ledger.all(Evaluated) if (each.request.method, each.request.run) == run]

    def keep(self, request: Request, analysis: Analysis) -> list[str]:
        """Add a result beside the earlier ones. Runs that build on it are evaluated again; returns their names."""
        if analysis is self.stored():
            return []
        own_method = any((each.method, each.run) == (request.method, request.run) for each in self.runs())
        fresh, changed = [(request, analysis)], {request.run: analysis} if own_method else {}
        for later in self.runs():
            if later.run not in changed and changed.keys() & set(later.chain.values()):
                changed[later.run] = evaluate(self.session, later, changed)
                fresh.append((later, changed[later.run]))
        for each in fresh:
            keep(self.session, *each)
        return [later.run for later, _ in fresh[1:]]
