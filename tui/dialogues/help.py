"""A page of help: the keys, then some words."""

from collections.abc import Sequence

from tui.dialogues.base import Dialogue
from tui.layout.keys import Key, key_name
from tui.layout.lines import Line, cells, filled, padded, paragraph, stacked

_TWO_COLUMNS = 70


class Help(Dialogue):
    def __init__(self, keys: Sequence[Key], text: str = "", urgent: str = "") -> None:
        super().__init__("Help")
        self._keys, self._text, self._urgent = keys, text, urgent

    def body(self, width: int) -> list[Line]:
        return stacked(
            [paragraph(self._urgent, width, "bold red"), self._key_table(width), paragraph(self._text, width)]
        )

    def _key_table(self, width: int) -> list[Line]:
        if width < _TWO_COLUMNS or len(self._keys) < 10:
            return _column(self._keys, width)
        half, room = (len(self._keys) + 1) // 2, width // 2
        left, right = _column(self._keys[:half], room - 2), _column(self._keys[half:], room)
        rows = max(len(left), len(right))
        return [(*a, *b) for a, b in zip(filled(left, room, rows), filled(right, room, rows), strict=True)]

    def keys(self) -> Sequence[Key]:
        return [("Esc", "Close")]

    def press(self, key: str, character: str) -> None:
        super().press("escape" if key in ("enter", "f1") or character in ("?", "q") else key, character)


def _column(keys: Sequence[Key], width: int) -> list[Line]:
    widest = max((cells(key_name(key)) for key, _ in keys), default=0)
    leads = ((padded(key_name(key), widest + 1), "bold bright_blue") for key, _ in keys)
    return [each for lead, (_, action) in zip(leads, keys, strict=True) for each in paragraph(action, width, lead=lead)]
