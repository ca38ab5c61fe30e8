"""Dates as days, once it is known whether 03/04 is in March."""

from contextlib import suppress
from datetime import date

import numpy as np

from core.arrays import Floats
from core.errors import InputError
from core.tables.draft import Draft
from core.tables.text.stamps import unpack_date
from core.tables.timing.base import DAY, known, usual_step

ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


def with_dates(
    seconds: Floats, dates: Floats, order: str | None, draft: Draft, *, dotted: bool = False
) -> tuple[Floats, list[str]]:
    """Seconds since the first midnight, and warnings. A row with no date has that of the row above."""
    stated = np.isfinite(dates)
    dates = dates[np.maximum.accumulate(np.where(stated, np.arange(len(dates)), stated.argmax()))]
    distinct, index = np.unique(dates, return_inverse=True)
    days = {each: np.array([_day(packed, each) for packed in distinct]) for each in ORDERS}
    possible = [each for each in ORDERS if not np.isnan(days[each]).any()]
    if order and possible != ["ymd"]:
        possible = [each for each in possible if each == order]
    elif dotted and "dmy" in possible:
        possible = ["dmy"]
    if not possible:
        nearest = days[order] if order else min(days.values(), key=lambda each: np.isnan(each).sum())
        row = int(np.isnan(nearest[index]).argmax())
        raise InputError(
            f"Line {draft.lines[row]} has the date {_written(dates[row])}, which does not exist"
            f"{f' with the {ORDERS[order]}' if order else ' in the order of the other dates'}.",
            "Correct it, or give another --date-order.",
        )
    readings = {each: (days[each][index] - days[each][index[0]]) * DAY + seconds for each in possible}
    first = readings[possible[0]]
    if all(np.array_equal(first, other, equal_nan=True) for other in readings.values()):
        return first, []
    row = int((dates != dates[0]).argmax())
    said = f"Line {draft.lines[row]} has the date {_written(dates[row])}"
    unbroken = [each for each in possible if _is_unbroken(readings[each], dates)]
    if len(unbroken) != 1:
        raise InputError(
            f"{said}, which may have the {' or the '.join(ORDERS[each] for each in possible)}.",
            f"Give {' or '.join(f'--date-order {each}' for each in possible)}.",
        )
    chosen = unbroken[0]
    return readings[chosen], [
        f"{said}; only with the {ORDERS[chosen]} does the log run on through midnight. --date-order changes that."
    ]


def _day(packed: float, order: str) -> float:
    parts = dict(zip(order, unpack_date(packed), strict=True))
    with suppress(ValueError):
        return date(parts["y"] + 2000 * (parts["y"] < 100), parts["m"], parts["d"]).toordinal()
    return np.nan


def _written(packed: float) -> str:
    return "/".join(f"{part:02}" for part in unpack_date(packed))


def _is_unbroken(seconds: Floats, dates: Floats) -> bool:
    step = usual_step(known(seconds)[:1000])
    at_midnight = known(np.diff(seconds)[np.diff(dates) != 0])
    return 0 < step < DAY / 4 and bool(np.all((at_midnight >= 0) & (at_midnight <= 3 * step)))
