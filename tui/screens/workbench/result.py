"""What the present settings gave: in a few lines for the other pages, and in full on its own."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from core.results import Analysis
from tui.layout.analysis import analysis_lines
from tui.layout.keys import Key
from tui.layout.lines import Line, line, paragraph, stacked
from tui.layout.results import name_of, with_marks
from tui.layout.scrolling import Scroll
from tui.screens.workbench.view import View

if TYPE_CHECKING:
    from tui.screens.workbench.base import Workbench

_WARNING_LINES = 2


def summary(bench: "Workbench", width: int) -> list[Line]:
    """While another is on its way the last result stays, dimmed."""
    if not bench.trial.request.method:
        return paragraph("There is no result until a method is chosen: Enter, on the page Method.", width)
    if bench.analysis is None:
        waiting = paragraph("Evaluating…", width, "dim")
        return paragraph(_for_the_screen(bench.problem), width, "magenta") if bench.up_to_date else waiting
    lines = _chief_result(bench.analysis, width)
    if bench.up_to_date:
        return lines
    return [line(("Evaluating…", "bold")), *(tuple((text, "dim") for text, _ in each) for each in lines[1:])]


def _for_the_screen(problem: str) -> str:
    """A message names the flags of the command line."""
    flags = {"--column": "the field 'columns'", "--from": "'from'", "--to": "'to'", "--set ": "the field "}
    for flag, field in flags.items():
        problem = problem.replace(flag, field)
    return problem.replace("=VALUE", "")


def _chief_result(analysis: Analysis, width: int) -> list[Line]:
    chief, *others = analysis.main_results() or analysis.results
    runs = {each.run for each in (chief, *others)}
    run = f", run {chief.run}" if len(runs) > 1 or chief.run != "1" else ""
    lines = paragraph(name_of(chief) + run + f", and {len(runs) - 1} more" * (len(runs) > 1), width)
    lines += paragraph(with_marks(chief), width, "bold", lead=(f"{chief.evaluation:<9}", ""))
    if (textbook := analysis.find("textbook", chief.quantity, chief.run)) and textbook is not chief:
        lines += paragraph(with_marks(textbook), width, lead=("textbook ", ""))
    for other in [each for each in others if each.run == chief.run][:1]:
        lines += paragraph(f"{name_of(other)} {other.shown()}", width)
    if count := len(analysis.warnings):
        warning = paragraph(_for_the_screen(analysis.warnings[0]), width, "magenta")
        more = count > 1 or len(warning) > _WARNING_LINES
        pointer = f"{count} warnings: see the page Result." if count > 1 else "The page Result has the rest."
        lines += [*warning[: _WARNING_LINES - more], *paragraph(pointer * more, width, "magenta")]
    return lines


class TextPage(View):
    """Lines that scroll. They are written again only when the width or `state` changes."""

    def __init__(self, bench: "Workbench") -> None:
        super().__init__(bench)
        self._scroll = Scroll()
        self._written: tuple[object, Sequence[Line]] = (None, [])

    def write(self, width: int) -> Sequence[Line]:
        raise NotImplementedError

    def state(self) -> object:
        return (
            self.bench.analysis,
            self.bench.problem,
            self.bench.up_to_date,
            len(self.bench.trial.source.ledger.events),
        )

    def draw(self, width: int, height: int) -> list[Line]:
        if self._written[0] != (state := (width, self.state())):
            self._written = (state, self.write(width))
        return self._scroll.visible(self._written[1], width, height)

    def keys(self) -> Sequence[Key]:
        return [("↑↓ PgUp PgDn", "Scroll")]

    def press(self, key: str, character: str) -> None:
        self._scroll.press(key)


class ResultView(TextPage):
    name = "Result"

    def __init__(self, bench: "Workbench", above: Callable[[int], Sequence[Line]] = lambda width: []) -> None:
        super().__init__(bench)
        self._above, self._details = above, False

    def state(self) -> object:
        return super().state(), self._details

    def write(self, width: int) -> Sequence[Line]:
        if self.bench.analysis is None or not self.bench.up_to_date:
            return stacked([self._above(width), summary(self.bench, width)])
        return stacked([self._above(width), analysis_lines(self.bench.analysis, width, details=self._details)])

    def keys(self) -> Sequence[Key]:
        return [*super().keys(), ("d", "Fewer details" if self._details else "Working and budget")]

    def press(self, key: str, character: str) -> None:
        self._details ^= character == "d"
        super().press(key, character)
