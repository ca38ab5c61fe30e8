"""What a method returns. Plain data, so that it can be stored, sent to a console and put in a report."""

from typing import Any, Literal

from msgspec import Struct

from core.rounding import display_unit, in_display_unit, plus_minus, span

MEANING_OF_PLUS_MINUS = "± is the standard uncertainty; the interval should hold the true value 95 times in 100."


class Record(Struct, frozen=True, omit_defaults=True):
    pass


def plain_number(number: Any) -> float | int | bool:
    """For the JSON encoder, which takes neither numpy's scalars nor subclasses of float."""
    plain: float | int | bool = number.item() if hasattr(number, "item") else float(number)
    return plain


class BudgetTerm(Record, frozen=True):
    """How much one source adds to a result's standard uncertainty, in the result's unit."""

    source: str
    u: float
    dof: float | None = None  # None is infinite


class Estimate(Record, frozen=True):
    """A value, its standard uncertainty and its 95 % interval. The budget has its largest term first."""

    value: float
    u: float | None = None
    low: float | None = None
    high: float | None = None
    dof: float | None = None
    budget: tuple[BudgetTerm, ...] = ()


class Handbook(Record, frozen=True):
    material: str
    low: float
    high: float
    source: str
    agrees: bool | None = None


class Result(Record, frozen=True):
    run: str
    evaluation: str
    quantity: str
    unit: str
    estimate: Estimate
    recommended: bool = False
    # A step on the way (a slope, the drop at a joint), or a by-product, rather than what the method is for.
    auxiliary: bool = False
    # Pooled over several runs, and shown above them.
    headline: bool = False
    # The settled value as foreseen from a transient.
    forecast: bool = False
    # Read before the rig had settled.
    unsettled: bool = False
    # Why the number should not be trusted as it stands, in a few words.
    doubt: str = ""
    handbook: Handbook | None = None

    def shown(self) -> str:
        """49.4 ± 1.9 W/(m K)"""
        return f"{plus_minus(self._scaled(self.estimate.value), self._shown_u())} {display_unit(self.unit)}".strip()

    def shown_interval(self) -> str:
        """42.0 to 56.9, in the unit of `shown`."""
        if self.estimate.low is None or self.estimate.high is None:
            return ""
        return span(self._scaled(self.estimate.low), self._scaled(self.estimate.high), self._shown_u())

    def marks(self) -> tuple[str, ...]:
        """The words that must accompany this number wherever it is shown."""
        flags = {"forecast": self.forecast, "unsettled": self.unsettled, f"doubtful: {self.doubt}": bool(self.doubt)}
        return tuple(word for word, raised in flags.items() if raised)

    def _scaled(self, value: float) -> float:
        return in_display_unit(value, self.unit)

    def _shown_u(self) -> float | None:
        return None if self.estimate.u is None else self._scaled(self.estimate.u)


class Condition(Record, frozen=True):
    """A condition of validity, in plain words, with the figures that decided it."""

    text: str
    holds: bool
    run: str = ""


class Working(Record, frozen=True):
    """One line of the calculation with its numbers substituted: `text` for a terminal, `math` in matplotlib's TeX."""

    label: str
    text: str
    math: str = ""
    run: str = ""


class Series(Record, frozen=True):
    name: str
    x: tuple[float, ...]
    y: tuple[float, ...]
    style: Literal["points", "line"] = "points"


class Figure(Record, frozen=True):
    """A plot as data. Values are finite, and in the units that the labels name."""

    title: str
    x_label: str
    y_label: str
    series: tuple[Series, ...]
    marks: tuple[tuple[float, str], ...] = ()  # labelled vertical lines
    run: str = ""


class Listing(Record, frozen=True):
    """A small table for people: measured values, residuals, one row a reading."""

    title: str
    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    run: str = ""
    # True for what was measured, which a student may see before giving their own value.
    measured: bool = False


class UsedParameter(Record, frozen=True):
    name: str
    text: str
    default: bool = False


class Outlook(Record, frozen=True):
    """Whether a forecast is good enough to stop waiting, and if not, when it is likely to be."""

    good_enough: bool
    text: str
    time_left: float | None = None


class Analysis(Record, frozen=True):
    """All that a method found. The first figure is the one to show when there is room for only one."""

    method: str
    results: tuple[Result, ...]
    warnings: tuple[str, ...] = ()
    # Why the textbook value and the recommended one differ, and anything else worth a sentence.
    explanations: tuple[str, ...] = ()
    advice: tuple[str, ...] = ()
    conditions: tuple[Condition, ...] = ()
    working: tuple[Working, ...] = ()
    figures: tuple[Figure, ...] = ()
    listings: tuple[Listing, ...] = ()
    parameters: tuple[UsedParameter, ...] = ()
    outlook: Outlook | None = None
    simulated: bool = False
    # For a log: the settled or forecast readings by column, as a row for pooling with other runs.
    steady: dict[str, Estimate] = {}

    def main_results(self) -> list[Result]:
        """The recommended values of what the method is for, headline first."""
        chosen = [result for result in self.results if result.recommended and not result.auxiliary]
        return sorted(chosen, key=lambda result: not result.headline)

    def find(self, evaluation: str, quantity: str, run: str | None = None) -> Result | None:
        wanted = (each for each in self.results if (each.evaluation, each.quantity) == (evaluation, quantity))
        return next((each for each in wanted if run in (None, each.run)), None)

    def as_json(self) -> dict[str, object]:
        """The result format of --json."""
        return {
            "method": self.method,
            "results": [_result_json(result) for result in self.results],
            "warnings": list(self.warnings),
            "explanations": list(self.explanations),
            "advice": list(self.advice),
            "conditions": [{"run": each.run, "text": each.text, "holds": each.holds} for each in self.conditions],
            "simulated": self.simulated,
        }


def _result_json(result: Result) -> dict[str, object]:
    estimate = result.estimate
    return {
        "run": result.run,
        "evaluation": result.evaluation,
        "quantity": result.quantity,
        "unit": result.unit,
        "value": estimate.value,
        "u": estimate.u,
        "low": estimate.low,
        "high": estimate.high,
        "recommended": result.recommended,
        "forecast": result.forecast,
        "unsettled": result.unsettled,
        "doubt": result.doubt or None,
        "dof": estimate.dof,
        "budget": [{"source": term.source, "u": term.u} for term in estimate.budget],
    }
