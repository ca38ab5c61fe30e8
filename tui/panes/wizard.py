"""The exercise's present step: which of how many, what to do now, and why."""

from functools import lru_cache

from core.recorder.protocol import StepView
from tui.layout.keys import Key
from tui.layout.lines import Line, line, paragraph, ruled


def step_heading(step: StepView, width: int) -> Line:
    return ruled(
        line((f" Step {step.number} of {step.count} ", "bold reverse cyan"), (f" {step.title}", "bold")), width
    )


def step_lines(step: StepView, width: int) -> list[Line]:
    return [*_instruction(step.text, step.warning, step.why, width), *paragraph(step.status, width, "cyan")]


def problem_lines(step: StepView, width: int) -> list[Line]:
    return paragraph(step.problem, width, "bold red", ("! ", "bold red"))


def step_keys(step: StepView) -> list[Key]:
    """All but Enter."""
    offered = [("s", step.skip), ("b", "Back" * step.can_go_back), ("r", "Repeat" * bool(step.repeatable))]
    return [*((key, action) for key, action in offered if action), ("n", "Note")]


@lru_cache(maxsize=2)
def _instruction(text: str, warning: str, why: str, width: int) -> list[Line]:
    return [
        *paragraph(text, width, "bold"),
        *paragraph(warning, width, "bold yellow", ("Warning: ", "bold yellow")),
        *paragraph(why, width, lead=("Why: ", "dim")),
    ]
