"""Values with their intervals, one a line, against a common axis."""

from collections.abc import Sequence
from typing import NamedTuple

from tui.layout.lines import Line, cells, line, padded
from tui.plotting.axes import value_axis, widened

_LONGEST_NAME = 24


class Interval(NamedTuple):
    name: str
    value: float
    low: float
    high: float
    marker: str = "●"
    ink: str = ""


def draw_intervals(intervals: Sequence[Interval], middle: float, width: int) -> list[Line]:
    """An interval that would dwarf the others runs off the edge. `middle` is a guide line."""
    left = min(_LONGEST_NAME, width // 3, max(cells(each.name) for each in intervals))
    room = width - left - 2
    spans = sorted(each.high - each.low for each in intervals)
    reach = 1.5 * spans[len(spans) // 2]
    low, high = widened(
        min(max(each.low, each.value - reach) for each in intervals),
        max(min(each.high, each.value + reach) for each in intervals),
        0.03,
    )

    def column(value: float) -> int:
        return max(0, min(room - 1, int((value - low) / (high - low) * room)))

    lines = []
    for each in intervals:
        row = [" "] * room
        row[column(middle)] = "│"
        first, last = column(each.low), column(each.high)
        row[first : last + 1] = "─" * (last - first + 1)
        row[first], row[last] = "<" if each.low < low else "├", ">" if each.high > high else "┤"
        row[column(each.value)] = each.marker
        lines.append(line(padded(each.name, left), " ", ("".join(row), each.ink)))
    rule, labels = ["─"] * room, ""
    for value, label in value_axis(low, high, room // 9).ticks:
        rule[column(value)] = "┬"
        labels = f"{labels} ".ljust(left + 1 + column(value) - len(label) // 2) + label
    return [*lines, line(" " * (left + 1), "".join(rule)), line(labels[:width])]
