"""A figure as a picture for paper. Lines differ in more than colour, as many reports are printed in grey."""

import io
import math
import warnings
from collections.abc import Sequence
from typing import Literal

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas
from matplotlib.ticker import MaxNLocator, ScalarFormatter

from core.report.document import with_sign
from core.results import Figure
from core.text import one_line

# In inches.
WIDE, NARROW = (7.0, 2.7), (3.5, 2.25)
_COLOURS = ("#0b5fa5", "#c8401e", "#1c7c46", "#8a4fa8", "#b07a00", "#0f8b94", "#b5367a", "#555555")
_MARKERS, _DASHES = "os^DvP<X", ("-", "--", "-.", ":")
_STYLE = {
    "font.size": 7.5,
    "axes.linewidth": 0.6,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e2e2e2",
    "grid.linewidth": 0.5,
    **{f"{axis}tick.major.{name}": size for axis in "xy" for name, size in (("size", 2), ("pad", 2), ("width", 0.6))},
    "axes.formatter.limits": (-4, 6),
    "text.parse_math": False,
    "svg.hashsalt": "heatlab",
}
_LEGEND_LINE = 0.135


class _Ticks(ScalarFormatter):
    def __init__(self, decimal_sign: str) -> None:
        super().__init__(useOffset=False)
        self._decimal_sign = decimal_sign

    def __call__(self, x: float, pos: int | None = None) -> str:
        return super().__call__(x, pos).replace(".", self._decimal_sign)


def picture(figure: Figure, size: tuple[float, float], kind: Literal["svg", "png"], decimal_sign: str) -> bytes:
    # A letter that the font lacks is drawn as a box, which says enough.
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        canvas = Canvas(figsize=size)
        axes = canvas.add_subplot()
        names = _draw_series(axes, figure)
        _label(axes, figure, decimal_sign, size[0])
        _draw_marks(axes, figure.marks, size[0])
        legend = _LEGEND_LINE * _draw_legend(canvas, axes, names, size[0], decimal_sign)
        top = 0.34 if figure.marks else 0.22
        _place(canvas, axes, 0.36 + legend, top)
        content = io.BytesIO()
        metadata = dict.fromkeys(("Date", "Creator", "Format", "Type") if kind == "svg" else ("Software",))
        canvas.savefig(content, format=kind, dpi=200, metadata=metadata)
    return content.getvalue()


def _place(canvas: Canvas, axes: Axes, bottom: float, top: float) -> None:
    """Margins in inches, worked out here, since matplotlib's own layout would double the time."""
    width, height = canvas.get_size_inches()
    ticks = axes.yaxis.get_major_formatter().format_ticks(list(axes.get_yticks()))
    left = 0.3 + 0.066 * max(4, *map(len, ticks))
    canvas.subplots_adjust(left / width, bottom / height, 1 - 0.12 / width, 1 - top / height)
    axes.xaxis.set_label_coords((left + width) / 2 / width, (bottom - 0.19) / height, canvas.transFigure)
    axes.yaxis.set_label_coords(0.2 / width, (bottom + height - top) / 2 / height, canvas.transFigure)


def _draw_series(axes: Axes, figure: Figure) -> list[str]:
    """Series of one name, such as the stretches between gaps, share a colour and an entry in the legend."""
    names = list(dict.fromkeys(series.name for series in figure.series))
    dotted = list(dict.fromkeys(series.name for series in figure.series if series.style == "points"))
    lined = list(dict.fromkeys(series.name for series in figure.series if series.style == "line"))
    for series in figure.series:
        colour = _COLOURS[names.index(series.name) % len(_COLOURS)]
        if series.style == "line" and len(series.x) > 1:
            place = lined.index(series.name)
            dashes = _DASHES[(place if len(lined) <= len(_DASHES) and dotted else place // len(_COLOURS)) % 4]
            axes.plot(series.x, series.y, color=colour, linestyle=dashes, linewidth=0.9, label=series.name)
        else:
            marker = _MARKERS[dotted.index(series.name) % len(_MARKERS)] if series.name in dotted else "o"
            size = 3.6 if len(series.x) < 60 else 1.3
            axes.plot(series.x, series.y, marker, color=colour, markersize=size, markeredgewidth=0, label=series.name)
    return [name for name in names if name]


def _label(axes: Axes, figure: Figure, decimal_sign: str, width: float) -> None:
    title = with_sign(one_line(figure.title), decimal_sign)
    size = max(5.5, min(8.0, 8.0 * 14 * (width - 0.6) / max(1, len(title))))
    axes.set_title(title, fontsize=size, fontweight="bold", loc="left", pad=13 if figure.marks else 4, y=1.0)
    axes.set_xlabel(one_line(figure.x_label))
    axes.set_ylabel(one_line(figure.y_label))
    for axis, ticks in ((axes.xaxis, round(1.7 * width)), (axes.yaxis, 5)):
        axis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 5, 10]))
        axis.set_major_formatter(_Ticks(decimal_sign))


def _draw_marks(axes: Axes, marks: Sequence[tuple[float, str]], width: float) -> None:
    """Where labels would collide, that of the longest stretch stays. Every line is drawn."""
    if not marks:
        return
    positions = [position for position, _ in marks]
    axes.vlines(positions, 0, 1, transform=axes.get_xaxis_transform(), colors="#888888", linewidths=0.4, zorder=1)
    low, high = axes.get_xlim()
    letter, lasting = 0.06 * (high - low) / (width - 0.66), sorted(dict(marks).items())
    ends = [*(position for position, _ in lasting[1:]), high]
    taken: list[tuple[float, float]] = []
    for _, position, label in sorted(
        (start - end, start, label) for (start, label), end in zip(lasting, ends, strict=True)
    ):
        text = one_line(label)[:24]
        reach = letter * (len(text) + 0.6) / 2
        if all(abs(position - other) > reach + its_reach for other, its_reach in taken):
            axes.text(position, 1.01, text, transform=axes.get_xaxis_transform(), ha="center", va="bottom", size=6.5)
            taken.append((position, reach))


def _draw_legend(canvas: Canvas, axes: Axes, names: list[str], width: float, decimal_sign: str) -> int:
    """Below the plot, where it hides no point. Returns its number of lines."""
    if len(names) < 2:
        return 0
    names = names[:24]
    handles = {str(line.get_label()): line for line in reversed(axes.lines)}
    labels = [with_sign(one_line(name), decimal_sign)[:40] for name in names]
    across = max(1, min(len(names), int(width / (0.3 + 0.052 * max(map(len, labels))))))
    legend = canvas.legend(
        [handles[name] for name in names],
        labels,
        loc="lower center",
        ncols=across,
        frameon=False,
        fontsize=7,
        borderaxespad=0,
        borderpad=0.1,
        labelspacing=0.25,
        columnspacing=0.8,
        handlelength=1.5,
        handletextpad=0.4,
    )
    for sample in legend.get_lines():
        sample.set_markersize(4)
    return math.ceil(len(names) / across)
