"""The diffusivity, from how one harmonic shrinks and lags along the rod.

The wave is exp(−qx), or cosh q(L − x) before an insulated end at L, with q² = (iω + side loss)/k. So k = ω/Im q²
whatever the side loss. The fit is to the logarithm of each sensor's complex amplitude.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from core.arrays import Floats
from core.errors import UnfitData
from core.methods.angstrom.harmonics import Complexes
from core.uncertainty import Uncertain, linearised, uncertain


@dataclass(frozen=True, eq=False)
class Profile:
    """One harmonic along the rod. `noise` and `mismatch` are relative, and hold for amplitude and phase alike."""

    positions: list[Uncertain]
    amplitudes: Complexes
    noise: Floats
    mismatch: float
    period: Uncertain

    @property
    def places(self) -> Floats:
        return np.array([each.value for each in self.positions])

    @property
    def logarithms(self) -> Complexes:
        """−(ln(A₁/A) + iΔφ). A wave lags about as much as it shrinks, which settles the whole turns of Δφ."""
        changes = np.log(self.amplitudes[1:] / self.amplitudes[:-1])
        turns = np.round((0.85 * changes.real - changes.imag) / (2 * math.pi))
        return np.concatenate([[0j], np.cumsum(changes + 2j * math.pi * turns)])


@dataclass(frozen=True, eq=False)
class Rod:
    diffusivity: Uncertain
    wavenumber: complex
    length: float | None
    # As `Profile.logarithms`.
    fitted: Complexes
    chi_squared: float
    spare: int


def fit_rod(profile: Profile, length: Uncertain | None = None, *, find_length: bool = False) -> Rod:
    """With `find_length` the insulated end is fitted too, beyond the last sensor."""
    places, observed = profile.places, profile.logarithms
    span = places[-1] - places[0]
    start = -observed[-1] / span
    if start.imag <= 0 or (start.real <= 0 and length is None and not find_length):
        raise UnfitData(
            "The wave does not both shrink and lag along the rod.",
            "Check the columns' order. Space the sensors more, or shorten the period; on a short rod give length.",
        )

    def unpack(unknowns: Floats) -> tuple[complex, float | None]:
        end = places[-1] + span * unknowns[4] if find_length else length.value if length else None
        return complex(*unknowns[:2]) / span, end

    def predict(unknowns: Floats) -> Complexes:
        return np.asarray(complex(*unknowns[2:4]) + _shape(places, *unpack(unknowns)))

    guess = np.array([start.imag * span] * 2 + [0.0, 0.0] + [0.1] * find_length)
    low = np.array([1e-6, 1e-6, -np.inf, -np.inf] + [0.0] * find_length)
    for _ in range(2):  # the weights depend on the wave's gradient, which the first pass finds
        gradient = (
            (_shape(places + 1e-6 * span, *unpack(guess), places[0]) - _shape(places, *unpack(guess))) * 1e6 / span
        )
        errors = _Errors(profile, gradient)
        solution = optimize.least_squares(
            lambda unknowns, errors=errors: errors.weigh(predict(unknowns) - observed),
            guess,
            bounds=(low, np.inf),
            max_nfev=60,
        )
        guess = solution.x
    wavenumber, end = unpack(guess)
    # How ln k moves with each weighted reading, since k = ω/(2 Re q Im q).
    pull = -(np.linalg.pinv(solution.jac)[:2] / guess[:2, None]).sum(axis=0)
    relative = errors.propagate(pull) + errors.disagreement(pull, solution.fun, len(guess))
    if length:
        moved = _shape(places, wavenumber, length.value + 1e-6 * span) - _shape(places, wavenumber, length.value)
        relative += linearised(0.0, [-pull @ errors.weigh(moved) * 1e6 / span], [length])
    diffusivity = math.pi / (wavenumber.real * wavenumber.imag) / profile.period * (1 + relative)
    return Rod(diffusivity, wavenumber, end, predict(guess), 2 * solution.cost, 2 * len(places) - len(guess))


def _shape(places: Floats, wavenumber: complex, end: float | None, origin: float | None = None) -> Complexes:
    """The wave's logarithm, less its value at `origin`, which is the first place unless given."""
    at = np.append(places, places[0] if origin is None else origin)
    shape = -wavenumber * at + (0 if end is None else np.log1p(np.exp(-2 * wavenumber * (end - at))))
    return np.asarray(shape[:-1] - shape[-1])


class _Errors:
    """A misplaced sensor errs along the wave's gradient only, so errors are split into along it and across it."""

    def __init__(self, profile: Profile, gradient: Complexes) -> None:
        self._profile, self._steepness = profile, np.abs(gradient)
        self._turn = np.exp(-1j * np.angle(gradient))
        across = np.maximum(np.hypot(profile.noise, profile.mismatch), 1e-6)
        along = np.hypot(across, self._steepness * [each.u for each in profile.positions])
        self._sizes = np.concatenate([along, across])

    def weigh(self, misses: Complexes) -> Floats:
        turned = misses * self._turn
        return np.asarray(np.concatenate([turned.real, turned.imag]) / self._sizes)

    def propagate(self, pull: Floats) -> Uncertain:
        along, across = np.split(pull / self._sizes, 2)
        either = np.hypot(along, across)
        return (
            linearised(0.0, -along * self._steepness, self._profile.positions)
            + uncertain(0.0, math.hypot(*either * self._profile.noise), "noise and steps")
            + uncertain(0.0, math.hypot(*either) * self._profile.mismatch, "mismatch of the sensors")
        )

    def disagreement(self, pull: Floats, misses: Floats, unknowns: int) -> Uncertain:
        """What the sensors scatter by beyond their stated errors, judged in each direction by itself."""
        spare = (len(misses) - unknowns) / 2
        total = uncertain(0.0, 0.0, "disagreement between sensor pairs")
        for weights, scatter in zip(np.split(pull, 2), np.split(misses, 2), strict=True) if spare else ():
            u = math.hypot(*weights) * math.sqrt(max(0.0, float(scatter @ scatter) / spare - 1))
            total += uncertain(0.0, u, "disagreement between sensor pairs", 2 * spare)
        return total
