"""The workbench for a past session. A new result is added beside the earlier ones, and none is replaced."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from core.errors import InputError
from core.evaluation.trial import SessionTrial
from core.report.content.record import settings_of
from core.report.dates import date_of
from core.report.timeline import Timeline
from core.session import events as ev
from core.text import clock_time
from tui.layout.lines import Line, paragraph, stacked
from tui.layout.results import with_marks
from tui.layout.tables import table
from tui.screens.dialogue import QuestionScreen
from tui.screens.home.choices import Offer
from tui.screens.workbench.base import Workbench
from tui.screens.workbench.form import FormView, method_offers
from tui.screens.workbench.result import ResultView, TextPage
from tui.screens.workbench.view import View
from tui.screens.workbench.window import WindowView


class PastSession(Workbench):
    trial: SessionTrial

    def __init__(self, path: Path) -> None:
        super().__init__(path.name)
        self._path = path
        self.help_text += " e evaluates again as it stands, and k keeps the new result beside the earlier ones."

    def on_mount(self) -> None:
        def opened() -> tuple[SessionTrial, Timeline, Sequence[Offer]]:
            trial = SessionTrial(self._path)
            return trial, Timeline(trial.table, trial.session), method_offers()

        def lay_out(loaded: tuple[SessionTrial, Timeline, Sequence[Offer]]) -> None:
            trial, timeline, methods = loaded
            views: list[View] = [Overview(self), FormView(self, methods)]
            views += [WindowView(self, timeline)] if timeline.curves else []
            self.show(trial, [*views, ResultView(self, self._history)], views[0])

        self.work(opened, lay_out)

    def commands(self) -> list[tuple[str, str, Callable[[], object]]]:
        again = partial(self.evaluate, afresh=True)
        return [("r", "Report", self._report), ("e", "Evaluate", again), ("k", "Keep", self._keep)]

    def unsaved(self) -> str:
        is_new = self.analysis and self.up_to_date and self.analysis is not self.trial.stored()
        return "The new result has not been kept in the session." if is_new else ""

    def redraw(self) -> None:
        self.heading = self._path.name + (" (new result: k keeps it)" if self.views and self.unsaved() else "")
        super().redraw()

    def _keep(self, then: Callable[[], object] = lambda: None) -> None:
        def kept(runs: list[str]) -> None:
            others = f" What builds on it was evaluated again: {', '.join(runs)}." if runs else ""
            self.tell(f"Kept, beside the earlier results.{others}")
            then()

        analysis = self.require_result()
        if not self.unsaved():
            raise InputError("This result is in the session already.")
        self.work(partial(self.trial.keep, self.trial.request, analysis), kept)

    def _report(self) -> None:
        from core.report.writing import write_report

        def answered(letter: str | None) -> None:
            if letter == "k":
                self._keep(then=name_it)
            elif letter == "w":
                name_it()

        if not self.up_to_date:
            raise InputError("It is still being evaluated.", "Try again in a moment.")
        name_it = partial(self.ask_for_report, self._path, partial(write_report, self._path))
        if self.unsaved():
            text, ways = f"{self.unsaved()} A report has only those that are.", [("k", "Keep it"), ("w", "Without it")]
            self.app.push_screen(QuestionScreen("Write a report", text, ways), answered)
        else:
            name_it()

    def _history(self, width: int) -> list[Line]:
        earlier = [each for each in self.trial.history() if each.analysis is not self.analysis]
        return paragraph("Kept in the session", width, "bold") + _results(earlier, [], width) if earlier else []


class Overview(TextPage):
    name = "Session"
    bench: PastSession

    def write(self, width: int) -> list[Line]:
        session = self.bench.trial.session
        about, ledger = session.about, session.ledger
        ending = ledger.ending.reason if ledger.ending else "not closed: still recording, or interrupted"
        facts = [date_of(about.created), about.rig or about.original, ending]
        heading = "; ".join(f"{each.label}: {each.text}" for each in ledger.heading().values() if each.text)
        happened = [each for each in ledger.events if isinstance(each, ev.Note | ev.Alarm)]
        none = paragraph("Nothing has been evaluated yet. Tab leads to the method.", width)
        return stacked(
            [
                paragraph(about.title, width, "bold")
                + paragraph("; ".join(filter(None, facts)), width)
                + paragraph(heading, width),
                _results(ledger.all(ev.Evaluated), ledger.evaluations(), width) or none,
                [
                    row
                    for each in happened
                    for row in paragraph(
                        each.text, width, lead=(f"{type(each).__name__} {clock_time(each.time)} ", "dim")
                    )
                ],
            ]
        )


def _results(evaluations: Sequence[ev.Evaluated], latest: Sequence[ev.Evaluated], width: int) -> list[Line]:
    rows = [
        (
            result.run,
            each.request.method,
            with_marks(result),
            ("earlier: " if latest and not any(each is other for other in latest) else "") + settings_of(each.request),
        )
        for each in evaluations
        for result in each.analysis.main_results()[:1]
    ]
    return table(("run", "method", "recommended", "evaluated with"), rows, width) if rows else []
