"""All that happens in a session besides its readings. Events are only ever appended; `time` is in rig seconds.

These are part of the file format: a field may be added, with a default, but never renamed or removed.
"""

from core.results import Analysis, Record


class Row(Record, frozen=True):
    """One steady state: the means from `start` to `end`, and the values that went with it."""

    run: str
    start: float
    end: float
    values: dict[str, str] = {}


class Request(Record, frozen=True):
    """All that is needed to derive an analysis again from a session's readings."""

    method: str
    run: str = "1"
    # The stretch of the log, and the moment that the method sees as time 0.
    start: float | None = None
    end: float | None = None
    zero: float = 0.0
    columns: tuple[str, ...] = ()
    # What the exercise knew: a method takes those that it declares.
    known: dict[str, str] = {}
    # What a user set: a name that the method does not declare is a mistake.
    parameters: dict[str, str] = {}
    # In place of the log.
    rows: tuple[Row, ...] = ()
    chain: dict[str, str] = {}
    unsettled: bool = False
    warnings: tuple[str, ...] = ()


class _Event(Record, frozen=True, tag_field="kind"):
    time: float


class Opened(_Event, frozen=True, tag="opened"):
    """Recording began or was resumed, at `wall` seconds since 1970."""

    wall: float
    version: str


class Anchor(_Event, frozen=True, tag="anchor"):
    """What the PC's clock said. It labels the time axis and never bends it."""

    wall: float


class Closed(_Event, frozen=True, tag="closed"):
    reason: str
    completed: bool = False


class IntervalSet(_Event, frozen=True, tag="interval"):
    interval: float


class GapOpened(_Event, frozen=True, tag="gap-opened"):
    # Empty when the recorder itself was not running.
    instrument: str
    cause: str


class GapClosed(_Event, frozen=True, tag="gap-closed"):
    instrument: str


class Alarm(_Event, frozen=True, tag="alarm"):
    text: str


class Switched(_Event, frozen=True, tag="switched"):
    """When the heater really switched, or with `by_hand` when the operator was to. `power` is the mean while on."""

    on: bool
    by_hand: bool = False
    power: float | None = None


class BenchAction(_Event, frozen=True, tag="bench-action"):
    """What stood for the operator's hands on a simulated rig."""

    action: str
    value: str | float


class StepEntered(_Event, frozen=True, tag="step"):
    index: int
    title: str
    # As the operator saw it, which in the demo leaves out the questions.
    number: int


class Changed(_Event, frozen=True, tag="changed"):
    """Something on the bench was changed, so settling starts anew. With a `run`, this is its time zero."""

    label: str
    run: str | None = None


class SampleChanged(_Event, frozen=True, tag="sample"):
    sample: str


class Zeroed(_Event, frozen=True, tag="zeroed"):
    """`offsets` are added to the channels' values. Those of an interchangeable part belong to `sample`."""

    sample: str
    offsets: dict[str, float]
    supply_factor: float | None = None


class Entry(_Event, frozen=True, tag="entry"):
    """A value that was typed or set, written as for --set. With no `run` it holds for all."""

    name: str
    label: str
    text: str
    run: str = ""
    heading: bool = False


class HandReading(_Event, frozen=True, tag="hand-reading"):
    """Read at `read_at`, in raw units. A later one for the same channel and moment corrects it; None withdraws it."""

    channel: str
    read_at: float
    raw: float | None


class Waited(_Event, frozen=True, tag="waited"):
    run: str
    title: str
    # What the operator did not wait for, if they went on early.
    cut_short: str = ""
    unsettled: bool = False


class Averaged(_Event, frozen=True, tag="averaged"):
    run: str
    start: float


class Evaluated(_Event, frozen=True, tag="evaluated"):
    request: Request
    analysis: Analysis
    version: str


class OwnValueGiven(_Event, frozen=True, tag="own-value"):
    run: str
    quantity: str
    text: str
    verdict: str


class Answer(_Event, frozen=True, tag="answer"):
    question: str
    text: str
    conclusion: bool = False


class Note(_Event, frozen=True, tag="note"):
    text: str


Event = (
    Opened
    | Anchor
    | Closed
    | IntervalSet
    | GapOpened
    | GapClosed
    | Alarm
    | Switched
    | BenchAction
    | StepEntered
    | Changed
    | SampleChanged
    | Zeroed
    | Entry
    | HandReading
    | Waited
    | Averaged
    | Evaluated
    | OwnValueGiven
    | Answer
    | Note
)
