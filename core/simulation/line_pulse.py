"""A brick with a heating wire along its covered face, by finite volumes in three dimensions.

A box's conduction separates by axis: its response to an instant's heat is the product of those of three rows of cells.
"""

from collections.abc import Mapping

import numpy as np

from core.arrays import Floats
from core.errors import InputError, suggest
from core.simulation.bench import Bench, Setup
from core.simulation.network import Network, chain

_BRICKS = ("first brick", "second brick")
_CONDUCTIVITY = 0.85
_LENGTH, _WIDTH = 0.29, 0.14
_POWER = 6.0**2 / 1.2
_ROOM, _BARE_FACES = 18.0, 8.0
_USUAL_PULSE = 60.0
_AGES = np.append(np.arange(0.0, 1500.0), np.geomspace(1500.0, 2e5, 500))


def _along_axis(edges: Floats, losses: Floats, source: Floats, sensor: Floats, spread: Floats) -> Floats:
    """The share of an instant's heat, per metre, that is at the sensor once it has `spread`: diffusivity × age.

    `losses` are h/λ at the two ends. `source` and `sensor` are weights over the cells, each with a sum of 1.
    """
    widths, links = np.diff(edges), 2 / (edges[2:] - edges[:-2])
    leaks = np.zeros(len(widths))
    leaks[[0, -1]] = losses / (1 + losses * widths[[0, -1]] / 2)
    row = Network(widths, chain(links), leaks)
    row.temperatures = source / widths
    return row.advance(spread, np.zeros(len(widths)), sensor[None])[:, 0]


def _over(edges: Floats, first: float, last: float) -> Floats:
    return np.asarray(np.diff(np.clip(edges, first, last)) / (last - first))


class LinePulseBench(Bench):
    addresses = ("temperature",)
    actions = ("mount",)

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self._conductivity = setup.draws.unknown("conductivity", _CONDUCTIVITY)
        self._capacity = self._actual("density", "kg/m³") * self._actual("heat_capacity", "J/(kg K)")
        self._step_response = self._lagged(np.append(0.0, np.cumsum(self._rises())))
        self._offset = float(setup.draws.generator("thermistor").normal(0.0, 0.5))
        self._time, self._on, self._name = 0.0, False, _BRICKS[0]
        self._switchings: list[tuple[float, float]] = []

    def _actual(self, name: str, unit: str) -> float:
        return self.setup.actual(name, unit)[0]

    def _rises(self) -> Floats:
        """From each age to the next, with the wire left on. It lies along the face's middle, so a quarter will do."""
        covered, distance = max(0.0, self._actual("heat_transfer", "W/(m² K)")), self._actual("distance", "m")
        sides, faces = (np.array([each, _BARE_FACES]) / self._conductivity for each in (0.0, covered))
        along, across = np.linspace(0, _LENGTH / 2, 49), np.linspace(0, _WIDTH / 2, 141)
        down, cell = self._actual("thickness", "m") * np.linspace(0, 1, 51) ** 1.5, across[1]
        axes = (
            (along, sides, _over(along, 0, self._actual("length", "m") / 2), _over(along, 0, along[1])),
            (across, sides, _over(across, 0, cell), _over(across, distance - cell / 2, distance + cell / 2)),
            (down, faces, _over(down, 0, down[1]), _over(down, 0, down[1])),
        )
        spread = self._conductivity / self._capacity * (_AGES[1:] + _AGES[:-1]) / 2
        per_volume = np.prod([_along_axis(*axis, spread) for axis in axes], axis=0)
        return np.asarray(_POWER / 4 / self._capacity * per_volume * np.diff(_AGES))

    def _lagged(self, rises: Floats) -> Floats:
        """What a sensor with a time constant shows, taking the rise as straight between ages."""
        lag, shown = max(0.01, self._actual("sensor_lag", "s")), [0.0]
        slopes, decays = np.diff(rises) / np.diff(_AGES), np.exp(-np.diff(_AGES) / lag)
        for before, after, slope, decay in zip(rises, rises[1:], slopes, decays, strict=False):
            shown.append(after - slope * lag + (shown[-1] - before + slope * lag) * decay)
        return np.array(shown)

    def advance(self, times: Floats) -> Mapping[str, Floats]:
        self._time = float(times[-1])
        rises = [sign * np.interp(times - moment, _AGES, self._step_response) for moment, sign in self._switchings]
        return {"temperature": _ROOM + self._offset + sum(rises, np.zeros(len(times)))}

    def heat(self, on: bool) -> None:
        if on != self._on:
            self._switchings.append((self._time, 1.0 if on else -1.0))
        self._on = on

    def act(self, action: str, value: str | float) -> None:
        if action != "mount":
            super().act(action, value)
        if value not in _BRICKS:
            raise InputError(f"The simulated bench has no '{value}'.", suggest(str(value), _BRICKS))
        if value != self._name:
            self._name, self._switchings = str(value), [(self._time, 1.0)] if self._on else []

    def usual_program(self) -> tuple[float | None, float | None]:
        return _USUAL_PULSE, None

    def describe(self) -> str:
        return f"Wire and covered thermistor on the {self._name}, current {'on' if self._on else 'off'}"

    def truth(self) -> Mapping[str, float]:
        return {"conductivity": self._conductivity, "diffusivity": self._conductivity / self._capacity}


BENCH = LinePulseBench
