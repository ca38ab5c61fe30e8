"""The schema of an exercise file."""

from typing import Annotated, Literal

from msgspec import Meta

from core.definitions import Celsius, Definition, Kelvin, Seconds
from core.sensors import Positive


class Field(Definition, frozen=True):
    """One value for the operator to type. Its `name` is the method parameter that it supplies, if any."""

    name: str
    label: str
    # The unit of a bare typed number, and of `low`, `high` and `u`. Left out, the field is free text.
    unit: str | None = None
    low: float | None = None
    high: float | None = None
    u: Annotated[float, Meta(ge=0)] | None = None
    default: str = ""
    # On a simulated rig: the bench's display that shows this value.
    display: str | None = None


class Program(Definition, frozen=True):
    """Heating for `on` seconds: once, or with `off` as a square wave."""

    on: Seconds
    off: Seconds | None = None

    def __post_init__(self) -> None:
        if self.on <= 0 or (self.off is not None and self.off <= 0):
            raise ValueError("`on` and `off` must be longer than zero")


class Step(Definition, frozen=True, tag_field="type"):
    title: str
    text: str = ""
    why: str = ""
    warning: str = ""
    # Steps with the same `run` are one measurement, which the operator can repeat.
    run: str = ""


class Instruct(Step, frozen=True, tag="instruct"):
    """Something for the operator to do. The other keys take effect when they confirm it."""

    # The sample that is plugged in from now on; "" for none.
    sample: str | None = None
    # Starting the heater is the run's time zero.
    heater: Literal["on", "off"] | Program | None = None
    # Makes this the run's time zero, without the heater.
    start: bool = False
    # Method parameters that this step fixes for the run, written as for --set.
    set: dict[str, str | float] = {}
    # On a simulated rig: the bench's actions that stand for the operator's hands.
    simulate: dict[str, str | float] = {}


class Enter(Step, frozen=True, kw_only=True, tag="enter"):
    """Values to type. They hold for the step's run, or with no run for the whole exercise."""

    fields: Annotated[tuple[Field, ...], Meta(min_length=1)]
    # True for the report's heading: name, group and so on.
    heading: bool = False


class Zero(Step, frozen=True, tag="zero"):
    """Shift sensors that are all at room temperature to their common mean."""

    channels: tuple[str, ...] = ()
    duration: Seconds = Seconds(30.0)
    # The entered value that gives the room's temperature. The first zeroing sets the dividers' supply by it.
    thermometer: str | None = None
    spread: Kelvin = Kelvin(1.5)
    drift_per_minute: Kelvin = Kelvin(0.1)


class Reading(Definition, frozen=True):
    """Readings by hand `every` so often, `until` so long after the run's time zero."""

    every: Seconds
    until: Seconds | None = None

    def __post_init__(self) -> None:
        if self.every <= 0:
            raise ValueError("`every` must be longer than zero")


class Wait(Step, frozen=True, tag="wait"):
    """Until `minimum` has passed since the run's time zero (with none, since the step began), and `until` holds."""

    until: Literal["time", "settled", "forecast", "periods", "peak", "above", "below"] = "time"
    minimum: Seconds = Seconds(0.0)
    # The wait ends here whatever the readings do, and the result is marked if it was waiting to settle.
    maximum: Seconds | None = None
    # The channels that it watches; left out, every temperature.
    channels: tuple[str, ...] = ()
    drift_per_minute: Kelvin = Kelvin(0.05)
    periods: Positive = 1.0
    # For "peak": how far the first channel must have fallen again, in its unit, or as a share of its rise.
    fall: Positive | None = None
    fall_share: Annotated[float, Meta(gt=0, lt=1)] = 0.05
    # For "above" and "below": the temperature that the hottest channel must pass.
    temperature: Celsius | None = None
    # When channels that are read by hand are due.
    readings: tuple[Reading, ...] = ()

    def __post_init__(self) -> None:
        if self.until in ("above", "below") and self.temperature is None:
            raise ValueError(f'A wait until "{self.until}" needs a `temperature`')


class Read(Step, frozen=True, tag="read"):
    """Average every channel over `duration`, and ask once for those read by hand."""

    duration: Seconds = Seconds(30.0)


class OwnValue(Definition, frozen=True):
    """Ask for the student's own value, and check it against the textbook evaluation, before showing heatlab's."""

    quantity: str
    text: str = ""


class Evaluate(Step, frozen=True, kw_only=True, tag="evaluate"):
    """Give the run's log to a method, with the rig's parameters, then those set and entered, then these."""

    method: str
    # Channels in the method's order; not needed where they bear its names.
    columns: tuple[str, ...] = ()
    parameters: dict[str, str | float] = {}
    # How much of the log before time zero the method gets.
    baseline: Seconds = Seconds(60.0)
    # Instead of a log: one row for each of these runs, from its averaged reading and its values.
    rows: tuple[str, ...] = ()
    # By parameter: the earlier run whose analysis the method builds on.
    chain: dict[str, str] = {}
    own_value: OwnValue | None = None


class Question(Step, frozen=True, tag="question"):
    """`text` is put to the student, and the answer goes into the report."""

    conclusion: bool = False


AnyStep = Instruct | Enter | Zero | Wait | Read | Evaluate | Question


class Exercise(Definition, frozen=True, kw_only=True):
    title: str
    task: str = ""
    equipment: tuple[str, ...] = ()
    source: str = ""
    # The rig used when none is named, and the one that `exercise check` plays it on.
    rig: str | None = None
    simulated_rig: str | None = None
    # With nobody at a console for this long, the heater goes off and the session ends.
    abandon_after: Seconds = Seconds(7200.0)
    steps: Annotated[tuple[AnyStep, ...], Meta(min_length=1, max_length=500)]
