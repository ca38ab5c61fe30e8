"""A guarded hot plate: a glass slab in layers, between an aluminium plate and a water-cooled one."""

import numpy as np

from core.arrays import Floats
from core.quantities import parse_quantity
from core.simulation.bench import Setup
from core.simulation.network import Network, chain
from core.simulation.supplied import SuppliedBench, positive

_CONDUCTIVITY, _HEAT_PER_VOLUME, _LAYERS = 0.85, 2500 * 750.0, 12
_HOT_PLATE, _COLD_PLATE, _COOLING = 150.0, 600.0, 60.0  # J/K, J/K, W/K
# The guard's regulator is proportional, so the guard falls short of the hot plate by this share of its rise.
_DROOP = 0.04
_CALIPER_U = 2e-5


class PlateBench(SuppliedBench):
    addresses = ("hot", "cold", "guard")
    actions = ("power", "mount")
    displays = ("power", "thickness")

    def __init__(self, setup: Setup) -> None:
        self._conductivity = setup.draws.unknown("conductivity", _CONDUCTIVITY)
        self._contact = max(setup.actual("contact_resistance", "m² K/W")[0], 0.0)
        self._nominal = parse_quantity(str(setup.rig.parameters.get("thickness", "6 mm")), "m").value
        super().__init__(setup, setup.actual("sensor_u", "K")[0])

    @property
    def _thickness(self) -> float:
        return self._nominal * self.setup.draws.within(f"slab {self._nominal}", 1.0, 0.02)

    def build(self) -> tuple[Network, Floats]:
        area, layer = self.setup.actual("area", "m²")[0], self._thickness / _LAYERS
        face = area / (self._contact / 2 + layer / 2 / self._conductivity)
        links = chain(np.array([face, *[self._conductivity * area / layer] * (_LAYERS - 1), face]))
        capacities = np.array([_HOT_PLATE, *[_HEAT_PER_VOLUME * area * layer] * _LAYERS, _COLD_PLATE])
        leaks, droop = np.zeros(_LAYERS + 2), self.setup.draws.unknown("droop", _DROOP, 1.5)
        leaks[0], leaks[-1] = droop * max(self.setup.actual("gap_conductance", "W/K")[0], 0.0), _COOLING
        nodes = np.eye(_LAYERS + 2)
        return Network(capacities, links, leaks), np.array([nodes[0], nodes[-1], (1 - droop) * nodes[0]])

    def act(self, action: str, value: str | float) -> None:
        if action == "mount":
            self._nominal = positive(action, value, "m")
            self.rebuild()
        else:
            super().act(action, value)

    def display(self, name: str) -> float:
        if name != "thickness":
            return super().display(name)
        return round(self.setup.draws.normal(f"caliper {self._nominal}", self._thickness, _CALIPER_U), 5)

    def describe(self) -> str:
        return f"Glass slab of about {1e3 * self._nominal:g} mm; {self.heater_state()}"

    def truth(self) -> dict[str, float]:
        return {"conductivity": self._conductivity, "contact_resistance": self._contact}


BENCH = PlateBench
