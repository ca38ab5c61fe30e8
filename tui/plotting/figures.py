"""Drawing a method's figure."""

from collections.abc import Iterator

import numpy as np

from core.results import Figure, Series
from tui.charset import is_ascii
from tui.layout.lines import Line, flowed, line, paragraph, shortened, spread
from tui.plotting.axes import LARGEST, value_axis, widened
from tui.plotting.canvas import Canvas, margin_of

# Series differ in shape as well as in colour.
_MARKERS = {False: "●×▲+■◆○▼", True: "ox^+#*@v"}
_DASHES = ((0, "───"), (3, "- -"), (1, "..."))
_INKS = ("bright_blue", "red", "green", "magenta", "cyan", "yellow", "bright_red", "")
_MOST_MARKERS = 70
SMALLEST = (20, 5)


def draw_figure(figure: Figure, width: int, height: int) -> list[Line]:
    """`height` lines at most, with title, labels and legend."""
    series = [_finite(each) for each in figure.series]
    series = [each for each in series if each.x]
    if not series or width < SMALLEST[0] or height < SMALLEST[1]:
        return paragraph(f"{figure.title}: {'no room' if series else 'nothing'} to plot.", width, "dim")[:height]
    looks = list(_looks(series))
    named = dict.fromkeys((each.name, *look) for each, look in zip(series, looks, strict=True) if each.name)
    keys = [line((sign, ink), f" {name}") for name, sign, ink, _ in named] if len(series) > 1 else []
    legend = flowed([*keys, line((f"→ {figure.x_label}", "dim"))], width)[: max(1, (height - 5) // 3)]
    canvas = _canvas_for(series, width, height - 3 - len(legend))
    for position, label in sorted(figure.marks):
        canvas.rule(position, label)
    for each, (sign, ink, dash) in zip(series, looks, strict=True):
        if each.style == "line":
            canvas.polyline(each.x, each.y, ink, dash)
        elif len(each.x) > _MOST_MARKERS:
            canvas.dots(each.x, each.y, ink)
        else:
            canvas.markers(each.x, each.y, sign, ink)
    title = spread(line((figure.title, "bold")), shortened(line((f"↑ {figure.y_label}", "dim")), width // 2), width)
    return [title, *canvas.lines(), *legend]


def marker_of(index: int) -> str:
    markers = _MARKERS[is_ascii()]
    return markers[index % len(markers)]


def _canvas_for(series: list[Series], width: int, rows: int) -> Canvas:
    xs, ys = ([value for each in series for value in getattr(each, axis)] for axis in "xy")
    y = value_axis(*widened(min(ys), max(ys), 0.04), min(7, (rows + 1) // 2))
    columns = width - margin_of(y)
    return Canvas(value_axis(*widened(min(xs), max(xs), 0.02), columns // 10), y, columns, rows)


def _finite(series: Series) -> Series:
    pairs = np.array(list(zip(series.x, series.y, strict=False)), dtype=float).reshape(-1, 2)
    x, y = pairs[(abs(pairs) < LARGEST).all(axis=1)].T.tolist()
    return Series(series.name, tuple(x), tuple(y), series.style)


def _looks(series: list[Series]) -> Iterator[tuple[str, str, int]]:
    """Each one's sign in the legend, ink and dash. Series of one name and style look alike."""
    names = list(dict.fromkeys(each.name for each in series))
    for each in series:
        rank = list(dict.fromkeys(other.name for other in series if other.style == each.style)).index(each.name)
        ink = _INKS[names.index(each.name) % len(_INKS)]
        if each.style == "line":
            dash, sign = _DASHES[rank % len(_DASHES)]
            yield sign, ink, dash
        elif len(each.x) > _MOST_MARKERS:
            yield "." if is_ascii() else "⠢⠔", ink, 0
        else:
            yield marker_of(rank), ink, 0
