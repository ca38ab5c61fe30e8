"""Users' text, made safe to show."""

import re

_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """Without the control characters that would steer a terminal or break an XML file. Line breaks stay."""
    return _CONTROL.sub("", text.replace("\t", " "))


def one_line(text: str) -> str:
    return " ".join(printable(text).split())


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
