"""Means, straight lines and least-squares fits, each with an uncertainty that allows for autocorrelation."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from core.arrays import Floats
from core.errors import UnfitData
from core.uncertainty import Uncertain, correlated, linearised, uncertain

# Below this many readings an autocorrelation cannot be told from chance.
_FEWEST_FOR_AUTOCORRELATION = 20


def correlation_length(residuals: Floats) -> float:
    """How many successive readings count as one: the integrated autocorrelation time, by Geyer's initial sequence."""
    count = len(residuals)
    centred = residuals - residuals.mean() if count else residuals
    if count < _FEWEST_FOR_AUTOCORRELATION or not centred.any():
        return 1.0
    autocovariance = np.fft.irfft(np.abs(np.fft.rfft(centred, 2 * count)) ** 2)[:count]
    pairs = autocovariance[: count // 2 * 2].reshape(-1, 2).sum(axis=1) / autocovariance[0]
    positive = np.minimum.accumulate(pairs).clip(min=0.0)
    return float(np.clip(2 * positive.sum() - 1, 1.0, count / 3))


def mean_of(readings: Floats, source: str, resolution: float = 0.0) -> Uncertain:
    """The mean of successive readings. Their `resolution` keeps identical ones from claiming u = 0."""
    finite = readings[np.isfinite(readings)]
    if not len(finite):
        raise UnfitData(f"There are no readings for '{source}'.", "Check the sensor, or choose another window.")
    independent = len(finite) / correlation_length(finite)
    scatter = float(finite.std(ddof=1)) if len(finite) > 1 else 0.0
    mean = uncertain(float(finite.mean()), scatter / math.sqrt(independent), source, max(1.0, independent - 1))
    # Noise of half a step or more dithers the steps away.
    return mean + uncertain(0.0, resolution / math.sqrt(12), source) if scatter < resolution / 2 else mean


@dataclass(frozen=True, eq=False)
class Line:
    """y = intercept + slope × x. The two are correlated, and `at` allows for it."""

    intercept: Uncertain
    slope: Uncertain
    residuals: Floats

    def at(self, x: float) -> Uncertain:
        return self.intercept + self.slope * x


def fit_line(x: Floats, y: Floats, source: str = "scatter about the line") -> Line:
    """Ordinary least squares, with the uncertainty that the scatter gives. Through two points that is none."""
    if len(x) < 2 or np.ptp(x) == 0:
        raise UnfitData("A straight line needs readings at two different places or more.", "Add readings.")
    offsets = x - x.mean()
    slope = float(offsets @ y / (offsets @ offsets))
    residuals = y - y.mean() - slope * offsets
    length = correlation_length(residuals)
    variance = length * float(residuals @ residuals) / (len(x) - 2) if len(x) > 2 else 0.0
    covariance = np.diag([variance / len(x), variance / (offsets @ offsets)])
    centre, gradient = correlated([y.mean(), slope], covariance, source, max(1.0, len(x) / length - 2))
    return Line(centre - gradient * float(x.mean()), gradient, residuals)


@dataclass(frozen=True)
class Free:
    """A parameter to be fitted. `scale` is its typical size, needed where it may start at zero."""

    start: float
    low: float = -math.inf
    high: float = math.inf
    scale: float | None = None

    @property
    def size(self) -> float:
        return self.scale or abs(self.start) or 1.0


@dataclass(frozen=True, eq=False)
class Fit:
    parameters: Mapping[str, Uncertain]
    fitted: Floats
    residuals: Floats
    # Residual scatter over the stated noise (Birge's ratio), or None where no noise was stated.
    misfit: float | None

    def __getitem__(self, name: str) -> Uncertain:
        return self.parameters[name]

    @property
    def rms(self) -> float:
        return float(np.sqrt(np.nanmean(self.residuals**2)))


def fit_model(
    model: Callable[..., Floats],
    observed: Floats,
    free: Mapping[str, Free],
    given: Mapping[str, Uncertain] | None = None,
    *,
    noise: Floats | float | None = None,
    source: str = "scatter about the fit",
) -> Fit:
    """Fit `model(**free, **given)` to `observed`, which may hold NaN and have one row a sensor.

    The fitted parameters carry the uncertainty of each `given` one, and that of the scatter. With no `noise` the
    residuals measure the scatter. With it they can only widen it, so that a poor fit shows in the result.
    """
    inputs = dict(given or {})
    constants = {name: each.value for name, each in inputs.items()}
    sizes = np.array([each.size for each in free.values()])
    usable = np.isfinite(observed)
    weights = 1 / np.broadcast_to(1.0 if noise is None else noise, observed.shape)[usable]
    spare = int(usable.sum()) - len(free)
    if spare < (1 if noise is None else 0):
        raise UnfitData(f"{usable.sum()} readings are too few to fit {len(free)} unknowns.", "Take more readings.")
    # The optimiser's tolerances are absolute, so a signal in volts must look like one in kelvin.
    signal = float(np.std(observed[usable] * weights)) or 1.0

    def predict(scaled: Floats, **moved: float) -> Floats:
        with np.errstate(all="ignore"):
            return model(**dict(zip(free, scaled * sizes, strict=True)), **(constants | moved))

    def weighted(scaled: Floats, **moved: float) -> Floats:
        misses = (predict(scaled, **moved) - observed)[usable] * weights / signal
        return np.asarray(np.nan_to_num(np.clip(misses, -1e9, 1e9), nan=1e9))

    low, start, high = (
        np.array([getattr(each, end) for each in free.values()]) / sizes for end in ("low", "start", "high")
    )
    solution = optimize.least_squares(
        weighted, np.clip(start, low, high), bounds=(low, high), x_scale="jac", max_nfev=200
    )
    inverse = _pseudo_inverse(solution.jac)

    length = correlation_length(solution.fun)
    variance = length * float(solution.fun @ solution.fun) / spare if spare else 0.0
    dof = max(1.0, usable.sum() / length - len(free))
    misfit = None if noise is None else math.sqrt(variance / length) * signal
    if noise is not None and variance <= signal**-2:
        variance, dof = signal**-2, math.inf
    scattered = correlated(solution.x * sizes, variance * (inverse @ inverse.T) * np.outer(sizes, sizes), source, dof)

    def response(name: str) -> Floats:
        step = max(0.01 * inputs[name].u, 1e-9 * abs(constants[name]))
        above, below = (weighted(solution.x, **{name: constants[name] + move}) for move in (step, -step))
        return np.asarray(-sizes * (inverse @ (above - below)) / (2 * step))

    responses = {name: response(name) for name, each in inputs.items() if each.u}
    parameters = {
        name: scattered[index]
        + linearised(0.0, [row[index] for row in responses.values()], map(inputs.__getitem__, responses))
        for index, name in enumerate(free)
    }
    fitted = predict(solution.x)
    return Fit(parameters, fitted, observed - fitted, misfit)


def _pseudo_inverse(jacobian: Floats) -> Floats:
    """(JᵀJ)⁻¹Jᵀ. A direction that the readings do not fix gets a huge uncertainty, where pinv would give it none."""
    norms = np.maximum(np.linalg.norm(jacobian, axis=0), 1e-30)
    left, singular, right = np.linalg.svd(jacobian / norms, full_matrices=False)
    return np.asarray((right.T / np.maximum(singular, 1e-10)) @ left.T / norms[:, None])
