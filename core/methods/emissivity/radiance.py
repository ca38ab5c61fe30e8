"""What a black body radiates, over all wavelengths or over a thermometer's band."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from core.arrays import Floats
from core.sensors import ZERO_CELSIUS

_SECOND_RADIATION_CONSTANT = 1.438777e-2  # m K
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)


@dataclass(frozen=True)
class Spectrum:
    """`band` is the shortest and longest wavelength that is seen; None is all of them."""

    band: tuple[float, float] | None = None

    def radiance(self, celsius: ArrayLike) -> Floats:
        """Relative to that at 0 °C, since only ratios matter."""
        return self._emitted(np.asarray(celsius, dtype=float) + ZERO_CELSIUS) / self._emitted(np.array(ZERO_CELSIUS))

    def slope(self, celsius: Floats) -> Floats:
        """Radiance gained a kelvin."""
        return self.radiance(celsius + 0.5) - self.radiance(celsius - 0.5)

    def emissivity(self, contact: Floats, radiant: Floats, surroundings: float) -> Floats:
        """Of a grey surface, which also reflects 1 − ε of what its surroundings radiate."""
        reflected = self.radiance(surroundings)
        return (self.radiance(radiant) - reflected) / (self.radiance(contact) - reflected)

    def _emitted(self, kelvin: Floats) -> Floats:
        if self.band is None:
            return kelvin**4
        shortest, longest = np.log(self.band)
        wavelengths = np.exp(shortest + (longest - shortest) * (_NODES + 1) / 2)
        planck = wavelengths**-4 / np.expm1(_SECOND_RADIATION_CONSTANT / (wavelengths * kelvin[..., None]))
        return np.asarray(planck @ _WEIGHTS)


TOTAL = Spectrum()
USUAL_BAND = Spectrum((8e-6, 14e-6))
