"""Inks as escape sequences. Only the terminal's own 16 colours are used, so its user's choice of background holds.

Yellow, cyan and green are pale on white, so they are for traces and never for a sentence.
"""

from functools import cache

from tui.layout.lines import Line

_COLOURS = ("black", "red", "green", "yellow", "blue", "magenta", "cyan", "white")
_EFFECTS = {"bold": 1, "dim": 2, "underline": 4, "reverse": 7}
_CODES = _EFFECTS | {
    prefix + name: base + index for prefix, base in (("", 30), ("bright_", 90)) for index, name in enumerate(_COLOURS)
}


def colourless(ink: str) -> str:
    return " ".join(word for word in ink.split() if word in _EFFECTS)


@cache
def change_to(ink: str, colour: bool = True) -> str:
    words = (ink if colour else colourless(ink)).split()
    return f"\x1b[{';'.join(['0', *(str(_CODES[word]) for word in words)])}m"


def painted(runs: Line) -> str:
    return "".join(change_to(ink) + text + change_to("") if ink else text for text, ink in runs)
