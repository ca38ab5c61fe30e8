"""A brass rod and an aluminium one in slices, painted alike, standing out of one heated block into the air."""

import numpy as np

from core.arrays import Floats
from core.errors import InputError
from core.simulation.bench import Bench, Setup
from core.simulation.network import Network, chain, probe

_CONDUCTIVITY, _HEAT_PER_VOLUME = 106.0, (8400 * 380.0, 2700 * 897.0)
_DIAMETER, _SLICES, _HEAT_TRANSFER = 6e-3, 100, 12.0
# The block's regulator acts as a conductance to its set point.
_SET_POINT, _BLOCK, _REGULATOR = 80.0, 300.0, 5.0
_SOCKET = 0.6  # W/K from the block into each rod
_SENSORS = 5
_THERMOMETER_U = 0.3


class TwoRodsBench(Bench):
    addresses = tuple(f"t{number}" for number in range(1, 2 * _SENSORS + 1))
    displays = ("ambient",)

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self._conductivity = setup.draws.unknown("conductivity", _CONDUCTIVITY)
        self._room = setup.actual("ambient", "°C")[0]
        self._offsets = setup.draws.generator("offsets").normal(0.0, setup.actual("sensor_u", "K")[0], 2 * _SENSORS)
        length = setup.actual("length", "m")[0]
        self._network, self._probes = self._build(length / _SLICES), self._place_sensors(length / _SLICES)
        self._now, self._on = 0.0, False

    def _build(self, piece: float) -> Network:
        """Node 0 is the block; the sample's slices follow, then the reference's."""
        draws, section = self.setup.draws, np.pi * _DIAMETER**2 / 4
        conductivities = self._conductivity, self.setup.actual("reference", "W/(m K)")[0]
        transfer = draws.unknown("heat transfer", _HEAT_TRANSFER, 1.2)
        transfers = transfer * self.setup.actual("surface_ratio", "")[0], transfer
        links, capacities, leaks = [], [_BLOCK], [_REGULATOR]
        for rod in (0, 1):
            first, socket = 1 + rod * _SLICES, draws.unknown(f"socket {rod}", _SOCKET, 1.5)
            links += [(0, first, socket), *chain(np.full(_SLICES - 1, conductivities[rod] * section / piece), first)]
            capacities += [_HEAT_PER_VOLUME[rod] * section * piece] * _SLICES
            leaks += [transfers[rod] * np.pi * _DIAMETER * piece] * _SLICES
            leaks[-1] += transfers[rod] * section
        return Network(np.array(capacities), links, np.array(leaks))

    def _place_sensors(self, piece: float) -> Floats:
        positions, spread = self.setup.actual("positions", "m"), self.setup.actual("position_u", "m")[0]
        if len(positions) != _SENSORS:
            raise InputError(
                f"{self.setup.origin}: each simulated rod has {_SENSORS} sensors.", "Give as many positions."
            )
        centres = piece * (np.arange(_SLICES) + 0.5)
        return np.array(
            [
                probe(centres, self.setup.draws.normal(f"sensor {rod} {each}", each, spread), 1 + 2 * _SLICES, first)
                for rod, first in enumerate((1, 1 + _SLICES))
                for each in positions
            ]
        )

    def advance(self, times: Floats) -> dict[str, Floats]:
        power = np.zeros(1 + 2 * _SLICES)
        power[0] = _REGULATOR * (_SET_POINT - self._room) * self._on
        elapsed, self._now = times - self._now, float(times[-1])
        sensed = self._room + self._offsets + self._network.advance(elapsed, power, self._probes)
        return dict(zip(self.addresses, sensed.T, strict=True))

    def heat(self, on: bool) -> None:
        self._on = on

    def display(self, name: str) -> float:
        if name != "ambient":
            return super().display(name)
        return round(self.setup.draws.normal("thermometer", self._room, _THERMOMETER_U), 1)

    def describe(self) -> str:
        return f"Brass and aluminium rods; their block's heater is {f'set to {_SET_POINT:g} °C' if self._on else 'off'}"

    def truth(self) -> dict[str, float]:
        return {"conductivity": self._conductivity}


BENCH = TwoRodsBench
