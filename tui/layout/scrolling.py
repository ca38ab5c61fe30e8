"""Showing part of a text that is longer than its room."""

from collections.abc import Sequence

from tui.layout.lines import Line, line, spread


class Scroll:
    def __init__(self) -> None:
        self.top = 0
        self._page, self._last = 1, 0

    def visible(self, lines: Sequence[Line], width: int, height: int) -> list[Line]:
        """The last line says which way there is more."""
        self._page = max(1, height - 1)
        self._last = len(lines) - self._page if len(lines) > height else 0
        self.top = min(self.top, self._last)
        if not self._last:
            return list(lines)
        ways = ["↑ PgUp"] * (self.top > 0) + ["↓ PgDn for more"] * (self.top < self._last)
        sign = spread((), line((f" {'  '.join(ways)} ", "reverse")), width)
        return [*lines[self.top : self.top + self._page], sign]

    def press(self, key: str) -> bool:
        """Whether the key was one that scrolls, and there was anything to scroll."""
        page = max(1, self._page - 1)
        moves = {"up": -1, "down": 1, "pageup": -page, "pagedown": page, "home": -self._last, "end": self._last}
        if key not in moves or not self._last:
            return False
        self.top = min(max(self.top + moves[key], 0), self._last)
        return True
