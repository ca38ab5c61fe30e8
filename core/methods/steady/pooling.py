"""Rows that were measured on one sample, to be fitted together."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Protocol, TypeVar

from core.errors import UnfitData
from core.methods.frame.findings import Findings
from core.methods.frame.inputs import Inputs
from core.uncertainty import Uncertain, uncertain

_MOST_ROWS = 40
_POOLED = "(all runs)"
# Settings must span this ratio before an intercept can be told from a slope.
_WIDE_ENOUGH = 1.4


class Row(Protocol):
    @property
    def inputs(self) -> Inputs: ...


AnyRow = TypeVar("AnyRow", bound=Row)


class Apparatus:
    """What stays the same from row to row. Its errors do not average out, even where a column repeats its value."""

    def __init__(self) -> None:
        self._known: dict[tuple[str, float | str], Uncertain] = {}

    def part(self, row: Inputs, name: str) -> Uncertain:
        """Rows with the same value mean the same part, measured once."""
        return self._known.setdefault((name, row.number(name)), row.uncertain(name))

    def metered(self, row: Inputs, name: str) -> Uncertain:
        """Every row is read from one meter, which errs the same way each time."""
        reading = row.uncertain(name)
        return reading.value + reading.u * self.error(name)

    def error(self, source: str, of: str = "") -> Uncertain:
        """Zero, with a standard uncertainty of one."""
        return self._known.setdefault((source, of), uncertain(0.0, 1.0, source))


def by_sample(rows: Iterable[AnyRow]) -> dict[str, list[AnyRow]]:
    """By the name of their pooled run. With no `sample` or `material` column, all rows are one sample's."""
    groups: dict[str, list[AnyRow]] = {}
    for row in rows:
        sample = row.inputs.label("sample") or row.inputs.label("material")
        groups.setdefault(f"{sample} {_POOLED}".strip(), []).append(row)
    return groups


@contextmanager
def joint_attempt(findings: Findings, name: str, members: Iterable[Findings]) -> Iterator[Findings]:
    """The pooled run's findings. If the rows cannot be fitted together, one is wrong, so each is marked as doubtful."""
    pooled = findings.for_run(name, named=name != _POOLED)
    with pooled.attempt("joint"):
        yield pooled
    if name in findings.doubts:
        for member in members:
            findings.doubts.setdefault(member.run, "no joint result")


def spans_widely(settings: Sequence[float]) -> bool:
    return bool(max(settings) >= _WIDE_ENOUGH * min(settings))


def require_few(rows: Sequence[Row]) -> None:
    if len(rows) > _MOST_ROWS:
        raise UnfitData(f"{len(rows)} rows are too many to pool.", "If they are a log, give --time or --interval.")


def not_one_sample(sign: str) -> UnfitData:
    return UnfitData(
        f"The rows do not behave as one sample: {sign}.",
        "Check them for a slip, or tell the samples apart in a column 'sample'.",
    )
