"""Assigning a table's columns to a method, in the method's order."""

from collections.abc import Callable, Sequence

import numpy as np

from core.methods.frame.binding import bind
from core.methods.frame.spec import Method
from core.table import Column, Table
from tui.layout.keys import Key
from tui.screens.home.choices import Offer, matching
from tui.screens.page import HELP_AND_BACK
from tui.screens.picker import Picker


def wanted_columns(method: Method) -> str:
    if method.series:
        return f"It takes {method.series.help}."
    joined = "".join(f"{' or ' if each.alternative else ', then '}{each.name}" for each in method.signals)
    return f"It takes {joined.removeprefix(', then ')}."


class ColumnPicker(Picker):
    def __init__(self, method: Method, table: Table, assigned: Callable[[Sequence[str]], object]) -> None:
        super().__init__("Which columns?", (), self._finish, ("order", "column", "unit", "readings"))
        self._method, self._table, self._assigned = method, table, assigned
        self._marked: list[str] = []
        self.lead = f"{wanted_columns(method)} Mark them in that order."
        self.help_text = "Space marks a column as the next one, or unmarks it. With none marked, Enter takes this one."
        names = [each.name for each in table.columns]
        self.offers = [
            _offer(each, each.name if names.count(each.name) == 1 and not each.name.isdigit() else str(each.number))
            for each in sorted(table.columns, key=lambda each: not each.is_signal)
        ]

    def keys(self) -> Sequence[Key]:
        return [("↑↓", "Move"), ("Space", "Mark"), ("Enter", "Done"), ("a-z", "Search"), *HELP_AND_BACK]

    def listed(self) -> list[Offer]:
        order = {key: str(place) for place, key in enumerate(self._marked, 1)}
        found = matching(self.offers, self.typed)
        return [Offer(each.key, (order.get(each.key, ""), *each.cells), each.about) for each in found]

    def press(self, key: str, character: str) -> None:
        if character != " ":
            super().press(key, character)
        elif (offer := self.current()) and offer.key in self._marked:
            self._marked.remove(offer.key)
        elif offer:
            self._marked.append(offer.key)
            self.cursor.move("down", len(self.listed()))

    def _finish(self, key: str) -> None:
        bind(self._method, self._table, self._marked or [key])
        self._assigned(self._marked or [key])
        self.app.pop_screen()


def _offer(column: Column, reference: str) -> Offer:
    values = column.values[np.isfinite(column.values)]
    extent = f"{values.min():g} to {values.max():g}" if len(values) else ""
    about = " ".join([*column.warnings, column.problem.cause if column.problem else ""])
    return Offer(reference, (column.name, column.unit, extent), about.strip())
