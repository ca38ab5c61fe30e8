"""A weighted fit of a shape to one steady state or several, with its budget.

The shape's free multiples are projected out, so only λ, h and the contact resistance are searched for. The stated h
counts as one more reading. An error of a sensor or of a parameter is the same in every state.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import special

from core.arrays import Floats
from core.errors import UnfitData
from core.methods.cutbar.budget import BETWEEN_RUNS, POOR_FIT, POSITIONS, SENSORS, Stated, combined
from core.methods.cutbar.fins import Shape
from core.methods.cutbar.state import State
from core.results import BudgetTerm, Estimate
from core.uncertainty import checked_by_monte_carlo

# The first two of these are searched for in one bar, and all three in two.
UNKNOWNS = ("conductivity", "heat_transfer", "contact_resistance")
_TYPICAL_H, _TYPICAL_CONTACT = 15.0, 1e-4
_FINEST_READING, _FINEST_H = 1e-3, 1e-3
_STEP = 1e-5
_DRAWS = 2000
# Below this relative uncertainty the curvature of λ moves its interval by less than Monte Carlo can show.
_NEARLY_LINEAR = 0.06


@dataclass(frozen=True, eq=False)
class Case:
    """A steady state with the shape's other parameters, and a rough λ to start from."""

    state: State
    given: Mapping[str, Stated]
    rough_conductivity: float


class SteadyFit:
    """`widening` multiplies the sensors' stated uncertainty. Arrays run over states, then sensors.

    With `as_one` the stated h counts once for each state, so that repeats of a state fit as that state alone does.
    """

    def __init__(self, shape: Shape, cases: Sequence[Case], widening: float = 1.0, *, as_one: bool = False) -> None:
        self.shape, self.cases, self.widening, self.as_one = shape, cases, widening, as_one
        self._h_weight = math.sqrt(len(cases)) if as_one else 1.0
        self.layout, states = cases[0].state.layout, [case.state for case in cases]
        given = [{**case.given, "ambient": case.state.ambient} for case in cases]
        self._given = {name: np.array([each[name] for each in given]) for name in given[0]}
        self._stated_h, h_u = self._given.pop("heat_transfer").mean(axis=0)
        self._h_u = max(h_u, _FINEST_H)
        self._temperatures = np.nan_to_num([state.temperatures for state in states])
        self._misplaced = np.array([state.position_errors for state in states])
        self.spread = np.maximum(np.hypot(self.layout.sensor_u, self._misplaced), _FINEST_READING)
        self._weights = np.array([state.usable for state in states]) / (widening * self.spread)
        self.unknowns = UNKNOWNS[: 1 + len(self.layout.bars)]
        start = float(np.median([case.rough_conductivity for case in cases]))
        self._scales = np.array([start, _TYPICAL_H, _TYPICAL_CONTACT])[: len(self.unknowns)]
        self._solve(np.array([start, self._stated_h, 0.0])[: len(self.unknowns)])

    def _solve(self, solution: Floats) -> None:
        """Gauss and Newton. Each pass also moves every given parameter, for the budget."""
        count = len(solution)
        moves = np.eye(1 + count + len(self._given))[:, 1:]
        given = {
            name: rows[:, :1] + _STEP * moves[:, count + index, None, None] * rows[:, 1:]
            for index, (name, rows) in enumerate(self._given.items())
        }
        for _ in range(60):
            trials = solution + _STEP * moves[:, :count] * self._scales
            misses, curves = self._misses(trials, given, self._temperatures, self._stated_h)
            changes = (misses[1:] - misses[0]).T / _STEP
            if not np.isfinite(changes).all():
                break
            inverse = np.linalg.pinv(changes[:, :count])
            self._gain = -self._scales[:, None] * inverse
            step = self._gain @ misses[0]
            if np.all(np.abs(step) < 1e-3 * np.linalg.norm(self._gain, axis=1)):
                self.solution, self._given_effects = solution + step, self._gain @ changes[:, count:]
                self._keep(misses[0], [curve[0] for curve in curves], np.sum(changes[:, :count] * inverse.T, axis=1))
                return
            solution = solution + step / max(1.0, 2 * abs(step[0]) / solution[0])
        raise UnfitData("No conductivity fits these readings.", "Check the sensors, `positions` and `ambient`.")

    def _misses(
        self, trials: Floats, given: Mapping[str, Floats], temperatures: Floats, stated_h: Floats
    ) -> tuple[Floats, list[Floats]]:
        """For each row of `trials`: the weighted residuals with that of h last, and the orthonormal curves."""
        values = {**given, **{name: trials[:, index, None, None] for index, name in enumerate(self.unknowns)}}
        fixed, free = self.shape(self.layout.positions, values)
        misses, curves = (temperatures - fixed) * self._weights, list[Floats]()
        for curve in free:
            weighted = _without(curve * self._weights, curves)
            curves.append(weighted / np.sqrt(_dot(weighted, weighted)))
        misses = _without(misses, curves).reshape(len(trials), -1)
        return np.column_stack([misses, (stated_h - trials[:, 1]) * self._h_weight / self._h_u]), curves

    def _keep(self, misses: Floats, curves: list[Floats], leverage: Floats) -> None:
        size, usable = self._weights.shape, self._weights > 0
        self.misses, self.chi_squared = misses[:-1].reshape(size), float(misses @ misses)
        self.residuals = np.where(usable, self.misses * self.widening * self.spread, np.nan)
        self.spare = int(usable.sum()) + 1 - len(curves) * len(self.cases) - len(self.unknowns)
        # States share their sensors' errors, so more states do not test those any better.
        self.spare_in_one = int(usable.any(axis=0).sum()) + 1 - len(curves) - len(self.unknowns)
        # The share of a sensor's error that stays in its own residual.
        self.visibility = usable * (1 - sum(curve**2 for curve in curves) - leverage[:-1].reshape(size))
        # Of each unknown to each reading.
        self.sensitivities = _without(self._gain[:, :-1].reshape(-1, *size), curves) * self._weights

    @property
    def misfit(self) -> float:
        """The residuals over what the uncertainties allow: Birge's ratio."""
        return math.sqrt(self.chi_squared / self.spare) if self.spare > 0 else 0.0

    @property
    def is_poor(self) -> bool:
        spare = self.spare_in_one if self.spare_in_one > 0 else self.spare
        return spare > 0 and bool(self.misfit**2 * spare > special.chdtri(spare, 0.05))

    def profile(self, x: Floats) -> Floats:
        """The fitted temperature at `x` in the first state."""
        values = {name: rows[0, :1] for name, rows in self._given.items()}
        values |= dict(zip(self.unknowns, self.solution[:, None], strict=True))
        fixed, free = self.shape(self.layout.positions, values)
        weights = self._weights[0]
        multiples = np.linalg.lstsq((free * weights).T, (self._temperatures[0] - fixed) * weights, rcond=None)[0]
        fixed, free = self.shape(x, values)
        return np.asarray(fixed + multiples @ free)

    def estimate(self, quantity: str) -> Estimate:
        index = self.unknowns.index(quantity)
        sensitivities, norm = self.sensitivities[index], np.linalg.norm
        terms = [
            BudgetTerm(source, float(norm((sensitivities * size).sum(axis=0))), dof)
            for source, size, dof in self._sensor_errors()
        ]
        terms.append(BudgetTerm("heat transfer", self._gain[index, -1] * self._h_weight))
        terms += [
            BudgetTerm(name.replace("_", " "), u)
            for name, u in zip(self._given, self._given_effects[index], strict=True)
        ]
        for source in dict.fromkeys(source for case in self.cases for source in case.state.errors):
            own = zip(sensitivities, (case.state.errors for case in self.cases), strict=True)
            terms.append(
                BudgetTerm(source, math.hypot(*(norm(row @ each[source]) for row, each in own if source in each)))
            )
        if (runs := len(self.cases)) > 1:
            pulls = np.nansum(sensitivities * self.residuals, axis=1)
            terms.append(BudgetTerm(BETWEEN_RUNS, float(norm(pulls)) * math.sqrt(runs / (runs - 1)), runs - 1))
        return combined(self.solution[index], terms)

    def _sensor_errors(self) -> list[tuple[str, Floats | float, float | None]]:
        unexplained = math.sqrt(self.widening**2 - 1) * self.spread
        return [
            (SENSORS, self.layout.sensor_u, None),
            (POSITIONS, self._misplaced, None),
            (POOR_FIT, unexplained, max(self.spare_in_one, 1)),
        ]

    def conductivity(self) -> tuple[Estimate, bool]:
        """Its interval is Monte Carlo's if that disagrees with linear propagation, and then the flag is true."""
        linear = self.estimate("conductivity")
        if len(self.cases) > 1 or (linear.u or 0.0) < _NEARLY_LINEAR * linear.value:
            return linear, False
        checked = checked_by_monte_carlo(linear, self.monte_carlo())
        return checked, checked is not linear

    def monte_carlo(self, draws: int = _DRAWS) -> Floats:
        """λ of a single state, fitted afresh for each draw of every input (JCGM 101)."""
        sensors = self.spread.shape[1]
        errors = np.hstack([np.diag(self.spread[0]), *self.cases[0].state.errors.values()])
        normal = _normal_draws(draws, 1 + len(self._given) + errors.shape[1] + sensors)
        h, moves, noise, unexplained = np.split(normal, np.cumsum([1, len(self._given), errors.shape[1]]), axis=1)
        given = {
            name: rows[:, :1] + moves[:, index, None, None] * rows[:, 1:]
            for index, (name, rows) in enumerate(self._given.items())
        }
        temperatures = self._temperatures + noise @ errors.T
        if self.widening > 1:
            _, size, dof = self._sensor_errors()[-1]
            student = np.sqrt((dof or 1) / np.random.default_rng(101).chisquare(dof or 1, (draws, 1)))
            temperatures = temperatures + unexplained * size * student
        trials = np.tile(self.solution, (draws, 1))
        for _ in range(4):
            misses, _ = self._misses(trials, given, temperatures[:, None], self._stated_h + self._h_u * h[:, 0])
            trials += misses @ self._gain.T
            trials[:, 0] = np.clip(trials[:, 0], self.solution[0] / 20, self.solution[0] * 20)
        return trials[:, 0]


@cache
def _normal_draws(count: int, inputs: int) -> Floats:
    """In mirrored pairs and scaled to unit covariance, so that few draws give steady percentiles."""
    half = np.random.default_rng(101).standard_normal((count // 2, inputs))
    half = half @ np.linalg.inv(np.linalg.cholesky(half.T @ half / len(half))).T
    return np.vstack([half, -half])


def _dot(first: Floats, second: Floats) -> Floats:
    return np.asarray(np.einsum("...i,...i->...", first, second)[..., None])


def _without(vectors: Floats, orthonormal: list[Floats]) -> Floats:
    for curve in orthonormal:
        vectors = vectors - _dot(vectors, curve) * curve
    return vectors
