"""Which column is the time, if the table is a log at all."""

from collections.abc import Callable
from functools import partial

import numpy as np

from core.errors import InputError
from core.tables.draft import Draft, Field
from core.tables.names import names_a_duration, names_counter, names_label, names_time
from core.tables.options import ReadOptions
from core.tables.timing.base import TimeBase, known, usual_step
from core.tables.timing.clock import fraction_of, from_stamps
from core.tables.timing.elapsed import counts_rows, from_numbers, looks_like_time, time_unit
from core.tables.timing.order import find_gaps, put_in_order, spread_repeats
from core.tables.timing.parts import from_parts, time_parts
from core.text import rough_duration

_FLAGS = "Name the time column with --time COL, or give --interval SECONDS."


def time_columns(draft: Draft) -> list[Field]:
    """Those whose header or cells say so. A bare t or T is more often a temperature, so it is the last resort."""
    if draft.is_export:
        return [each for each in draft.fields if (each.name, each.unit) == ("time", "s")][:1]
    if named := [each for each in draft.fields if _is_time(each)]:
        return named
    bare = [each for each in draft.fields if each.name.lower() == "t" and not each.unit and len(draft.fields) > 1]
    bare.sort(key=lambda each: each.name != "t")
    return [each for each in bare if looks_like_time(each.values) and (each.number == 1 or each.values[0] == 0)][:1]


def _is_time(field: Field) -> bool:
    if field.stamps:
        return True
    if not np.isfinite(field.values).any() or names_label(field.name) or names_a_duration(field.name):
        return False
    if field.unit and not (time_unit(field) or field.unit.lower().startswith("hhmm")):
        return field.unit.endswith("s") and field.unit[0].isdigit() and (field.name == "t" or names_time(field.name))
    if names_time(field.name):
        return True
    return field.unit not in ("", "m") and (field.name.lower() == "t" or looks_like_time(field.values))


def find_time(draft: Draft, options: ReadOptions) -> InputError | None:
    """Set `draft.time` for a log. For any other table, return what to tell a method that needs one."""
    parts = time_parts(draft.fields) if not draft.is_export else {}
    fractions = [found[0] for each in draft.fields if (found := fraction_of(each, draft))]
    times = [each for each in time_columns(draft) if each not in (*parts.values(), *fractions)]
    for each in (*times, *parts.values(), *fractions):
        each.is_signal = False
    if options.time == "none":
        draft.time, draft.details["Time"] = None, "none: each row is one state"
        return InputError("--time none leaves the readings with no time.", _FLAGS)
    if options.interval is not None:
        _from_interval(draft, options.interval)
        return None
    if options.time:
        chosen = draft.select(options.time)
        base = from_parts(parts, draft, options) if chosen in parts.values() else _from_field(chosen, draft, options)
        _adopt(base, times, draft)
        return None
    if draft.time is not None:
        return None
    if why_not := _why_no_log(draft, times, has_parts=bool(parts)):
        draft.details.setdefault("Time", "none: each row is one state")
        return why_not
    ways: list[Callable[[], TimeBase]] = [partial(_from_field, each, draft, options) for each in _by_merit(times)]
    ways[:0] = [partial(from_parts, parts, draft, options)] if parts else []
    try:
        _adopt(_first_that_works(ways or [partial(_unnamed, draft, options)]), times, draft)
    except InputError as error:
        # This is a log, so taking its rows for steady states would be a misread.
        draft.time, draft.details["Time"] = None, "not known"
        for each in draft.fields:
            each.problem = each.problem or (error if each.is_signal else None)
        return error
    return None


def _from_field(field: Field, draft: Draft, options: ReadOptions) -> TimeBase:
    return from_stamps(field, draft, options) if field.stamps else from_numbers(field, draft, options.time_unit)


def _by_merit(times: list[Field]) -> list[Field]:
    """Elapsed time in a stated unit is best, as its zero means something; a bare number may be in any unit."""

    def rank(field: Field) -> tuple[bool, int]:
        stands_still = not field.stamps and len(field.values) > 1 and not np.ptp(known(field.values))
        return stands_still, 1 if field.stamps else 0 if time_unit(field) else 2

    return sorted(times, key=rank)


def _first_that_works(ways: list[Callable[[], TimeBase]]) -> TimeBase:
    errors = []
    for way in ways:
        try:
            return way()
        except InputError as error:
            errors.append(error)
    raise errors[0]


def _why_no_log(draft: Draft, times: list[Field], *, has_parts: bool) -> InputError | None:
    runs = next((each.text or () for each in draft.fields if each.name.casefold() == "run"), ())
    if len(set(runs)) == len(draft.lines) and not draft.is_export:
        return InputError("Each row is a run of its own, so the table is no log.", _FLAGS)
    if times and all(each.stamps and not known(each.values).any() for each in times) and not has_parts:
        return InputError(f"There are dates in {times[0].title}, but no times of day.", _FLAGS)
    if times or has_parts:
        return None
    first = _unnamed_candidate(draft)
    if first and not first.heading and not counts_rows(first.values):
        return None
    if (first := first or draft.fields[0]).is_numeric and counts_rows(first.values) and not names_label(first.name):
        first.is_signal, draft.details["Time"] = False, "not known"
        return InputError(
            f"From line {draft.lines[0]}, {first.title} goes up by one a row: it may be time, or a count of samples.",
            f"Give --time {first.number} if it is in seconds, or else --interval SECONDS.",
        )
    if first.is_numeric and looks_like_time(first.values) and not first.unit and not names_label(first.name):
        return InputError(f"No column is named as time, though {first.title} may be.", _FLAGS)
    return InputError("The readings have no time.", _FLAGS)


def _unnamed_candidate(draft: Draft) -> Field | None:
    """The first column, or the second if the first only counts the rows."""
    rising = [each for each in draft.fields[:2] if each.is_numeric and looks_like_time(each.values)]
    if not rising or rising[0] is not draft.fields[0] or len(draft.fields) == 1:
        return None
    has_both = len(rising) == 2 < len(draft.fields) and counts_rows(rising[0].values) and rising[1].values[0] == 0
    return rising[1] if has_both else rising[0]


def _unnamed(draft: Draft, options: ReadOptions) -> TimeBase:
    field = _unnamed_candidate(draft) or draft.fields[0]
    for each in draft.fields[: field.number]:
        each.is_signal = False
    base = from_numbers(field, draft, options.time_unit)
    if not options.time_unit:
        base.warnings.append(
            f"With no header, the time was taken from {base.description}. --time or --interval changes that."
        )
    return base


def _from_interval(draft: Draft, interval: float) -> None:
    """A counter of samples shows where rows are missing, so it is followed where there is one."""
    first = draft.fields[0]
    counts = np.arange(len(draft.lines), dtype=float)
    if first.is_numeric and (not first.heading or names_counter(first.name)) and counts_rows(first.values):
        first.is_signal = False
        counts = first.values - first.values[0] if np.all(np.diff(first.values) > 0) else counts
    elif not first.heading and len(draft.fields) > 1 and looks_like_time(first.values):
        first.is_signal = False
    draft.time = counts * interval
    draft.details["Time"] = f"{interval:g} s a row, as given"
    draft.gaps = find_gaps(draft.time)


def _adopt(base: TimeBase, times: list[Field], draft: Draft) -> None:
    if not len(seconds := known(base.seconds)) or (len(seconds) > 2 and not np.ptp(seconds)):
        raise InputError(f"The time does not advance in {base.fields[0].title}.", _FLAGS)
    for each in base.fields:
        each.is_signal = False
        draft.warnings += each.warnings
        each.warnings = []
    _refuse_other_clocks(base.fields[0], times, draft)
    draft.time = base.seconds
    put_in_order(draft)
    if base.from_first_row:
        draft.time = (draft.time - draft.time[0]).round(6)
    if not draft.is_export:
        spread_repeats(draft)
        draft.gaps = find_gaps(draft.time)
    draft.warnings += base.warnings
    draft.details["Time"] = base.description + (", counted from the first row" if base.from_first_row else "")
    for each in base.fields:
        if each.stamps:
            each.values, each.unit = draft.time, "s"


def _refuse_other_clocks(chosen: Field, times: list[Field], draft: Draft) -> None:
    """Runs exported side by side each have their own time column, and no signal may be read against another's."""
    clocks = [each for each in times if (each.unit, bool(each.stamps)) == (chosen.unit, bool(chosen.stamps))]
    signals = [each for each in draft.fields if each.is_signal]
    if chosen not in clocks or not any(clocks[0].number < each.number < clocks[-1].number for each in signals):
        return
    step, time_comes_first = usual_step(known(chosen.values)), clocks[0].number < signals[0].number
    for signal in signals:
        before = [each for each in clocks if each.number < signal.number]
        own = before[-1] if time_comes_first else clocks[min(len(before), len(clocks) - 1)]
        filled = np.isfinite(own.values)
        if not (offset := np.max(np.abs(own.values - chosen.values)[filled], initial=0)) <= step / 2:
            differs = f"differs by up to {rough_duration(offset)}" if own.unit == "s" and offset > 0 else "differs"
            signal.problem = InputError(
                f"The time of {signal.title} is in {own.title}, and {differs} from that in {chosen.title}.",
                f"Give --time {own.number} to use it.",
            )
