"""Drawing a method's figure."""

from typing import NamedTuple

import numpy as np

from core.results import Figure, Series
from tui.charset import is_ascii
from tui.layout.lines import Line, flowed, line, paragraph, shortened, spread
from tui.plotting.axes import LARGEST, value_axis, vertical_axis, widened
from tui.plotting.canvas import Canvas, ink_of, margin_of, marker_of

# Series differ in shape as well as in colour.
_DASHES = ((0, "───"), (3, "- -"), (1, "..."))
_MOST_MARKERS = 70
_SMALLEST = (20, 5)


class _Look(NamedTuple):
    name: str
    # What stands for it in the legend.
    sign: str
    ink: str
    dash: int


def draw_figure(figure: Figure, width: int, height: int) -> list[Line]:
    """`height` lines at most, with title, labels and legend."""
    series = [_finite(each) for each in figure.series]
    series = [each for each in series if each.x]
    if not series or width < _SMALLEST[0] or height < _SMALLEST[1]:
        return paragraph(f"{figure.title}: {'no room' if series else 'nothing'} to plot.", width, "dim")[:height]
    looks = [_look(each, series) for each in series]
    keys = [
        line((look.sign, look.ink), f" {look.name}") for look in dict.fromkeys(looks) if look.name and len(looks) > 1
    ]
    legend = flowed([line(f"→ {figure.x_label}"), *keys], width)[: max(1, (height - 5) // 3)]
    canvas = _canvas_for(series, width, height - 3 - len(legend))
    for position, label in sorted(figure.marks):
        canvas.rule(position, label)
    # What was measured lies over what was fitted.
    for each, (_, sign, ink, dash) in sorted(zip(series, looks, strict=True), key=lambda pair: pair[0].style != "line"):
        if each.style == "line":
            canvas.polyline(each.x, each.y, ink, dash)
        elif len(each.x) > _MOST_MARKERS:
            canvas.dots(each.x, each.y, ink)
        else:
            canvas.markers(each.x, each.y, sign, ink)
    title = spread(line((figure.title, "bold")), shortened(line(f"↑ {figure.y_label}"), width // 2), width)
    return [title, *canvas.lines(), *legend]


def _canvas_for(series: list[Series], width: int, rows: int) -> Canvas:
    xs, ys = ([value for each in series for value in getattr(each, axis)] for axis in "xy")
    y = vertical_axis(*widened(min(ys), max(ys), 0.01), rows)
    columns = width - margin_of(y)
    return Canvas(value_axis(*widened(min(xs), max(xs), 0.02), columns // 10), y, columns, rows)


def _finite(series: Series) -> Series:
    pairs = np.array(list(zip(series.x, series.y, strict=False)), dtype=float).reshape(-1, 2)
    x, y = pairs[(abs(pairs) < LARGEST).all(axis=1)].T.tolist()
    return Series(series.name, tuple(x), tuple(y), series.style)


def _look(one: Series, series: list[Series]) -> _Look:
    """Series of one name and style look alike. A line that is named after a dense series is its fit, and plain."""
    points, lines = (
        [*dict.fromkeys(each.name for each in series if each.style == style)] for style in ("points", "line")
    )
    if one.style == "points":
        rank, dense = points.index(one.name), len(one.x) > _MOST_MARKERS
        return _Look(one.name, ("." if is_ascii() else "⠢⠔") if dense else marker_of(rank), ink_of(rank), 0)
    fitted = [each.name for each in series if each.style == "points" and len(each.x) > _MOST_MARKERS]
    if len(fitted) > 1 and (name := next((each for each in fitted if one.name.startswith(f"{each} ")), None)):
        return _Look(one.name.removeprefix(f"{name} "), _DASHES[0][1], "", 0)
    rank = lines.index(one.name)
    dash, sign = _DASHES[rank % len(_DASHES)]
    return _Look(one.name, sign, ink_of(points.index(one.name) if one.name in points else len(points) + 2 + rank), dash)
