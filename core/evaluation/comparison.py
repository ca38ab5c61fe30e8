"""A class's results side by side: which stand out, which were read early, and what they give together."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import median

from core.errors import HeatlabError, InputError
from core.evaluation.merging import standing
from core.evaluation.pooling import Measurement, pool
from core.results import Result
from core.session.events import Waited
from core.session.reader import Session

# Iglewicz and Hoaglin's limit on the modified z-score.
_OUTLYING = 3.5
_FEWEST = 3
_MAD_TO_DEVIATION = 1.4826
_SEEDS_DIFFER = "Each seed is another unknown sample, so the values may rightly differ, and seeds are not pooled."
_NO_GAIN = "Pooling does not narrow the ± here, as the runs share their errors. Runs at different settings would help."


@dataclass(frozen=True)
class Entry:
    session: str
    student: str
    measurement: Measurement
    textbook: Result | None
    early: bool
    outlier: bool = False

    @property
    def result(self) -> Result:
        return self.measurement.result

    def marks(self) -> tuple[str, ...]:
        return (*["outlier"] * self.outlier, *["read early"] * self.early, *self.result.marks())


@dataclass(frozen=True)
class Group:
    """One quantity of one sample by one method. Simulated and measured values are never mixed."""

    method: str
    sample: str
    quantity: str
    unit: str
    simulated: bool
    entries: tuple[Entry, ...]
    pooled: tuple[Result, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def title(self) -> str:
        name = re.sub(r" ?\(all runs\)", " all runs", self.sample).strip()
        sample = "" if name == "1" else f", {'run ' if name.isdigit() else ''}{name}"
        return f"{self.quantity.replace('_', ' ').capitalize()}{sample} ({self.method}{', simulated' * self.simulated})"

    @property
    def median(self) -> float:
        return median(each.result.estimate.value for each in self.entries)


@dataclass(frozen=True)
class Comparison:
    groups: tuple[Group, ...]
    warnings: tuple[str, ...]


def compare_sessions(paths: Sequence[Path]) -> Comparison:
    """A file that does not open is named and left out, so that one does not hold up the class."""
    warnings: list[str] = []
    sessions = _opened(paths, warnings)
    stems = [each.path.stem for each in sessions]
    grouped: dict[tuple[str, str, str, str, bool], list[Entry]] = {}
    for session in sessions:
        name = session.path.stem if stems.count(session.path.stem) == 1 else str(session.path.with_suffix(""))
        for entry in _entries(session, name):
            result, analysis = entry.result, entry.measurement.evaluated.analysis
            simulated = session.about.simulated or analysis.simulated
            grouped.setdefault((analysis.method, result.run, result.quantity, result.unit, simulated), []).append(entry)
    if not grouped:
        raise InputError(" ".join(warnings) or "There is no session.", "Give sessions in which a run was evaluated.")
    return Comparison(tuple(_judged(Group(*key, tuple(each))) for key, each in grouped.items()), tuple(warnings))


def outliers(values: Sequence[float], uncertainties: Sequence[float]) -> list[bool]:
    """Far from the median by both the class's scatter and its own uncertainty. Neither is swayed by an outlier."""
    if len(values) < _FEWEST:
        return [False] * len(values)
    middle = median(values)
    scatter = _MAD_TO_DEVIATION * median(abs(value - middle) for value in values)
    limits = [_OUTLYING * max(scatter, u, 1e-9 * abs(middle)) for u in uncertainties]
    return [abs(value - middle) > limit for value, limit in zip(values, limits, strict=True)]


def _opened(paths: Sequence[Path], warnings: list[str]) -> list[Session]:
    by_identity: dict[str, Session] = {}
    for path in paths:
        try:
            session = Session(path)
        except HeatlabError as error:
            warnings.append(error.cause)
            continue
        if not session.ledger.evaluations():
            warnings.append(f"{path} has no result.")
        elif (first := by_identity.setdefault(session.about.identity, session)) is not session:
            warnings.append(f"{path} is the same recording as {first.path}, and is counted once.")
    return list(by_identity.values())


def _entries(session: Session, name: str) -> Iterator[Entry]:
    student = next((each.text for each in session.ledger.heading().values()), "")
    last_waits = {each.run: each for each in session.ledger.all(Waited)}
    for evaluated in standing(session.ledger.evaluations()):
        request, analysis = evaluated.request, evaluated.analysis
        waits = [last_waits[run] for run in (request.run, *(row.run for row in request.rows)) if run in last_waits]
        cut_short = any(each.unsettled or (each.cut_short and each.run) for each in waits)
        for result in analysis.main_results():
            textbook = analysis.find("textbook", result.quantity, result.run)
            early = cut_short or request.unsettled or (result.unsettled and not result.forecast)
            yield Entry(name, student, Measurement(session, evaluated, result), textbook, early)


def _judged(group: Group) -> Group:
    estimates = [each.result.estimate for each in group.entries]
    flags = outliers([each.value for each in estimates], [each.u or 0.0 for each in estimates])
    entries = tuple(replace(each, outlier=flag) for each, flag in zip(group.entries, flags, strict=True))
    # A simulator draws another sample for every seed.
    by_seed: dict[int | None, list[Entry]] = {}
    for entry in entries:
        by_seed.setdefault(entry.measurement.session.about.seed, []).append(entry)
    notes = [_SEEDS_DIFFER] if len(by_seed) > 1 else []
    pooled: list[Result] = []
    for seed, same in by_seed.items():
        label = "pooled" if len(by_seed) == 1 else f"pooled, {'no seed' if seed is None else f'seed {seed}'}"
        pooled += pool({each.session: each.measurement for each in same if not each.outlier}, label, notes)
    if pooled and min(each.estimate.u or 0.0 for each in pooled) >= median(each.u or 0.0 for each in estimates):
        notes.append(_NO_GAIN)
    if pooled and any(flags):
        notes.append("Outliers are left out of the pooled value.")
    return replace(group, entries=entries, pooled=tuple(pooled), notes=tuple(notes))
