"""Least squares over a few readings whose errors are partly shared, such as one meter's or one sensor's."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from core.arrays import Floats
from core.errors import UnfitData
from core.uncertainty import Uncertain, correlated, correlation, linearised

_MOST_STEPS = 30


@dataclass(frozen=True, eq=False)
class Adjustment:
    unknowns: list[Uncertain]
    residuals: Floats
    # The scatter that the stated uncertainties leave unexplained, in the unit of the residuals. It is in the budget.
    excess: float


def adjust(misses: Callable[..., Sequence[Uncertain]], start: Sequence[float], source: str) -> Adjustment:
    """Find the unknowns that bring `misses(*unknowns)` nearest to zero, weighted by their whole covariance.

    No `start` may be zero, as each sets its unknown's scale. If χ² exceeds its degrees of freedom, each reading gains
    as much independent scatter, named `source`, as makes them equal (Mandel and Paule).
    """
    scales, unknowns = np.abs(start), np.array(start, dtype=float)

    def values(at: Floats) -> Floats:
        return np.array([each.value for each in misses(*at)])

    for _ in range(_MOST_STEPS):
        errors = misses(*unknowns)
        residuals, covariance = np.array([each.value for each in errors]), _covariance(errors)
        design = np.column_stack([(values(unknowns + 1e-6 * move) - residuals) / 1e-6 for move in np.diag(scales)])
        excess = _excess(residuals, design, covariance)
        gain = _gain(design, covariance + excess**2 * np.eye(len(errors)))
        step = -gain @ residuals
        if np.abs(step).max() < 1e-5:
            break
        unknowns = unknowns + scales * step
    else:
        raise UnfitData("The readings do not follow the model.", "Check their order and the parameters.")
    if excess:
        spare, scatter = len(errors) - len(scales), excess**2 * np.eye(len(errors))
        errors = [a + b for a, b in zip(errors, correlated([0.0] * len(errors), scatter, source, spare), strict=True)]
    solved = zip(unknowns + scales * step, -scales[:, None] * gain, strict=True)
    return Adjustment([linearised(value, row, errors) for value, row in solved], residuals, excess)


def _covariance(numbers: Sequence[Uncertain]) -> Floats:
    matrix = np.eye(len(numbers)) * (1 + 1e-9)
    for row, first in enumerate(numbers):
        for column, second in enumerate(numbers[:row]):
            matrix[row, column] = matrix[column, row] = correlation(first, second)
    spread = np.array([each.u or 1e-9 for each in numbers])
    return np.asarray(matrix * np.outer(spread, spread))


def _gain(design: Floats, covariance: Floats) -> Floats:
    weighted = np.linalg.solve(covariance, design).T
    return np.asarray(np.linalg.solve(weighted @ design, weighted))


def _excess(residuals: Floats, design: Floats, covariance: Floats) -> float:
    spare = len(residuals) - design.shape[1]

    def surplus(excess: float) -> float:
        widened = covariance + excess**2 * np.eye(len(residuals))
        left = residuals - design @ _gain(design, widened) @ residuals
        return float(left @ np.linalg.solve(widened, left) - spare)

    if spare < 1 or surplus(0.0) <= 0:
        return 0.0
    return float(optimize.brentq(surplus, 0.0, 2 * float(np.linalg.norm(residuals))))
