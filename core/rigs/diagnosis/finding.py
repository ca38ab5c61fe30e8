"""One thing that a check of a rig has found."""

from collections.abc import Iterable
from dataclasses import dataclass

from core.rigs.survey import Trace


@dataclass(frozen=True)
class Finding:
    # A word or two for the table, and for scripts: open, shorted, floating, swapped, wrong supply...
    kind: str
    channels: tuple[str, ...]
    # What was seen, and what to do.
    text: str
    # False where a sound rig could read like this too.
    is_fault: bool = True


def names_of(traces: Iterable[Trace]) -> tuple[str, ...]:
    return tuple(trace.channel.name for trace in traces)
