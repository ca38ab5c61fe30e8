"""What loggers and sensors write when they have no reading: rows of zeros, overload codes, one value for ever."""

import re

import numpy as np
from numpy.typing import NDArray

from core.arrays import Floats
from core.tables.draft import Draft, Field
from core.tables.names import words
from core.tables.timing.base import known
from core.tables.timing.elapsed import looks_like_time
from core.tables.timing.finding import time_columns
from core.units import compatible

_OVERLOAD = 9e37  # SCPI instruments write 9.9E37
_CODES = (-99999, -9999.9, -9999, -8888, -7999, -6999, -32768, 6999, 7999, 8888, 9999, 9999.9, 32767, 65535, 99999)
# These could be a slope in a table of results, so they count only in a log of temperatures. A DS18B20 writes the last.
_THERMOMETER_CODES = (-999.9, -999, -888.88, -99.9, 999, 999.9, -196.6, -127)
_POWER_ON = 85.0  # what a DS18B20 holds before its first conversion
_HELD_ON_PURPOSE = re.compile(
    r"\b(voltage|current|power|heater|thermostat|ambient|room|surroundings|set|setpoint|target|state|status|duty|"
    r"pwm|alarm|period|duration|distance|thickness|radius|length|diameter|reference|position|density|u)\b"
)
_FEWEST_STUCK, _FEWEST_FROZEN, _USUAL_REPEATS = 10, 30, 10


def drop_zero_rows(draft: Draft) -> None:
    """Rows that a logger wrote before its first reading, or after its last. A signal may also start from zero."""
    numeric = [each for each in draft.fields if each.is_numeric]
    times = time_columns(draft)
    signals = [each for each in numeric if each.is_signal and each not in times]
    if len(signals) > 1 and not signals[0].heading and looks_like_time(signals[0].values):
        signals = signals[1:]
    for fields, way in ((signals, 1), (numeric, -1)):
        if not fields or any(each.values[::way][0] != 0 for each in fields):
            continue
        count = min(int(np.argmax(np.append(each.values[::way] != 0, True))) for each in fields)
        jumps = [_jumps_from_zero(each.values[::way][count : count + 10]) for each in fields]
        if count < len(draft.lines) and 2 * sum(jumps) > len(jumps):
            draft.drop((np.arange(len(draft.lines)) < count)[::way], "nothing but zeros")


def _jumps_from_zero(values: Floats) -> bool:
    values = known(values)
    return len(values) > 1 and bool(abs(values[0]) > 5 * np.abs(np.diff(values)).max())


def check_signals(draft: Draft) -> None:
    signals = [each for each in draft.fields if each.is_signal]
    is_log = draft.time is not None or (len(draft.lines) > 100 and not any(each.text for each in draft.fields))
    constant = []
    for field in signals:
        watched = is_log and _is_thermometer(field)
        _report_empty(field, draft)
        if _blank_codes(field, draft, is_thermometer=watched):
            constant.append(field)
        elif watched:
            _blank_frozen(field, draft)
    # Where nothing moves, the rig is merely steady.
    if is_log and len(draft.lines) >= _FEWEST_STUCK and (len(constant) < len(signals) or len(signals) == 1):
        for field in filter(_is_thermometer, constant):
            value = f"{known(field.values)[0]:g} {field.unit}".strip()
            field.warnings.append(f"The sensor in {field.title} is stuck or dead: it reads {value} throughout.")


def _is_thermometer(field: Field) -> bool:
    may_be_one = field.unit in ("", "mV", "uV", "Ω", "kΩ") or compatible(field.unit, "K")
    return may_be_one and not _HELD_ON_PURPOSE.search(words(field.name))


def _report_empty(field: Field, draft: Draft) -> None:
    empty = np.isnan(field.values)
    if empty.all():
        field.warnings.append(f"There are no readings in {field.title}.")
    elif empty.any():
        field.warnings.append(f"There is no reading in {field.title} in {draft.where(empty)}.")


def _blank(field: Field, rows: NDArray[np.bool_], draft: Draft, what: str) -> None:
    if rows.any():
        field.values = np.where(rows, np.nan, field.values)
        field.warnings.append(f"In {field.title}, {what} was left out ({draft.where(rows)}).")


def _blank_codes(field: Field, draft: Draft, *, is_thermometer: bool) -> bool:
    """Returns whether all that is left is one value."""
    low, high = float(np.fmin.reduce(field.values)), float(np.fmax.reduce(field.values))
    as_read = field.values
    if max(-low, high) >= _OVERLOAD:
        _blank(field, np.abs(field.values) >= _OVERLOAD, draft, "an overload")
    for code in (*_CODES, *_THERMOMETER_CODES * is_thermometer):
        if low <= code <= high and (rows := field.values == code).any():  # noqa: SIM102
            if not np.any(np.abs(field.values[~rows] - code) < 0.3 * abs(code)) and low != high:
                _blank(field, rows, draft, f"the error code {code:g}")
    if is_thermometer and low < _POWER_ON <= high:
        _blank(field, _spikes(field.values, _POWER_ON), draft, "a lone 85, which a DS18B20 reads after a reset,")
    return low == high if field.values is as_read else np.fmin.reduce(field.values) == np.fmax.reduce(field.values)


def _spikes(values: Floats, level: float) -> NDArray[np.bool_]:
    at_level: NDArray[np.bool_] = values == level
    if not at_level.any() or len(others := known(values[~at_level])) < _FEWEST_STUCK:
        return np.zeros(len(values), bool)
    leap = max(10.0, 5 * float(np.percentile(np.abs(np.diff(others)), 98)))
    is_far = ~(np.abs(values - level) <= leap)
    at_level &= np.append(True, is_far[:-1]) & np.append(is_far[1:], True)
    return at_level


def _blank_frozen(field: Field, draft: Draft) -> None:
    """A sensor that changed every few rows, then abruptly held one value. One that settles slows down first."""
    same = field.values[1:] == field.values[:-1]
    if b"\x01" * (_FEWEST_FROZEN - 1) not in same.tobytes():
        return
    starts = np.flatnonzero(np.append(True, ~same))
    lengths = np.diff(starts, append=len(field.values))
    frozen = np.zeros(len(field.values), bool)
    for run in np.flatnonzero(lengths >= _FEWEST_FROZEN)[:1000]:
        before = lengths[max(0, run - 30) : run]
        was_lively = len(before) >= 20 and before.max() <= min(_USUAL_REPEATS, lengths[run] / 10)
        # A coarse converter flickers between two or three levels, and rests on one now and then.
        levels = len(set(field.values[starts[run - len(before) : run]]))
        if was_lively and (levels > 6 or lengths[run] > 10 * lengths[:run].max()):
            frozen[starts[run] + 1 : starts[run] + lengths[run]] = True
    _blank(field, frozen, draft, "a stretch in which the sensor is stuck at one value")
