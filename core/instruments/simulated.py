"""A simulated bench behind its electronics: raw readings with noise and converter steps, for the real conversion."""

import math
from typing import Any

import numpy as np

from core.arrays import Floats
from core.definitions import Definition, build
from core.errors import InputError, suggest
from core.rigs.conversion import cold_junction
from core.rigs.definition import Channel, NotNegative, Rig
from core.sensors import Positive, Thermocouple
from core.simulation.bench import Draws, Setup, make_bench

_OPEN_CIRCUIT = 9.9e37


class Settings(Definition, frozen=True):
    """`noise` (rms) and `step` are in raw units, for all channels or by channel name."""

    driver: str
    bench: str
    noise: NotNegative | dict[str, NotNegative] = 0.0
    step: NotNegative | dict[str, NotNegative] = 0.0
    # Conversions a second, which are averaged into each row. Left out, a row is one conversion.
    rate: Positive | None = None
    options: dict[str, Any] = {}


class SimulatedRig:
    """Gives every channel of the rig; the recorder stores those read by hand only when they are typed."""

    def __init__(self, rig: Rig, seed: int | None, origin: str = "The rig") -> None:
        drivers = {name: table["driver"] for name, table in rig.instruments.items()}
        name, *others = sorted(
            (each for each in drivers if drivers[each] != "hand"), key=lambda each: drivers[each] != "simulated"
        )
        if others:
            raise InputError(f"{origin} mixes a simulated bench with other instruments.", f"Remove '{others[0]}'.")
        self.rig, self._draws = rig, Draws(seed)
        self._settings = build(Settings, rig.instruments[name], f"{origin}, instrument '{name}'")
        self.bench = make_bench(self._settings.bench, Setup(rig, self._settings.options, self._draws, origin))
        for channel in rig.channels:
            if channel.source not in self.bench.addresses:
                cause = f"{origin}: the simulated bench has no sensor '{channel.source}'."
                raise InputError(cause, suggest(channel.source, self.bench.addresses))
        self._random = self._draws.generator("electrical noise")
        self._noise, self._step = self._by_channel(self._settings.noise), self._by_channel(self._settings.step)
        self._supply_error = self._draws.within("supply", 0.0, 1.0)

    def sample(self, times: Floats, interval: float = 0.0) -> Floats:
        """Raw readings at `times`, one column a channel, each averaged over the conversions of one `interval`."""
        sensed = self.bench.advance(times)
        known = {channel.name: sensed[channel.source] for channel in self.rig.channels}
        clean = np.column_stack([self._signal(channel, known) for channel in self.rig.channels])
        conversions = max(1, round((self._settings.rate or 0.0) * interval))
        noise = self._random.standard_normal(clean.shape)
        if conversions == 1:
            return _stepped(clean + self._noise * noise, self._step)
        # Noise of half a step or more makes the steps act as further noise; less than that, and they stay.
        dithered = self._noise >= self._step / 2
        spread = np.sqrt((self._noise**2 + self._step**2 / 12) / conversions)
        averaged = _stepped(clean + spread * noise, self._step / conversions)
        return np.where(dithered, averaged, _stepped(clean + self._noise / math.sqrt(conversions) * noise, self._step))

    def _signal(self, channel: Channel, known: dict[str, Floats]) -> Floats:
        sensor, value = channel.sensor, known[channel.name]
        if isinstance(sensor, Thermocouple):
            signal = sensor.signal(value, cold_junction(sensor, known))
        else:
            signal = sensor.signal(value)
        if not (divider := channel.divider):
            return np.where(np.isnan(signal), _OPEN_CIRCUIT, signal)
        supply = divider.supply * (1 + divider.supply_tolerance * self._supply_error)
        share = np.where(np.isnan(signal), 1.0, signal / (signal + divider.resistor))
        return np.asarray(share * (known[divider.supply_channel] if divider.supply_channel else supply))

    def _by_channel(self, setting: float | dict[str, float]) -> Floats:
        return np.array([setting.get(name, 0.0) if isinstance(setting, dict) else setting for name in self.rig.names])


def _stepped(values: Floats, steps: Floats) -> Floats:
    usable = np.where(steps > 0, steps, 1.0)
    return np.where(steps > 0, np.round(values / usable) * usable, values)
