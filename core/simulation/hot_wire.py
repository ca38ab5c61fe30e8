"""A heated needle in a jar of dry sand, by finite volumes in rings."""

import math
from collections.abc import Mapping

import numpy as np

from core.arrays import Floats
from core.simulation.bench import Bench, Setup
from core.simulation.network import Network, chain

_CONDUCTIVITY, _SAND_CAPACITY = 0.2, 1.3e6
_NEEDLE_RADIUS, _NEEDLE_CAPACITY, _CONTACT = 0.6e-3, 3.0e6, 0.25
_JAR_RADIUS, _JAR_LOSS, _RINGS = 0.04, 8.0, 70
# What the needle loses along its leads, in W/K for each metre of it.
_LEADS = 5e-4
_SENSOR_CAPACITY, _SENSOR_LAG = 1e-3, 0.4
# The whole jar follows the room, which drifts by so many kelvin a second.
_ROOM, _DRIFT_U = 21.0, 1e-4
_USUAL_DURATION = 300.0


class HotWireBench(Bench):
    """Everything is for one metre of the needle. The nodes are its sensor, the needle, then the rings of sand."""

    addresses = ("temperature",)

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        draws = setup.draws
        self._conductivity = draws.unknown("conductivity", _CONDUCTIVITY)
        self._power = setup.actual("power_per_length", "W/m")[0]
        self._gain = draws.normal("gain", 1.0, setup.actual("scale_u", "")[0])
        self._drift = draws.normal("drift", 0.0, _DRIFT_U)
        self._offset = float(draws.generator("offset").normal(0.0, 0.2))
        self._network = self._build()
        self._time, self._on = 0.0, False

    def _build(self) -> Network:
        draws, edges = self.setup.draws, np.geomspace(_NEEDLE_RADIUS, _JAR_RADIUS, _RINGS + 1)
        ring = math.log(edges[1] / edges[0]) / (2 * math.pi * self._conductivity)
        resistances = [_SENSOR_LAG / _SENSOR_CAPACITY, draws.unknown("contact", _CONTACT, 2) + ring / 2]
        needle = math.pi * _NEEDLE_RADIUS**2 * draws.unknown("needle", _NEEDLE_CAPACITY)
        sand = math.pi * np.diff(edges**2) * draws.unknown("packing", _SAND_CAPACITY, 1.15)
        leaks = np.zeros(_RINGS + 2)
        leaks[-1] = 1 / (ring / 2 + 1 / (2 * math.pi * _JAR_RADIUS * _JAR_LOSS))
        leaks[1] = draws.unknown("leads", _LEADS, 2)
        links = chain(1 / np.array(resistances + [ring] * (_RINGS - 1)))
        return Network(np.concatenate([[_SENSOR_CAPACITY, needle], sand]), links, leaks)

    def advance(self, times: Floats) -> Mapping[str, Floats]:
        sensor, needle = np.eye(2, _RINGS + 2)
        rise = self._network.advance(times - self._time, self._power * self._on * needle, sensor[None])[:, 0]
        self._time = float(times[-1])
        # The room's drift turns round within a few hours, so that a long recording stays plausible.
        room = _ROOM + self._drift * 3600 * np.sin(times / 3600)
        return {"temperature": room + self._offset + self._gain * rise}

    def heat(self, on: bool) -> None:
        self._on = on

    def usual_program(self) -> tuple[float | None, float | None]:
        return _USUAL_DURATION, None

    def describe(self) -> str:
        return f"Needle probe in a jar of dry sand, heater {'on' if self._on else 'off'}"

    def truth(self) -> Mapping[str, float]:
        return {"conductivity": self._conductivity}


BENCH = HotWireBench
