"""Steady temperature along a bar that loses heat from its side: θ'' = m²θ, with θ = T − ambient and m² = 4h/(λD).

A shape gives the temperatures at `x` as a fixed part plus free multiples of some curves. All of it broadcasts.
"""

import math
from collections.abc import Callable, Mapping

import numpy as np

from core.arrays import Floats

Values = Mapping[str, Floats]
Shape = Callable[[Floats, Values], tuple[Floats, list[Floats]]]


def fin_curves(x: Floats, m_squared: Floats | float) -> tuple[Floats, Floats]:
    """cosh(mx) and sinh(mx)/m, which go on smoothly through h = 0."""
    m = np.emath.sqrt(m_squared) + 1e-9
    return np.cosh(m * x).real, (np.sinh(m * x) / m).real


def _m_squared(values: Values, conductivity: Floats) -> Floats:
    return 4 * values["heat_transfer"] / (conductivity * values["diameter"])


def two_bars(x: Floats, values: Values) -> tuple[Floats, list[Floats]]:
    """Free: the reference's θ at the joint, and the flux through it, which drops θ by flux × contact resistance."""
    in_sample = x < 0
    conductivity = np.where(in_sample, values["conductivity"], values["reference"])
    even, odd = fin_curves(x, _m_squared(values, conductivity))
    return values["ambient"], [even, in_sample * values["contact_resistance"] * even - odd / conductivity]


def heated_bar(x: Floats, values: Values) -> tuple[Floats, list[Floats]]:
    """Free: θ at the heated end, where the bar takes in the heater's power less what the holder loses."""
    conductivity = values["conductivity"]
    even, odd = fin_curves(x + values["sample_length"], _m_squared(values, conductivity))
    drop_per_watt = odd / (conductivity * math.pi * values["diameter"] ** 2 / 4)
    power = values["voltage"] * values["current"]
    return values["ambient"] - power * drop_per_watt, [even + values["holder"] * drop_per_watt]
