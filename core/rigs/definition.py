"""The schema of a rig file."""

import re
from collections import Counter
from typing import Annotated, Any

from msgspec import Meta

from core.definitions import Celsius, Definition, Kelvin, Metres, Seconds
from core.errors import suggest
from core.sensors import Direct, Linear, Positive, Sensor, Thermocouple

NotNegative = Annotated[float, Meta(ge=0)]
SHORTEST_INTERVAL, LONGEST_INTERVAL = 1e-4, 3600.0


class Divider(Definition, frozen=True):
    """A resistive sensor as the lower leg of a divider: R = resistor × U₀/(U − U₀)."""

    resistor: Positive
    supply: Positive = 5.0
    # How far the supply may be from that, as a fraction: 0.03 for a USB pin, far less once metered.
    supply_tolerance: NotNegative = 0.03
    # A channel that measures the supply, to be used instead.
    supply_channel: str | None = None


class Calibration(Definition, frozen=True):
    """corrected = gain × value + offset, with the standard uncertainty `u` that remains."""

    offset: float = 0.0
    gain: Positive = 1.0
    u: NotNegative = 0.0
    date: str = ""
    reference: str = ""


class Channel(Definition, frozen=True):
    name: str
    instrument: str
    # The instrument's own name for it: ai0, a field's number, a sensor's id. The channel's name if left out.
    address: str = ""
    label: str = ""
    unit: str = "°C"
    sensor: Sensor = Direct()
    divider: Divider | None = None
    calibration: Calibration | None = None
    position: Metres | None = None
    part: str | None = None
    # What it can plausibly read, in `unit`. Beyond that a sensor is at fault, and a typed value is queried.
    low: float | None = None
    high: float | None = None
    # Settings that only its instrument's driver understands.
    options: dict[str, Any] = {}

    @property
    def source(self) -> str:
        return self.address or self.name

    @property
    def is_temperature(self) -> bool:
        return self.unit == "°C"

    @property
    def raw_unit(self) -> str:
        if self.divider or isinstance(self.sensor, Thermocouple):
            return "V"
        if isinstance(self.sensor, Linear):
            return self.sensor.signal_unit
        return self.unit if isinstance(self.sensor, Direct) else "Ω"


class Part(Definition, frozen=True, kw_only=True):
    """A piece of the apparatus along which channels sit. The console sketches it, and fits a line to its sensors."""

    name: str
    label: str = ""
    start: Metres
    end: Metres
    # Each sample brings its own sensors for this part: offsets are kept by sample, and it may be unplugged.
    interchangeable: bool = False
    fit_line: bool = True


class Heater(Definition, frozen=True):
    """With no `instrument` the operator switches it by hand, and the limits raise an alarm."""

    instrument: str | None = None
    address: str = ""
    # What the output is set to for "on": 1 for a relay, or volts.
    level: float = 1.0
    limit: Celsius | None = None
    longest_on: Seconds | None = None
    # The channels that the limit applies to. Left out, it is every temperature that is not read by hand.
    guards: tuple[str, ...] = ()
    stale_after: Seconds = Seconds(5.0)
    # Channels whose product is the measured power: volts and amperes, or one in watts.
    power_channels: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.instrument and (self.limit is None or self.longest_on is None):
            raise ValueError("A heater that heatlab switches must state both `limit` and `longest_on`")


class Live(Definition, frozen=True):
    """What `monitor` evaluates as readings come in."""

    method: str
    columns: tuple[str, ...] = ()
    # The settling timer's limit, in kelvin a minute.
    drift_per_minute: Kelvin = Kelvin(0.05)


class Rig(Definition, frozen=True, kw_only=True):
    title: str
    description: str = ""
    interval: Seconds = Seconds(1.0)
    # By name: a `driver`, and that driver's settings.
    instruments: dict[str, dict[str, Any]]
    channels: Annotated[tuple[Channel, ...], Meta(min_length=1, max_length=64)]
    parts: tuple[Part, ...] = ()
    heater: Heater | None = None
    live: Live | None = None
    # What the rig knows for its methods, written as for --set. Each method takes those that it declares.
    parameters: dict[str, str | float] = {}

    def __post_init__(self) -> None:
        if not SHORTEST_INTERVAL <= self.interval <= LONGEST_INTERVAL:
            raise ValueError("`interval` must be between 0.1 ms and 1 h")
        for name, settings in self.instruments.items():
            if not isinstance(settings.get("driver"), str):
                raise ValueError(f"The instrument '{name}' has no `driver`; {_hint('driver', list(settings))}")
        for name, count in Counter(name.casefold() for name in self.names).items():
            if count > 1 or name == "time" or not re.fullmatch(r"[^\x00-\x1f]{1,40}", name):
                raise ValueError(f"The channel name '{name}' is used twice, reserved, empty or too long")
        for channel in self.channels:
            self._check_references(channel)
        if self.heater:
            _require("heater.instrument", self.heater.instrument, list(self.instruments))
            for name in (*self.heater.guards, *self.heater.power_channels):
                _require("heater", name, self.names)
            self._check_guards(self.heater)
        for name in self.live.columns if self.live else ():
            _require("live.columns", name, self.names)

    def _check_references(self, channel: Channel) -> None:
        where = f"the channel '{channel.name}'"
        _require(f"`instrument` of {where}", channel.instrument, list(self.instruments))
        _require(f"`part` of {where}", channel.part, [part.name for part in self.parts])
        others = [name for name in self.names if name != channel.name]
        if channel.divider:
            _require(f"`supply_channel` of {where}", channel.divider.supply_channel, others)
        if isinstance(channel.sensor, Thermocouple) and isinstance(channel.sensor.cold_junction, str):
            _require(f"`cold_junction` of {where}", channel.sensor.cold_junction, others)

    def _check_guards(self, heater: Heater) -> None:
        guards = [self.channels[index] for index in self.guard_indices]
        if any(not channel.is_temperature for channel in guards):
            raise ValueError("`heater.guards` may name only channels in °C")
        if heater.instrument and (not guards or any(map(self.is_read_by_hand, guards))):
            raise ValueError("A heater that heatlab switches needs `guards`: temperatures that are not read by hand")

    @property
    def names(self) -> list[str]:
        return [channel.name for channel in self.channels]

    @property
    def simulated(self) -> bool:
        return any(settings["driver"] == "simulated" for settings in self.instruments.values())

    @property
    def guard_indices(self) -> list[int]:
        if self.heater and self.heater.guards:
            return [self.names.index(name) for name in self.heater.guards]
        return [i for i, each in enumerate(self.channels) if each.is_temperature and not self.is_read_by_hand(each)]

    def is_read_by_hand(self, channel: Channel) -> bool:
        return bool(self.instruments[channel.instrument]["driver"] == "hand")

    def is_interchangeable(self, channel: Channel) -> bool:
        return any(part.interchangeable and part.name == channel.part for part in self.parts)

    def method_parameters(self) -> dict[str, str]:
        return {name: str(value) for name, value in self.parameters.items()}


def _hint(name: str, choices: list[str]) -> str:
    hint = suggest(name, choices).rstrip(".")
    return hint[0].lower() + hint[1:]


def _require(key: str, name: str | None, choices: list[str]) -> None:
    if name is not None and name not in choices:
        raise ValueError(f"'{name}' in {key} is not defined; {_hint(name, choices)}")
