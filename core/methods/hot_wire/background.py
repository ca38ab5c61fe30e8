"""What the probe's temperature may do by itself, under the heating: drift, and settle after being put in."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.fitting import fit_line
from core.methods.hot_wire.heating import Heating

_FEWEST_ROWS = 6
# As a share of the rise. A smaller drift over the heating time may be no more than the room's wander.
_LEAST_DRIFT = 0.02
# Time constants of settling, in lengths of the baseline, and the height that each may have, in changes of the baseline.
_SETTLING_TIMES, _SETTLING_HEIGHT = np.array([0.25, 0.7, 2.0]), 0.4


@dataclass(frozen=True)
class Background:
    duration: float
    # How long the baseline is and its change a second, or zero where it shows none.
    length: float = 0.0
    rate: float = 0.0

    def shapes(self, time: Floats) -> Floats:
        """One a column: the level, the drift, and decays if the baseline moves, since that may not last."""
        decays = np.exp(-np.outer(time / self.length + 1, 1 / _SETTLING_TIMES)).T if self.rate else ()
        return np.column_stack([np.ones(len(time)), time / self.duration, *decays])

    def leeways(self, usual_drift: float) -> Floats:
        """How far from zero the height of each shape but the level is expected to lie."""
        heights = np.full(len(_SETTLING_TIMES), _SETTLING_HEIGHT * self.rate * self.length) if self.rate else ()
        return np.abs([np.hypot(usual_drift, self.rate * self.duration), *heights])


def find_background(heating: Heating) -> Background:
    before, length = heating.time <= -heating.start_u, -float(heating.time[0])
    if before.sum() < _FEWEST_ROWS or length < 0.08 * heating.duration:
        return Background(heating.duration)
    rate = fit_line(heating.time[before], heating.temperature[before]).slope
    rise = heating.temperature[heating.time <= heating.duration].max() - heating.temperature[before][-1]
    # A bend widens the slope's ±, so a large slope counts whatever that is.
    change = abs(rate.value) * heating.duration / rise
    moves = change > 5 * _LEAST_DRIFT or (change > _LEAST_DRIFT and abs(rate.value) > 3 * rate.u)
    return Background(heating.duration, length, rate.value * moves)
