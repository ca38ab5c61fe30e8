"""Each sensor's wave, as harmonics of one period on top of a slow drift."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray
from scipy import optimize

from core.arrays import Floats
from core.fitting import correlation_length
from core.methods.angstrom.period import Window

Complexes = NDArray[np.complex128]
_MOST_HARMONICS = 7


@dataclass(frozen=True, eq=False)
class Waves:
    """Arrays have one row a sensor. `amplitudes` and their `noise` have one column a harmonic."""

    period: float
    time: Floats
    readings: Floats
    fitted: Floats
    # T = Re(amplitude × exp(iωt)), so a later wave has a smaller angle.
    amplitudes: Complexes
    noise: Floats


def fit_waves(time: Floats, readings: Floats, period: float, window: Window, extra_drift: int = 0) -> Waves:
    inside = (time >= window.first) & (time <= window.last)
    time, readings = time[inside], readings[:, inside]
    harmonics = _harmonics(time, period)
    design = _design(time, period, window.onset, harmonics, _drift_degree(window, period) + extra_drift)
    inverse = np.linalg.pinv(design.T @ design, hermitian=True)
    coefficients = readings @ design @ inverse
    fitted = coefficients @ design.T
    spare = max(1, len(time) - design.shape[1])
    variances = [correlation_length(misses) * (misses @ misses) / spare for misses in readings - fitted]
    leverage = np.diag(inverse)[: 2 * harmonics].reshape(2, -1).mean(axis=0)
    amplitudes = coefficients[:, :harmonics] - 1j * coefficients[:, harmonics : 2 * harmonics]
    return Waves(period, time, readings, fitted, amplitudes, np.sqrt(np.outer(variances, leverage)))


def refine_period(time: Floats, readings: Floats, rough: float, window: Window) -> float:
    """The period near `rough` at which one sensor's readings repeat best."""
    inside = (time >= window.first) & (time <= window.last)
    time, readings = time[inside], readings[inside]
    harmonics, degree = min(5, _harmonics(time, rough)), _drift_degree(window, rough)

    def misfit(period: float) -> float:
        design = _design(time, period, window.onset, harmonics, degree)
        misses = readings - design @ np.linalg.lstsq(design.T @ design, design.T @ readings, rcond=None)[0]
        return float(misses @ misses)

    reach = min(0.15, 0.4 * rough / (window.last - window.first))
    bounds = (rough * (1 - reach), rough * (1 + reach))
    return float(optimize.minimize_scalar(misfit, bounds=bounds, method="bounded", options={"xatol": 1e-5 * rough}).x)


def _harmonics(time: Floats, period: float) -> int:
    """As many as the readings can tell apart: their phases must leave no wide gap in the period."""
    phases = np.sort(time / period % 1)
    widest_gap = np.diff(phases, append=phases[0] + 1).max()
    rows_a_period = period / (np.median(np.diff(time)) or period / len(time))
    return int(np.clip(min(0.4 / widest_gap, rows_a_period / 3, len(time) / 6), 1, _MOST_HARMONICS))


def _drift_degree(window: Window, period: float) -> int:
    return int(np.clip(round(1 + 0.6 * (window.last - window.first) / period), 2, 10))


def _design(time: Floats, period: float, onset: float, harmonics: int, degree: int) -> Floats:
    angles = np.outer(2 * math.pi * (time - time[0]) / period, np.arange(1, harmonics + 1))
    # A rod warms up as the root of time at first, so a polynomial in that follows it with few terms.
    age = np.sqrt(np.maximum(time - onset, 0.0))
    drift = legendre.legvander(2 * (age - age[0]) / (age[-1] - age[0]) - 1, degree)
    return np.hstack([np.cos(angles), np.sin(angles), drift])
