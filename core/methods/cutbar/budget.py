"""Budgets whose terms come from matrix algebra. A file of many runs has hundreds, too many to build in GTC."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from core.methods.frame.inputs import Inputs
from core.results import BudgetTerm, Estimate
from core.uncertainty import coverage_factor

SENSORS, POSITIONS, NOISE = "sensors", "sensor positions", "noise and ripple"
FORECAST, DRIFT, POOR_FIT, BETWEEN_RUNS = "forecast", "drift", "poor fit", "scatter between runs"


class Stated(NamedTuple):
    """A parameter's value and standard uncertainty."""

    value: float
    u: float


def stated(inputs: Inputs, name: str) -> Stated:
    number = inputs.uncertain(name)
    return Stated(number.value, number.u)


def combined(value: float, terms: Iterable[BudgetTerm], *, logarithmic: bool = False) -> Estimate:
    """Independent `terms` in quadrature, with Welch and Satterthwaite's degrees of freedom."""
    sized = (BudgetTerm(term.source, abs(float(term.u)), term.dof) for term in terms)
    budget = tuple(sorted((term for term in sized if not term.u <= 1e-9 * abs(value)), key=lambda term: -term.u))
    value, u = float(value), math.hypot(*(term.u for term in budget))
    if not u:
        return Estimate(value)
    inverse_dof = sum((term.u / u) ** 4 / term.dof for term in budget if term.dof)
    dof = 1 / inverse_dof if inverse_dof > 1e-6 else None
    reach = coverage_factor(dof or math.inf) * u
    if logarithmic:
        factor = math.exp(min(reach / value, 20.0))
        return Estimate(value, u, value / factor, value * factor, dof, budget)
    return Estimate(value, u, value - reach, value + reach, dof, budget)


def carried(estimate: Estimate, value: float, prefix: str = "") -> list[BudgetTerm]:
    """The terms that a factor `estimate` brings into a product or quotient of that `value`."""
    return [BudgetTerm(prefix + term.source, term.u * value / estimate.value, term.dof) for term in estimate.budget]


def share(estimate: Estimate, source: str) -> float:
    """One source's standard uncertainty, as a fraction of the value."""
    return sum(term.u for term in estimate.budget if term.source == source) / abs(estimate.value)
