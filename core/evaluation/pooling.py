"""Runs on one sample from several sessions, fitted together by the method's `campaign` evaluation."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace

from core.errors import HeatlabError, InputError
from core.evaluation.sessions import request_table
from core.methods.analysis import analyze
from core.methods.frame.binding import in_unit
from core.methods.frame.inputs import Inputs
from core.methods.frame.spec import Method
from core.methods.registry import METHOD_NAMES, find_method
from core.quantities import Measured
from core.results import Result
from core.session.events import Averaged, Evaluated, Row
from core.session.reader import Session
from core.table import Column, Table

_POOLED = "campaign"


@dataclass(frozen=True)
class Measurement:
    session: Session
    evaluated: Evaluated
    result: Result


@dataclass(frozen=True)
class _State:
    """One steady state: its signals in the method's order and units, and its parameters as written."""

    signals: dict[str, Measured]
    parameters: dict[str, str]


def pool(measurements: Mapping[str, Measurement], label: str, notes: list[str]) -> list[Result]:
    """One result named `label`, or none. Whatever was left out is said in `notes`."""
    if len(measurements) < 2:
        return []
    first = next(iter(measurements.values()))
    name = first.evaluated.analysis.method
    if name not in METHOD_NAMES or _POOLED not in (method := find_method(name)).evaluations:
        return []
    states: dict[str, list[_State]] = {}
    for session, measurement in measurements.items():
        try:
            states[session] = _states(method, measurement)
        except HeatlabError as error:
            notes.append(f"{session} is not pooled: {error.cause}")
    if len(states) < 2:
        return []
    try:
        table = _joined(method, [state for own in states.values() for state in own])
        analysis = analyze(name, table, columns=list(next(iter(states.values()))[0].signals))
    except InputError as error:
        notes.append(f"The runs could not be pooled: {error.cause}")
        return []
    found = analysis.find(_POOLED, first.result.quantity)
    notes += [] if found else [f"The runs could not be pooled. {' '.join(analysis.warnings[-1:])}".strip()]
    return [replace(found, run=f"{label} ({len(states)} sessions)")] if found else []


def _states(method: Method, measurement: Measurement) -> list[_State]:
    session, request, result = measurement.session, measurement.evaluated.request, measurement.result
    if result.doubt:
        raise InputError(f"its result is doubtful ({result.doubt}).")
    table = request_table(session, request)
    if table.time is not None and (steady := measurement.evaluated.analysis.steady):
        columns = [
            Column(name, np.array([each.value]), u=np.array([each.u or np.nan])) for name, each in steady.items()
        ]
        table = Table(tuple(columns), parameters=table.parameters)
    elif table.time is not None:
        table = _averaged(measurement)
    rows = list(Inputs(method, table, request.parameters, request.columns, request.run).rows())
    return [_state(row, request.parameters) for row in [each for each in rows if each.run == result.run] or rows]


def _averaged(measurement: Measurement) -> Table:
    """Where the method does not say which steady state it saw in a log, the exercise's reading stands for it."""
    request, result = measurement.evaluated.request, measurement.result
    read = [each for each in measurement.session.ledger.all(Averaged) if each.run == request.run]
    if not read or result.unsettled or result.forecast:
        raise InputError("it has no settled reading.")
    return request_table(measurement.session, replace(request, rows=(Row(request.run, read[-1].start, read[-1].time),)))


def _state(row: Inputs, given: Mapping[str, str]) -> _State:
    signals = {name: _last(row.signal(name)) for name in row.signal_names()}
    written = {name: text for name, text in row.table.parameters.items() if name in row.method.parameters}
    for name, parameter in row.method.parameters.items():
        if parameter.kind == "number" and (column := row.parameter_column(name)):
            cell = _last(in_unit(column, parameter.unit))
            written[name] = repr(cell.value) + ("" if cell.u is None else f"±{cell.u!r}")
    return _State(signals, {**written, **given})


def _last(column: Column) -> Measured:
    stated = column.u is not None and np.isfinite(column.u[-1])
    return Measured(float(column.values[-1]), float(column.u[-1]) if stated and column.u is not None else None)


def _joined(method: Method, states: list[_State]) -> Table:
    """A number that differs from state to state becomes a column; anything else must be the same for all."""
    if any(list(state.signals) != list(states[0].signals) for state in states):
        raise InputError("they were taken with different sensors.")
    columns = [_column(name, [state.signals[name] for state in states]) for name in states[0].signals]
    shared = {}
    for name in dict.fromkeys(name for state in states for name in state.parameters):
        parameter = method.parameters[name]
        texts = [state.parameters.get(name, parameter.default) for state in states]
        if len(set(texts)) == 1:
            shared[name] = states[0].parameters.get(name) or parameter.default or ""
        elif parameter.kind == "number":
            columns.append(_column(name, [parameter.parse(text)[0] if text else Measured(np.nan) for text in texts]))
        else:
            raise InputError(f"they differ in their {name}.")
    return Table(tuple(columns), parameters=shared)


def _column(name: str, cells: list[Measured]) -> Column:
    u = np.array([np.nan if each.u is None else each.u for each in cells])
    return Column(name, np.array([each.value for each in cells]), u=u)
