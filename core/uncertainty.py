"""Uncertainty by the GUM (JCGM 100), with correlation, degrees of freedom and a budget. The only user of GTC.

Every uncertain number is built from independent, labelled sources. Correlation arises from sharing a source, so a
budget's terms always add in quadrature. Terms with the same label are pooled in the budget.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import GTC
import numpy as np
from scipy import special

from core.arrays import Floats
from core.errors import UnfitData
from core.results import BudgetTerm, Estimate

_MONTE_CARLO_DRAWS = 20_000


class Uncertain:
    """A number that carries its uncertainty through + − × ÷ and powers."""

    __slots__ = ("_number",)
    __array_ufunc__ = None  # makes numpy scalars defer to the reflected operators below

    def __init__(self, number: Any) -> None:
        self._number = number

    @property
    def value(self) -> float:
        return float(GTC.value(self._number))

    @property
    def u(self) -> float:
        return float(GTC.uncertainty(self._number))

    @property
    def dof(self) -> float:
        """Effective degrees of freedom, by Welch and Satterthwaite."""
        return float(GTC.dof(self._number)) if self.u else math.inf

    def __add__(self, other: "Uncertain | float") -> "Uncertain":
        return Uncertain(self._number + _inner(other))

    def __sub__(self, other: "Uncertain | float") -> "Uncertain":
        return Uncertain(self._number - _inner(other))

    def __rsub__(self, other: float) -> "Uncertain":
        return Uncertain(_inner(other) - self._number)

    def __mul__(self, other: "Uncertain | float") -> "Uncertain":
        return Uncertain(self._number * _inner(other))

    def __truediv__(self, other: "Uncertain | float") -> "Uncertain":
        return Uncertain(self._number / _inner(other))

    def __rtruediv__(self, other: float) -> "Uncertain":
        return Uncertain(_inner(other) / self._number)

    def __pow__(self, exponent: float) -> "Uncertain":
        return Uncertain(self._number**exponent)

    def __neg__(self) -> "Uncertain":
        return Uncertain(-self._number)

    def __abs__(self) -> "Uncertain":
        return -self if self.value < 0 else self

    __radd__ = __add__
    __rmul__ = __mul__

    def __repr__(self) -> str:
        return f"Uncertain({self.value:.6g} ± {self.u:.2g})"

    def budget(self) -> tuple[BudgetTerm, ...]:
        variances: dict[str, float] = defaultdict(float)
        dofs: dict[str, float] = defaultdict(lambda: math.inf)
        for influence in GTC.reporting.budget(self._number, trim=0) if self.u else ():
            source, _, dof = influence.label.rpartition("|")
            variances[source] += influence.u**2
            dofs[source] = min(dofs[source], float(dof))
        terms = [BudgetTerm(name, math.sqrt(variance), _finite(dofs[name])) for name, variance in variances.items()]
        return tuple(sorted((term for term in terms if term.u > 1e-6 * self.u), key=lambda term: -term.u))

    def estimate(self, *, logarithmic: bool = False) -> Estimate:
        """With its 95 % interval. `logarithmic` suits a positive quantity whose errors are factors."""
        value, u, dof = self.value, self.u, self.dof
        if not u:
            return Estimate(value)
        reach = coverage_factor(dof) * u
        if logarithmic and value > 0:
            factor = math.exp(min(reach / value, 20.0))
            return Estimate(value, u, value / factor, value * factor, _finite(dof), self.budget())
        return Estimate(value, u, value - reach, value + reach, _finite(dof), self.budget())


def _inner(number: Uncertain | float) -> Any:
    return number._number if isinstance(number, Uncertain) else float(number)


def _finite(dof: float) -> float | None:
    return dof if math.isfinite(dof) else None


def _label(source: str, dof: float) -> str:
    return f"{source}|{dof}"  # GTC's budget gives back labels, but not degrees of freedom


def _require_finite(source: str, numbers: Iterable[float]) -> None:
    if not all(map(math.isfinite, numbers)):
        raise UnfitData(f"The readings leave '{source}' undetermined.", "Check the readings and the parameters.")


def coverage_factor(dof: float) -> float:
    """Student's t for 95 %."""
    return float(special.stdtrit(max(dof, 1.0), 0.975) if math.isfinite(dof) else special.ndtri(0.975))


def uncertain(value: float, u: float, source: str, dof: float = math.inf) -> Uncertain:
    """A new, independent source of uncertainty. `source` is its name in a budget."""
    _require_finite(source, (value, u))
    return Uncertain(GTC.ureal(float(value), abs(float(u)), max(1.0, dof), label=_label(source, dof)))


def exact(value: float) -> Uncertain:
    return Uncertain(GTC.constant(float(value)))


def correlated(values: Iterable[float], covariance: Floats, source: str, dof: float = math.inf) -> list[Uncertain]:
    """Quantities estimated together from one set of readings, so that they share its degrees of freedom."""
    centres = [float(value) for value in values]
    _require_finite(source, [*centres, *covariance.flat])
    spread = np.sqrt(np.clip(np.diag(covariance), 0.0, None))
    scale = np.where(spread > 0, spread, 1.0)
    variances, axes = np.linalg.eigh(covariance / np.outer(scale, scale))
    loadings = scale[:, None] * axes * np.sqrt(np.clip(variances, 0.0, None))
    count, labels = len(centres), [_label(source, dof)] * len(centres)
    sources = [Uncertain(each) for each in GTC.multiple_ureal([0.0] * count, [1.0] * count, max(1.0, dof), labels)]
    if math.isfinite(dof):
        # GTC pools an ensemble's degrees of freedom only across members that have a stated correlation.
        for index, member in enumerate(sources):
            for other in sources[:index]:
                GTC.set_correlation(1e-300, member._number, other._number)
    return [linearised(centre, row, sources) for centre, row in zip(centres, loadings, strict=True)]


def linearised(value: float, sensitivities: Iterable[float], inputs: Iterable[Uncertain]) -> Uncertain:
    """`value`, moved by each input's error in proportion to its sensitivity."""
    _require_finite("the result", (value,))
    total = exact(value)
    for sensitivity, each in zip(sensitivities, inputs, strict=True):
        _require_finite("the result", (sensitivity,))
        if sensitivity:
            total += (each - each.value) * sensitivity
    return total


def through(function: Callable[..., float], *inputs: Uncertain | float) -> Uncertain:
    """Propagate through any function of floats, such as a logarithm, a root-finder or a whole fit."""
    numbers = [each if isinstance(each, Uncertain) else exact(each) for each in inputs]
    centre = [each.value for each in numbers]

    def sensitivity(index: int) -> float:
        if not (step := 0.01 * numbers[index].u):
            return 0.0
        step = max(step, 1e-9 * abs(centre[index]))
        above, below = (function(*centre[:index], centre[index] + move, *centre[index + 1 :]) for move in (step, -step))
        return (above - below) / (2 * step)

    return linearised(function(*centre), map(sensitivity, range(len(numbers))), numbers)


def correlation(first: Uncertain, second: Uncertain) -> float:
    return float(GTC.get_correlation(first._number, second._number)) if first.u and second.u else 0.0


def draws(inputs: Sequence[Uncertain], count: int = _MONTE_CARLO_DRAWS) -> Floats:
    """One row of joint draws an input: normal, or Student's t where it has few degrees of freedom. Repeatable."""
    generator = np.random.default_rng(101)
    matrix = np.eye(len(inputs))
    for row, first in enumerate(inputs):
        for column, second in enumerate(inputs[:row]):
            matrix[row, column] = matrix[column, row] = correlation(first, second)
    normal = generator.multivariate_normal(np.zeros(len(inputs)), matrix, count, check_valid="ignore", method="eigh").T
    quantiles = generator.uniform(1e-9, 1 - 1e-9, count)
    for row, each in enumerate(inputs):
        if (dof := max(each.dof, 1.0)) < 200:
            normal[row] *= np.sqrt(dof / special.chdtri(dof, quantiles))
    return np.array([each.value + each.u * row for each, row in zip(inputs, normal, strict=True)])


def checked_by_monte_carlo(linear: Estimate, outcomes: Floats) -> Estimate:
    """Keep `linear` if the Monte Carlo `outcomes` (JCGM 101) bear its interval out, else take theirs."""
    finite = outcomes[np.isfinite(outcomes)]
    if linear.u is None or linear.low is None or linear.high is None or len(finite) < len(outcomes) / 2:
        return linear
    low, lower_sigma, upper_sigma, high = map(float, np.percentile(finite, [2.5, 15.866, 84.134, 97.5]))
    if max(abs(low - linear.low), abs(high - linear.high)) <= 0.05 * (linear.high - linear.low):
        return linear
    # A ratio has no finite variance, so u is taken from the central 68 %.
    return Estimate(linear.value, (upper_sigma - lower_sigma) / 2, low, high, None, linear.budget)
