"""The exercise's present step: which of how many, what to do now, and why."""

from functools import lru_cache

from core.recorder.protocol import StepView
from tui.layout.keys import Key
from tui.layout.lines import Line, line, paragraph, ruled, spread, width_of


def step_heading(step: StepView, width: int) -> Line:
    title, status = _title(step), line((_status_in_heading(step, width), "bright_blue"))
    crowded = status and width_of(title + status) + 4 > width
    return spread(title, status, width) if crowded else ruled(title, width, status)


def step_lines(step: StepView, width: int) -> list[Line]:
    status = "" if _status_in_heading(step, width) else step.status
    return [*_instruction(step.text, step.warning, step.why, width), *paragraph(status, width, "bright_blue")]


def problem_lines(step: StepView, width: int) -> list[Line]:
    return paragraph(step.problem, width, "bold red", ("! ", "bold red"))


def step_keys(step: StepView) -> list[Key]:
    """All but Enter."""
    offered = [("s", step.skip), ("b", "Back" * step.can_go_back), ("r", "Repeat" * bool(step.repeatable))]
    return [*((key, action) for key, action in offered if action), ("n", "Note")]


def _title(step: StepView) -> Line:
    return line((f" Step {step.number} of {step.count} ", "bold reverse bright_blue"), (f" {step.title}", "bold"))


def _status_in_heading(step: StepView, width: int) -> str:
    """While one only waits and watches, the plot needs the row more."""
    fits = width_of(_title(step)) + width_of(line(step.status)) + 2 <= width
    return step.status if fits and not step.confirm else ""


@lru_cache(maxsize=2)
def _instruction(text: str, warning: str, why: str, width: int) -> list[Line]:
    return [
        *paragraph(text, width, "bold"),
        *paragraph(warning, width, "bold magenta", ("Warning: ", "bold magenta")),
        *paragraph(why, width, lead=("Why: ", "dim")),
    ]
