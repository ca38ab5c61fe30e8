"""A scanning meter's log, with one reading a row and a column that says which channel it is from."""

import re

import numpy as np

from core.tables.draft import Draft, Field
from core.tables.names import names_counter, names_label, words
from core.tables.timing.finding import time_columns

_CHANNEL = re.compile(r"(channel|chan|ch|sensor|probe|kanal|cidlo|czujnik|capteur|canal)( (id|name|no|number))?")
_PLACE = re.compile(r"\b(id|address|pin|position|depth|distance|x)\b")
_MOST_CHANNELS = 64


def unstack_channels(draft: Draft) -> None:
    """Give each channel a column, numbered after the file's own, and each sweep through them a row."""
    times = time_columns(draft)
    for channel in draft.fields:
        if _may_name_channels(channel, times) and _unstack(channel, times, draft):
            return


def _may_name_channels(field: Field, times: list[Field]) -> bool:
    """By its name; or by any text, or a position, where rows share their time."""
    if _CHANNEL.fullmatch(words(field.name)):
        return not field.unit and bool(field.text or not np.any(field.values % 1))
    if field in times or names_label(field.name) or not (field.text or _PLACE.search(words(field.name))):
        return False
    return any(len(steps := np.diff(each.values[:200])) > 4 and np.mean(steps == 0) > 0.4 for each in times[-1:])


def _unstack(channel: Field, times: list[Field], draft: Draft) -> bool:
    labels, first_rows, which = np.unique(channel.text or channel.values, return_index=True, return_inverse=True)
    is_cycling = 1 < len(labels) <= min(_MOST_CHANNELS, len(which) / 3) and np.mean(np.diff(which) != 0) > 0.9
    others = [channel, *times]
    readings = [each for each in draft.fields if each not in others and _is_reading(each)]
    if not is_cycling or not readings:
        return False
    starts = _sweep_starts(which.tolist())
    sweeps = np.cumsum(starts) - 1
    added: list[Field] = []
    prefix = "channel" if _CHANNEL.fullmatch(words(channel.name)) else channel.name
    for index in np.argsort(first_rows):
        values = np.full(sweeps[-1] + 1, np.nan)
        values[sweeps[which == index]] = readings[0].values[which == index]
        name = str(labels[index]) if channel.text else f"{prefix} {labels[index]:g}"
        added.append(Field(draft.fields[-1].number + len(added) + 1, name, values, readings[0].unit, name))
    for each in draft.fields:
        each.is_signal = False
    draft.keep(np.flatnonzero(starts))
    draft.fields += added
    draft.warnings.append(
        f"The rows take turns between {len(added)} channels, so {readings[0].title} was split into a column for each. "
        "All the readings of a sweep have the time of its first."
    )
    return True


def _is_reading(field: Field) -> bool:
    return field.is_numeric and (words(field.name) == "reading" or not names_counter(field.name))


def _sweep_starts(channels: list[int]) -> list[bool]:
    seen: set[int] = set()
    starts = []
    for channel in channels:
        if channel in seen:
            seen.clear()
        starts.append(not seen)
        seen.add(channel)
    return starts
