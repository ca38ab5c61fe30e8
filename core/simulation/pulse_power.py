"""A copper block on a short stainless-steel rod, whose foot is in a heat sink that slowly warms."""

import numpy as np

from core.arrays import Floats
from core.simulation.bench import Setup
from core.simulation.network import Network, chain
from core.simulation.supplied import SuppliedBench

_CONDUCTIVITY, _HEAT_PER_VOLUME, _SLICES = 17.0, 7900 * 460.0, 12
_SINK, _COOLING = 8000.0, 4.0  # J/K, W/K
_SENSOR_LAG, _SENSOR_CAPACITY, _SENSOR_U = 2.0, 1e-4, 0.3
_SINK_NODE, _SENSOR_NODE = _SLICES, _SLICES + 1


class PulsePowerBench(SuppliedBench):
    addresses = ("temperature",)
    bath = 22.0

    def __init__(self, setup: Setup) -> None:
        self._conductivity = setup.draws.unknown("conductivity", _CONDUCTIVITY)
        self._length, self._area = setup.actual("length", "m")[0], setup.actual("area", "m²")[0]
        super().__init__(setup, _SENSOR_U)

    def build(self) -> tuple[Network, Floats]:
        piece = self._length / _SLICES
        links = chain(np.full(_SLICES, self._conductivity * self._area / piece))
        links.append((0, _SENSOR_NODE, _SENSOR_CAPACITY / self.setup.draws.unknown("lag", _SENSOR_LAG, 2.0)))
        capacities = np.append(np.full(_SLICES + 1, _HEAT_PER_VOLUME * self._area * piece), _SENSOR_CAPACITY)
        capacities[0] = capacities[0] / 2 + self.setup.actual("thermal_mass", "J/K")[0]
        capacities[_SINK_NODE] = _SINK
        leaks = np.zeros(_SLICES + 2)
        leaks[0], leaks[_SINK_NODE] = max(self.setup.actual("loss_conductance", "W/K")[0], 0.0), _COOLING
        return Network(capacities, links, leaks), np.eye(_SLICES + 2)[[_SENSOR_NODE]]

    def usual_program(self) -> tuple[float, float]:
        half_period = self.setup.actual("half_period", "s")[0]
        return half_period, half_period

    def describe(self) -> str:
        return f"Copper block on a stainless-steel rod; heater {'on' if self.on else 'off'}"

    def truth(self) -> dict[str, float]:
        return {"conductivity": self._conductivity, "conductance": self._conductivity * self._area / self._length}


BENCH = PulsePowerBench
