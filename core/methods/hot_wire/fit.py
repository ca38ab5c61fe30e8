"""One probe's shape fitted to one window of the log, with the baseline and a drift."""

import itertools
import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from core.arrays import Floats
from core.methods.hot_wire.heating import Heating
from core.methods.hot_wire.means import Means
from core.methods.hot_wire.probes import Probe
from core.uncertainty import Uncertain, uncertain

# In units of the slope q/4πλ: how far a real probe and room may depart from the model, smoothly, and still fit.
_WANDER, _SHAPE_ERROR = 0.004, 0.004
# However well it fits, this share of that variance is kept, as the fit itself absorbs some of any departure.
_LEAST_DEPARTURE = 0.05
_NUDGE = 1e-4


@dataclass(frozen=True, eq=False)
class ProbeFit:
    means: Means
    probe: Probe
    first: float
    last: float
    slope: Uncertain
    # Of the background's shapes.
    heights: Floats
    # The two switchings' delays, then the logarithms of the probe's unknowns.
    build: Floats
    # The residuals over what noise and tolerance allow, as an rms.
    misfit: float
    # The share of the tolerance that the residuals take up beyond their noise, as a variance.
    departure: float
    cost: float

    @property
    def edge_time(self) -> float:
        """d²/k for a sample that ends at the distance d."""
        return math.exp(min(self.build[-1], 30.0)) if self.probe.has_edge else math.inf

    def shape(self, time: Floats) -> Floats:
        return _shape(self.means.heating, self.probe, time, self.build)

    def background(self, time: Floats) -> Floats:
        return np.asarray(self.means.background.shapes(time) @ self.heights)

    def predict(self, time: Floats) -> Floats:
        return np.asarray(self.background(time) + self.slope.value * self.shape(time))


def _shape(heating: Heating, probe: Probe, time: Floats, build: Floats) -> Floats:
    """Switching off is the same heater again, later and with the opposite sign."""
    on, off = time - build[0], time - build[0] - heating.duration - build[1]
    ages = np.concatenate([on * (time > 0), off * (time > heating.duration)])
    rises = np.zeros(len(ages))
    if (begun := ages > 0).any():
        rises[begun] = probe.response(ages[begun], *np.exp(np.clip(build[2:], -25, 25)))
    return np.asarray(rises[: len(on)] - rises[len(on) :])


def _departures(time: Floats, age: Floats, duration: float) -> Floats:
    """The covariance of the room's wander, which goes by the clock, and of the shape's error, which goes by ln t."""
    wander = _WANDER**2 * np.exp(-np.abs(time[:, None] - time) / (0.3 * duration))
    logarithm = np.log(np.where(time > 0, age, duration))
    size = _SHAPE_ERROR * np.where(time > duration, -1.0, time > 0) * (1 + 0.1 * duration / np.exp(logarithm))
    return np.asarray(wander + np.outer(size, size) * np.exp(-((logarithm[:, None] - logarithm) ** 2) / 2))


class _Problem:
    """Weighted misses of the readings, followed by those of the unknowns from their usual values.

    The unknowns are the slope and the background's heights, which are linear, and from `linear` on the build.
    """

    def __init__(self, means: Means, probe: Probe, first: float, last: float) -> None:
        heating, rows = means.heating, means.rows(first, last)
        self._heating, self._probe = heating, probe
        self.time, self._observed, self.noise = means.time[rows], means.temperature[rows], means.noise[rows]
        departures = means.slope**2 * _departures(self.time, means.age()[rows], heating.duration)
        self.whiten = np.linalg.inv(
            np.linalg.cholesky(np.diag(self.noise**2 + (0.001 * means.slope) ** 2) + departures)
        )
        self._background = means.background.shapes(self.time)
        self.linear = 1 + self._background.shape[1]
        self._logarithms = [math.log(each.usual * heating.duration**each.is_time) for each in probe.unknowns]
        self._usual = np.append(np.zeros(self.linear + 2), self._logarithms)
        drifts, own = means.background.leeways(probe.drift * means.slope), [each.leeway for each in probe.unknowns]
        leeways = np.array([*drifts, heating.start_u, heating.duration_u, *own])
        self._held = np.hstack([np.zeros((len(leeways), 2)), np.diag(1 / leeways)])
        self._nudges = _NUDGE * np.array([first, first] + [1.0] * len(own))

    def _design(self, build: Floats) -> Floats:
        return np.column_stack([_shape(self._heating, self._probe, self.time, build), self._background])

    def misses(self, unknowns: Floats) -> Floats:
        fitted = self._design(unknowns[self.linear :]) @ unknowns[: self.linear]
        return np.concatenate([self.whiten @ (fitted - self._observed), self._held @ (unknowns - self._usual)])

    def jacobian(self, unknowns: Floats) -> Floats:
        build = unknowns[self.linear :]
        design = self._design(build)
        moved = np.array([_shape(self._heating, self._probe, self.time, build + by) for by in np.diag(self._nudges)])
        slopes = np.column_stack([design, unknowns[0] * (moved - design[:, 0]).T / self._nudges])
        return np.vstack([self.whiten @ slopes, self._held])

    def first_guess(self, like: ProbeFit | None) -> Floats:
        """The best of some trial shapes. Those unknowns that `like` has are taken from it."""
        delays = [0.0, 0.5 * self._heating.start_u], [0.0]
        own = [usual + np.log(each.trials) for usual, each in zip(self._logarithms, self._probe.unknowns, strict=True)]
        known = [[each] for each in like.build] if like else []
        trials = itertools.product(*known, *[*delays, *own][len(known) :])
        return min((self._completed(np.array(each)) for each in trials), key=lambda trial: trial[0])[1]

    def _completed(self, build: Floats) -> tuple[float, Floats]:
        """Each trial shape gets its best slope and background."""
        design = np.vstack([self.whiten @ self._design(build), self._held[:, : self.linear]])
        wanted = np.append(self.whiten @ self._observed, np.zeros(len(self._held)))
        linear = np.linalg.lstsq(design, wanted, rcond=None)[0]
        return float(np.linalg.norm(design @ linear - wanted)), np.concatenate([linear, build])


def fit_probe(means: Means, probe: Probe, first: float, last: float, like: ProbeFit | None = None) -> ProbeFit:
    """Starts from the fit `like`, which may be of a simpler needle."""
    problem = _Problem(means, probe, first, last)
    solution = optimize.least_squares(
        problem.misses, problem.first_guess(like), problem.jacobian, method="lm", x_scale="jac", ftol=3e-4, max_nfev=50
    )
    count, norms = len(problem.time), np.linalg.norm(solution.jac, axis=0)
    # How the slope moves with each weighted reading, and with each usual value.
    pulls = np.linalg.pinv(solution.jac / norms)[0] / norms[0]
    of_readings, of_drift, of_build = np.split(pulls, [count, count + problem.linear - 2])
    residuals, noise = solution.fun[:count], problem.whiten * problem.noise
    misfit = math.sqrt(residuals @ residuals / max(1, count - 5))
    # What the residuals hold beyond the noise says how much of the allowed departure is really there.
    noise_share, from_noise = float(np.sum(noise**2)) / count, float(np.linalg.norm(of_readings @ noise))
    departure = max(_LEAST_DEPARTURE, (misfit**2 - noise_share) / max(0.2, 1 - noise_share))
    from_departure = math.sqrt(departure * max(0.0, float(of_readings @ of_readings) - from_noise**2))
    slope = (
        uncertain(solution.x[0], from_noise, "noise and steps")
        + uncertain(0.0, from_departure, "departure from the model")
        + uncertain(0.0, math.hypot(*of_drift), "drift")
        + uncertain(0.0, math.hypot(*of_build), "the probe's unknown build")
    )
    heights, build = np.split(solution.x[1:], [problem.linear - 1])
    cost = 2 * solution.cost + probe.handicap
    return ProbeFit(means, probe, first, last, slope, heights, build, misfit, departure, cost)
