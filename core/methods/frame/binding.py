"""Deciding which of a table's columns are a method's signals."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core.errors import InputError
from core.methods.frame.spec import Method, Signal, SignalSeries
from core.table import Column, Table
from core.units import compatible, convert, parse_unit

_LABELS = ("run", "sample", "time")


def bind(method: Method, table: Table, chosen: Sequence[str]) -> tuple[dict[str, Column], list[str]]:
    """The method's signals by name, in its units, and warnings for what had to be assumed."""
    picked = [table.select(reference) for reference in chosen]
    if len(set(map(id, picked))) < len(picked):
        raise InputError("The same column is given twice.", "Give each --column once.")
    warnings: list[str] = []
    if method.series:
        columns = picked or _series_by_name(method.series, table) or _only_candidates(method, table, warnings)
        names = [column.name for column in columns]
        keys = [name if names.count(name) == 1 else f"{name} ({place})" for place, name in enumerate(names, 1)]
        return {key: in_unit(each, method.series.unit) for key, each in zip(keys, columns, strict=True)}, warnings
    bound = _in_order(method, picked)
    for signal in method.signals:
        if signal.name not in bound and not (picked and _slot_is_filled(method, signal, bound)):
            named = table.find(signal.name)
            if named and named not in picked:
                bound[signal.name] = in_unit(named, signal.unit)
    return bound or _in_order(method, _only_candidates(method, table, warnings)), warnings


def in_unit(column: Column, unit: str | None) -> Column:
    """`column`, ready for use. A column with no unit is taken to be in the one wanted."""
    if column.problem:
        raise column.problem
    if len(column.values) and not np.isfinite(column.values).any() and column.text is not None:
        raise InputError(f"The column '{column.name}' holds no numbers.", "Choose another with --column.")
    if unit is None or not column.unit:
        return column if unit is None else replace(column, unit=unit)
    try:
        u = None if column.u is None else convert(column.u, column.unit, unit, difference=True)
        return replace(column, values=convert(column.values, column.unit, unit), unit=unit, u=u)
    except InputError as error:
        raise InputError(
            f"The column '{column.name}' is in {column.unit}, but {unit or 'a bare number'} is needed.",
            "Choose another with --column, or give a --rig that converts it.",
        ) from error


def _slots(method: Method) -> list[list[Signal]]:
    slots: list[list[Signal]] = []
    for signal in method.signals:
        if signal.alternative:
            slots[-1].append(signal)
        else:
            slots.append([signal])
    return slots


def _slot_is_filled(method: Method, signal: Signal, bound: dict[str, Column]) -> bool:
    return any(each.name in bound for slot in _slots(method) if signal in slot for each in slot)


def _in_order(method: Method, columns: list[Column]) -> dict[str, Column]:
    slots = _slots(method)
    if len(columns) > len(slots):
        wanted = ", ".join(slot[0].name for slot in slots) or "none"
        raise InputError(f"{len(columns)} columns are too many for {method.name}.", f"It takes: {wanted}.")
    bound = {}
    for slot, column in zip(slots, columns, strict=False):
        suited = (
            each for each in slot if each.name == column.name.casefold() or compatible(column.unit, each.unit or "?")
        )
        signal = next(suited, slot[0])
        bound[signal.name] = in_unit(column, signal.unit)
    return bound


def _series_by_name(series: SignalSeries, table: Table) -> list[Column]:
    pattern = re.compile(rf"{re.escape(series.prefix)}[ _]?(\d{{1,4}})", re.IGNORECASE)
    numbered = [
        (int(match[1]), each) for each in table.columns if series.prefix and (match := pattern.fullmatch(each.name))
    ]
    if len({number for number, _ in numbered}) < len(numbered):
        raise InputError(
            f"Two columns have the same name, such as {series.prefix}1.", "Choose by number with --column."
        )
    return [column for _, column in sorted(numbered, key=lambda pair: pair[0]) if column.is_signal]


def _only_candidates(method: Method, table: Table, warnings: list[str]) -> list[Column]:
    """Columns that bear other names, taken in file order if nothing else could be meant."""
    units = [method.series.unit] if method.series else [signal.unit for signal in method.signals]
    taken = {*method.parameters, *_LABELS}
    candidates = [
        column
        for column in table.columns
        if column.is_signal and column.name.casefold() not in taken and any(_suits(column, unit) for unit in units)
    ]
    needed = method.series.fewest if method.series else len(_slots(method))
    if not candidates or (method.series and method.series.unless and table.find(method.series.unless)):
        return []
    if len(candidates) < needed or (len(candidates) > needed and not method.series):
        wanted = method.series.help if method.series else ", ".join(slot[0].name for slot in _slots(method))
        raise InputError(
            f"It is not clear which columns {method.name} should use; it needs {wanted}.",
            f"Name them in that order with --column, from: {', '.join(each.name for each in table.columns[:24])}.",
        )
    if not method.series or method.series.prefix:
        names = ", ".join(column.name for column in candidates)
        warnings.append(f"No columns were named, so these were used in file order: {names}. --column changes that.")
    return candidates


def _suits(column: Column, unit: str | None) -> bool:
    return unit is None or not column.unit or (parse_unit(column.unit) is not None and compatible(column.unit, unit))
