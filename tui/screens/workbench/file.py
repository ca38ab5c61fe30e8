"""The workbench for a logger's file, a typed table, or values alone."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from core.clock import SystemClock
from core.evaluation.trial import FileTrial
from core.files import unused_path
from core.report.timeline import Timeline
from core.session.events import Request
from core.session.store import SUFFIX
from core.session.writer import refuse_existing
from core.settings import load_settings
from core.tables.options import ReadOptions
from core.tables.reading import read_content
from tui.screens.home.choices import Offer
from tui.screens.workbench.base import Workbench
from tui.screens.workbench.form import FormView, method_offers
from tui.screens.workbench.options import OptionsView
from tui.screens.workbench.prompt import ask
from tui.screens.workbench.result import ResultView
from tui.screens.workbench.view import View
from tui.screens.workbench.window import WindowView


class FileWorkbench(Workbench):
    trial: FileTrial

    def __init__(self, name: str, readings: Path | bytes | None, earlier: FileTrial | None = None) -> None:
        """`earlier` is the same typed table before a correction. Its settings are carried over."""
        super().__init__(name)
        self._earlier, self._written = earlier, Request("")
        self._readings, self._options = readings, OptionsView(self)
        self._methods: Sequence[Offer] = ()

    def on_mount(self) -> None:
        def opened() -> FileTrial:
            self._methods = method_offers()
            content = read_content(self._readings) if isinstance(self._readings, Path) else self._readings
            if self._earlier:
                return self._earlier.read_again(self._earlier.options, content)
            return FileTrial(content, self.heading)

        self.work(opened, self._lay_out)

    def read_again(self, options: ReadOptions) -> None:
        self.work(partial(self.trial.read_again, options), self._lay_out)

    def _lay_out(self, trial: FileTrial) -> None:
        """A file opens at how it was read, since a misreading is best seen before any result."""
        views: list[View] = [self._options] if self._readings is not None else []
        if trial.problem is None:
            views += [FormView(self, self._methods)]
            views += [WindowView(self, Timeline(trial.table))] if trial.table.time is not None else []
            views += [ResultView(self)]
        self.analysis = None
        self.show(trial, views, views[0])

    def commands(self) -> list[tuple[str, str, Callable[[], object]]]:
        saving = [("s", "Save session", self._save)] if self._readings is not None else []
        return [] if self.trial.problem else [("r", "Report", self._report), *saving]

    def unsaved(self) -> str:
        """A typed table stays on the screen beneath, with its settings."""
        request = self.trial.request
        is_lost = request.parameters and request is not self._written and not isinstance(self._readings, bytes)
        return "The values that you entered have not gone into a report or a session." if is_lost else ""

    def _report(self) -> None:
        from core.evaluation.sessions import request_table
        from core.report.writing import write_analysis_report

        analysis, trial = self.require_result(), self.trial
        table = request_table(trial.source, trial.request)
        source = trial.name if len(table) else ""

        def write(target: Path) -> None:
            write_analysis_report([analysis], table, source, target)
            self._written = request

        request = trial.request
        self.ask_for_report(Path(self._stem()), write)

    def _save(self) -> None:
        def named(text: str) -> None:
            target = Path(text).expanduser()
            refuse_existing(target)
            trial.save(target, analysis, SystemClock().wall())
            self._written = trial.request
            self.tell(f"The session is {target.resolve()}")

        trial, analysis = self.trial, self.analysis if self.up_to_date else None
        suggested = unused_path(load_settings().session_folder / f"{self._stem()}{SUFFIX}")
        about = "A session keeps the readings as they are" + (
            ", with these settings and this result." if analysis else "."
        )
        ask(self, "Save as a session", about, str(suggested), named)

    def _stem(self) -> str:
        return Path(self.heading).stem.replace(" ", "-").replace(".", "-").lower()
