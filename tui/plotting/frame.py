"""The one module that knows plotext. It gets no data, as a NaN or a point far outside the limits hangs it."""

from functools import lru_cache

Ticks = tuple[tuple[int, str], ...]


@lru_cache(maxsize=16)
def draw_frame(columns: int, rows: int, x_ticks: Ticks, y_ticks: Ticks) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """What stands left of each row of a canvas, and the two lines beneath. Ticks are cells from the lower left."""
    import plotext  # a console's first screen has no plot yet

    margin = max(len(label) for _, label in y_ticks) + 1
    plotext.clear_figure()
    plotext.limit_size(False, False)
    plotext.plot_size(margin + columns, rows + 2)
    plotext.xaxes(True, False)
    plotext.yaxes(True, False)
    plotext.xlim(0, columns - 1)
    plotext.ylim(0, rows - 1)
    plotext.xticks(*map(list, zip(*(x_ticks or ((0, " "),)), strict=True)))
    plotext.yticks([cell for cell, _ in y_ticks], [label.rjust(margin - 1) for _, label in y_ticks])
    plotext.scatter([0], [0], marker=" ")  # an axis that no series uses gets no ticks
    plotext.active().monitor.build_plot()
    # The cells themselves: `build` would colour each one, at several times the cost.
    lines = ["".join(row) for row in reversed(plotext.active().monitor.matrix.marker)]
    return tuple(each[:margin] for each in lines[:rows]), tuple(lines[rows:])
