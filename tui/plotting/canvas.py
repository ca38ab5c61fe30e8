"""A plot's area, in braille dots: two across and four down in each cell."""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from core.arrays import Floats
from tui.charset import is_ascii, shown
from tui.layout.lines import Line, Run, cells
from tui.plotting.axes import Axis
from tui.plotting.frame import Ticks, draw_frame

Ints = NDArray[np.intp]
# Of the terminal's own 16, those that show on a dark and a light background alike. Neighbours differ in blue or in
# brightness, as a colour-blind reader confuses red, yellow and green.
INKS = ("red", "cyan", "yellow", "bright_blue", "green", "magenta", "", "dim")
_MARKERS = {False: "●×▲+■◆○▼", True: "ox^+#*@v"}
_BITS = np.array([[1, 8], [2, 16], [4, 32], [64, 128]], dtype=np.uint8)
_SPACE = ord(" ")


def ink_of(index: int) -> str:
    return INKS[index % len(INKS)]


def marker_of(index: int) -> str:
    markers = _MARKERS[is_ascii()]
    return markers[index % len(markers)]


@cache
def _glyphs(seven_bit: bool) -> NDArray[np.uint32]:
    """The character for each pattern of dots."""
    codes = (ord(_stand_in(pattern)) if seven_bit else 0x2800 + pattern for pattern in range(1, 256))
    return np.array([_SPACE, *codes], dtype="<u4")


def _stand_in(pattern: int) -> str:
    left, right = ([row for row in range(4) if pattern & int(_BITS[row, side])] for side in (0, 1))
    rows = sorted({*left, *right})
    if rows[-1] - rows[0] <= 1:
        return "'--..__"[rows[0] + rows[-1]]
    if len(rows) <= rows[-1] - rows[0]:  # two traces in one cell
        return "=" if left and right else ":"
    rise = (left[0] + left[-1] - right[0] - right[-1]) / 2 if left and right else 0
    return "/" if rise >= 1 else "\\" if rise <= -1 else "#" if len(left) + len(right) > 5 else "|"


def margin_of(y: Axis) -> int:
    """The columns that the vertical axis takes."""
    return max(len(label) for _, label in y.ticks) + 1


class Canvas:
    """`columns` by `rows` cells, besides the axes. Whatever lies outside them is left out."""

    def __init__(self, x: Axis, y: Axis, columns: int, rows: int) -> None:
        self.x, self.y, self.columns, self.rows = x, y, columns, rows
        self._dots = np.zeros((rows * 4, columns * 2), dtype=np.uint8)
        self._inked = np.zeros((rows, columns), dtype=np.uint8)
        self._inks = {"": 0}
        # By row and column: characters over the dots, and characters that show only where there are none.
        self._over: dict[tuple[int, int], Run] = {}
        self._under: dict[tuple[int, int], Run] = {}

    def across(self, x: ArrayLike) -> Floats:
        offsets: Floats = np.asarray(x, dtype=float) - self.x.low
        return offsets * (self.columns * 2 / (self.x.high - self.x.low))

    def down(self, y: ArrayLike) -> Floats:
        offsets: Floats = self.y.high - np.asarray(y, dtype=float)
        return offsets * (self.rows * 4 / (self.y.high - self.y.low))

    def column_of(self, x: float) -> int:
        return min(max(int(self.across(x) // 2), 0), self.columns - 1)

    def row_of(self, y: float) -> int:
        return min(max(int(self.down(y) // 4), 0), self.rows - 1)

    def dots(self, x: ArrayLike, y: ArrayLike, ink: str) -> None:
        self._set(*self._inside(self.across(x), self.down(y)), ink)

    def markers(self, x: ArrayLike, y: ArrayLike, marker: str, ink: str) -> None:
        across, down = self._inside(self.across(x), self.down(y))
        self._over |= dict.fromkeys(zip((down // 4).tolist(), (across // 2).tolist(), strict=True), (marker, ink))

    def polyline(self, x: ArrayLike, y: ArrayLike, ink: str, dash: int = 0) -> None:
        """With a `dash`, so many dots are drawn and so many left out."""
        across, down = self.across(x), self.down(y)
        along = np.concatenate([[0], np.cumsum(np.maximum(abs(np.diff(across)), abs(np.diff(down))))])
        places = np.linspace(0, along[-1], int(min(along[-1], 1e5)) + 2)
        places = places[places // dash % 2 == 0] if dash else np.concatenate([places, along])
        self._set(*self._inside(np.interp(places, along, across), np.interp(places, along, down)), ink)

    def strokes(self, tops: Ints, bottoms: Ints, inks: list[str]) -> None:
        """For each ink and each column of dots, a stroke from one row of dots down to another; none if they cross."""
        rows = np.arange(self.rows * 4)[:, None]
        for top, bottom, ink in reversed(list(zip(tops, bottoms, inks, strict=True))):
            covered = (rows >= top) & (rows <= bottom)
            down, across = np.nonzero(covered)
            self._set(across, down, ink)

    def rule(self, x: float, label: str, character: str = "┊", ink: str = "dim") -> None:
        """A vertical line behind the data, with as much of its label as there is room for."""
        if self.x.low <= x <= self.x.high:
            column = self.column_of(x)
            self.shade(column, column, ":" if is_ascii() else character, ink)
            label = "".join(each for each in shown(label).replace("\n", " ") if cells(each) == 1)
            for place in range(column + 1, self.columns):
                self._under.pop((0, place), None)
            before = range(column - len(label), column)
            cramped = column + len(label) >= self.columns and not any((0, at) in self._under for at in before)
            start = before.start if cramped and before.start >= 0 else column + 1
            for place, letter in enumerate(label[: self.columns - start], start):
                self._under[0, place] = (letter, ink)

    def shade(self, first: int, last: int, character: str, ink: str) -> None:
        for column in range(first, last + 1):
            self._under |= {(row, column): (character, ink) for row in range(self.rows)}

    def lines(self) -> list[Line]:
        """Its rows with the vertical axis, then two lines for the horizontal one."""
        patterns = (self._dots.reshape(self.rows, 4, self.columns, 2) * _BITS[None, :, None, :]).sum(axis=(1, 3))
        codes, inked = _glyphs(is_ascii())[patterns], self._inked.copy()
        beneath = {place: run for place, run in self._under.items() if not patterns[place]}
        for place, (character, ink) in (beneath | self._over).items():
            codes[place], inked[place] = ord(character), self._ink(ink)
        sides, below = draw_frame(self.columns, self.rows, self._x_ticks(), self._y_ticks())
        body = [((shown(side), ""), *self._runs(codes[row], inked[row])) for row, side in enumerate(sides)]
        return [*body, *(((shown(each), ""),) for each in below)]

    def _x_ticks(self) -> Ticks:
        return tuple((self.column_of(value), label) for value, label in self.x.ticks)

    def _y_ticks(self) -> Ticks:
        by_cell = {self.rows - 1 - self.row_of(value): label for value, label in self.y.ticks}
        return tuple((cell, label.rjust(margin_of(self.y) - 1)) for cell, label in by_cell.items())

    def _runs(self, codes: NDArray[np.uint32], inked: NDArray[np.uint8]) -> list[Run]:
        """A space joins the run before it, which saves the terminal a change of colour."""
        text, names = codes.tobytes().decode("utf-32-le"), list(self._inks)
        marked = np.flatnonzero(codes != _SPACE)
        if not len(marked):
            return [(text, "")]
        inks = inked[marked]
        changes = np.flatnonzero(inks[1:] != inks[:-1]) + 1
        starts, used = [0, *marked[changes].tolist(), self.columns], [inks[0], *inks[changes].tolist()]
        return [(text[starts[index] : starts[index + 1]], names[ink]) for index, ink in enumerate(used)]

    def _ink(self, ink: str) -> int:
        return self._inks.setdefault(ink, len(self._inks))

    def _inside(self, across: Floats, down: Floats) -> tuple[Ints, Ints]:
        inside = (across >= 0) & (across < self.columns * 2) & (down >= 0) & (down < self.rows * 4)
        return across[inside].astype(np.intp), down[inside].astype(np.intp)

    def _set(self, across: Ints, down: Ints, ink: str) -> None:
        self._dots[down, across] = 1
        self._inked[down // 4, across // 2] = self._ink(ink)
