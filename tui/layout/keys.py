"""The keys that apply now, as they are shown at the foot of a screen."""

from collections.abc import Sequence

from tui.charset import is_ascii, shown
from tui.layout.lines import Line, flowed, line

# What to press, and what it does.
Key = tuple[str, str]
# Their usual stand-ins would read as other keys: ^v as Ctrl+V.
_ARROWS = {"↑↓": "Up/Dn", "←→": "Left/Right"}


def key_lines(keys: Sequence[Key], width: int, most: int = 1, always: Sequence[Key] = ()) -> list[Line]:
    """The last of `keys` give way where there are more than `most` lines. Those `always` shown come after them."""
    items, fixed = list(map(_key, keys)), list(map(_key, always))
    while len(lines := flowed(items + fixed, width)) > most and items:
        items.pop()
    return lines


def key_name(name: str) -> str:
    for arrows, words in _ARROWS.items() if is_ascii() else ():
        name = name.replace(arrows, words)
    return shown(name)


def _key(key: Key) -> Line:
    """Enter is the way on, and stands out."""
    name, action = key
    return line((key_name(name), "bold reverse" if name == "Enter" else "bold bright_blue"), action and f" {action}")
