"""The timer, and the result so far."""

from collections.abc import Collection

from core.recorder.protocol import TimerView
from core.results import Analysis
from core.text import clock_time, rough_duration
from tui.charset import is_ascii
from tui.layout.lines import Line, line, paragraph, ruled, width_of
from tui.layout.results import bare, name_of, with_marks


def timer_lines(timer: TimerView, width: int) -> list[Line]:
    """The most telling come first."""
    heading = line((f"Timer {clock_time(timer.elapsed)}", "bold"))
    if timer.minimum:
        heading += line(f" of {clock_time(timer.minimum)} ")
        lines = [(*heading, *_progress(timer.elapsed / timer.minimum, width - width_of(heading)))]
    else:
        lines = [ruled(heading, width)]
    if drift := drift_words(timer):
        lines.append(line(drift))
    return lines + paragraph(verdict_words(timer), width, "bold green" if timer.done else "yellow")


def drift_words(timer: TimerView) -> str:
    if timer.drift is None:
        return ""
    limit = "" if timer.drift_limit is None else f", limit {60 * timer.drift_limit:.2g}"
    return f"drift {abs(60 * timer.drift):.2f} K/min{limit}"


def verdict_words(timer: TimerView) -> str:
    if timer.done or not timer.time_left:
        return timer.verdict
    return f"{timer.verdict}; {'~' * (timer.drift_limit is not None)}{rough_duration(timer.time_left)} left"


def result_so_far(analysis: Analysis | None, problem: str, homework: Collection[str], width: int) -> list[Line]:
    """The recommended value with the textbook's beside it, unless the student is yet to work that out."""
    if not (main := analysis.main_results() if analysis else []):
        return paragraph(problem and f"No result yet. {problem}", width, "dim")
    assert analysis
    best = main[0]
    textbook = analysis.find("textbook", best.quantity, best.run)
    beside = f"textbook {bare(textbook)}" if textbook and textbook is not best and best.run not in homework else ""
    if best.evaluation == "textbook" and best.run in homework:
        return paragraph("The result is shown once you have worked out your own.", width, "dim")
    title, value = f"{name_of(best)} so far", with_marks(best)
    whole = line((f"{title}: ", "bold"), (value, "bold green"), beside and f"; {beside}")
    lines = [whole] if width_of(whole) <= width else None
    if lines is None and width >= 2 * len(title) + 20:
        lines = paragraph(f"{title}: {value}{beside and '; '}{beside}", width, "bold")
    elif lines is None:
        lines = [ruled(line((title, "bold")), width), *paragraph(value, width, "bold green"), *paragraph(beside, width)]
    outlook = analysis.outlook
    return lines + (paragraph(outlook.text, width, "green" if outlook.good_enough else "") if outlook else [])


def _progress(share: float, width: int) -> Line:
    done = int(min(max(share, 0.0), 1.0) * max(0, width))
    return line(("━" * done, "green"), (("." if is_ascii() else "┄") * (width - done), "dim"))
