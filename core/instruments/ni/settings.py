"""What a rig file says about an NI device and its inputs."""

import re
from typing import Annotated, Literal

from msgspec import Meta

from core.definitions import Celsius, Definition
from core.errors import InputError
from core.instruments.base import Connection
from core.instruments.settings import channel_options, channel_origin
from core.rigs.definition import Channel
from core.sensors import Direct

Terminal = Literal["rse", "nrse", "differential"]
Volts = Annotated[float, Meta(gt=0, le=1000)]
_OUTPUT = re.compile(r"port\d+/line\d+|ao\d+", re.IGNORECASE)
_KEYS = {
    "voltage": ("terminal", "range"),
    "thermocouple": ("letter", "cold_junction"),
    "rtd": ("r0", "wires", "current"),
}


class Settings(Definition, frozen=True):
    device: Annotated[str, Meta(min_length=1)]
    # NI's own default makes ai0 to ai3 of a USB-6001 differential.
    terminal: Terminal = "rse"
    range: Volts = 10.0
    # Conversions a second on each channel. Left out: 1000, or one an interval if that is more.
    rate: Annotated[float, Meta(ge=0.1, le=1e6)] | None = None
    # The top of an analogue output's range.
    output_range: Volts = 10.0


class Input(Definition, frozen=True):
    """A channel's `options`."""

    input: Literal["voltage", "thermocouple", "rtd"] = "voltage"
    terminal: Terminal | None = None
    range: Volts | None = None
    letter: Literal["B", "E", "J", "K", "N", "R", "S", "T"] | None = None
    # Left out, it is the device's own sensor.
    cold_junction: Celsius | None = None
    r0: Annotated[float, Meta(gt=0)] = 100.0
    wires: Literal[2, 3, 4] = 4
    current: Annotated[float, Meta(gt=0, le=0.01)] = 0.001

    def __post_init__(self) -> None:
        if self.input == "thermocouple" and not self.letter:
            raise ValueError('A thermocouple needs its `letter`, such as "K"')


def checked_inputs(connection: Connection) -> list[Input]:
    inputs, taken = channel_options(Input, connection), dict[str, str]()
    for channel, options in zip(connection.channels, inputs, strict=True):
        where = channel_origin(connection, channel)
        if not re.fullmatch(r"ai\d+", channel.source, re.IGNORECASE):
            raise InputError(f"{where}: the `address` '{channel.source}' is not an input.", "Write ai0, ai1 and so on.")
        if (other := taken.setdefault(channel.source.lower(), channel.name)) != channel.name:
            raise InputError(f"{where}: '{other}' has the `address` {channel.source} too.", "Give each its own.")
        _check_kind(channel, options, where)
    return inputs


def _check_kind(channel: Channel, options: Input, where: str) -> None:
    for key in channel.options.keys() - {"input", *_KEYS[options.input]}:
        kind = next(kind for kind, keys in _KEYS.items() if key in keys)
        raise InputError(
            f"{where}: `{key}` is not for a {options.input} input.", f'Remove it, or set input = "{kind}".'
        )
    if options.input == "voltage" and channel.raw_unit in ("Ω", "°C"):
        remedy = (
            'Give it a `sensor`, with a `divider` if that is a resistor; or `options` with an `input`; or unit = "V".'
        )
        raise InputError(f"{where}: the input reads volts, not {channel.raw_unit}.", remedy)
    if options.input != "voltage" and not (isinstance(channel.sensor, Direct) and channel.raw_unit == "°C"):
        raise InputError(
            f"{where}: a {options.input} input already reads °C.", "Remove `sensor`, `divider` and `unit`."
        )


def check_outputs(connection: Connection) -> None:
    for address in connection.outputs:
        if not _OUTPUT.fullmatch(address):
            cause = f"{connection.origin}: the heater's `address` '{address}' is not an output."
            raise InputError(cause, "Write one digital line as port0/line0, or an analogue output as ao0.")
