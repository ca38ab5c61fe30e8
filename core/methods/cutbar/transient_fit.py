"""Fitting the heat equation to a stretch of constant power, for the readings that the sensors will settle at.

The rig's description only says where to start: each property is free within a wide prior, and so are the power, the
starting profile, and each sensor's offset and position. Those enter linearly.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.methods.cutbar.transient import Responses, respond

_STEP = 1e-3
_FINEST_NOISE = 0.003
# Priors in kelvin: next to none on the heater and the slowest decay, and some on the faster ones.
_ANY_SIZE, _FASTER_DECAY = 300.0, 5.0
# Real bars are not quite linear. This share of what is still to come is allowed for that.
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
    # How much of the first sensor's settled rise is the heater's doing.
    heating: float


class TransientFit:
    """`readings` has one row for each of `time`, and one column a sensor."""

    def __init__(self, description: Description, time: Floats, readings: Floats) -> None:
        self.time, self.readings, self._about = time, readings, description
        self._joined = "reference" in description.properties
        self._modes = 4 if self._joined else 2
        # Third differences are blind to the warming itself.
        self.noise = np.maximum(np.sqrt(np.mean(np.diff(readings, 3, axis=0) ** 2, axis=0) / 20), _FINEST_NOISE)[:-1]
        self._gradients = self._gradient(readings)
        self._free = [name for name, (_, width) in description.properties.items() if width]
        self._solve()

    def _solve(self) -> None:
        """Gauss and Newton over the properties, in units of their priors, halving a step that does not help."""
        count = len(self._free)
        point, step, best = np.zeros(count), np.zeros(count), math.inf
        for _ in range(20):
            trials = point + step + _STEP * np.eye(count + 1)[:, 1:]
            responses = respond(
                self._properties(trials), self._about.positions, self.time, self._boundary(), self._modes
            )
            design = self._design(responses)
            weighted = (design / self.noise[:, None]).reshape(-1, design.shape[-1])
            target = ((self.readings[:, :-1] - self._about.ambient - responses.driven[0]) / self.noise).ravel()
            amounts = np.linalg.solve(weighted.T @ weighted + np.eye(weighted.shape[1]), weighted.T @ target)
            misses = target - weighted @ amounts
            cost = float(misses @ misses + amounts @ amounts + trials[0] @ trials[0])
            if not cost < best:
                step = step / 3
                if math.isfinite(best) and np.abs(step).max() > 0.02:
                    continue
                break
            point, gained, best = trials[0], best - cost, cost
            self._responses, self._amounts, self._point = responses, amounts, point
            self.residuals = misses.reshape(len(self.time), -1) * self.noise
            courses = self._courses(responses, amounts)
            changes = ((courses[1:] - courses[0]) / (_STEP * self.noise)).reshape(count, -1)
            self._jacobian = np.hstack([changes.T, weighted])
            curvature = self._jacobian.T @ self._jacobian + np.eye(self._jacobian.shape[1])
            step = np.linalg.solve(curvature, self._jacobian.T @ misses - np.concatenate([point, amounts]))[:count]
            step /= max(1.0, np.abs(step).max() / 1.5)
            if gained < 0.3 + 0.002 * cost:
                break
        if not math.isfinite(best):
            raise ArithmeticError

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
    def strain(self) -> float:
        """How far from its description the rig had to be bent, in standard deviations of the worst property."""
        return float(np.abs(self._point).max())

    def settled(self, correlation_length: float) -> Settled:
        """`correlation_length` is how many successive residuals count as one."""
        responses, amounts, modes = self._responses, self._amounts, self._modes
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
        excess = max(1.0, correlation_length * float(np.mean((self.residuals / self.noise) ** 2)))
        curvature = self._jacobian.T @ self._jacobian / excess + np.eye(self._jacobian.shape[1])
        fitted = np.pad(np.linalg.solve(np.linalg.cholesky(curvature), response.T).T, ((0, 1), (0, 0)))
        fitted += np.outer(gain, fitted[0]) * follows / (1 - follows * gain[0])
        to_come = temperatures - self.readings[-max(1, len(self.time) // 20) :].mean(axis=0)
        errors = np.column_stack([fitted, _MODEL_ERROR * to_come, 0.2 * further * gain])
        return Settled(temperatures, errors, self._time_constant(temperatures[0]), _ANY_SIZE * float(amounts[modes]))

    def _time_constant(self, final: float) -> float:
        half = len(self.time) // 2
        left = final - self.readings[half:, 0]
        rate = abs(left[0] - left[-1]) / (self.time[-1] - self.time[half])
        return float(np.clip(abs(left.mean()) / max(rate, 1e-9), 60.0, 7200.0))
