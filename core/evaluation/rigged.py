"""A logger's file, seen through a rig's description."""

from dataclasses import replace

import numpy as np

from core.rigs.conversion import convert_rows
from core.rigs.definition import Channel, Rig
from core.table import Column, Table
from core.units import compatible, convert


def through_rig(table: Table, rig: Rig) -> Table:
    """The rig's parameters apply, and a column of raw readings, named after a channel or its address, is converted."""
    found = [table.find(channel.name) or table.find(channel.source) for channel in rig.channels]
    raw_columns = [
        each if each and _is_raw(each, channel) else None for each, channel in zip(found, rig.channels, strict=True)
    ]
    raw = np.full((len(table), len(rig.channels)), np.nan)
    for index, column in enumerate(raw_columns):
        if column:
            unit = rig.channels[index].raw_unit
            raw[:, index] = convert(column.values, column.unit or unit, unit)
    values = convert_rows(rig, raw)[0]
    changed: dict[Column, Column] = {}
    for index, (channel, column) in enumerate(zip(rig.channels, found, strict=True)):
        if column and raw_columns[index]:
            changed[column] = replace(column, name=channel.name, values=values[:, index], unit=channel.unit)
        elif column:
            changed[column] = replace(column, name=channel.name)
    columns = tuple(changed.get(column, column) for column in table.columns)
    return replace(table, columns=columns, parameters={**table.parameters, **rig.method_parameters()})


def _is_raw(column: Column, channel: Channel) -> bool:
    """By its unit; with none, by bearing the instrument's address rather than the channel's name."""
    if column.unit:
        return compatible(column.unit, channel.raw_unit) and not compatible(column.unit, channel.unit)
    return column.name.casefold() != channel.name.casefold()
