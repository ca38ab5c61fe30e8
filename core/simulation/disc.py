"""A granite disc in rings, with hot water through its hole and a thermocouple from the water to the rim."""

import numpy as np

from core.arrays import Floats
from core.simulation.bench import Bench, Setup
from core.simulation.network import Network, chain

_CONDUCTIVITY, _THICKNESS, _RINGS = 3.45, 3e-3, 50
_FACE_LOSS = 4.0  # W/(m² K), between pads of foam
_WATER_RISE = 35.0
# The water in the hole is a node that the flow renews within this time, far faster than the disc can cool it.
_FLUSH, _WATER_CAPACITY = 0.3, 1e3
_SENSOR_LAG, _SENSOR_CAPACITY = 0.3, 1e-6
_WATER, _SENSOR = _RINGS, _RINGS + 1


class DiscBench(Bench):
    """The heater is the valve: on lets hot water through the hole, and off lets through water as warm as the room."""

    addresses = ("difference",)
    displays = ("radius",)

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        draws = setup.draws
        self._conductivity = draws.unknown("conductivity", _CONDUCTIVITY)
        self._heat_per_volume = setup.actual("density", "kg/m³")[0] * setup.actual("heat_capacity", "J/(kg K)")[0]
        self._radius = setup.actual("radius", "m")[0]
        self._offset = float(draws.generator("offset").normal(0.0, 0.2))
        self._network = self._build(np.linspace(setup.actual("source_radius", "m")[0], self._radius, _RINGS + 1))
        self._now, self._on = 0.0, False

    def _build(self, edges: Floats) -> Network:
        centres, faces = (edges[1:] + edges[:-1]) / 2, np.pi * np.diff(edges**2)
        around = 2 * np.pi * _THICKNESS
        film = max(self.setup.actual("contact_resistance", "m² K/W")[0], 0.0) / edges[0]
        links = chain(around * self._conductivity / np.diff(np.log(centres)))
        links.append((_WATER, 0, around / (film + np.log(centres[0] / edges[0]) / self._conductivity)))
        links.append((_RINGS - 1, _SENSOR, _SENSOR_CAPACITY / _SENSOR_LAG))
        loss = self.setup.draws.unknown("loss", _FACE_LOSS, 1.5)
        leaks = np.append(2 * loss * faces, [_WATER_CAPACITY / _FLUSH, 0.0])
        leaks[_RINGS - 1] += loss * around * edges[-1]
        capacities = np.append(self._heat_per_volume * _THICKNESS * faces, [_WATER_CAPACITY, _SENSOR_CAPACITY])
        return Network(capacities, links, leaks)

    def advance(self, times: Floats) -> dict[str, Floats]:
        power, couple = np.zeros(_RINGS + 2), np.zeros((1, _RINGS + 2))
        power[_WATER] = _WATER_CAPACITY / _FLUSH * _WATER_RISE * self._on
        couple[0, [_WATER, _SENSOR]] = 1.0, -1.0
        elapsed, self._now = times - self._now, float(times[-1])
        return {"difference": self._offset + self._network.advance(elapsed, power, couple)[:, 0]}

    def heat(self, on: bool) -> None:
        self._on = on

    def display(self, name: str) -> float:
        if name != "radius":
            return super().display(name)
        return round(self.setup.draws.normal("caliper", self._radius, 2e-5), 5)

    def describe(self) -> str:
        return f"Granite disc; {'hot water runs' if self._on else 'no hot water runs'} through its hole"

    def truth(self) -> dict[str, float]:
        return {"diffusivity": self._conductivity / self._heat_per_volume, "conductivity": self._conductivity}


BENCH = DiscBench
