"""A widget that changes every second, and sends the terminal only the cells that differ.

Textual would send each changed line from the widget's left edge, and lay the screen out to do so.
"""

import asyncio
import time
from collections.abc import Iterator

from textual.geometry import Region
from textual.strip import Strip

from tui.app import HeatlabApp
from tui.layout.inks import change_to
from tui.layout.lines import Line, cells, filled
from tui.widgets.pane import Pane, strip_of

# Sending this many unchanged cells again costs no more than moving the cursor over them.
_WORTH_A_JUMP = 4
_LONGEST_REST = 0.015


class Board(Pane):
    """It must fill its screen."""

    _due = False
    _rested_at = 0.0

    def redraw(self) -> None:
        """A burst of keys is drawn once: after each drawing comes a rest of twice its length."""
        if not self._due:
            self._due = True
            asyncio.get_running_loop().call_later(max(0.0, self._rested_at - time.monotonic()), self._draw_now)

    def _draw_now(self) -> None:
        self._due, began = False, time.monotonic()
        try:
            if self.is_attached and self.app.is_running:
                self._send_changes()
        except Exception as error:
            self.app._handle_exception(error)
        self._rested_at = time.monotonic() + min(2 * (time.monotonic() - began), _LONGEST_REST)

    def _send_changes(self) -> None:
        app, size, before = self.app, self.size, self._lines
        if self._drawn_at != size or not self.screen.is_active or app.is_headless or not isinstance(app, HeatlabApp):
            super().redraw()
            return
        self._lines = filled(self.draw(*size), *size)
        if sequences := changes(before, self._lines, colour=not app.no_color):
            app.write_directly(sequences)

    def render_lines(self, crop: Region) -> list[Strip]:
        """Past Textual's cache, which knows nothing of what `redraw` has sent."""
        lines = self.lines()[crop.y : crop.bottom]
        return [strip_of(each, colour=not self.app.no_color).crop(crop.x, crop.right) for each in lines]


def changes(before: list[Line], after: list[Line], *, colour: bool) -> str:
    """The escape sequences that turn one screen into the other."""
    sequences, pen = [], ""
    for row, (old, new) in enumerate(zip(before, after, strict=True), 1):
        if old == new:
            continue
        for column, runs in _changed_stretches(old, new):
            sequences.append(f"\x1b[{row};{column + 1}H")
            for text, ink in runs:
                if ink != pen and not (text == " " and _is_clear(ink) and _is_clear(pen)):
                    sequences.append(change_to(pen := ink, colour))
                sequences.append(text)
    return "".join(sequences) + (change_to("") if pen else "")


def _changed_stretches(old: Line, new: Line) -> Iterator[tuple[int, Line]]:
    same = next((index for index, (a, b) in enumerate(zip(old, new, strict=False)) if a != b), 0)
    offset = sum(cells(text) for text, _ in old[:same])
    old, new = old[same:], new[same:]
    while old and new and old[-1] == new[-1]:
        old, new = old[:-1], new[:-1]
    if any(cells(text) != len(text) for text, _ in old + new):  # letters that are not one cell wide
        yield offset, new
        return
    was, now = ([(character, ink) for text, ink in each for character in text] for each in (old, new))
    changed = [
        index
        for index, (a, b) in enumerate(zip(was, now, strict=True))
        if a != b and not (a[0] == b[0] == " " and _is_clear(a[1]) and _is_clear(b[1]))
    ]
    start = 0
    for index, column in enumerate(changed):
        if index + 1 == len(changed) or changed[index + 1] - column > _WORTH_A_JUMP:
            yield offset + changed[start], tuple(now[changed[start] : column + 1])
            start = index + 1


def _is_clear(ink: str) -> bool:
    """Whether a space in this ink looks like any other."""
    return "reverse" not in ink and "underline" not in ink
