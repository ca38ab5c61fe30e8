"""Shortening several names so that they can still be told apart."""

import re
from collections.abc import Iterator, Sequence
from itertools import takewhile

from tui.charset import is_ascii, shown
from tui.layout.lines import cells, cut


def told_apart(names: Sequence[str], width: int) -> list[str]:
    """Loggers call their columns "Temperature 1", "Temperature 2": it is the middle that can go."""
    tries = _shortenings([shown(name) for name in names], width)
    return next(each for each in tries if len(set(each)) == len(each))


def _shortenings(names: list[str], width: int) -> Iterator[list[str]]:
    yield [cut(name, width) for name in names]
    long = [name for name in names if cells(name) > width]
    # What all have in common at either end goes, but never a part of a number, nor of the last word.
    start = len(_shared_start(long).rstrip("0123456789"))
    end = len(re.sub(r"\w*$", "", _shared_start([name[::-1] for name in long])))
    telling = {name: name[start : len(name) - end] for name in long}
    room = max(1, width - 2)
    for part in (slice(room), slice(-room, None)):
        yield [_elided(name, telling[name][part], width) if name in long else name for name in names]
    yield [cut(name, max(0, width - len(f"#{place}"))) + f"#{place}" for place, name in enumerate(names, 1)]


def _elided(name: str, tail: str, width: int) -> str:
    """As much of the name's beginning as leaves room for `tail`."""
    head = name[: max(0, width - cells(tail) - 1)]
    while head and cells(head + tail) >= width:
        head = head[:-1]
    return cut(head + ("~" if is_ascii() else "…") + tail, width)


def _shared_start(names: list[str]) -> str:
    return "".join(letters[0] for letters in takewhile(lambda each: len(set(each)) == 1, zip(*names, strict=False)))
