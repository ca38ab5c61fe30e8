"""A lagged rod with a heater at one end and a water cooler at the other, by finite volumes."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from core.arrays import Floats
from core.errors import InputError, suggest
from core.simulation.bench import Bench, Setup
from core.simulation.network import Network, chain, probe


class _Metal(NamedTuple):
    conductivity: float
    density: float
    heat_capacity: float


_METALS = {"copper": _Metal(395.0, 8960.0, 384.0), "aluminium": _Metal(229.0, 2700.0, 897.0)}
# Relative, as the exercise states them.
_DENSITY_U, _HEAT_CAPACITY_U = 0.005, 0.01
_LENGTH, _DIAMETER, _CELLS = 0.6, 0.02, 150
_ROOM, _WATER = 22.0, 18.0
_POWER, _HEATER_CAPACITY, _HEATER_CONTACT = 15.0, 20.0, 4.0
_COOLER_CONTACT, _LAGGING = 5.0, 4.0
_SENSOR_CAPACITY, _SENSOR_LAG = 1e-3, 2.0
_HALF_PERIOD = 90.0


class AngstromBench(Bench):
    actions = ("mount",)

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self._positions = setup.actual("positions", "m")
        self._mismatch = setup.actual("mismatch", "")[0]
        self.addresses = tuple(f"t{number}" for number in range(1, len(self._positions) + 1))
        self._time, self._on = 0.0, False
        self._mount("copper")

    def _mount(self, name: str) -> None:
        """Each rod has its own sensors, and starts at room temperature."""
        draws, nominal, count = self.setup.draws, _METALS[name], len(self.addresses)
        self._name = name
        self._metal = _Metal(
            draws.unknown(f"{name} conductivity", nominal.conductivity),
            nominal.density * draws.normal(f"{name} density", 1.0, _DENSITY_U),
            nominal.heat_capacity * draws.normal(f"{name} heat capacity", 1.0, _HEAT_CAPACITY_U),
        )
        self._offsets = draws.generator(f"{name} offsets").normal(0.0, 0.15, count)
        self._gains = np.array([draws.normal(f"{name} gain {each}", 1.0, self._mismatch) for each in self.addresses])
        lag_u = self._mismatch * _HALF_PERIOD / math.pi
        lags = [max(0.1, draws.normal(f"{name} lag {each}", _SENSOR_LAG, lag_u)) for each in self.addresses]
        self._network = self._build(lags, draws.unknown(f"{name} lagging", _LAGGING, 1.5))
        self._sensors = np.eye(_CELLS + 1 + count)[_CELLS + 1 :]

    def _build(self, lags: list[float], heat_transfer: float) -> Network:
        """The nodes are the rod's cells, the heater, then the sensors."""
        width, area, metal = _LENGTH / _CELLS, math.pi * _DIAMETER**2 / 4, self._metal
        capacities = [metal.density * metal.heat_capacity * area * width] * _CELLS + [_HEATER_CAPACITY]
        links = [*chain(np.full(_CELLS - 1, metal.conductivity * area / width)), (0, _CELLS, _HEATER_CONTACT)]
        for position, lag in zip(self._positions, lags, strict=True):
            weights = probe((np.arange(_CELLS) + 0.5) * width, position) * _SENSOR_CAPACITY / lag
            links += [(int(cell), len(capacities), float(weights[cell])) for cell in np.flatnonzero(weights)]
            capacities.append(_SENSOR_CAPACITY)
        leaks = np.zeros(len(capacities))
        leaks[:_CELLS] = heat_transfer * math.pi * _DIAMETER * width
        leaks[_CELLS - 1] += _COOLER_CONTACT
        return Network(np.array(capacities), links, leaks)

    def advance(self, times: Floats) -> Mapping[str, Floats]:
        power = np.zeros(self._sensors.shape[1])
        power[_CELLS - 1], power[_CELLS] = _COOLER_CONTACT * (_WATER - _ROOM), _POWER * self._on
        rises = self._network.advance(times - self._time, power, self._sensors)
        self._time = float(times[-1])
        return dict(zip(self.addresses, (_ROOM + self._offsets + self._gains * rises).T, strict=True))

    def heat(self, on: bool) -> None:
        self._on = on

    def act(self, action: str, value: str | float) -> None:
        if action != "mount":
            super().act(action, value)
        if value not in _METALS:
            raise InputError(f"The simulated bench has no rod of '{value}'.", suggest(str(value), _METALS))
        self._mount(str(value))

    def usual_program(self) -> tuple[float | None, float | None]:
        return _HALF_PERIOD, _HALF_PERIOD

    def describe(self) -> str:
        return f"Lagged {self._name} rod, cooler running, heater {'on' if self._on else 'off'}"

    def truth(self) -> Mapping[str, float]:
        conductivity, density, heat_capacity = self._metal
        return {"conductivity": conductivity, "diffusivity": conductivity / (density * heat_capacity)}


BENCH = AngstromBench
