"""The two bars, the foil, the cooler's block and the sensors, as one network of finite volumes."""

import math
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.simulation.network import Network, chain, probe

_SAMPLE_CELLS, _REFERENCE_CELLS = 44, 24
_BLOCK = _SAMPLE_CELLS + _REFERENCE_CELLS
_FIRST_SENSOR = _BLOCK + 1
# The cartridge heater fills this much of the sample's outer end.
_HEATER_LENGTH = 0.02
_SENSOR_CAPACITY, _SENSOR_LAG = 1e-3, 3.0
# The block that the thermostat holds is so heavy that the bar hardly moves it.
_BLOCK_CAPACITY = 1e5
BLOCK_LAG = 45.0


@dataclass(frozen=True, eq=False)
class Bar:
    conductivity: float
    volumetric_capacity: float
    length: float
    # Of its sensors, from the joint: negative in the sample.
    positions: Floats


@dataclass(frozen=True)
class Mounting:
    diameter: float
    heat_transfer: float
    # Conductances in W/K: from the heated end to the room, and from the cooled end to the thermostat's block.
    holder: float
    cooler: float


class Bars:
    """Temperatures are rises above the room. A `contact_resistance` of infinity is a sample that is not clamped."""

    def __init__(self, sample: Bar, reference: Bar, mounting: Mounting, contact_resistance: float) -> None:
        area, sensors = math.pi * mounting.diameter**2 / 4, len(sample.positions) + len(reference.positions)
        size = _FIRST_SENSOR + sensors
        capacities, leaks = np.full(size, _SENSOR_CAPACITY), np.zeros(size)
        links: list[tuple[int, int, float]] = []
        half_cells, weights = [], []
        for bar, first, cells, edge in (
            (sample, 0, _SAMPLE_CELLS, -sample.length),
            (reference, _SAMPLE_CELLS, _REFERENCE_CELLS, 0.0),
        ):
            width = bar.length / cells
            capacities[first : first + cells] = bar.volumetric_capacity * area * width
            leaks[first : first + cells] = mounting.heat_transfer * math.pi * mounting.diameter * width
            links += chain(np.full(cells - 1, bar.conductivity * area / width), first)
            half_cells.append(width / (2 * bar.conductivity * area))
            centres = edge + width * (np.arange(cells) + 0.5)
            weights += [probe(centres, position, size, first) for position in bar.positions]
        links.append((_SAMPLE_CELLS - 1, _SAMPLE_CELLS, 1 / (sum(half_cells) + contact_resistance / area)))
        links.append((_BLOCK - 1, _BLOCK, 1 / (half_cells[1] + 1 / mounting.cooler)))
        for sensor, row in enumerate(weights, _FIRST_SENSOR):
            links += [(int(cell), sensor, row[cell] * _SENSOR_CAPACITY / _SENSOR_LAG) for cell in np.flatnonzero(row)]
        leaks[0] += mounting.holder
        capacities[_BLOCK], leaks[_BLOCK] = _BLOCK_CAPACITY, _BLOCK_CAPACITY / BLOCK_LAG
        self._network, self._probes = Network(capacities, links, leaks), np.eye(size)[_FIRST_SENSOR:]
        self._heated = np.clip(_HEATER_LENGTH / (sample.length / _SAMPLE_CELLS) - np.arange(size), 0.0, 1.0)
        self._heated /= self._heated.sum()
        self._in_sample = np.r_[:_SAMPLE_CELLS, _FIRST_SENSOR : _FIRST_SENSOR + len(sample.positions)]

    def take_over(self, earlier: "Bars", *, fresh_sample: bool) -> None:
        """Go on from the temperatures of `earlier`. A fresh sample comes from the shelf, at the room's."""
        rises = earlier._network.temperatures
        if fresh_sample:
            rises[self._in_sample] = 0.0
        self._network.temperatures = rises

    def advance(self, elapsed: Floats, power: float, coolant: float) -> Floats:
        """Each sensor's rise after each of `elapsed`, while the block is drawn towards the rise `coolant`."""
        sources = power * self._heated
        sources[_BLOCK] = coolant * _BLOCK_CAPACITY / BLOCK_LAG
        return self._network.advance(elapsed, sources, self._probes)
