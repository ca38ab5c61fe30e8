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
# A drift over the heating time that the readings do not fix is taken as 0 ± this, in the same unit.
_USUAL_DRIFT = 0.1
_NUDGE = 1e-4


@dataclass(frozen=True, eq=False)
class ProbeFit:
    """`unknowns` are the slope, the level, the drift, the two switchings' delays, then the probe's logarithms."""

    means: Means
    probe: Probe
    first: float
    last: float
    unknowns: Floats
    slope: Uncertain
    # The residuals over what noise and tolerance allow, as an rms.
    misfit: float
    cost: float

    @property
    def edge_time(self) -> float:
        """d²/k for a sample that ends at the distance d."""
        return math.exp(min(self.unknowns[-1], 30.0)) if self.probe.has_edge else math.inf

    def shape(self, time: Floats) -> Floats:
        return _shape(self.means.heating, self.probe, time, self.unknowns[3:])

    def background(self, time: Floats) -> Floats:
        return np.asarray(self.unknowns[1] + self.unknowns[2] * time / self.means.heating.duration)

    def predict(self, time: Floats) -> Floats:
        return np.asarray(self.background(time) + self.unknowns[0] * self.shape(time))


def _shape(heating: Heating, probe: Probe, time: Floats, unknowns: Floats) -> Floats:
    """Switching off is the same heater again, later and with the opposite sign."""
    on, off = time - unknowns[0], time - unknowns[0] - heating.duration - unknowns[1]
    ages = np.concatenate([on * (time > 0), off * (time > heating.duration)])
    rises = np.zeros(len(ages))
    if (begun := ages > 0).any():
        rises[begun] = probe.response(ages[begun], *np.exp(np.clip(unknowns[2:], -25, 25)))
    return np.asarray(rises[: len(on)] - rises[len(on) :])


def _departures(time: Floats, age: Floats, duration: float) -> Floats:
    """The covariance of the room's wander, which goes by the clock, and of the shape's error, which goes by ln t."""
    wander = _WANDER**2 * np.exp(-np.abs(time[:, None] - time) / (0.3 * duration))
    logarithm = np.log(np.where(time > 0, age, duration))
    size = _SHAPE_ERROR * np.where(time > duration, -1.0, time > 0) * (1 + 0.1 * duration / np.exp(logarithm))
    return np.asarray(wander + np.outer(size, size) * np.exp(-((logarithm[:, None] - logarithm) ** 2) / 2))


class _Problem:
    """Weighted misses of the readings, followed by those of the unknowns from their usual values."""

    def __init__(self, means: Means, probe: Probe, first: float, last: float) -> None:
        heating, rows = means.heating, means.rows(first, last)
        self._heating, self._probe = heating, probe
        self.time, self._observed, self.noise = means.time[rows], means.temperature[rows], means.noise[rows]
        departures = means.slope**2 * _departures(self.time, means.age()[rows], heating.duration)
        self.whiten = np.linalg.inv(
            np.linalg.cholesky(np.diag(self.noise**2 + (0.001 * means.slope) ** 2) + departures)
        )
        logarithms = [math.log(each.usual * heating.duration**each.is_time) for each in probe.unknowns]
        self._usual = np.array([0.0, 0.0, 0.0, *logarithms])
        leeways = [each.leeway for each in probe.unknowns]
        self._leeway = np.array([_USUAL_DRIFT * means.slope, heating.start_u, heating.duration_u, *leeways])
        self._background = np.column_stack([np.ones(len(self.time)), self.time / heating.duration])
        self._nudges = _NUDGE * np.array([first, first] + [1.0] * len(logarithms))

    def _shape(self, unknowns: Floats) -> Floats:
        return _shape(self._heating, self._probe, self.time, unknowns)

    def misses(self, unknowns: Floats) -> Floats:
        fitted = unknowns[0] * self._shape(unknowns[3:]) + self._background @ unknowns[1:3]
        return np.concatenate([self.whiten @ (fitted - self._observed), (unknowns[2:] - self._usual) / self._leeway])

    def jacobian(self, unknowns: Floats) -> Floats:
        shape = self._shape(unknowns[3:])
        moved = np.array([self._shape(unknowns[3:] + nudge) for nudge in np.diag(self._nudges)])
        slopes = np.column_stack([shape, self._background, unknowns[0] * (moved - shape).T / self._nudges])
        held = np.hstack([np.zeros((len(self._usual), 2)), np.diag(1 / self._leeway)])
        return np.vstack([self.whiten @ slopes, held])

    def first_guess(self, like: ProbeFit | None) -> Floats:
        """The best of some trial shapes. Those unknowns that `like` has are taken from it."""
        delays = [0.0, 0.5 * self._heating.start_u], [0.0]
        own = [usual + np.log(each.trials) for usual, each in zip(self._usual[3:], self._probe.unknowns, strict=True)]
        known = [[each] for each in like.unknowns[3:]] if like else []
        trials = itertools.product(*known, *[*delays, *own][len(known) :])
        return min((self._completed(np.array(each)) for each in trials), key=lambda trial: trial[0])[1]

    def _completed(self, shaped: Floats) -> tuple[float, Floats]:
        """The slope, level and drift are linear, so each trial shape gets its best ones."""
        design = self.whiten @ np.column_stack([self._shape(shaped), self._background])
        design, wanted = np.vstack([design, [0, 0, 1 / self._leeway[0]]]), np.append(self.whiten @ self._observed, 0)
        linear = np.linalg.lstsq(design, wanted, rcond=None)[0]
        return float(np.linalg.norm(design @ linear - wanted)), np.concatenate([linear, shaped])


def fit_probe(means: Means, probe: Probe, first: float, last: float, like: ProbeFit | None = None) -> ProbeFit:
    """Starts from the fit `like`, which may be of a simpler needle."""
    problem = _Problem(means, probe, first, last)
    solution = optimize.least_squares(
        problem.misses, problem.first_guess(like), problem.jacobian, method="lm", x_scale="jac", ftol=3e-4, max_nfev=50
    )
    count, norms = len(problem.time), np.linalg.norm(solution.jac, axis=0)
    # How the slope moves with each weighted reading, and with each usual value.
    of_readings, of_usual = np.split(np.linalg.pinv(solution.jac / norms)[0] / norms[0], [count])
    residuals, noise = solution.fun[:count], problem.whiten * problem.noise
    misfit = math.sqrt(residuals @ residuals / max(1, count - 5))
    # What the residuals hold beyond the noise says how much of the allowed departure is really there.
    noise_share, from_noise = float(np.sum(noise**2)) / count, float(np.linalg.norm(of_readings @ noise))
    departure = max(_LEAST_DEPARTURE, (misfit**2 - noise_share) / max(0.2, 1 - noise_share))
    from_departure = math.sqrt(departure * max(0.0, float(of_readings @ of_readings) - from_noise**2))
    slope = (
        uncertain(solution.x[0], from_noise, "noise and steps")
        + uncertain(0.0, from_departure, "departure from the model")
        + uncertain(0.0, of_usual[0], "drift")
        + uncertain(0.0, math.hypot(*of_usual[1:]), "the probe's unknown build")
    )
    return ProbeFit(means, probe, first, last, solution.x, slope, misfit, 2 * solution.cost + probe.handicap)
