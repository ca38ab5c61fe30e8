"""How a method declares itself. The command line, forms, reports and docs all follow from this."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from core.errors import InputError
from core.materials import find
from core.quantities import Measured, parse_list, parse_quantity

if TYPE_CHECKING:
    from core.methods.frame.findings import Findings
    from core.methods.frame.inputs import Inputs


@dataclass(frozen=True)
class Parameter:
    """`unit` is SI; "°C" means a temperature and "K" a difference. `default` is written as on the command line."""

    name: str
    unit: str
    help: str
    default: str | None = None
    low: float = -math.inf
    high: float = math.inf
    kind: Literal["number", "list", "text"] = "number"
    # The standard uncertainty assumed for a value given without ±: `u` plus `relative_u` of the value.
    u: float = 0.0
    relative_u: float = 0.0

    def parse(self, text: str) -> tuple[Measured, ...]:
        try:
            values = parse_list(text, self.unit) if self.kind == "list" else (parse_quantity(text, self.unit),)
        except InputError as error:
            raise InputError(f"{self.name}: {error.cause}", error.remedy) from error
        for each in values:
            self.check(each.value)
        return values

    def check_text(self, text: str) -> None:
        if self.name == "material":
            find(text)
        elif self.kind != "text":
            self.parse(text)

    def check(self, value: float) -> None:
        if not self.low <= value <= self.high:
            unit = f" {self.unit}" if self.unit else ""
            raise InputError(
                f"{self.name} = {value:g}{unit} is outside its range, {self.low:g} to {self.high:g}{unit}.",
                f"A bare number is in{unit}; write the unit if you meant another." if unit else "Check the value.",
            )


@dataclass(frozen=True)
class Signal:
    """A column that a method reads. With `unit` None, any linear unit will do."""

    name: str
    unit: str | None
    help: str
    # True if it stands in for the signal before it, as a resistance may for a temperature.
    alternative: bool = False


@dataclass(frozen=True)
class SignalSeries:
    """Any number of like columns. Those named `prefix`1, `prefix`2... need no flag."""

    prefix: str
    unit: str | None
    help: str
    fewest: int = 1
    # A parameter that stands in for the readings: a file with a column of that name has none to be guessed.
    unless: str = ""


@dataclass(frozen=True)
class Formula:
    """`text` is for a terminal; `math` is TeX as matplotlib's mathtext reads it, without dollar signs."""

    label: str
    text: str
    math: str


@dataclass(frozen=True)
class Theory:
    """What a report says of a method, whatever the readings."""

    definition: str
    principle: str
    formulas: tuple[Formula, ...]
    uncertainty_formulas: tuple[Formula, ...]
    source: str = ""


@dataclass(frozen=True)
class Slip:
    """A usual mistake in a hand calculation, and the value that it gives, from the right one and the inputs."""

    hint: str
    outcome: Callable[[float, "Inputs"], float]


@dataclass(frozen=True)
class Method:
    name: str
    title: str
    summary: str
    # What it is for, the chief quantity first.
    quantities: tuple[str, ...]
    own_parameters: tuple[Parameter, ...]
    evaluate: Callable[["Inputs", "Findings"], None]
    theory: Theory
    # A command line that runs as it stands, with no file of the user's.
    example: str
    signals: tuple[Signal, ...] = ()
    series: SignalSeries | None = None
    # The first of these that a run and quantity has is the recommended one.
    evaluations: tuple[str, ...] = ("model", "textbook")
    slips: tuple[Slip, ...] = ()

    @property
    def parameters(self) -> dict[str, Parameter]:
        return {each.name: each for each in (*self.own_parameters, MATERIAL)}


MATERIAL = Parameter("material", "", "a name from `heatlab list materials`, for handbook values", kind="text")
START = Parameter("start", "s", "the time in the log at which heating starts", default="0")
DENSITY = Parameter(
    "density", "kg/m³", "density, to turn diffusivity into conductivity", low=1, high=3e4, relative_u=0.02
)
HEAT_CAPACITY = Parameter("heat_capacity", "J/(kg K)", "specific heat capacity", low=50, high=2e4, relative_u=0.03)
