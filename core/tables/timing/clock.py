"""Time from times of day and dates, in one column or spread over several."""

import re

import numpy as np

from core.arrays import Floats
from core.errors import InputError
from core.tables.draft import Draft, Field
from core.tables.names import as_unit, words
from core.tables.options import ReadOptions
from core.tables.text.stamps import pack_date
from core.tables.timing.base import DAY, TimeBase, known, usual_step
from core.tables.timing.dates import with_dates

_PARTS = {
    "year": "years?|yr|yyyy|yy|jahr|rok|annee|ano",
    "month": "months?|mon?|monat|mesic|miesiac|mois|mes",
    "day": "days?|dd|tag|den|dzien|jour|dia",
    "hour": "hours?|hrs?|hh?|stunden?|hod(ina)?|godzina|heures?|horas?",
    "minute": "minut[eaoy]?[sn]?|mins?|mm?",
    "second": "seconds?|secs?|ss?|sekund[eay]?n?|secondes?|segundos?",
    "millisecond": "ms|msec|millis(econds?)?",
}
_SECONDS = {"hour": 3600, "minute": 60, "second": 1, "millisecond": 1e-3}
_RANGES = {
    "year": (1990, 2100),
    "month": (1, 12),
    "day": (1, 31),
    "hour": (0, 24),
    "minute": (0, 59),
    "second": (0, 61),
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
    if fraction := next((each for each in draft.fields if words(each.name) == "fractional seconds"), None):
        seconds, fields = seconds + fraction.values, [*fields, fraction]
    titles = " and ".join(each.title for each in fields)
    if calendar and calendar.stamps and not (calendar is not clock and _keeps_one_date(calendar)):
        stamps = calendar.stamps
        seconds, warnings = with_dates(seconds, stamps.dates, options.date_order, draft, dotted=stamps.dotted)
        return TimeBase(seconds, fields, f"dates and times in {titles}", True, warnings)
    base = TimeBase(seconds, fields, f"clock times in {titles}", not _STOPWATCH.search(words(clock.name)))
    if clock.stamps and clock.stamps.two_parts.any() and not calendar:
        _settle_two_parts(base, clock.stamps.two_parts, draft, options)
    return _past_midnight(base)


def from_parts(draft: Draft, options: ReadOptions) -> TimeBase | None:
    """Hours, minutes and seconds, and perhaps the date, each in a column of its own."""
    parts = _parts_by_values(draft.fields) or _parts_by_name(draft.fields)
    if not parts:
        return None
    seconds = np.sum([parts[name].values * size for name, size in _SECONDS.items() if name in parts], axis=0)
    fields = sorted(parts.values(), key=lambda each: each.number)
    base = TimeBase(seconds, fields, f"spread over columns {fields[0].number} to {fields[-1].number}", "hour" in parts)
    if not {"year", "month", "day"} <= set(parts):
        base.seconds = seconds + parts["day"].values * DAY if "day" in parts and "month" not in parts else seconds
        return _past_midnight(base)
    year, month, day = (np.round(parts[name].values) for name in ("year", "month", "day"))
    is_named = all(re.fullmatch(_PARTS[name], words(parts[name].name)) for name in ("month", "day"))
    if is_named or parts["year"].number < parts["day"].number:
        dates = pack_date(np.where(year < 100, year + 2000, year), month, day)
    else:
        dates = pack_date(*(each.values for each in fields[:3]))
    base.seconds, base.warnings = with_dates(seconds, dates, options.date_order, draft)
    return base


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


def _past_midnight(base: TimeBase) -> TimeBase:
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


def _holds(field: Field, part: str) -> bool:
    low, high = _RANGES.get(part, (0, 999))
    if not field.is_numeric or not low <= np.nanmin(field.values[:50], initial=high) or np.nanmax(field.values) > high:
        return False
    return part in ("second", "millisecond") or not np.any(known(field.values) % 1)


def _parts_by_values(fields: list[Field]) -> dict[str, Field]:
    for start in range(min(3, len(fields) - 5)):
        for date in (("year", "month", "day"), ("day", "day", "year")):
            six = fields[start : start + 6]
            if all(map(_holds, six, (*date, "hour", "minute", "second"))):
                named = _parts_by_name(fields)
                order = date if date[0] == "year" else ("day", "month", "year")
                return named if len(named) >= 6 else dict(zip((*order, "hour", "minute", "second"), six, strict=True))
    return {}


def _parts_by_name(fields: list[Field]) -> dict[str, Field]:
    parts = {
        part: field
        for field in fields
        for part, pattern in _PARTS.items()
        if re.fullmatch(pattern, words(field.name)) and field.is_numeric
    }
    of_day = [part for part in _SECONDS if part in parts]
    are_parts = len(of_day) > 1 and "minute" in parts and all(_holds(parts[part], part) for part in of_day[1:])
    return parts if are_parts and not np.any(known(parts[of_day[0]].values) % 1) else {}
