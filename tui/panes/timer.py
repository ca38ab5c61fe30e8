"""The timer, and the result so far."""

from collections.abc import Collection

from core.recorder.protocol import TimerView
from core.results import Analysis, Result
from core.text import clock_time, rough_duration
from tui.charset import is_ascii
from tui.layout.lines import Line, line, paragraph, ruled, spread, width_of
from tui.layout.results import bare, name_of, with_marks

_MOST_RESULTS, _WIDE = 3, 50


def timer_lines(timer: TimerView, width: int, rows: int) -> list[Line]:
    heading = line((f"Timer {clock_time(timer.elapsed)}", "bold"))
    if timer.minimum:
        heading += line(f" of {clock_time(timer.minimum)} ")
        lines = [(*heading, *_progress(timer.elapsed / timer.minimum, width - width_of(heading)))]
    else:
        lines = [ruled(heading, width)]
    if drift := drift_words(timer):
        lines.append(line(drift))
    ink = "bold green" if timer.done else "yellow"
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
    return "~" * (timer.drift_limit is not None) + rough_duration(timer.time_left)


def result_so_far(analysis: Analysis | None, problem: str, homework: Collection[str], width: int) -> list[Line]:
    """The recommended values with the textbook's beside them, unless the student is yet to work those out."""
    if not (analysis and analysis.main_results()):
        return paragraph(problem and f"No result yet. {problem}", width, "dim")
    visible = [each for each in analysis.results if each.evaluation != "textbook" or each.run not in homework]
    first, *others = [
        _result_lines(best, visible, width) for best in analysis.main_results()[:_MOST_RESULTS] if best in visible
    ] or [paragraph("The result is shown once you have worked out your own.", width, "dim")]
    outlook = analysis.outlook
    prospect = paragraph(outlook.text, width, "green" if outlook.good_enough else "") if outlook else []
    return [*first, *prospect, *(each for lines in others for each in lines)]


def _result_lines(best: Result, results: list[Result], width: int) -> list[Line]:
    same = (each for each in results if (each.run, each.quantity) == (best.run, best.quantity) and each is not best)
    beside = next((f"textbook {bare(each)}" for each in same if each.evaluation == "textbook"), "")
    title, value, ink = f"{name_of(best)} so far", with_marks(best), "bold yellow" if best.doubt else "bold green"
    if width < _WIDE:
        return [ruled(line((title, "bold")), width), *paragraph(value, width, ink), *paragraph(beside, width)]
    return paragraph(value + (beside and f"; {beside}"), width, ink, (f"{title}: ", "bold"))


def _progress(share: float, width: int) -> Line:
    done = int(min(max(share, 0.0), 1.0) * max(0, width))
    return line(("━" * done, "green"), (("." if is_ascii() else "┄") * (width - done), "dim"))
