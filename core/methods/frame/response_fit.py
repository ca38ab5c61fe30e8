"""Fitting a curve to one sensor's response, and judging whether the readings follow it."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.errors import UnfitData
from core.fitting import Free, fit_model
from core.methods.frame.findings import Findings, curve, points
from core.methods.frame.response import FEW_ROWS, Response
from core.methods.frame.traces import averaged
from core.uncertainty import Uncertain

_MOST_FITTED = 400
# How far the readings may miss a model beyond their noise, as a share of their range.
_DOUBTFUL_MISS, _HOPELESS_MISS = 0.007, 0.04
_BY_EYE_MISS = 0.015


@dataclass(frozen=True, eq=False)
class ResponseFit:
    parameters: Mapping[str, Uncertain]
    # The readings as they were fitted: averaged, if they are many.
    time: Floats
    observed: Floats
    fitted: Floats
    # The rms residual that noise does not explain, as a share of the fitted curve's range.
    miss: float
    # A signal that had to be turned over may be something else altogether, so only a close fit is believed.
    upside_down: bool

    def __getitem__(self, name: str) -> Uncertain:
        return self.parameters[name]

    def judge(self, findings: Findings, shape: str, remedy: str) -> None:
        """Refuse or doubt readings that do not follow `shape`."""
        cause = f"The readings do not follow {shape}: they miss it by {100 * min(self.miss, 1.0):.1f} % of its height."
        # A few rows cannot show how much of that is noise.
        allowance = _BY_EYE_MISS if len(self.time) < FEW_ROWS else 0.0
        if self.miss > allowance + (_DOUBTFUL_MISS / 2 if self.upside_down else _HOPELESS_MISS):
            raise UnfitData(cause, remedy)
        holds = self.miss <= allowance + _DOUBTFUL_MISS
        findings.check(holds, f"The readings follow {shape}", otherwise=f"{cause} {remedy}", doubt="poor fit")

    def plot(self, findings: Findings, title: str, y_label: str, marks: list[tuple[float, str]], zero: float) -> None:
        """The readings and the fit, as differences from `zero`, then the residuals."""
        both = points("readings", self.time, self.observed - zero), curve("model", self.time, self.fitted - zero)
        findings.plot(title, "time (s)", y_label, *both, marks=marks)
        findings.plot("Residuals", "time (s)", y_label, points("residuals", self.time, self.observed - self.fitted))


def fit_response(
    response: Response,
    shape: Callable[..., Floats],
    free: Mapping[str, Free],
    given: Mapping[str, Uncertain],
    expected: Mapping[str, tuple[float, float]],
) -> ResponseFit:
    """Fit `shape(time, **free, **given)` on top of the drift.

    `expected` has a value and uncertainty for free parameters of which something is known beforehand. Each counts
    as one more reading, so it decides where the readings say little and yields where they say much.
    """
    time, observed, counts = response.time, response.values, np.ones(len(response.time))
    if len(time) > _MOST_FITTED:
        edges = np.append(np.linspace(time[0], time[-1], _MOST_FITTED, endpoint=False), np.inf)
        time, observed, counts = averaged(time, observed, edges)
    noise = response.noise / np.sqrt(counts)

    def model(drift: float, **values: float) -> Floats:
        return np.append(shape(time, **values) + drift * time, [values[name] for name in expected])

    centres, spreads = ([pair[index] for pair in expected.values()] for index in (0, 1))
    known = {**given, "drift": response.drift}
    fit = fit_model(model, np.append(observed, centres), free, known, noise=np.append(noise, spreads))
    fitted = fit.fitted[: len(time)]
    unexplained = max(0.0, float(np.mean((observed - fitted) ** 2 - 2 * noise**2)) - response.step**2 / 12)
    miss = math.sqrt(unexplained) / (float(np.ptp(fitted)) or 1e-300)
    return ResponseFit({**given, **fit.parameters}, time, observed, fitted, miss, response.upside_down)


def best_match(shapes: Floats, values: Floats, noise: Floats) -> tuple[int, float, float]:
    """A starting point for a fit: which row of `shapes` is most like `values`, and its height and offset."""
    weights = noise**-2 / np.sum(noise**-2)
    means = shapes @ weights
    centred = shapes - means[:, None]
    norms, overlaps = np.maximum(centred**2 @ weights, 1e-24), centred @ (weights * values)
    best = int(np.argmax(overlaps * np.abs(overlaps) / norms))
    height = float(overlaps[best] / norms[best])
    return best, height, float(values @ weights - height * means[best])
