"""A straight line through each bar's sensors, and whether the readings deserve one."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from core.arrays import Floats
from core.errors import UnfitData
from core.methods.cutbar.budget import POSITIONS, SENSORS, combined
from core.methods.cutbar.state import Layout, State
from core.methods.frame.findings import Findings
from core.methods.frame.inputs import Inputs
from core.results import BudgetTerm, Estimate
from core.rounding import plus_minus

# A slope with a larger relative uncertainty than these is doubtful, and no slope at all.
_DOUBTFUL, _HOPELESS = 0.2, 0.5
_CHECK_THE_HEAT = "Check that the heater is on and the sensors are in order from the heater, and let the bars warm up."


@dataclass(frozen=True, eq=False)
class Line:
    """T = at_joint + slope × x. `scatter` is the source's R: the mean squared residual, in K²."""

    bar: str
    layout: Layout
    positions: Floats
    slope: float
    scatter: float | None
    at_joint: float | None = None

    def slope_estimate(self) -> Estimate:
        return combined(self.slope, self._terms(self._slope_weights()))

    def joint_terms(self) -> list[BudgetTerm]:
        return self._terms(1 / len(self.positions) - self.positions.mean() * self._slope_weights())

    def _slope_weights(self) -> Floats:
        offsets = self.positions - self.positions.mean()
        return np.asarray(offsets / (offsets @ offsets))

    def _terms(self, weights: Floats) -> list[BudgetTerm]:
        """From the scatter, or from the sensors' stated uncertainty. Both at once would count the same errors twice."""
        layout, count, size = self.layout, len(self.positions), math.sqrt(weights @ weights)
        misplaced = abs(self.slope) * math.sqrt(np.mean(layout.position_u[layout.bars[self.bar]] ** 2))
        squares, spare = count * (self.scatter or 0.0), count - 2
        if spare and squares > 1e-12:
            explained = (layout.sensor_u**2 + misplaced**2) * special.chdtri(spare, 0.05)
            if not layout.is_stated or squares > explained:
                return [BudgetTerm(f"scatter in the {self.bar}", size * math.sqrt(squares / spare), spare)]
        return [
            BudgetTerm(f"{SENSORS} in the {self.bar}", size * layout.sensor_u),
            BudgetTerm(f"{POSITIONS} in the {self.bar}", size * misplaced),
        ]


def fit_lines(state: State, findings: Findings) -> dict[str, Line]:
    """Raises UnfitData unless the temperature clearly falls along each bar."""
    lines = {}
    for bar in state.layout.bars:
        positions, temperatures = state.bar(bar)
        offsets = positions - positions.mean()
        slope = float(offsets @ temperatures / (offsets @ offsets))
        scatter = float(np.mean((temperatures - temperatures.mean() - slope * offsets) ** 2))
        at_joint = float(temperatures.mean() - slope * positions.mean())
        lines[bar] = Line(bar, state.layout, positions, slope, scatter, at_joint)
    disorder = _disorder(state)
    for line in lines.values():
        _require_slope(line, findings, disorder)
        if line.slope > 0:
            cause = f"The temperature rises away from the heater in the {line.bar}, by {line.slope:.3g} K/m."
            raise UnfitData(f"{cause} {disorder}".strip(), _CHECK_THE_HEAT)
    findings.check(
        not disorder,
        "The temperature falls from each sensor to the next.",
        otherwise=f"{disorder} Check the wiring and the order of the columns.",
        doubt="sensors out of order",
    )
    return lines


def typed_lines(inputs: Inputs, layout: Layout, findings: Findings) -> dict[str, Line]:
    """From slopes that another program displayed. They may all be given without their sign."""
    lines = {}
    for bar, sensors in layout.bars.items():
        slope = inputs.number(f"slope_{bar}")
        scatter = inputs.number(f"scatter_{bar}") if inputs.given(f"scatter_{bar}") else None
        if scatter is None:
            findings.warn(f"Without scatter_{bar}, the textbook uncertainty leaves that slope out.")
        lines[bar] = Line(bar, layout, layout.positions[sensors], slope, scatter)
        _require_slope(lines[bar], findings)
    if len({line.slope > 0 for line in lines.values()}) > 1:
        raise UnfitData("The two slopes have opposite signs, which would make λ negative.", "Check their signs.")
    return lines


def _require_slope(line: Line, findings: Findings, disorder: str = "") -> None:
    # Four readings can lie on a line by luck, so the sensors' own uncertainty is the least that counts here.
    least = line.layout.sensor_u / (line.positions.std() * math.sqrt(len(line.positions)))
    u = max(line.slope_estimate().u or 0.0, least)
    shown = (
        f"The slope {'given for' if line.at_joint is None else 'in'} the {line.bar}, {plus_minus(line.slope, u)} K/m,"
    )
    if u >= _HOPELESS * abs(line.slope):
        raise UnfitData(f"{shown} cannot be told from zero. {disorder}".strip(), _CHECK_THE_HEAT)
    findings.check(
        u < _DOUBTFUL * abs(line.slope),
        f"{shown} is known to better than a fifth.",
        otherwise=f"{shown} is too uncertain to rely on. More power would make it steeper.",
        doubt="" if disorder else "uncertain slope",
    )


def _disorder(state: State) -> str:
    """A sentence that names the sensors that are warmer than the one before them, or nothing."""
    names = [name for name, works in zip(state.layout.names, state.usable, strict=True) if works]
    rises = np.diff(state.temperatures[state.usable])
    wrong = np.flatnonzero(rises > max(3 * state.layout.sensor_u, 0.05))
    pairs = ", ".join(f"{names[index + 1]} is warmer than {names[index]}" for index in wrong)
    return f"Sensors are out of order, swapped or faulty: {pairs}." if pairs else ""
