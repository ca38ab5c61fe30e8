"""The pages of the workbench, and the work that goes on behind them."""

import asyncio
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from core.crashlog import explain
from core.errors import InputError
from core.files import unused_path
from core.results import Analysis
from core.session.events import Request
from tui.layout.keys import Key, key_lines
from tui.layout.lines import Line, line, paragraph, spread, width_of
from tui.screens.page import HELP_AND_BACK, Page
from tui.screens.workbench.prompt import ask, confirm_leaving
from tui.screens.workbench.view import View

if TYPE_CHECKING:
    from core.evaluation.trial import Trial

Outcome = TypeVar("Outcome")
_HELP = (
    "Tab and Shift+Tab turn the pages. The result follows every change. A value is written as 30 mm, 0,03 or "
    "30±0.3 mm (+- will do); a bare number is in SI units, or °C. Dim values come from the file, the rig or a default."
)


class Workbench(Page):
    """Until `trial` is set there are no views. `analysis` and `problem` belong to the request `evaluated`."""

    trial: "Trial"

    def __init__(self, title: str) -> None:
        super().__init__(title, _HELP)
        self.views: list[View] = []
        self.turned_to = 0
        self.analysis: Analysis | None = None
        self.problem = ""
        self.evaluated: Request | None = None
        # One job at a time, and in order: the methods are not written for threads.
        self._turn = asyncio.Lock()

    def commands(self) -> list[tuple[str, str, Callable[[], object]]]:
        """The letters that work on every page."""
        raise NotImplementedError

    def unsaved(self) -> str:
        """What leaving would lose."""
        raise NotImplementedError

    def work(self, job: Callable[[], Outcome], done: Callable[[Outcome], object]) -> None:
        """`job` runs in a thread, so that keys go on working; `done` runs here."""

        async def worked() -> None:
            async with self._turn:
                try:
                    done(await asyncio.to_thread(job))
                except Exception as error:
                    if self.views:
                        self.notice = (explain(error), "bold red")
                    else:
                        self.problem = explain(error)
            self.redraw()

        self.run_worker(worked)  # type: ignore[arg-type]

    def show(self, trial: "Trial", views: list[View], first: View) -> None:
        self.trial, self.views, self.turned_to = trial, views, views.index(first)
        self.simulated, self.evaluated = trial.simulated, None
        self.evaluate()

    def evaluate(self, *, afresh: bool = False) -> None:
        """Called after every change. Settings that are changed again meanwhile are passed over."""
        trial, request = self.trial, self.trial.request

        def job() -> tuple[Analysis | None, str]:
            try:
                return trial.evaluate(request) if request is self.trial.request else None, ""
            except Exception as error:
                return None, explain(error)

        def done(outcome: tuple[Analysis | None, str]) -> None:
            if trial is self.trial and request is trial.request:
                (self.analysis, self.problem), self.evaluated = outcome, request

        if not request.method:
            done((None, ""))
        elif (stored := trial.stored()) and not afresh:
            done((stored, ""))
        else:
            self.evaluated = None
            self.work(job, done)

    @property
    def up_to_date(self) -> bool:
        return self.evaluated is self.trial.request

    def require_result(self) -> Analysis:
        if not self.up_to_date:
            raise InputError("It is still being evaluated.", "Try again in a moment.")
        if self.analysis is None:
            raise InputError("There is no result yet.", "The page Method says what is missing.")
        return self.analysis

    def ask_for_report(self, beside: Path, write: Callable[[Path], object]) -> None:
        from core.report.writing import check_report_target

        def named(text: str) -> None:
            target = Path(text.strip()).expanduser()
            if target.exists():
                raise InputError(f"{target} already exists.", "Choose another name.")
            check_report_target(target)
            self.notice = ("Writing the report…", "")
            self.work(lambda: write(target), lambda _: self.tell(f"The report is {target.resolve()}"))

        suggested = unused_path(beside.with_suffix(".html"))
        ask(self, "Write a report", "The name ends in .html, .pdf or .md.", str(suggested), named)

    def tell(self, text: str) -> None:
        self.notice = (text, "bold")

    def keys(self) -> Sequence[Key]:
        return [*(self.views[self.turned_to].keys() if self.views else ()), *HELP_AND_BACK]

    def every_key(self) -> Sequence[Key]:
        return [*self._common_keys(), *self.keys()]

    def _common_keys(self) -> list[Key]:
        return [("Tab", "Page"), *((letter, label) for letter, label, _ in self.commands())] if self.views else []

    def press(self, key: str, character: str) -> None:
        if key == "escape" or character == "q":
            self._leave()
        elif not self.views:
            return
        elif key in ("tab", "shift+tab"):
            self.turned_to = (self.turned_to + (1 if key == "tab" else -1)) % len(self.views)
        elif command := {letter: action for letter, _, action in self.commands()}.get(character):
            command()
        else:
            self.views[self.turned_to].press(key, character)

    def _leave(self) -> None:
        if self.views and (loss := self.unsaved()):
            confirm_leaving(self, loss)
        else:
            self.app.pop_screen()

    def draw(self, width: int, height: int) -> list[Line]:
        if not self.views:
            return paragraph(self.problem, width, "bold red") or paragraph("Opening…", width, "dim")
        current = self.views[self.turned_to]
        tabs = line(*((f" {view.name} ", "bold reverse" if view is current else "") for view in self.views))
        keys = key_lines(self._common_keys(), width - width_of(tabs) - 2)
        return [spread(tabs, keys[0] if keys else (), width), *current.draw(width, height - 1)]
