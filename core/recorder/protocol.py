"""What a console and the recorder say to each other, as JSON over a local socket or named pipe.

The recorder decides everything and words it; a console only shows a Snapshot and sends commands.
"""

from typing import Literal

from core.results import Analysis, Record

# "unplugged" (between samples) and "unread" (by hand, or nothing yet) are no faults.
ChannelState = Literal["ok", "open", "shorted", "stale", "range", "unplugged", "unread"]


class Command(Record, frozen=True, tag_field="command", tag=True):
    pass


class Confirm(Command, frozen=True):
    """Enter, with the fields' texts if the step has any. `serial` keeps a late or doubled key off the next step."""

    serial: int
    values: dict[str, str] = {}


class Skip(Command, frozen=True):
    """Read early, or whatever else `StepView.skip` offers."""

    serial: int


class Back(Command, frozen=True):
    pass


class RepeatRun(Command, frozen=True):
    pass


class AddNote(Command, frozen=True):
    text: str


class MarkChange(Command, frozen=True):
    """The operator changed something on the bench: the settling timer starts again."""

    label: str = "change"


class TypeReading(Command, frozen=True):
    """Values read by hand at rig time `read_at`, by channel. A moment that has readings is corrected; "" withdraws."""

    values: dict[str, str]
    read_at: float
    # True once the operator has stood by a value that was queried.
    insist: bool = False


class SetInterval(Command, frozen=True):
    text: str


class HeaterOn(Command, frozen=True):
    """`program` is "on", a pulse such as "60 s", or a square wave such as "60 s / 90 s"."""

    program: str = "on"


class HeaterOff(Command, frozen=True):
    """Taken from any console, steering or not."""


class ResetAlarms(Command, frozen=True):
    pass


class TakeControl(Command, frozen=True):
    pass


class Stop(Command, frozen=True):
    pass


class Look(Command, frozen=True):
    """Answered with a Snapshot as soon as there is one newer than `version`, and after two seconds in any case."""

    version: int = -1
    # Rows later than this rig time are wanted; None for no rows.
    since: float | None = None
    # The marks and analysis that the console already has.
    marks_version: int = -1
    analysis_version: int = -1
    wants_control: bool = False


AnyCommand = (
    Confirm
    | Skip
    | Back
    | RepeatRun
    | AddNote
    | MarkChange
    | TypeReading
    | SetInterval
    | HeaterOn
    | HeaterOff
    | ResetAlarms
    | TakeControl
    | Stop
    | Look
)


class Message(Record, frozen=True):
    # From the file that only the recorder's owner can read.
    token: str
    # Which console this is; "" for a command from the shell.
    console: str
    command: AnyCommand


class ChannelView(Record, frozen=True):
    value: float | None = None
    raw: float | None = None
    drift: float | None = None  # of the value, a second
    offset: float | None = None
    state: ChannelState = "ok"


class FieldView(Record, frozen=True):
    name: str
    label: str
    unit: str = ""
    # Its plausible range, or what a simulated meter shows.
    hint: str = ""
    # What the field starts with.
    text: str = ""


class StepView(Record, frozen=True):
    serial: int
    number: int
    count: int
    title: str
    text: str = ""
    why: str = ""
    warning: str = ""
    # What is going on now, and what stands in the way.
    status: str = ""
    problem: str = ""
    fields: tuple[FieldView, ...] = ()
    # What Confirm and Skip would do, in a word or three; empty when they do not apply.
    confirm: str = ""
    skip: str = ""
    # Asked before Skip is sent.
    skip_question: str = ""
    can_go_back: bool = False
    # The run that RepeatRun would repeat.
    repeatable: str = ""
    # What the step wants shown of the analysis: its results, or only its measured values.
    shows: Literal["", "results", "measured"] = ""


class TimerView(Record, frozen=True):
    elapsed: float
    # One line in all, such as "still drifting", "2 of 5 periods" or "peak passed".
    verdict: str
    minimum: float | None = None
    # In K/s. None where the wait is not about settling.
    drift: float | None = None
    drift_limit: float | None = None
    time_left: float | None = None
    done: bool = False


class HandView(Record, frozen=True):
    """The channels that are read by eye."""

    fields: tuple[FieldView, ...]
    # The rig time at which the next reading is due; None if none is scheduled.
    due_at: float | None = None
    # The latest moments read, newest first, with the values as text, for correcting.
    recent: tuple[tuple[float, dict[str, str]], ...] = ()


class HeaterView(Record, frozen=True):
    on: bool
    by_hand: bool
    # Off until ResetAlarms.
    locked: bool = False
    power: float | None = None
    # For a hand switch: "Switch OFF in 3 s", then "Switch the heater OFF now".
    call: str = ""
    # It was told to go off, and its switch has not answered.
    unknown: bool = False


class Ending(Record, frozen=True):
    reason: str
    completed: bool = False
    report: str | None = None
    failed: bool = False


class Snapshot(Record, frozen=True):
    version: int
    time: float
    speed: float
    interval: float
    samples: int
    channels: tuple[ChannelView, ...]
    timer: TimerView
    step: StepView | None = None
    heater: HeaterView | None = None
    hand: HandView | None = None
    sample: str = ""
    # The simulated bench as the operator would see it.
    bench: str = ""
    alarms: tuple[str, ...] = ()
    # Less urgent: an instrument that is away, a login that will not outlive a logout.
    notices: tuple[str, ...] = ()
    # Ring the bell whenever this grows.
    rings: int = 0
    # When this changes (a zeroing, a correction) past values have too: read the history from the file again.
    revision: int = 0
    marks_version: int = 0
    analysis_version: int = 0
    # Why there is no analysis yet.
    analysis_problem: str = ""
    ending: Ending | None = None
    # The rest is for the console that asked. Marks, gaps and analysis are sent only when their version is new.
    steering: bool = False
    # Each is a time and the channels' values.
    rows: tuple[tuple[float | None, ...], ...] = ()
    # True if rows after `since` are missing from `rows`, and must be read from the file.
    rows_missed: bool = False
    marks: tuple[tuple[float, str], ...] = ()
    gaps: tuple[tuple[float, float | None], ...] = ()
    analysis: Analysis | None = None


class Reply(Record, frozen=True):
    refusal: str = ""
    # True if the refusal is only a query, which the same command with `insist` overrides.
    query: bool = False
    snapshot: Snapshot | None = None
