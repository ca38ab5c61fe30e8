"""The rear face of a slab whose front takes a pulse of heat, with a like loss from both faces.

Times are Fourier numbers, kt/L². The rise is a share of the one that the slab would reach and keep with no loss.
"""

import numpy as np
from scipy import optimize

from core.arrays import Floats

# Parker's half-rise time, as he rounded it.
PARKER = 0.1388
# Before this the rear face has risen by less than 1e-9, and after it the terms below suffice.
_EARLIEST = 0.01
_ORDERS = np.arange(18)
_BRIEFEST = 1e-9


def eigenvalues(biot: float) -> Floats:
    """The roots of tan β = 2β Bi/(β² − Bi²), by Newton's method on β = nπ + 2 atan(Bi/β)."""
    roots = _ORDERS * np.pi
    roots[0] = min(np.sqrt(2 * biot), np.pi)
    for _ in range(7):
        roots -= (roots - _ORDERS * np.pi - 2 * np.arctan2(biot, roots)) / (1 + 2 * biot / (roots**2 + biot**2))
    return np.asarray(roots, dtype=float)


def rear_rise(fourier: Floats, biot: float, pulse: float) -> Floats:
    """After a square pulse that starts at 0 and lasts `pulse`."""
    biot, pulse = max(biot, 1e-12), max(pulse, _BRIEFEST)
    rates = eigenvalues(biot) ** 2
    amplitudes = (-1.0) ** _ORDERS * 2 / (rates + biot**2 + 2 * biot)
    youngest = np.maximum(fourier - pulse, _EARLIEST)[:, None]
    arrived = np.clip(fourier - _EARLIEST, 0.0, pulse)[:, None]
    return np.asarray(-np.exp(-rates * youngest) * np.expm1(-rates * arrived) @ amplitudes / pulse)


def diffusion_time(half_time: float, duration: float) -> float:
    """L²/k of a slab with no loss that is half way up at `half_time`, which must be past the pulse's middle."""

    def short_of_half(scale: float) -> float:
        return float(rear_rise(np.array([half_time / scale]), 0.0, duration / scale)[0]) - 0.5

    return float(optimize.brentq(short_of_half, 1e-6 * half_time, 20 * half_time, xtol=1e-12 * half_time))
