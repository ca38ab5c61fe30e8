"""Saving paper: narrow tables go side by side. Widths are rough, in letters."""

from collections.abc import Iterable, Iterator
from itertools import groupby, zip_longest

from core.report.document import Abreast, Block, Grid

_PAGE = 120
_GAP = 3
# A title wraps, but not into a thread.
_NARROWEST = 19


def folded(grid: Grid, short: int = 10) -> Grid:
    """A table of more than `short` rows, in stretches beside each other."""
    abreast = min(_PAGE // (_width(grid) + 1), -(-len(grid.rows) // short), 4)
    if abreast < 2:
        return grid
    height, blank = -(-len(grid.rows) // abreast), ("",) * len(grid.header)
    stretches = [grid.rows[first : first + height] for first in range(0, len(grid.rows), height)]
    rows = tuple(sum(parts, ()) for parts in zip_longest(*stretches, fillvalue=blank))
    folds = tuple(len(blank) * place for place in range(1, len(stretches)))
    return Grid(grid.title, grid.header * len(stretches), rows, folds=folds)


def packed(blocks: Iterable[Block]) -> Iterator[Block]:
    """Short tables that follow each other share a row, as many as fit."""
    for is_small, run in groupby(blocks, lambda each: isinstance(each, Grid) and len(each.rows) < 14):
        same = list(run)
        yield from _in_rows([each for each in same if isinstance(each, Grid)]) if is_small else same


def _in_rows(grids: list[Grid]) -> Iterator[Block]:
    while grids:
        widths = [max(_NARROWEST, _width(each)) + _GAP for each in grids]
        count = max(1, sum(sum(widths[: last + 1]) <= _PAGE + _GAP for last in range(len(grids))))
        whole = max(sum(widths[:count]), 0.8 * _PAGE)
        yield Abreast(tuple(grids[:count]), tuple(each / whole for each in widths[:count])) if count > 1 else grids[0]
        grids = grids[count:]


def _width(grid: Grid) -> int:
    """A heading or the title may take two lines."""
    columns = zip(grid.header, *grid.rows, strict=True)
    own = sum(2 + max(len(title) // 2, *map(len, [*cells, *title.split(" "), ""])) for title, *cells in columns)
    return max(own, len(grid.title) * 3 // 5)
