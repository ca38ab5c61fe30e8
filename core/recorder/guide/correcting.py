"""Evaluating again what a corrected reading has outdated."""

import math
from collections.abc import Callable

from msgspec.structs import replace

from core.recorder.fitting.jobs import Fit, Outcome
from core.recorder.guide.activity import Context
from core.session import events as ev
from core.version import VERSION


class Corrections:
    """One run at a time, in their order, since a run may build on an earlier one."""

    def __init__(self, context: Context, when_done: Callable[[], None]) -> None:
        self._context, self._when_done = context, when_done
        self._outdated: list[ev.Evaluated] = []

    @property
    def busy(self) -> bool:
        return bool(self._outdated)

    def note(self, moment: float) -> None:
        """The reading at this moment has been typed, changed or withdrawn."""
        was_busy, runs = self.busy, set[str]()
        for each in self._context.station.ledger.evaluations():
            if _covers(each.request, moment) or runs.intersection(each.request.chain.values()):
                runs.add(each.request.run)
                self._outdated.append(each)
        if not was_busy:
            self._go_on()

    def _go_on(self) -> None:
        if self._outdated:
            self._context.fitter.submit(Fit(self._context.session, self._outdated[0].request), self._receive)
        else:
            self._when_done()

    def _receive(self, outcome: Outcome) -> None:
        station, earlier = self._context.station, self._outdated.pop(0)
        analysis = outcome.analysis
        if analysis is None:
            results = tuple(replace(each, doubt="from before a correction") for each in earlier.analysis.results)
            warning = f"After a reading was corrected, the run gives no result. {outcome.problem}"
            analysis = replace(earlier.analysis, results=results, warnings=(warning,))
        station.log(ev.Evaluated(station.time, earlier.request, analysis, VERSION))
        self._go_on()


def _covers(request: ev.Request, moment: float) -> bool:
    if request.rows:
        return any(row.start <= moment <= row.end for row in request.rows)
    return (request.start or 0.0) <= moment <= (math.inf if request.end is None else request.end)
