"""The timer: how long since the last change, how fast it still drifts, and how long is left."""

import math

from core.recorder.protocol import TimerView
from core.text import clock_time, rough_duration
from tui.charset import is_ascii
from tui.layout.lines import Line, line, paragraph, ruled, spread, width_of


def timer_lines(timer: TimerView, width: int, rows: int) -> list[Line]:
    heading = line((f"Timer {clock_time(timer.elapsed)}", "bold"))
    if timer.minimum:
        heading += line(f" of {clock_time(timer.minimum)} ")
        lines = [(*heading, *_progress(timer.elapsed / timer.minimum, width - width_of(heading)))]
    else:
        lines = [ruled(heading, width)]
    if drift := drift_words(timer):
        lines.append(line(drift))
    ink = "bold reverse" if timer.done else ""
    verdict = paragraph(verdict_words(timer), width, ink)
    if len(verdict) > max(1, rows - len(lines)):
        verdict = [spread(line((timer.verdict, ink)), line((_time_left(timer), ink)), width)]
    return lines + verdict


def drift_words(timer: TimerView) -> str:
    if timer.drift is None:
        return ""
    limit = "" if timer.drift_limit is None else f", limit {60 * timer.drift_limit:.2g}"
    return f"drift {abs(60 * timer.drift):.2f} K/min{limit}"


def verdict_words(timer: TimerView) -> str:
    return f"{timer.verdict}; {left} left" if (left := _time_left(timer)) else timer.verdict


def _time_left(timer: TimerView) -> str:
    if timer.done or not timer.time_left:
        return ""
    return "~" * (timer.drift_limit is not None) + rough_duration(math.ceil(timer.time_left - 1e-6))


def _progress(share: float, width: int) -> Line:
    done = int(min(max(share, 0.0), 1.0) * max(0, width))
    return line(("━" * done, "green"), (("." if is_ascii() else "┄") * (width - done), "dim"))
