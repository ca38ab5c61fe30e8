"""The rise at a distance from a small source on a half-space.

`arrival` is x²/4k, where x is the distance from the source's edge: about when the rise gets under way.
"""

import math

import numpy as np
from scipy import optimize, special

from core.arrays import Floats

_IMAGES = np.arange(1, 13)


def left_on(time: Floats, arrival: Floats | float, depth: float = math.inf) -> Floats:
    """As a share of a half-space's final rise. `depth` is the thickness over the distance, for a wide slab."""
    reach = np.sqrt(arrival / np.maximum(time, 1e-300))
    rise = special.erfc(reach)
    if math.isfinite(depth):
        # The insulated back face acts as a row of mirror images of the source, above and below.
        distances = np.hypot(1.0, 2 * depth * _IMAGES)
        rise = rise + 2 * special.erfc(reach[..., None] * distances) @ (1 / distances)
    return np.asarray(rise)


def touched(time: Floats, arrival: Floats | float, duration: Floats | float, depth: float = math.inf) -> Floats:
    """A second of the source's `duration`, so that it stays finite for the briefest touch."""
    return np.asarray((left_on(time, arrival, depth) - left_on(time - duration, arrival, depth)) / duration)


def arrival_from_peak(peak_time: float, duration: float) -> float:
    """The rise peaks when its slopes since switching on and since switching off are equal."""
    share = duration / peak_time
    return 1.5 * peak_time * (1.0 if abs(share) < 1e-9 else -(1 - share) * math.log1p(-share) / share)


def arrival_from_ratio(ratio: float, first: float, second: float) -> float:
    """From the `ratio` of the rises at the times `first` and `second`, between 0 and 1."""

    def excess(reach: float) -> float:
        later = reach * math.sqrt(first / second)
        return float(math.log(special.erfcx(reach) / special.erfcx(later) / ratio) - reach**2 + later**2)

    return float(first * optimize.brentq(excess, 0.0, 1e4, xtol=1e-14) ** 2)
