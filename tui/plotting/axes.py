"""An axis: its limits, and ticks at round values."""

import math
from typing import NamedTuple

from core.text import clock_time

_TIME_STEPS = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200, 86400)
_DAY = 86400
# Keeps the difference of any two values finite.
LARGEST = 1e300


class Axis(NamedTuple):
    low: float
    high: float
    ticks: tuple[tuple[float, str], ...]


def round_step(least: float) -> float:
    """The first of 1, 2, 5, 10... that is no smaller."""
    decade = 10.0 ** math.floor(math.log10(least))
    return next(factor * decade for factor in (1, 2, 5, 10) if factor * decade >= least * (1 - 1e-9))


def time_step(least: float) -> float:
    if least < 1:
        return round_step(least)
    return next((step for step in _TIME_STEPS if step >= least), None) or _DAY * round_step(least / _DAY)


def widened(low: float, high: float, margin: float, least_span: float = 0.0) -> tuple[float, float]:
    """With room on both sides, and never of no width."""
    low, high = max(min(low, LARGEST), -LARGEST), max(min(high, LARGEST), -LARGEST)
    middle = (low + high) / 2
    span = max(high - low, least_span)
    if span <= max(abs(middle) * 1e-9, 1 / LARGEST):
        span = max(abs(middle) * 0.02, 1 / LARGEST) if middle else 2.0
    return middle - span * (0.5 + margin), middle + span * (0.5 + margin)


def value_axis(low: float, high: float, most_ticks: int) -> Axis:
    step = round_step((high - low) / max(2, most_ticks))
    while len(_multiples(step, low, high)) < 2:
        step = round_step(step / 2.6)
    return _labelled(low, high, step)


def vertical_axis(low: float, high: float, rows: int) -> Axis:
    """The tightest around these limits whose ticks lie in the middle of evenly spaced rows, as their labels do."""
    decade = math.floor(math.log10((high - low) / rows))
    factors = (1, 2, 3, 4, 5) if rows < 8 else (1, 2, 5)  # a low plot has no row to spare
    steps = (factor * 10.0**power for power in range(decade, decade + 3) for factor in factors)
    spacings = range(1 if rows < 6 else 2 if rows < 20 else 3, 6)
    for per_row, spacing, step in sorted((step / spacing, spacing, step) for step in steps for spacing in spacings):
        first, last = math.floor(low / per_row + 0.5), math.floor(high / per_row + 0.5)
        spare = rows - (last - first + 1)
        first -= spare // 2
        if spare >= 0 and sum(row % spacing == 0 for row in range(first, first + rows)) >= 2:
            return _labelled((first - 0.5) * per_row, (first + rows - 0.5) * per_row, step)
    return value_axis(low, high, 2)


class SteadyAxis:
    """A vertical axis that keeps its limits while the values suit them, so that a live plot is seldom drawn afresh."""

    def __init__(self) -> None:
        self._axis, self._rows, self._span = Axis(0.0, 0.0, ()), 0, 0.0

    def around(self, low: float, high: float, rows: int, least_span: float = 0.0) -> Axis:
        bottom, top = widened(low, high, 0.03, least_span)
        if not (
            rows == self._rows and self._axis.low < low and high < self._axis.high and top - bottom > 0.7 * self._span
        ):
            self._axis, self._rows, self._span = vertical_axis(bottom, top, rows), rows, top - bottom
        return self._axis


def _labelled(low: float, high: float, step: float) -> Axis:
    values = _multiples(step, low, high)
    largest, decade = max(abs(low), abs(high)), math.floor(math.log10(step) + 1e-9)
    if largest >= 1e7 or largest < 1e-3:
        digits = max(0, math.floor(math.log10(largest)) - decade)
        labels = [f"{value:.{digits}e}".replace("e-0", "e-").replace("e+0", "e") if value else "0" for value in values]
    else:
        labels = [f"{value:.{max(0, -decade)}f}" for value in values]
    return Axis(low, high, tuple(zip(values, labels, strict=True)))


def time_axis(start: float, end: float, columns: int) -> Axis:
    """Labelled as the console's clock is, as closely as the labels allow."""
    step = time_step((end - start) / columns * 7)
    step = time_step((end - start) / columns * max(7, len(_time_label(end // step * step, step)) + 3))
    return Axis(start, end, tuple((time, _time_label(time, step)) for time in _multiples(step, max(0, start), end)))


def _time_label(time: float, step: float) -> str:
    if step < 1:
        places = -math.floor(math.log10(step) + 1e-9)
        time = round(time, places)
        return clock_time(time) + f"{time % 1:.{places}f}"[1:]
    if step < 3600:
        return clock_time(time)
    return f"{time / _DAY:g} d" if step >= _DAY else f"{time / 3600:g} h"


def _multiples(step: float, low: float, high: float) -> list[float]:
    return [index * step for index in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]
