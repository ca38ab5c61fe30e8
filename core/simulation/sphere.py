"""Dry sand in thin shells, between a heated copper sphere and a water-cooled one."""

import numpy as np

from core.arrays import Floats
from core.simulation.bench import Setup
from core.simulation.network import Network, chain
from core.simulation.supplied import SuppliedBench

_CONDUCTIVITY, _HEAT_PER_VOLUME, _SHELLS = 0.22, 1.2e6, 40
_INNER_SPHERE, _OUTER_SPHERE, _COOLING = 10.0, 150.0, 5.0  # J/K, J/K, W/K


class SphereBench(SuppliedBench):
    addresses = ("hot", "cold")

    def __init__(self, setup: Setup) -> None:
        self._conductivity = setup.draws.unknown("conductivity", _CONDUCTIVITY)
        super().__init__(setup, setup.actual("sensor_u", "K")[0])

    def build(self) -> tuple[Network, Floats]:
        inner, outer = (self.setup.actual(name, "m")[0] for name in ("inner_radius", "outer_radius"))
        radii = np.linspace(inner, outer, _SHELLS + 1)
        faces = (radii[1:] + radii[:-1]) / 2
        links = chain(self._conductivity * 4 * np.pi * faces**2 / np.diff(radii))
        links.append((0, _SHELLS, max(self.setup.actual("lead_conductance", "W/K")[0], 0.0)))
        capacities = _HEAT_PER_VOLUME * 4 / 3 * np.pi * np.diff(np.array([inner, *faces, outer]) ** 3)
        capacities[[0, -1]] += _INNER_SPHERE, _OUTER_SPHERE
        nodes = np.eye(_SHELLS + 1)
        return Network(capacities, links, _COOLING * nodes[-1]), nodes[[0, -1]]

    def describe(self) -> str:
        return f"Dry sand between the spheres; {self.heater_state()}"

    def truth(self) -> dict[str, float]:
        return {"conductivity": self._conductivity}


BENCH = SphereBench
