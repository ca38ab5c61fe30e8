"""What the worker is asked, and what it answers."""

from core.results import Analysis, Record
from core.session.events import Request


class Fit(Record, frozen=True, tag=True):
    session: str
    request: Request
    # The quantity for which a student will give their own value.
    own_quantity: str = ""


class Report(Record, frozen=True, tag=True):
    session: str
    output: str


Job = Fit | Report


class Outcome(Record, frozen=True):
    analysis: Analysis | None = None
    problem: str = ""
    # The problem without its remedy, which is written for the command line.
    cause: str = ""
    # The usual slips of a hand calculation: a hint, and the value that it leads to.
    slips: tuple[tuple[str, float], ...] = ()
    cpu_seconds: float = 0.0
