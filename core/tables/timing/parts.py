"""Time from hours, minutes and seconds, and perhaps a date, each in a column of its own."""

import re

import numpy as np

from core.tables.draft import Draft, Field
from core.tables.names import words
from core.tables.options import ReadOptions
from core.tables.text.stamps import pack_date
from core.tables.timing.base import DAY, TimeBase, known
from core.tables.timing.clock import past_midnight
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


def time_parts(fields: list[Field]) -> dict[str, Field]:
    """Such columns by the part that each holds, or none."""
    return _parts_by_values(fields) or _parts_by_name(fields)


def from_parts(parts: dict[str, Field], draft: Draft, options: ReadOptions) -> TimeBase:
    seconds = np.sum([parts[name].values * size for name, size in _SECONDS.items() if name in parts], axis=0)
    fields = sorted(parts.values(), key=lambda each: each.number)
    base = TimeBase(seconds, fields, f"spread over columns {fields[0].number} to {fields[-1].number}", "hour" in parts)
    if not {"year", "month", "day"} <= set(parts):
        base.seconds = seconds + parts["day"].values * DAY if "day" in parts and "month" not in parts else seconds
        return past_midnight(base)
    year, month, day = (np.round(parts[name].values) for name in ("year", "month", "day"))
    is_named = all(re.fullmatch(_PARTS[name], words(parts[name].name)) for name in ("month", "day"))
    if is_named or parts["year"].number < parts["day"].number:
        dates = pack_date(np.where(year < 100, year + 2000, year), month, day)
    else:
        dates = pack_date(*(each.values for each in fields[:3]))
    base.seconds, base.warnings = with_dates(seconds, dates, options.date_order, draft)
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
