"""Time from times of day and dates."""

import re

import numpy as np

from core.arrays import Floats
from core.errors import InputError
from core.tables.draft import Draft, Field
from core.tables.headings import as_unit
from core.tables.names import words
from core.tables.options import ReadOptions
from core.tables.timing.base import DAY, TimeBase, known, usual_step
from core.tables.timing.dates import with_dates

_FRACTIONS = {
    "fractional seconds": 1.0,
    "sec": 1.0,
    "ms": 1e-3,
    "msec": 1e-3,
    "millisecond": 1e-3,
    "milliseconds": 1e-3,
}
_STOPWATCH = re.compile(r"elapsed|duration|relative|since|stopwatch|laufzeit|runtime|uptime")


def from_stamps(chosen: Field, draft: Draft, options: ReadOptions) -> TimeBase:
    """The column's dates and times. What it lacks of either is taken from the nearest column that has only that."""
    stamped = [each for each in draft.fields if each.stamps]
    stamped.sort(key=lambda each: abs(each.number - chosen.number))
    clock = chosen if _has_clock(chosen) else next((e for e in stamped if _has_clock(e) and not _has_date(e)), chosen)
    if _is_all_midnight(chosen):  # a workbook's date cell
        clock = next((each for each in stamped if not _has_date(each)), clock)
    calendar = next((each for each in stamped if _has_date(each) and (each is clock or _is_all_midnight(each))), None)
    calendar = clock if _has_date(clock) else calendar
    fields = sorted({clock, calendar or clock}, key=lambda each: each.number)
    seconds = clock.values if _has_clock(clock) else np.zeros(len(clock.values))
    if clock.stamps:  # at midnight a spreadsheet shows the date alone
        seconds = np.where(np.isnan(seconds) & np.isfinite(clock.stamps.dates), 0.0, seconds)
    if fraction := fraction_of(clock, draft):
        seconds, fields = seconds + fraction[0].values * fraction[1], [*fields, fraction[0]]
    titles = " and ".join(each.title for each in fields)
    if calendar and calendar.stamps and not (calendar is not clock and _keeps_one_date(calendar)):
        stamps = calendar.stamps
        seconds, warnings = with_dates(seconds, stamps.dates, options.date_order, draft, dotted=stamps.dotted)
        return TimeBase(seconds, fields, f"dates and times in {titles}", True, warnings)
    base = TimeBase(seconds, fields, f"clock times in {titles}", not _STOPWATCH.search(words(clock.name)))
    if clock.stamps and clock.stamps.two_parts.any() and not calendar:
        _settle_two_parts(base, clock.stamps.two_parts, draft, options)
    return past_midnight(base)


def fraction_of(clock: Field, draft: Draft) -> tuple[Field, float] | None:
    """The next column, if it holds the part of a second that the clock lacks, and its unit in seconds."""
    following = next((each for each in draft.fields if each.number == clock.number + 1), None)
    if not clock.stamps or following is None or not following.is_numeric or np.any(known(clock.values) % 1):
        return None
    size = _FRACTIONS.get(words(following.name))
    values = known(following.values) * (size or 0)
    is_elapsed = len(values) > 1 and np.all(np.diff(values) > 0)
    return (following, size) if size and np.all((values >= 0) & (values < 1)) and not is_elapsed else None


def _has_clock(field: Field) -> bool:
    return bool(np.isfinite(field.values).any())


def _has_date(field: Field) -> bool:
    return field.stamps is not None and bool(np.isfinite(field.stamps.dates).any())


def _is_all_midnight(field: Field) -> bool:
    return _has_date(field) and not known(field.values).any()


def _keeps_one_date(field: Field) -> bool:
    """Some loggers repeat the day on which they were started, whatever the clock says."""
    return field.stamps is not None and np.ptp(known(field.stamps.dates)) == 0


def _settle_two_parts(base: TimeBase, two_parts: np.ndarray, draft: Draft, options: ReadOptions) -> None:
    """12:30 has been read as hours and minutes, but may come from a stopwatch."""
    clock, as_hours = base.fields[0], base.seconds
    as_minutes = np.where(two_parts, as_hours / 60, as_hours)
    stated = (as_unit(options.time_unit) or "" if options.time_unit else clock.unit or clock.heading).lower()
    if re.search(r"\b(h|hh?[:.]?m(m|in)?)\b", stated) and "ss" not in stated:
        return
    if not re.search(r"\b(min|s|mm?[:.]?ss?|min:s(ec)?)\b", stated) or "h:" in stated:
        if not two_parts[np.isfinite(as_hours)].all():
            if _falls(as_hours) <= _falls(as_minutes):
                return
        elif np.nanmax(as_hours) < DAY and np.any(np.diff(known(as_hours)) < -0.9 * DAY):
            return
        elif np.nanmax(as_hours) < DAY + 3600:
            row = int(np.argmax(two_parts & (as_hours > 0)))
            written = "{}:{:02}".format(*divmod(int(np.nan_to_num(as_hours[row])) // 60, 60))
            raise InputError(
                f"Line {draft.lines[row]} has the time {written}, which may be in hours or in minutes.",
                "Give --time-unit h for hours and minutes, or --time-unit min for minutes and seconds.",
            )
        else:
            base.warnings.append(f"The times in {clock.title} were taken as min:s. --time-unit h changes that.")
    base.seconds, base.from_first_row = as_minutes, False
    base.description = f"minutes and seconds in {clock.title}"


def _falls(seconds: Floats) -> int:
    return int(np.count_nonzero(np.diff(known(seconds)) < 0))


def past_midnight(base: TimeBase) -> TimeBase:
    """A clock comes round after a day, or half of one without AM and PM, or an hour if it shows only min:s."""
    filled = np.isfinite(base.seconds)
    seconds = base.seconds[filled]
    if not len(seconds):
        return base
    steps, slack = np.diff(seconds), 5 * usual_step(seconds)
    turns = np.where(steps < -DAY / 2, DAY, 0.0)
    for period, longest in ((DAY / 2, DAY / 2 + 3600), (3600.0, 3600.0)):
        comes_round = (steps < -period / 2) & (steps + period > 0) & (steps + period <= slack)
        if seconds.max() < longest and comes_round.any() and not turns.any():
            turns = comes_round * period
            base.from_first_row = True
            base.warnings.append(
                f"The clock in {base.fields[0].title} was taken to come round every {period / 3600:g} h."
            )
    if turns.any():
        base.seconds = base.seconds.copy()
        base.seconds[filled] += np.concatenate([[0], np.cumsum(turns)])
    elif base.from_first_row and 0 < abs(seconds[0]) < 600:
        base.warnings.append(
            f"Time counts from the first row, where {base.fields[0].title} reads {seconds[0]:g} s. "
            "If that is a stopwatch, put 'elapsed' in the column's name."
        )
    return base
