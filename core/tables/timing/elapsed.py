"""Time from a column of numbers: seconds, milliseconds, an epoch, a spreadsheet's days, a counter that wraps."""

import re

import numpy as np

from core.arrays import Floats
from core.errors import InputError
from core.tables.draft import Draft, Field
from core.tables.headings import as_unit
from core.tables.names import names_time, words
from core.tables.timing.base import DAY, TimeBase, known, usual_step
from core.units import compatible, convert

_EPOCHS = {"s": 1e9, "ms": 1e12, "us": 1e15, "ns": 1e18}
_UNKNOWN_UNIT = re.compile(r"(?:[(\[]| / )(?!raw|rel|abs)([^\W\d_]{1,4})[)\]]?$")
_WRAPS = [2**bits * scale for bits in (8, 10, 12, 15, 16, 24, 31, 32) for scale in (1, 1e-3, 1e-6)]


def time_unit(field: Field) -> str:
    """The unit of time that a column's header states, if any. `Time (m)` is in minutes."""
    unit = field.unit or (as_unit(words(field.name)) if len(field.name) > 1 else "") or ""
    unit = "min" if field.unit == "m" else unit
    return unit if unit and compatible(unit, "s") else ""


def from_numbers(field: Field, draft: Draft, given_unit: str | None) -> TimeBase:
    if field.problem:
        raise field.problem
    if not len(values := known(field.values)):
        raise InputError(f"There are no times in {field.title}.", "Name another with --time, or give --interval.")
    base = TimeBase(field.values, [field], "")
    unit = (as_unit(given_unit) or given_unit) if given_unit else time_unit(field)
    if not unit and _is_hhmmss(values, field):
        base.seconds = field.values // 10000 * 3600 + field.values // 100 % 100 * 60 + field.values % 100
        base.description, base.from_first_row = f"clock times written as hhmmss in {field.title}", True
        base.warnings.append(f"The numbers in {field.title} were taken as hhmmss. --time-unit s changes that.")
        return base
    if not unit and field.unit:
        raise InputError(f"{field.unit}, in {field.title}, is no unit of time.", "Check --time, or give --time-unit.")
    if not given_unit:
        _check_stated_unit(unit, field, draft)
    unit = unit or _unstated_unit(values, base, draft)
    _unwrap(base, draft, DAY / convert(1.0, unit, "s"))
    base.description = f"{field.title}, in {unit}"
    if convert(float(values[0]), unit, "s") >= 1e8:  # years: a date, whatever its epoch
        base.seconds, base.from_first_row = base.seconds - values[0], True
    base.seconds = convert(base.seconds, unit, "s")
    if unit == "d":
        base.seconds = base.seconds.round(3)
    return base


def counts_rows(values: Floats) -> bool:
    """0, 1, 2... or 1, 2, 3..."""
    if len(values) < 2 or values[0] not in (0, 1) or values[1] != values[0] + 1:
        return False
    return bool(np.mean(np.diff(values) == 1) > 0.9 and np.array_equal(values, np.floor(values)))


def looks_like_time(values: Floats) -> bool:
    """Whether a column with no telling name rises as a clock does, and not as a warming sensor."""
    if len(values := known(values)[:2000]) < 3 or not (step := usual_step(values)):
        return False
    steps = np.diff(values)
    rises = steps[steps > 0]
    if np.count_nonzero(steps < 0) > len(steps) // 20:
        return False
    if values[0] == 0 or values[0] > 30000:
        return len(rises) > 1
    is_even = np.mean(np.abs(rises - step) < 0.05 * step) > 0.8 and len(rises) > max(6, 0.9 * len(steps))
    return bool(is_even or (abs(values[0]) <= 3 * step and len(rises) == len(steps)))


def _check_stated_unit(unit: str, field: Field, draft: Draft) -> None:
    values = known(field.values)
    if unit == "s" and _are_spreadsheet_dates(values) and usual_step(values) < 9e-4:
        raise InputError(
            f"From line {draft.lines[0]}, {field.title} claims seconds, but looks like a spreadsheet's dates.",
            "Give --time-unit d, or --time-unit s.",
        )
    if unit == "min" and _is_minutes_dot_seconds(values):
        raise InputError(
            f"Line {draft.lines[np.argmax(field.values % 1 > 0)]} of {field.title} may be in minutes and seconds.",
            "Write 1:30 for a minute and a half, give --interval SECONDS, or confirm decimals with --time-unit min.",
        )


def _unstated_unit(values: Floats, base: TimeBase, draft: Draft) -> str:
    field, first, step = base.fields[0], float(values[0]), usual_step(values)
    for unit, size in _EPOCHS.items():
        if size <= first < 4.3 * size and (unit != "s" or step < 100 or step % 60 == 0):
            return unit
    if (doubt := _UNKNOWN_UNIT.search(field.name)) and not names_time(doubt[1]) and not doubt[1].isupper():
        raise InputError(f"'{doubt[1]}', in {field.title}, is not a known unit of time.", "Give --time-unit.")
    is_round_in_days = _is_round_in_days(step)
    if _are_spreadsheet_dates(values) and (step < 9e-4 or is_round_in_days or "dat" in words(field.name)):
        base.warnings.append(f"The numbers in {field.title} were taken as a spreadsheet's dates, in days.")
        return "d"
    is_large = step >= 100 and (step % 60 != 0 or step % 1000 == 0)
    if (is_large and (step >= 250 or not field.heading)) or (is_round_in_days and step < 0.01 and first > 0.04):
        row = int(np.argmax(field.values > first))
        raise InputError(
            f"The time in {field.title} has no unit, and rises by {step:g} a row (line {draft.lines[row]}).",
            f"Give {'--time-unit ms, or' if is_large else '--time-unit d for fractions of a day, or'} --time-unit s.",
        )
    if is_large:
        base.warnings.append(f"The time in {field.title} was taken to be in seconds. --time-unit changes that.")
    return "s"


def _are_spreadsheet_dates(values: Floats) -> bool:
    """Whether they may be: days since 1900."""
    return bool(30000 < values[0] < 70000 and 0 < usual_step(values) < 0.05)


def _is_round_in_days(step: float) -> bool:
    seconds = step * DAY
    return seconds > 0.4 and abs(seconds - round(seconds)) < 0.02 and round(step, 4) != round(step, 8)


def _is_hhmmss(values: Floats, field: Field) -> bool:
    """Such a number leaps by 40 at each new minute."""
    if field.unit.lower().startswith("hhmm"):
        return True
    if not 10000 <= values[0] < 240000 or values.max() >= 240000 or usual_step(values) > 30:
        return False
    return bool(np.ptp(values // 100) > 1 and np.all(values % 100 < 60) and np.all(values // 100 % 100 < 60))


def _is_minutes_dot_seconds(values: Floats) -> bool:
    """0.30, 1.00, 1.30: uneven as decimals, and even as seconds."""
    seconds = np.round(values % 1 * 100, 6)
    if len(values) < 5 or np.any(seconds >= 60) or np.any(seconds % 5):
        return False
    return bool(np.ptp(np.diff(values)) > 0.3 and not np.ptp(np.diff(values // 1 * 60 + seconds)))


def _unwrap(base: TimeBase, draft: Draft, day: float) -> None:
    """A counter wraps at a power of two, or at midnight, and goes on at its usual pace. A restart does not."""
    values = known(base.seconds)
    if not np.any(values[1:] < values[:-1]):
        return
    steps, step, largest = np.diff(values), usual_step(values), np.ptp(values)
    for modulus in (*_WRAPS, day):
        wraps = (steps < 0) & (np.abs(steps + modulus - step) <= 0.9 * step)
        if 20 * step < modulus and largest < modulus and wraps.any():
            rows = np.flatnonzero(np.isfinite(base.seconds))
            base.seconds = base.seconds.copy()
            base.seconds[rows[1:]] += np.cumsum(wraps) * modulus
            base.from_first_row = bool(abs(values[0]) > 20 * step)
            line = draft.lines[rows[wraps.argmax() + 1]]
            base.warnings.append(f"The time wraps round at {modulus:.10g}, first in line {line}, and was counted on.")
            return
