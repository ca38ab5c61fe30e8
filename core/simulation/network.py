"""Finite volumes as a network of heat capacities and conductances, stepped exactly through its eigenmodes."""

import numpy as np

from core.arrays import Floats

_ROWS_AT_ONCE = 2048


class Network:
    """C dT/dt = −K T + P for constant P. Temperatures are rises above the room, to which `leaks` lead."""

    def __init__(self, capacities: Floats, links: list[tuple[int, int, float]], leaks: Floats) -> None:
        conductances = np.diag(leaks.astype(float))
        for first, second, conductance in links:
            conductances[[first, second], [first, second]] += conductance
            conductances[[first, second], [second, first]] -= conductance
        root = np.sqrt(capacities)
        rates, modes = np.linalg.eigh(conductances / np.outer(root, root))
        self._rates = np.maximum(rates, 1e-14)
        self._to_nodes, self._to_modes = modes / root[:, None], modes.T * root
        self._state = np.zeros(len(capacities))

    @property
    def temperatures(self) -> Floats:
        return np.asarray(self._to_nodes @ self._state)

    @temperatures.setter
    def temperatures(self, rises: Floats) -> None:
        self._state = self._to_modes @ rises

    def advance(self, elapsed: Floats, power: Floats, probes: Floats) -> Floats:
        """Move on by `elapsed[-1]` with `power` watts into each node, and give each probe's rise at each `elapsed`.

        A probe is a row of weights over the nodes. A bath at a fixed rise is a leak, plus leak × rise of power.
        """
        growth = self._to_nodes.T @ power - self._rates * self._state
        seen = (probes @ self._to_nodes).T
        blocks = [
            (self._state + growth * self._ramp(elapsed[row : row + _ROWS_AT_ONCE, None])) @ seen
            for row in range(0, len(elapsed), _ROWS_AT_ONCE)
        ]
        self._state = self._state + growth * self._ramp(elapsed[-1:])
        return np.concatenate(blocks)

    def _ramp(self, elapsed: Floats) -> Floats:
        return np.asarray(-np.expm1(-self._rates * elapsed) / self._rates)


def chain(conductances: Floats, first: int = 0) -> list[tuple[int, int, float]]:
    """Links between successive nodes, from node `first` on."""
    return [(first + index, first + index + 1, float(each)) for index, each in enumerate(conductances)]


def probe(centres: Floats, position: float, size: int | None = None, first: int = 0) -> Floats:
    """Weights that interpolate between the nodes at `centres`, which start at node `first` of `size`."""
    weights = np.zeros(size or len(centres))
    right = int(np.clip(np.searchsorted(centres, position), 1, len(centres) - 1))
    share = (position - centres[right - 1]) / (centres[right] - centres[right - 1])
    weights[first + right - 1], weights[first + right] = 1 - share, share
    return weights
