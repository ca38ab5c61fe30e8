"""Each bar's slope at the joint, from a curve of its own.

The curve is the fin's, a + b sinh(mx)/m + c cosh(mx), with a left free. It is a parabola but for terms in m²x², so
it needs no ambient temperature and h only roughly. That makes it a check on the model, and much less certain.
"""

import math
from collections.abc import Mapping

import numpy as np

from core.arrays import Floats
from core.methods.cutbar.budget import POOR_FIT, POSITIONS, SENSORS, Stated, combined
from core.methods.cutbar.fins import fin_curves
from core.methods.cutbar.state import State
from core.results import BudgetTerm, Estimate


def tangent_slopes(state: State, given: Mapping[str, Stated], rough: float) -> dict[str, Estimate]:
    """Each bar needs three sensors."""
    conductivities = {"sample": rough, "reference": given["reference"].value}
    h, diameter = given["heat_transfer"], given["diameter"].value
    slopes = {}
    for bar, conductivity in conductivities.items():
        x, temperatures = state.bar(bar)
        per_h = 4 / (conductivity * diameter)
        (weights, fitted), (other, _) = (_weights(x, per_h * each) for each in (h.value, h.value + h.u))
        misplaced = state.position_errors[state.layout.bars[bar] & state.usable]
        terms = [
            BudgetTerm(SENSORS, state.layout.sensor_u * math.sqrt(weights @ weights)),
            BudgetTerm(POSITIONS, float(np.linalg.norm(weights * misplaced))),
            BudgetTerm("heat transfer", float((other - weights) @ temperatures)),
        ]
        if spare := len(x) - 3:
            scatter = np.sum((temperatures - fitted @ temperatures) ** 2) / spare
            allowed = state.layout.sensor_u**2 + np.mean(misplaced**2)
            if scatter > 9 * allowed:
                terms.append(BudgetTerm(POOR_FIT, math.sqrt((scatter - allowed) * (weights @ weights))))
        slopes[bar] = combined(float(weights @ temperatures), terms)
    return slopes


def _weights(x: Floats, m_squared: float) -> tuple[Floats, Floats]:
    """What turns the readings into the slope at the joint, and into the fitted curve."""
    # cosh(mx) − 1 is written by the half angle, which stays a parabola as m goes to 0.
    odd, half = fin_curves(np.array([x, x / 2]), m_squared)[1]
    design = np.column_stack([np.ones(len(x)), odd, half**2])
    inverse = np.linalg.solve(design.T @ design, design.T)
    return inverse[1], design @ inverse
