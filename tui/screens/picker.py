"""A list to choose from, which narrows as one types."""

from collections.abc import Callable, Sequence

from textual import events

from core.text import one_line
from tui.layout.keys import Key
from tui.layout.lines import BLANK, Line, cells, exactly, filled, line, padded, paragraph, spread
from tui.screens.home.choices import Offer, matching
from tui.screens.page import HELP_AND_BACK, Page

_ABOUT_LINES = 4
_HELP = "The arrow keys, PgUp and PgDn move. Type any words to keep only the lines that have them all."


class Cursor:
    """A place in a list, and the part of the list that is shown around it."""

    def __init__(self) -> None:
        self.place, self._top, self._page = 0, 0, 1

    def move(self, key: str, count: int) -> bool:
        moves = {"up": -1, "down": 1, "pageup": -self._page, "pagedown": self._page, "home": -count, "end": count}
        self.place = max(0, min(self.place + moves.get(key, 0), count - 1))
        return key in moves

    def shown(self, rows: Sequence[Line], width: int, height: int) -> list[Line]:
        """The last line says how many are out of sight."""
        self._page = page = max(1, height - (len(rows) > height))
        self.place = max(0, min(self.place, len(rows) - 1))
        self._top = max(0, min(self._top, self.place, len(rows) - page), self.place - page + 1)
        lines = [
            tuple((text, "reverse") for text, _ in exactly(row, width)) if index == self.place else exactly(row, width)
            for index, row in enumerate(rows[self._top : self._top + page], self._top)
        ]
        hidden = (("↑", self._top), ("↓", len(rows) - self._top - page))
        more = "  ".join(f"{arrow} {count} more" for arrow, count in hidden if count > 0)
        return filled([*lines, spread((), line((more, "dim")), width)], width, height)


class Picker(Page):
    """`chosen` gets the key of the line, and decides whether this screen is left."""

    def __init__(
        self, title: str, offers: Sequence[Offer], chosen: Callable[[str], object], header: Sequence[str] = ()
    ) -> None:
        super().__init__(title, _HELP)
        self.offers, self.chosen, self.typed, self.cursor = offers, chosen, "", Cursor()
        self.lead, self.prompt, self._header = "", "Search", header

    def listed(self) -> Sequence[Offer]:
        return matching(self.offers, self.typed)

    def current(self) -> Offer | None:
        listed = self.listed()
        return listed[min(self.cursor.place, len(listed) - 1)] if listed else None

    def keys(self) -> Sequence[Key]:
        return [("↑↓", "Move"), ("Enter", "Choose"), ("a-z", "Search"), *HELP_AND_BACK]

    def press(self, key: str, character: str) -> None:
        if key == "enter" and (offer := self.current()):
            self.chosen(offer.key)
        elif character or key == "backspace" or (key == "escape" and self.typed):
            self.typed = self.typed + character if character else self.typed[:-1] if key == "backspace" else ""
            self.cursor.place = 0
        elif not self.cursor.move(key, len(self.listed())):
            super().press(key, character)

    def on_paste(self, event: events.Paste) -> None:
        self.typed += one_line(event.text[:500])
        self.redraw()

    def draw(self, width: int, height: int) -> list[Line]:
        listed, offer = self.listed(), self.current()
        typed = self.typed[-(width - len(self.prompt) - 4) :]
        top = [*paragraph(self.lead, width, "dim")[:3], line((f"{self.prompt}: ", "dim"), typed, (" ", "reverse"))]
        header, *rows = _aligned([self._header, *(each.cells for each in listed)], width)
        top += [line((header, "bold"))] if self._header else [BLANK]
        room = height - len(top) - _ABOUT_LINES - 1
        nothing = "Nothing matches. Esc clears the search." if self.typed else ""
        body = self.cursor.shown([line(row) for row in rows], width, room) if rows else [line(nothing)]
        return [*top, *body, BLANK, *paragraph(offer.about if offer else "", width)]


def _aligned(rows: Sequence[Sequence[str]], width: int) -> list[str]:
    """One line a row. The widest column gives way."""
    count = max(map(len, rows))
    widths = [min(width, max(cells(row[i]) for row in rows if i < len(row))) for i in range(count)]
    for _ in range(sum(widths) + 2 * count - 1 - width):
        widths[widths.index(max(widths))] -= 1
    return [" " + "  ".join(map(padded, map(one_line, row), widths)) for row in rows]
