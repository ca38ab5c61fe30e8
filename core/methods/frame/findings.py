"""Where a method puts what it finds."""

import copy
import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from core.errors import InputError, MissingInput, UnfitData
from core.results import Condition, Estimate, Figure, Listing, Outlook, Result, Series, Working
from core.uncertainty import Uncertain

UNITS = {
    "conductivity": "W/(m K)",
    "diffusivity": "m²/s",
    "emissivity": "",
    "conductance": "W/K",
    "heat_capacity": "J/(kg K)",
    "heat_transfer": "W/(m² K)",
    "contact_resistance": "m² K/W",
    "time_constant": "s",
    "final_temperature": "°C",
}
_MOST_POINTS = 600


@dataclass
class Findings:
    """Collects for one run. `for_run` gives a view that adds to the same collection under another run's name."""

    run: str = "1"
    results: list[Result] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    explanations: list[str] = field(default_factory=list)
    advice: list[str] = field(default_factory=list)
    conditions: list[Condition] = field(default_factory=list)
    working: list[Working] = field(default_factory=list)
    figures: list[Figure] = field(default_factory=list)
    listings: list[Listing] = field(default_factory=list)
    outlooks: list[Outlook] = field(default_factory=list)
    refusals: list[InputError] = field(default_factory=list)
    # By run: why its results are doubtful.
    doubts: dict[str, str] = field(default_factory=dict)
    steady: dict[str, Estimate] = field(default_factory=dict)
    prefix: str = ""

    def for_run(self, run: str, *, named: bool = True) -> "Findings":
        """`named` puts the run's name before its warnings, as is needed where there are several."""
        view = copy.copy(self)
        view.run, view.prefix = run, f"Run {run}: " if named else ""
        return view

    def add(
        self,
        evaluation: str,
        quantity: str,
        value: Uncertain | Estimate | float,
        unit: str | None = None,
        *,
        auxiliary: bool = False,
        headline: bool = False,
        forecast: bool = False,
        unsettled: bool = False,
        doubt: str = "",
    ) -> Result:
        estimate = value.estimate() if isinstance(value, Uncertain) else value
        estimate = estimate if isinstance(estimate, Estimate) else Estimate(float(estimate))
        numbers = (estimate.value, estimate.u, estimate.low, estimate.high)
        if not all(math.isfinite(number) for number in numbers if number is not None):
            raise UnfitData(f"The readings leave the {quantity} undetermined.", "Check the readings and parameters.")
        result = Result(
            self.run,
            evaluation,
            quantity,
            UNITS[quantity] if unit is None else unit,
            estimate,
            auxiliary=auxiliary,
            headline=headline,
            forecast=bool(forecast),
            unsettled=bool(unsettled),
            doubt=doubt,
        )
        self.results.append(result)
        return result

    @contextmanager
    def attempt(self, evaluation: str) -> Iterator[None]:
        """An evaluation that lacks an input, or that the data does not fit, is skipped and the others go on."""
        try:
            yield
        except MissingInput as error:
            self._skip(evaluation, error)
        except UnfitData as error:
            self._skip(evaluation, error)
            if evaluation != "textbook":
                self.doubts.setdefault(self.run, f"{evaluation} does not fit")
        except (ArithmeticError, np.linalg.LinAlgError):
            self._skip(evaluation, UnfitData("These readings give no solution.", "Check them and the parameters."))

    def warn(self, text: str) -> None:
        _add_once(self.warnings, self.prefix + text)

    def explain(self, text: str) -> None:
        _add_once(self.explanations, self.prefix + text)

    def advise(self, text: str) -> None:
        _add_once(self.advice, self.prefix + text)

    def check(self, holds: bool, text: str, *, otherwise: str, doubt: str = "") -> bool:
        """Record a condition of validity. If it fails, `otherwise` is a warning and `doubt` marks the run."""
        self.conditions.append(Condition(text, bool(holds), self.run))
        if not holds:
            self.warn(otherwise)
            if doubt:
                self.doubts.setdefault(self.run, doubt)
        return bool(holds)

    def explain_difference(self, quantity: str, reason: str, evaluation: str = "model") -> None:
        """Give `reason` if the textbook value differs from the better one by more than that one's uncertainty."""
        found = {
            each.evaluation: each.estimate for each in self.results if (each.run, each.quantity) == (self.run, quantity)
        }
        textbook, better = found.get("textbook"), found.get(evaluation)
        if textbook and better and better.value and abs(textbook.value - better.value) > (better.u or 0.0):
            excess = 100 * (textbook.value / better.value - 1)
            size = f"{abs(excess):.0f}" if abs(excess) >= 2 else f"{abs(excess):.1f}"
            self.explain(f"The textbook value is {size} % {'higher' if excess > 0 else 'lower'}: {reason}")

    def show(self, label: str, text: str, math: str = "") -> None:
        """One line of the working, with the numbers substituted."""
        self.working.append(Working(label, text, math, self.run))

    def plot(
        self, title: str, x_label: str, y_label: str, *series: Series, marks: Iterable[tuple[float, str]] = ()
    ) -> None:
        placed = tuple((float(position), label) for position, label in marks)
        self.figures.append(Figure(title, x_label, y_label, series, placed, self.run))

    def tabulate(
        self, title: str, header: Sequence[str], rows: Iterable[Sequence[str]], *, measured: bool = False
    ) -> None:
        self.listings.append(Listing(title, tuple(header), tuple(map(tuple, rows)), self.run, measured))

    def _skip(self, evaluation: str, error: InputError) -> None:
        self.refusals.append(type(error)(self.prefix + error.cause, error.remedy))
        self.warn(f"No {evaluation} value. {error}")


def _add_once(texts: list[str], text: str) -> None:
    if text not in texts:
        texts.append(text)


def points(name: str, x: ArrayLike, y: ArrayLike) -> Series:
    return _series(name, x, y, "points")


def curve(name: str, x: ArrayLike, y: ArrayLike) -> Series:
    return _series(name, x, y, "line")


def _series(name: str, x: ArrayLike, y: ArrayLike, style: Literal["points", "line"]) -> Series:
    """A long series keeps the lowest and highest point of each stretch, so that a spike stays visible."""
    pairs = np.array([x, y], dtype=float)
    pairs = pairs[:, np.isfinite(pairs).all(axis=0)]
    if pairs.shape[1] > _MOST_POINTS:
        stretches = np.array_split(np.arange(pairs.shape[1]), _MOST_POINTS // 2)
        pairs = pairs[
            :, np.unique([(rows[pairs[1, rows].argmin()], rows[pairs[1, rows].argmax()]) for rows in stretches])
        ]
    return Series(name, tuple(pairs[0].tolist()), tuple(pairs[1].tolist()), style)
