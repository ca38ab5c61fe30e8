"""Users' text, made safe to show."""

import re
from collections.abc import Iterable

_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """Without the control characters that would steer a terminal or break an XML file. Line breaks stay."""
    return _CONTROL.sub("", text.replace("\t", " "))


def one_line(text: str) -> str:
    return " ".join(printable(text).split())


def said_once(texts: Iterable[str]) -> list[str]:
    """What is said of several runs in the same words, each after "Run NAME: ", is said of them together."""
    runs_by_text: dict[str, list[str]] = {}
    for text in dict.fromkeys(texts):
        named = re.fullmatch(r"Run (.+?): (.*)", text, re.DOTALL)
        runs_by_text.setdefault(named[2] if named else text, []).extend([named[1]] if named else [])
    return [
        f"Run{'s' * (len(runs) > 1)} {', '.join(runs)}: {text}" if runs else text for text, runs in runs_by_text.items()
    ]


def clock_time(seconds: float) -> str:
    """A duration as a stopwatch shows it: 4:05, or 1:04:05."""
    minutes, second = divmod(int(max(0.0, seconds)), 60)
    hour, minute = divmod(minutes, 60)
    return f"{hour}:{minute:02}:{second:02}" if hour else f"{minute}:{second:02}"


def rough_duration(seconds: float) -> str:
    """A duration in the unit that one would say it in: 45 s, 12 min, 2.5 h."""
    if seconds < 120:
        return f"{seconds:.3g} s" if seconds < 10 else f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 7200 else f"{seconds / 3600:.3g} h"
