"""Another logger's file, played through the live panes."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import tomlkit

from core.errors import InputError
from core.recorder.sources.base import Collected, Source
from core.rigs.definition import LONGEST_INTERVAL, SHORTEST_INTERVAL, Rig
from core.rigs.loading import RigFile, parse_rig
from core.session.events import Event, GapClosed, GapOpened
from core.table import Column, Table
from core.text import one_line
from core.units import compatible, convert

_MOST_CHANNELS = 16


def _playable(table: Table) -> dict[str, Column]:
    usable = [each for each in table.columns if each.is_signal and not each.problem and np.isfinite(each.values).any()]
    names = [one_line(each.name)[:32] or "column" for each in usable]
    taken = [name.casefold() for name in names]
    return {
        name if taken.count(name.casefold()) == 1 and name.casefold() != "time" else f"{name} {place}": column
        for place, (name, column) in enumerate(zip(names, usable, strict=True), 1)
    }


def _unit(column: Column) -> str:
    return "°C" if not column.unit or compatible(column.unit, "°C") else column.unit


def rig_for_replay(table: Table, name: str, layout: RigFile | None) -> RigFile:
    """A rig whose channels are the log's columns. From `layout` come positions, parts and the live method."""
    time, columns = table.require_time(), _playable(table)
    if len(time) < 2 or not columns or time[-1] == time[0]:
        raise InputError(f"{name} holds no log to play.", "`heatlab inspect` shows how it was understood.")
    steps = np.diff(time)
    # A dead sensor would flatten the plot of the others.
    dead = [key for key, each in columns.items() if each.warnings and np.nanmin(each.values) == np.nanmax(each.values)]
    dead = [] if layout or len(dead) == len(columns) else dead
    columns = {key: each for key, each in columns.items() if key not in dead}
    document: dict[str, Any] = {
        "title": f"Replay of {one_line(name)}" + f", without the stuck {', '.join(dead)}" * bool(dead),
        "interval": float(np.clip(np.median(steps[steps > 0]), SHORTEST_INTERVAL, LONGEST_INTERVAL)),
        "instruments": {"log": {"driver": "replay"}},
        "parameters": dict(table.parameters),
    }
    chosen = sorted(columns, key=lambda each: _unit(columns[each]) != "°C")[:_MOST_CHANNELS]
    channels = {
        each: {"name": each, "instrument": "log", "unit": _unit(columns[each])} for each in columns if each in chosen
    }
    if layout:
        channels = _laid_out(columns, layout, document)
    text = tomlkit.dumps(document | {"channels": list(channels.values())})
    return RigFile("replay", text, parse_rig(text, name))


def _laid_out(columns: Mapping[str, Column], layout: RigFile, document: dict[str, Any]) -> dict[str, dict[str, Any]]:
    by_name, written = {name.casefold(): name for name in columns}, tomlkit.parse(layout.text).unwrap()
    if missing := [name for name in layout.rig.names if name.casefold() not in by_name]:
        raise InputError(f"The log has no column '{missing[0]}', which the rig {layout.name} has.", "Leave --rig out.")
    document |= {key: written[key] for key in ("parts", "live") if key in written}
    document["parameters"] = layout.rig.method_parameters() | document["parameters"]
    channels = {}
    for channel in written["channels"]:
        name, kept = by_name[channel["name"].casefold()], ("name", "label", "position", "part")
        channels[name] = {key: channel[key] for key in kept if key in channel}
        channels[name] |= {"instrument": "log", "unit": _unit(columns[name])}
    return channels


class ReplayedSource(Source):
    def __init__(self, rig: Rig, table: Table) -> None:
        columns = {name.casefold(): column for name, column in _playable(table).items()}
        chosen = [columns[name.casefold()] for name in rig.names]
        time = table.require_time()
        # Stored rows need distinct times, so a repeated stamp moves on by a few microseconds.
        nudges = 1e-5 * np.arange(len(time))
        self._times = np.maximum.accumulate(time - time[0] - nudges) + nudges
        self._raw = np.column_stack([convert(each.values, each.unit or "°C", _unit(each)) for each in chosen])
        self._played, self.end = 0, float(self._times[-1])
        self._gap_events: list[Event] = []
        for start, end in table.gaps:
            opened = GapOpened(float(start - time[0]), "log", "The log has no readings here.")
            self._gap_events += [opened, GapClosed(float(end - time[0]), "log")]

    def collect(self, until: float, interval: float) -> Collected:
        first, self._played = self._played, int(np.searchsorted(self._times, until, side="right"))
        self.time, self.exhausted = until, self._played == len(self._times)
        events = tuple(each for each in self._gap_events if each.time <= until)
        del self._gap_events[: len(events)]
        return Collected(self._times[first : self._played], self._raw[first : self._played], events=events)
