"""Writing a rig file: a new one with comments, or calibrations into one whose comments must stay."""

import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import msgspec
import tomlkit
from tomlkit.items import InlineTable, Table

from core.definitions import read_text
from core.errors import InputError
from core.files import written_whole
from core.rigs.definition import Calibration
from core.rigs.loading import parse_rig

_OPENING = """\
# A heatlab rig. After any change, try it with `heatlab rig check` and this file's name.
# Every key is described in heatlab's docs/rigs.md and docs/drivers.md."""
_COMMENTS = {
    "interval": "between stored rows; faster readings are averaged",
    "device": "its name in NI MAX",
    "port": "on Linux, a name under /dev/serial/by-id/ survives replugging",
    "baud": "as in the board's own program",
    "resource": "its VISA address",
    "path": "with * in the name, the newest match is read",
    "outputs": "the commands that switch it",
    "address": "the instrument's own name for it",
    "sensor": "how the signal becomes a value",
    "divider": "meter the supply: 1 % can be 4 K",
    "low": "anything colder counts as a failed sensor",
    "level": "what the output is set to for on",
    "limit": "at any sensor",
    "longest_on": "without a break",
}
_CHANNEL_HINTS = """\
# A channel may also have a position = "35 mm", a label = "near the heater", and a plausible
# high as well as a low. `heatlab rig calibrate` adds its calibration."""
_HEATER_HINTS = """\
# Beyond these limits a switched heater goes off, and a hand-set one raises an alarm.
# Only a thermal cut-out in the heater's own circuit protects against a dead PC."""
_CLOSING = """\
# What the methods should know about this bench, written as for --set:
# [parameters]
# diameter = "30±0.1 mm\""""


def rig_text(rig: Mapping[str, Any]) -> str:
    """A commented file for a rig's `title`, `interval`, `instruments`, `channels` and perhaps `heater`."""
    blocks = [_table(_OPENING, {key: rig[key] for key in ("title", "interval")})]
    for name, settings in rig["instruments"].items():
        blocks.append(_table(f"[instruments.{tomlkit.key(name).as_string()}]", settings))
    first, *others = rig["channels"]
    blocks.append(_table(f"{_CHANNEL_HINTS}\n[[channels]]", first))
    blocks += [_table("[[channels]]", channel, commented=False) for channel in others]
    if "heater" in rig:
        blocks.append(_table(f"{_HEATER_HINTS}\n[heater]", rig["heater"]))
    return "\n\n".join([*blocks, _CLOSING]) + "\n"


def _table(heading: str, entries: Mapping[str, Any], *, commented: bool = True) -> str:
    comments = {key: f"  # {comment}" for key, comment in _COMMENTS.items() if commented}
    lines = (f"{key} = {_written(value)}{comments.get(key, '')}" for key, value in entries.items())
    return "\n".join([heading, *lines])


def _written(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{key} = {_written(each)}" for key, each in value.items()) + " }"
    return str(tomlkit.item(value).as_string())


def with_calibrations(text: str, calibrations: Mapping[str, Calibration]) -> str:
    """`text` with these channels' calibrations, and all else as it was."""
    document: Any = tomlkit.parse(text.replace("\r\n", "\n"))
    for channel in document["channels"]:
        if (calibration := calibrations.get(channel["name"])) is None:
            continue
        entries = msgspec.to_builtins(calibration)
        if "calibration" in channel and not isinstance(channel["calibration"], InlineTable):
            channel["calibration"].update(entries)
        elif isinstance(channel, Table) and "calibration" not in channel:
            _add_before_closing_comments(channel, tomlkit.value(_written(entries)))
        else:
            channel["calibration"] = tomlkit.value(_written(entries))
    changed = tomlkit.dumps(document)
    return changed.replace("\n", "\r\n") if "\r\n" in text else changed


def _add_before_closing_comments(channel: Table, calibration: Any) -> None:
    """To tomlkit, the comments above the next table are the end of this one."""
    body, closing = channel.value.body, []
    while body and body[-1][0] is None:
        closing.append(body.pop())
    channel["calibration"] = calibration
    body.extend(reversed(closing))


def store_calibrations(path: Path, calibrations: Mapping[str, Calibration]) -> None:
    """The file is read afresh, as it may have been edited while the bath warmed."""
    text = read_text(path)
    parse_rig(text, str(path))
    changed = with_calibrations(text, calibrations)
    stored = {channel.name: channel.calibration for channel in parse_rig(changed, str(path)).channels}
    if lost := [name for name, calibration in calibrations.items() if stored.get(name) != calibration]:
        raise InputError(f"{path} no longer has the channel '{lost[0]}'.", "Calibrate it again.")
    with written_whole(path.resolve(), overwrite=True) as scratch:
        scratch.write_bytes(changed.encode())
        shutil.copymode(path, scratch)
