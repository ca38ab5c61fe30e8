"""Deriving an analysis from a session, whether for the first time, live, or again with other settings."""

from collections.abc import Mapping, Sequence
from dataclasses import replace as with_changes

import msgspec
import numpy as np
from msgspec.structs import replace

from core.errors import InputError, UnfitData
from core.evaluation.exported import Exported
from core.methods.analysis import analyze
from core.methods.frame.spec import Method
from core.methods.registry import find_method
from core.results import Analysis
from core.session.events import Evaluated, Request, Row, Switched
from core.session.reader import Session
from core.session.writer import append_events
from core.table import Column, Table
from core.tables.reading import ReadOptions, read_bytes
from core.version import VERSION

Source = Session | Exported


def whole_table(session: Session, *, with_raw: bool = False) -> Table:
    """All the readings of a recording, or of the file that was imported."""
    if session.rig:
        return session.table(with_raw=with_raw)
    options = msgspec.json.decode(session.document("read-options") or b"{}", type=ReadOptions)
    return read_bytes(session.document("original") or b"", session.about.original, options).table


def request_table(session: Source, request: Request) -> Table:
    """The table that the method is given."""
    if request.rows:
        table = _steady_states(session, request)
    elif isinstance(session, Exported) or session.rig:
        table = session.table(request.start, request.end)
    else:
        table = whole_table(session).between(request.start, request.end)
    if table.time is not None:
        gaps = tuple((start - request.zero, end - request.zero) for start, end in table.gaps)
        table = with_changes(table, time=table.time - request.zero, gaps=gaps)
    known = {**table.parameters, **_measured_power(session, request), **request.known}
    return with_changes(table, parameters=known, warnings=(*request.warnings, *table.warnings))


def evaluate(session: Source, request: Request, fresh: Mapping[str, Analysis] | None = None) -> Analysis:
    """`fresh` has analyses by run that replace the stored ones where this run builds on them."""
    by_run = {each.request.run: each.analysis for each in session.ledger.evaluations()} | dict(fresh or {})
    earlier = {
        name: by_run[run] for name, run in request.chain.items() if run in by_run and name not in request.parameters
    }
    table = request_table(session, request)
    analysis = analyze(
        request.method, table, request.parameters, columns=request.columns, run=request.run, earlier=earlier
    )
    if request.unsettled:
        return replace(analysis, results=tuple(replace(each, unsettled=True) for each in analysis.results))
    return analysis


def requests_for(
    session: Source,
    method: str,
    parameters: Mapping[str, str] | None = None,
    columns: Sequence[str] = (),
    start: float | None = None,
    end: float | None = None,
) -> list[Request]:
    """The session's own runs of this method, with these changes. With a window, or with no such run, the log."""
    stored = [each.request for each in session.ledger.evaluations() if each.request.method == method]
    as_stored = stored and start is None and end is None
    chosen = stored if as_stored else [_window(session, method, stored, start, end)]
    changed = {"columns": tuple(columns)} if columns else {}
    return [replace(each, parameters={**each.parameters, **(parameters or {})}, **changed) for each in chosen]


def keep(session: Session, request: Request, analysis: Analysis) -> None:
    """Append a new result to a finished session. The earlier ones stay."""
    event = Evaluated(session.duration(), request, analysis, VERSION)
    append_events(session.path, [event])
    session.ledger.add(event)


def _window(session: Source, method: str, stored: list[Request], start: float | None, end: float | None) -> Request:
    """A window that ends within one of the runs is that run, seen differently."""
    last = np.inf if end is None else end
    began = [each for each in stored if not each.rows and each.zero < last and (start or 0.0) <= (each.end or np.inf)]
    if began:
        run = max(began, key=lambda each: each.zero)
        return replace(
            run,
            start=run.start if start is None else start,
            end=run.end if end is None else end,
            warnings=(),
            unsettled=False,
        )
    switched_on = [each.time for each in session.ledger.all(Switched) if each.on and each.time < last]
    live = session.rig.live if session.rig else None
    columns = live.columns if live and live.method == method else ()
    return Request(method, "1", start, end, switched_on[0] if switched_on else 0.0, columns, session.ledger.values(""))


def _measured_power(session: Source, request: Request) -> dict[str, str]:
    start, end = request.start or 0.0, np.inf if request.end is None else request.end
    powers = [each.power for each in session.ledger.all(Switched) if each.power and start < each.time <= end]
    return {"power": f"{np.mean(powers):.6g}"} if powers else {}


def _steady_states(session: Source, request: Request) -> Table:
    method, logs = find_method(request.method), [session.table(row.start, row.end) for row in request.rows]
    columns = [Column("run", np.full(len(logs), np.nan), text=tuple(row.run for row in request.rows), is_signal=False)]
    columns += [_means(same, request.rows) for same in zip(*(log.columns for log in logs), strict=True)]
    measured = {column.name for column in columns}
    entered = dict.fromkeys(name for row in request.rows for name in row.values if name not in measured)
    columns += [each for name in entered if (each := _entered_column(method, name, request.rows))]
    gaps = tuple(gap for log in logs for gap in log.gaps)
    return Table(tuple(columns), parameters=logs[0].parameters, gaps=gaps, simulated=logs[0].simulated)


def _means(logged: Sequence[Column], rows: Sequence[Row]) -> Column:
    readings = [column.values[np.isfinite(column.values)] for column in logged]
    values = np.array([each.mean() if len(each) else np.nan for each in readings])
    missing = [row.run for row, each in zip(rows, readings, strict=True) if not len(each)]
    problem = (
        UnfitData(f"{logged[0].name} gave no reading in run {missing[0]}.", "Repeat that run.") if missing else None
    )
    stated = next((float(column.u[0]) for column in logged if column.u is not None and len(column.u)), None)
    warnings = tuple(warning for column in logged for warning in column.warnings)
    u = None if stated is None else np.full(len(rows), stated)
    return Column(logged[0].name, values, logged[0].unit, u=u, warnings=warnings, problem=problem)


def _entered_column(method: Method, name: str, rows: Sequence[Row]) -> Column | None:
    parameter, texts = method.parameters.get(name), [row.values.get(name, "") for row in rows]
    if name == "sample" or (parameter and parameter.kind == "text"):
        return Column(name, np.full(len(rows), np.nan), text=tuple(texts), is_signal=False)
    if parameter is None:
        return None
    if parameter.kind == "list":
        raise InputError(f"The list '{name}' cannot differ from row to row.", "Set it in a step that has no `run`.")
    parsed = [parameter.parse(text)[0] if text else None for text in texts]
    values = np.array([each.value if each else np.nan for each in parsed])
    u = np.array([each.u if each and each.u is not None else np.nan for each in parsed])
    return Column(name, values, parameter.unit, u=u, is_signal=False)
