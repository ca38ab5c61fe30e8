"""How a heated probe warms, in units of q/4πλ. All shapes tend to ln t plus a constant."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy import special

from core.arrays import Floats

_TERMS = 10


def _stehfest_weights() -> Floats:
    half = _TERMS // 2

    def weight(term: int) -> float:
        return float((-1) ** (term + half)) * sum(
            j ** (half + 1) * math.comb(half, j) * math.comb(2 * j, j) * math.comb(j, term - j) / math.factorial(half)
            for j in range((term + 1) // 2, min(term, half) + 1)
        )

    return np.array([weight(term) / term for term in range(1, _TERMS + 1)])


_WEIGHTS, _POINTS = _stehfest_weights(), math.log(2) * np.arange(1, _TERMS + 1)
_ORDERS = np.arange(14)
_ANGLES = math.pi * (_ORDERS + 0.5) / len(_ORDERS)
_TO_SERIES = np.linalg.inv(np.cos(np.outer(_ANGLES, _ORDERS)))


def line_source(age: Floats, spread_time: float) -> Floats:
    """E₁(r²/4kt) at the distance r from a line, with `spread_time` r²/k."""
    return np.asarray(special.exp1(spread_time / (4 * age)))


def slow_line(age: Floats, spread_time: float, drop: float, lag: float, withheld: float) -> Floats:
    """A line source with a start-up that dies away with the time constant `lag`.

    In that time the `drop` across its contact builds up, and the share of the rise that was `withheld` appears.
    """
    waiting = np.exp(-age / lag)
    return np.asarray(line_source(age, spread_time) * (1 - withheld * waiting) + drop * (1 - waiting))


def needle(
    age: Floats,
    spread_time: float,
    capacity: float,
    contact: float,
    lag: float,
    core: float,
    edge_time: float = 0,
    *,
    wall: int = 0,
) -> Floats:
    """A well-conducting cylinder (Blackwell's probe), inverted from its Laplace transform by Stehfest's method.

    `capacity` is half its heat capacity over that of the sample which it displaces, `contact` is 2πλ times the
    resistance of a unit length of its surface, and `core` the same from its sensor to its body. `lag` is the sensor's
    time constant. The sample may end at the
    distance d, with `edge_time` d²/k, in a `wall` that is insulated (+1) or held at the starting temperature (−1).
    """
    # The curve is smooth in ln t, so a Chebyshev series through a few ages spares most of the Bessel functions.
    oldest = age.max()
    youngest = np.clip(age.min(), 1e-3 * oldest, 0.1 * oldest)
    breadth = math.log(oldest / youngest)
    rate = _POINTS / (youngest * np.exp(breadth * (1 + np.cos(_ANGLES)) / 2))[:, None]
    x = np.sqrt(spread_time * rate)
    temperature, flux = special.k0e(x), special.k1e(x)
    if wall:
        far = x + np.sqrt(edge_time * rate)
        echo = special.k1e(far) / special.i1e(far) if wall > 0 else -special.k0e(far) / special.i0e(far)
        echo *= np.exp(2 * (x - far))
        temperature, flux = temperature + echo * special.i0e(x), flux - echo * special.i1e(x)
    resistance = temperature / (x * flux) + contact
    rises = 2 * (core + resistance / (1 + capacity * x**2 * resistance)) / (1 + lag * rate) @ _WEIGHTS
    angles = np.arccos(np.clip(2 * np.log(age / youngest) / breadth - 1, -1, 1))
    return np.asarray(np.cos(np.outer(angles, _ORDERS)) @ (_TO_SERIES @ rises) * np.minimum(1, age / youngest))


@dataclass(frozen=True)
class Loose:
    """An unknown of a probe. Its logarithm is held loosely, by the standard deviation `leeway`, near a usual value."""

    usual: float
    leeway: float
    # True if `usual` is a share of the heating time.
    is_time: bool = False
    # Factors on `usual` from which a fit may start.
    trials: tuple[float, ...] = (1.0,)


@dataclass(frozen=True)
class Probe:
    name: str
    response: Callable[..., Floats]
    unknowns: tuple[Loose, ...]
    # What its fit must gain in χ² to be preferred to the plain needle's.
    handicap: float = 0.0
    has_edge: bool = False
    # A drift over the heating time that the readings do not fix is taken as 0 ± this.
    drift: float = 0.1


_SIZES = (0.003, 0.1, 1.0, 5.0)
_BUILD = (
    Loose(0.01, 2.5, is_time=True, trials=_SIZES),
    Loose(0.7, 1.0),
    Loose(0.3, 2.0, trials=(0.3, 2.0, 8.0)),
    Loose(0.002, 2.0, is_time=True, trials=(1.0, 15.0)),
    Loose(0.1, 2.0, trials=(0.3, 5.0)),
)
_EDGE = Loose(5.0, 2.0, is_time=True, trials=(0.3, 0.7, 2.0))
NEEDLE = Probe("a needle", needle, _BUILD)
_SPREAD = Loose(0.02, 4.0, is_time=True, trials=(*_SIZES, 40.0))
# With so few unknowns, a fit as good as the needle's is the likelier.
LINE = Probe("a line source", line_source, (_SPREAD,), handicap=-2.0)
SLOW_LINE = Probe(
    "a line source that starts slowly",
    slow_line,
    (
        _SPREAD,
        Loose(0.5, 2.0, trials=(0.3, 4.0)),
        Loose(0.01, 1.5, is_time=True, trials=(0.7, 4.0)),
        Loose(0.3, 2.0, trials=(0.3, 3.0)),
    ),
    handicap=2.0,
)
BOUNDED = tuple(
    Probe(f"a needle within {name}", partial(needle, wall=wall), (*_BUILD, _EDGE), handicap=8.0, has_edge=True)
    for name, wall in (("an insulated edge", 1), ("a cooled edge", -1))
)


def drifting(probe: Probe) -> Probe:
    """The same on a drift ten times the usual one, which only a baseline could have ruled out."""
    return replace(probe, name=f"{probe.name}, on a drift", drift=10 * probe.drift, handicap=probe.handicap + 5.0)
