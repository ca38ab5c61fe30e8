"""An export stands in for its session: it carries the events that an evaluation looks at, one JSON text each."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace as with_changes

import msgspec
import numpy as np
from msgspec.structs import replace

from core.errors import InputError
from core.results import Analysis
from core.session import events as ev
from core.session.ledger import Ledger
from core.table import Table

_STRING = re.compile(r'"((?:[^"\\]|\\.)*)"')
# What a spreadsheet would take for the end of a cell or the start of a formula, and what may not survive it.
_RISKY = re.compile(r'\\"|\\.|[,;]|^\s*[=+\-@]|[^ -~]')


class Exported:
    """Goes wherever a session does in `core.evaluation.sessions`. Any other table is one with no events."""

    rig = None

    def __init__(self, table: Table) -> None:
        self._table = table
        try:
            self.ledger = Ledger(msgspec.json.decode(text, type=ev.Event) for text in table.events)
        except msgspec.DecodeError as error:
            raise InputError(
                f"A '# heatlab event' line of this export was changed ({error}).",
                "Export it again; or delete those lines, and choose a run with --from and --to.",
            ) from error

    def table(self, start: float | None = None, end: float | None = None) -> Table:
        if self._table.time is None:
            return self._table.between(start, end)
        return rows_between(self._table, -np.inf if start is None else start, np.inf if end is None else end)


def rows_between(table: Table, start: float, end: float) -> Table:
    """As a session gives them: perhaps none, and with gaps cut to the stretch."""
    if table.time is None:
        return table
    gaps = ((max(first, start), min(last, end)) for first, last in table.gaps)
    inside = table.take(np.flatnonzero((table.time >= start) & (table.time <= end)))
    return with_changes(inside, gaps=tuple(gap for gap in gaps if gap[0] < gap[1]))


def carried_events(ledger: Ledger, table: Table, requests: Sequence[ev.Request]) -> Iterator[str]:
    """What `Exported` needs to evaluate `requests` on `table`."""
    builds_on = {run for request in requests for run in request.chain.values()}
    events: list[ev.Event] = [*ledger.all(ev.Switched), *ledger.entries("").values()]
    events += [ev.Evaluated(0.0, _by_name(each, table), Analysis(each.method, ()), "") for each in requests]
    # With no method, these are never evaluated again: they only hand their results on.
    earlier = [each for each in ledger.evaluations() if each.request.run in builds_on]
    handed_on = [replace(each, request=ev.Request("", each.request.run), analysis=_results(each)) for each in earlier]
    for event in (*events, *handed_on):
        yield _STRING.sub(lambda found: f'"{_RISKY.sub(_escaped, found[1])}"', msgspec.json.encode(event).decode())


def _results(evaluated: ev.Evaluated) -> Analysis:
    return Analysis(evaluated.analysis.method, evaluated.analysis.results)


def _by_name(request: ev.Request, table: Table) -> ev.Request:
    """A column's number is another in the export."""
    return replace(request, columns=tuple(table.select(each).name for each in request.columns))


def _escaped(found: re.Match[str]) -> str:
    if found[0].startswith("\\") and found[0] != '\\"':
        return found[0]
    units = found[0].removeprefix("\\").encode("utf-16-be").hex()
    return "".join(f"\\u{units[first : first + 4]}" for first in range(0, len(units), 4))
