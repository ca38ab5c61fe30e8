"""A block of lead in hemispherical shells around a hot tip, with a thermocouple just under its surface."""

import numpy as np

from core.arrays import Floats
from core.simulation.bench import Bench, Setup
from core.simulation.network import Network, chain, probe

_CONDUCTIVITY = 34.7
_SHELLS, _TIP_RADIUS, _TIP_RISE = 70, 1e-3, 150.0
_AIR = 10.0  # W/(m² K)
_SENSOR_LAG, _SENSOR_CAPACITY = 0.08, 1e-6


class PointSourceBench(Bench):
    """The heater is the tip: on is pressed on the sample."""

    addresses = ("temperature",)

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        draws = setup.draws
        self._conductivity = draws.unknown("conductivity", _CONDUCTIVITY)
        self._heat_per_volume = setup.actual("density", "kg/m³")[0] * setup.actual("heat_capacity", "J/(kg K)")[0]
        self._level = draws.within("room", 22.0, 2.0) + float(draws.generator("offset").normal(0.0, 0.3))
        edges = np.geomspace(_TIP_RADIUS, setup.actual("thickness", "m")[0], _SHELLS + 1)
        centres = np.sqrt(edges[1:] * edges[:-1])
        # A poor contact makes the tip act as a smaller one in perfect contact, and the rig states that radius.
        effective = float(np.clip(setup.actual("source_radius", "m")[0], 1e-5, _TIP_RADIUS))
        self._contact = 2 * np.pi * self._conductivity / (1 / effective - 1 / centres[0])
        self._networks = {on: self._network(edges, centres, self._contact * on) for on in (False, True)}
        self._now, self._on, self._touches = 0.0, False, 0
        self._lands, self._wanted = 0.0, False

    def _network(self, edges: Floats, centres: Floats, contact: float) -> Network:
        capacities = self._heat_per_volume * 2 / 3 * np.pi * np.diff(edges**3)
        leaks = _AIR * np.pi * np.diff(edges**2)
        leaks[-1] += _AIR * 2 * np.pi * edges[-1] ** 2
        leaks[0] += contact
        links = chain(2 * np.pi * self._conductivity / -np.diff(1 / centres))
        # The thermocouple is a tiny node tied to the two shells between which it lies.
        weights = probe(centres, self.setup.actual("distance", "m")[0])
        links += [(int(i), _SHELLS, weights[i] * _SENSOR_CAPACITY / _SENSOR_LAG) for i in np.flatnonzero(weights)]
        return Network(np.append(capacities, _SENSOR_CAPACITY), links, np.append(leaks, 0.0))

    def advance(self, times: Floats) -> dict[str, Floats]:
        if self._wanted == self._on or times[-1] < self._lands:
            return {"temperature": self._level + self._run(times)}
        before = self._run(np.append(times[times < self._lands], self._lands))[:-1]
        self._networks[self._wanted].temperatures = self._networks[self._on].temperatures
        self._on = self._wanted
        return {"temperature": self._level + np.append(before, self._run(times[len(before) :]))}

    def _run(self, times: Floats) -> Floats:
        power, sensor = np.zeros(_SHELLS + 1), np.zeros((1, _SHELLS + 1))
        power[0], sensor[0, -1] = self._contact * _TIP_RISE * self._on, 1.0
        elapsed, self._now = times - self._now, float(times[-1])
        return self._networks[self._on].advance(elapsed, power, sensor)[:, 0]

    def heat(self, on: bool) -> None:
        if on != self._wanted:
            self._touches += on
            # A hand is a little later than the key.
            self._wanted, self._lands = on, self._now + self.setup.draws.within(f"hand {self._touches}", 0.1, 0.1)

    def describe(self) -> str:
        return f"Block of lead; the hot tip is {'pressed on it' if self._wanted else 'in its stand'}"

    def truth(self) -> dict[str, float]:
        return {"diffusivity": self._conductivity / self._heat_per_volume, "conductivity": self._conductivity}


BENCH = PointSourceBench
