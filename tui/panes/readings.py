"""The sensors as they are now."""

from collections.abc import Sequence

from core.recorder.protocol import ChannelView
from core.rigs.definition import Channel, Rig
from core.rounding import significant
from tui.charset import shown
from tui.layout.lines import Line, Run, cells, line, padded
from tui.layout.names import told_apart
from tui.layout.tables import table
from tui.plotting.canvas import ink_of

_FAULT = "bold reverse red"
_STATES = {
    "open": ("OPEN", _FAULT),
    "shorted": ("SHORTED", _FAULT),
    "stale": ("STALE", _FAULT),
    "range": ("RANGE", _FAULT),
    "unplugged": ("unplugged", "dim"),
    "unread": ("not read", "dim"),
}
_VALUE, _DRIFT, _OFFSET = 8, 7, 7


def value_text(value: float | None, unit: str) -> str:
    if value is None:
        return ""
    return f"{value:.2f}" if unit == "°C" and abs(value) < 1e4 else significant(value, 4 if abs(value) < 1 else 5)


def is_fault(view: ChannelView) -> bool:
    return _STATES.get(view.state, ("", ""))[1] == _FAULT


def reading_lines(rig: Rig, views: Sequence[ChannelView], width: int, rows: int) -> list[Line]:
    """A line a sensor if there is room; if not, two abreast with their values alone."""
    units = {channel.unit for channel in rig.channels}
    unit_width = 0 if len(units) == 1 else 1 + min(4, max(cells(shown(unit)) for unit in units if unit))
    longest = max(cells(name) for name in rig.names)
    if len(views) >= rows:
        return _abreast(rig, views, width, rows, unit_width)
    name_width = min(longest, max(width - _VALUE - _DRIFT - unit_width, 4))
    with_offset = name_width + _VALUE + unit_width + _DRIFT + _OFFSET <= width
    name_width = width - _VALUE - unit_width - _DRIFT - _OFFSET * with_offset
    unit = "value" if unit_width else rig.channels[0].unit
    rate = "/min" if unit_width else f"{'K' if unit == '°C' else unit}/min"
    heading = padded("Sensor" if name_width > 5 else "", name_width) + _right(unit, _VALUE) + " " * unit_width
    lines = [line((heading + _right(rate, _DRIFT) + _right("offset", _OFFSET) * with_offset, "bold"))]
    names = told_apart(rig.names, name_width)
    for index, (channel, view) in enumerate(zip(rig.channels, views, strict=True)):
        name = (padded(names[index], name_width), ink_of(index))
        offset = (_right(_signed(view.offset, channel.unit), _OFFSET) * with_offset, "dim")
        if view.state == "ok":
            value = (_right(value_text(view.value, channel.unit), _VALUE), "bold")
            drift = _right(_signed(view.drift and 60 * view.drift, channel.unit), _DRIFT)
            lines.append((name, value, (padded(f" {channel.unit}", unit_width) + drift, ""), offset))
        else:
            lines.append((name, *_state(view, _VALUE + unit_width + _DRIFT), offset))
    return lines


def sensor_table(rig: Rig, views: Sequence[ChannelView], width: int) -> list[Line]:
    """All about each sensor, with its raw signal."""
    labelled = any(channel.label for channel in rig.channels)
    header = ["sensor", *["label"] * labelled, "value", "", "drift/min", "offset", "raw", "", "state"]
    rows = [
        [
            channel.name,
            *[channel.label] * labelled,
            value_text(view.value, channel.unit),
            channel.unit,
            _signed(view.drift and 60 * view.drift, channel.unit),
            _signed(view.offset, channel.unit),
            "" if view.raw is None else significant(view.raw, 6),
            channel.raw_unit,
            _STATES.get(view.state, ("ok",))[0],
        ]
        for channel, view in zip(rig.channels, views, strict=True)
    ]
    return table(header, rows, width, ["bold red" if is_fault(view) else "" for view in views])


def reading_words(channel: Channel, view: ChannelView) -> str:
    """t1 58.23 °C"""
    state = _STATES.get(view.state, (f"{value_text(view.value, channel.unit)} {channel.unit}",))[0]
    return f"{channel.name} {state}".strip()


def _abreast(rig: Rig, views: Sequence[ChannelView], width: int, rows: int, unit_width: int) -> list[Line]:
    """Where not all fit, faults come first."""
    room, half = 2 * max(1, rows - 1), (width - 1) // 2
    order = sorted(sorted(range(len(views)), key=lambda index: not is_fault(views[index]))[:room])
    unit = "" if unit_width else f", {rig.channels[0].unit}"
    more = f"{len(views) - room} more" if len(views) > room else "drifts"
    if max(map(cells, rig.names)) > half - _VALUE - unit_width and unit_width:  # a name matters more than its unit
        unit_width, more = 0, f"units, {more}"
    items: list[Line] = []
    name_width = max(2, half - _VALUE - unit_width)
    names = told_apart(rig.names, name_width)
    for index in order:
        channel, view = rig.channels[index], views[index]
        name = (padded(names[index], name_width), ink_of(index))
        value = (_right(value_text(view.value, channel.unit), _VALUE) + padded(f" {channel.unit}", unit_width), "bold")
        items.append((name, value) if view.state == "ok" else (name, *_state(view, _VALUE + unit_width)))
    depth = (len(items) + 1) // 2
    rest = [(*left, (" ", ""), *right) for left, right in zip(items[:depth], [*items[depth:], ()], strict=False)]
    return [line((f"Sensors{unit}", "bold"), (f"  v: {more}", "dim")), *rest]


def _state(view: ChannelView, width: int) -> tuple[Run, Run, Run]:
    word, ink = _STATES[view.state]
    word = word if len(word) < width else "-"
    before = max(1, _VALUE - len(word))
    return (" " * before, ""), (word, ink), (" " * (width - before - len(word)), "")


def _signed(value: float | None, unit: str) -> str:
    if value is None:
        return ""
    if unit in ("°C", "K") and abs(value) < 100:
        return f"{round(value, 2) + 0.0:+.2f}"
    return (
        f"{value:+.2g}".replace("e-0", "e-").replace("e+0", "e")
        if abs(value) < 1e-3 or abs(value) > 9
        else f"{value:+.3f}"
    )


def _right(text: str, width: int) -> str:
    """A number is never cut: rather it pushes its neighbours."""
    text = shown(text)
    return " " * max(1, width - cells(text)) + text
