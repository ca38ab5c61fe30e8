"""Fitting the heat equation to a stretch of constant power, for the readings that the sensors will settle at.

The rig's description only says where to start: each property is free within a wide prior, and so are the power, the
starting profile, and each sensor's offset and position. Those enter linearly.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from core.arrays import Floats
from core.fitting import correlation_length
from core.methods.cutbar.transient import Responses, respond

_STEP = 1e-3
# How many steps of the power are looked for, and their likely size.
_POWER_STEPS, _POWER_STEP = 12, 0.05
# In standard deviations of the length's prior.
_OTHER_LENGTHS = (-1.3, 0.9)
# Residuals within this share of the warming are no evidence that the power changed.
_QUIRKS = 1e-3
# No reading is trusted to better than this in kelvin, plus this share of the warming.
_FINEST_NOISE, _FINEST_SHARE = 0.003, 3e-4
# Priors in kelvin: next to none on the heater and the slowest decay, and some on the faster ones.
_ANY_SIZE, _FASTER_DECAY = 300.0, 5.0
# Real bars are not quite linear. This share of what is still to come is allowed for that, and
# more while the fit spans less than a time constant.
_MODEL_ERROR = 0.05


@dataclass(frozen=True, eq=False)
class Description:
    """What is known beforehand. A property is a value and the standard deviation of its logarithm, 0 if fixed."""

    positions: Floats
    position_u: Floats
    offset_u: float
    ambient: float
    ambient_u: float
    properties: Mapping[str, tuple[float, float]]


@dataclass(frozen=True, eq=False)
class Settled:
    temperatures: Floats
    # Each column is what one independent error does to all the sensors.
    errors: Floats
    # Of the first sensor's approach.
    time_constant: float


class _Trial(NamedTuple):
    """The properties and the linear amounts are in units of their priors, and the misses in those of the noise."""

    point: Floats
    amounts: Floats
    responses: Responses
    jacobian: Floats
    misses: Floats

    @property
    def cost(self) -> float:
        return float(self.misses @ self.misses + self.amounts @ self.amounts + self.point @ self.point)

    def step(self, further: Floats | None = None, trust: float = 1.0) -> tuple[Floats, float]:
        """The move to the linearised optimum, perhaps with `further` columns, and what it would gain in χ²."""
        jacobian = self.jacobian if further is None else np.hstack([self.jacobian, further])
        downhill = trust * jacobian.T @ self.misses
        downhill[: self.jacobian.shape[1]] -= np.concatenate([self.point, self.amounts])
        move = np.linalg.solve(trust * jacobian.T @ jacobian + np.eye(len(downhill)), downhill)
        return move, float(downhill @ move)


class TransientFit:
    """`readings` has one row for each of `time`, and one column a sensor."""

    def __init__(self, description: Description, time: Floats, readings: Floats) -> None:
        self.time, self.readings, self._about = time, readings, description
        self._joined = "reference" in description.properties
        self._modes = 4 if self._joined else 2
        self._gradients = self._gradient(readings)
        self._free = [name for name, (_, width) in description.properties.items() if width]
        # Third differences are blind to the warming itself.
        self.noise = np.sqrt(np.mean(np.diff(readings[:, :-1], 3, axis=0) ** 2, axis=0) / 20)
        self._spread = np.maximum(self.noise, _FINEST_NOISE + _FINEST_SHARE * np.ptp(readings[:, 0]))
        self._best = self._solve()
        self._allow_for_slow_noise()

    def _allow_for_slow_noise(self) -> None:
        """Noise that wanders differs from one sensor to the next, where a fault of the model would be smooth."""
        if self.residuals.shape[1] < 3:
            return
        rough = np.diff(self.residuals, 2, axis=1).T / math.sqrt(6)
        size, length = np.median([(each.std(), correlation_length(each)) for each in rough], axis=0)
        self.noise = np.maximum(self.noise, size)
        if size * math.sqrt(length) > 1.7 * np.median(self._spread):
            self._spread = np.maximum(self._spread, size * math.sqrt(length))
            self._best = self._solve()

    def _solve(self) -> _Trial:
        """A far longer bar fits fairly well too, by its second mode. So an odd result is tried from other lengths."""
        length = np.array(self._free) == "sample_length"
        best = self._search(0.0 * length)
        for start in _OTHER_LENGTHS:
            if abs(best.point @ length) < 1.45 and np.abs(best.point).max() < 2.5:
                break
            best = min(best, self._search(start * length), key=lambda trial: trial.cost)
        return best

    def _search(self, start: Floats) -> _Trial:
        """Gauss and Newton over the properties, in units of their priors, shortening a step that does not help."""
        best, shortening = self._try(start), 1.0
        for _ in range(25):
            step, promise = best.step()
            if promise * shortening < 0.3 + 0.002 * best.cost:
                break
            tried = self._try(best.point + shortening * step[: len(start)] / max(1.0, np.abs(step[: len(start)]).max()))
            best, shortening = (tried, min(1.0, 2 * shortening)) if tried.cost < best.cost else (best, shortening / 3)
        return best

    def _try(self, point: Floats) -> _Trial:
        """The best linear amounts for these properties, and how the fit would change with each of both."""
        trials = point + _STEP * np.eye(len(point) + 1)[:, 1:]
        responses = respond(self._properties(trials), self._about.positions, self.time, self._boundary(), self._modes)
        design = self._design(responses) / self._spread[:, None]
        design = design.reshape(-1, design.shape[-1])
        target = ((self.readings[:, :-1] - self._about.ambient - responses.driven[0]) / self._spread).ravel()
        amounts = np.linalg.solve(design.T @ design + np.eye(design.shape[1]), design.T @ target)
        courses = self._courses(responses, amounts)
        changes = ((courses[1:] - courses[0]) / (_STEP * self._spread)).reshape(len(point), -1)
        return _Trial(point, amounts, responses, np.hstack([changes.T, design]), target - design @ amounts)

    def _properties(self, trials: Floats) -> dict[str, Floats]:
        moves = dict(zip(self._free, trials.T, strict=True))
        still = np.zeros(len(trials))
        return {
            name: value * np.exp(width * moves.get(name, still))
            for name, (value, width) in self._about.properties.items()
        }

    def _boundary(self) -> Floats:
        return self.readings[:, -1] - self._about.ambient

    def _gradient(self, readings: Floats) -> Floats:
        positions = self._about.positions
        bars = [positions < 0, positions > 0] if self._joined else [np.isfinite(positions)]
        return np.hstack([np.gradient(readings[:, bar], positions[bar], axis=1) for bar in bars])

    def _sizes(self) -> Floats:
        return np.array([_ANY_SIZE] + [_FASTER_DECAY] * (self._modes - 1))

    def _lasting(self, responses: Responses, gradients: Floats) -> Floats:
        """What does not decay, by time, sensor and amount: the heater, the room, offsets and positions."""
        about, gain = self._about, responses.to_boundary[0]
        # An error of the last sensor reaches all the others, through the boundary.
        spread = np.column_stack([np.eye(len(gain)), -gain])
        steady = np.column_stack(
            [_ANY_SIZE * responses.to_heater[0], about.ambient_u * (1 - gain), about.offset_u * spread]
        )
        moved = spread * (gradients * about.position_u)[:, None, :]
        return np.concatenate([np.broadcast_to(steady, (len(gradients), *steady.shape)), moved], axis=2)

    def _design(self, responses: Responses) -> Floats:
        decays = responses.decays[0].transpose(0, 2, 1) * self._sizes()
        return np.concatenate([decays, self._lasting(responses, self._gradients)], axis=2)

    def _courses(self, responses: Responses, amounts: Floats) -> Floats:
        """For each trial, the part of the readings that depends on the properties."""
        decays = np.einsum("tnms,m->tns", responses.decays, amounts[: self._modes] * self._sizes())
        return np.asarray(responses.driven + decays + self._heated(responses, amounts)[:, None])

    def _heated(self, responses: Responses, amounts: Floats) -> Floats:
        heater, room = amounts[self._modes : self._modes + 2]
        return np.asarray(
            _ANY_SIZE * heater * responses.to_heater - self._about.ambient_u * room * responses.to_boundary
        )

    @property
    def residuals(self) -> Floats:
        return np.asarray(self._best.misses.reshape(len(self.time), -1) * self._spread)

    @property
    def strains(self) -> dict[str, float]:
        """How far from its description each property had to be bent, in standard deviations."""
        return dict(zip(self._free, self._best.point.tolist(), strict=True))

    def fitted(self, name: str) -> float:
        return float(self._properties(self._best.point[None])[name][0])

    @cached_property
    def _excess(self) -> float:
        """By how much the residuals' size and autocorrelation make the fit less certain than its weights say."""
        return max(1.0, *(correlation_length(each) * np.mean(each**2) for each in (self.residuals / self._spread).T))

    def power_change(self) -> tuple[float, float]:
        """If the power could step at a dozen times: over what fraction it would range, and the gain in χ²."""
        knots = np.linspace(self.time[0], self.time[-1], _POWER_STEPS, endpoint=False)
        heater = _ANY_SIZE * self._best.amounts[self._modes]
        steps = _POWER_STEP * heater * self._best.responses.to_step(self.time - knots[:, None]) / self._spread
        trust = float(
            np.mean(self._spread**2) / np.mean(self._spread**2 + (_QUIRKS * np.ptp(self.readings[:, 0])) ** 2)
        )
        move, gain = self._best.step(steps.reshape(len(knots), -1).T, trust)
        ranged = _POWER_STEP * float(np.ptp(np.cumsum(move[-len(knots) :])))
        return ranged, gain - self._best.step(None, trust)[1]

    @cached_property
    def settled(self) -> Settled:
        responses, amounts, modes = self._best.responses, self._best.amounts, self._modes
        gain = np.append(responses.to_boundary[0], 1.0)
        late = self.readings[len(self.time) // 3 :]
        first, last = late[:, 0].mean(), late[:, -1].mean()
        # The last sensor goes on rising in step with the first, as the flow through the cooler grows.
        follows = np.cov(late[:, 0], late[:, -1])[0, 1] / (late[:, 0].var(ddof=1) + 0.01)
        follows = float(np.clip(follows, 0.0, 0.93 / max(gain[0], 0.5)))
        temperatures = self.readings[-1]
        for _ in range(2):
            lasting = self._lasting(responses, self._gradient(temperatures[None]))[0]
            held = self._about.ambient + gain * (last - self._about.ambient) + np.append(lasting @ amounts[modes:], 0.0)
            further = follows * (held[0] - first) / (1 - follows * gain[0])
            temperatures = held + gain * further
        ends = self._heated(responses, amounts) + responses.to_boundary * (temperatures[-1] - self._about.ambient)
        response = np.hstack([(ends[1:] - ends[0]).T / _STEP, np.zeros((len(lasting), modes)), lasting])
        curvature = self._best.jacobian.T @ self._best.jacobian / self._excess + np.eye(self._best.jacobian.shape[1])
        fitted = np.pad(np.linalg.solve(np.linalg.cholesky(curvature), response.T).T, ((0, 1), (0, 0)))
        fitted += np.outer(gain, fitted[0]) * follows / (1 - follows * gain[0])
        to_come = temperatures - self.readings[-max(1, len(self.time) // 20) :].mean(axis=0)
        time_constant = self._time_constant(temperatures[0])
        model_error = _MODEL_ERROR * max(1.0, time_constant / float(np.ptp(self.time)))
        errors = np.column_stack([fitted, model_error * to_come, 0.2 * further * gain])
        return Settled(temperatures, errors, time_constant)

    def _time_constant(self, final: float) -> float:
        half = len(self.time) // 2
        left = final - self.readings[half:, 0]
        rate = abs(left[0] - left[-1]) / (self.time[-1] - self.time[half])
        return float(np.clip(abs(left.mean()) / max(rate, 1e-9), 60.0, 7200.0))
