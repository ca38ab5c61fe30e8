"""The step that gives a run to its method, and asks first for the student's own value."""

from collections.abc import Mapping

from core.errors import InputError
from core.evaluation.merging import merged
from core.exercises.definition import Evaluate
from core.exercises.own_value import judge
from core.quantities import parse_quantity
from core.recorder.fitting.jobs import Fit, Outcome
from core.recorder.guide.activity import Activity
from core.recorder.protocol import FieldView
from core.recorder.station import Station
from core.results import Result
from core.rounding import display_unit
from core.session import events as ev
from core.text import one_line
from core.units import convert
from core.version import VERSION


def request_for(step: Evaluate, station: Station) -> ev.Request:
    ledger, runs = station.ledger, step.rows or (step.run,)
    zeros = {run: ledger.time_zero(run) or 0.0 for run in runs}
    # A wait that was cut short, then gone back to and seen through, counts as seen through.
    latest = {(each.run, each.title): each for each in ledger.all(ev.Waited)}
    waits = [each for each in latest.values() if each.run in zeros and each.time >= zeros[each.run]]
    reads = {each.run: each for each in ledger.all(ev.Averaged) if each.run in zeros and each.time >= zeros[each.run]}
    if missing := [run for run in step.rows if run not in reads]:
        raise InputError(f"The run '{missing[0]}' has no reading.", "Go back and take it.")
    power = (
        {"power": f"{station.heater.power:.6g}"} if station.heater and station.heater.power and not step.rows else {}
    )
    zero = zeros.get(step.run, 0.0)
    # What was read before this sample was plugged in is no baseline of its.
    plugged = [each.time for each in ledger.all(ev.SampleChanged) if each.time < zero]
    return ev.Request(
        step.method,
        step.run or "1",
        start=None if step.rows else max([zero - step.baseline, *plugged]),
        end=None if step.rows else max((each.time for each in (*waits, *reads.values())), default=station.time),
        zero=zero,
        columns=step.columns,
        known=power | ledger.values(step.run),
        parameters={name: str(value) for name, value in step.parameters.items()},
        rows=tuple(ev.Row(run, reads[run].start, reads[run].time, _own_values(station, run)) for run in step.rows),
        chain=dict(step.chain),
        unsettled=any(each.unsettled for each in waits),
        warnings=tuple(each.cut_short for each in waits if each.cut_short),
    )


def _own_values(station: Station, run: str) -> dict[str, str]:
    return {name: entry.text for name, entry in station.ledger.entries(run).items()}


def show_all_results(station: Station) -> None:
    if evaluations := station.ledger.evaluations():
        station.show_analysis(merged(evaluations[-1].request.method, [each.analysis for each in evaluations]))


class Evaluating(Activity[Evaluate]):
    _asked = 0

    def begin(self) -> None:
        self.status = "Evaluating…"
        self.problem = self.confirm_label = self.skip_label = ""
        self._asking: Result | None = None
        self.result: Outcome | None = None
        try:
            self._request = request_for(self.step, self.station)
        except InputError as error:
            self._receive(Outcome(problem=str(error)))
            return
        quantity = self.step.own_value.quantity if self.step.own_value and not self.context.brisk else ""
        self._asked = asked = self._asked + 1
        self.context.fitter.submit(
            Fit(self.context.session, self._request, quantity),
            lambda outcome: self._receive(outcome) if asked == self._asked else None,
        )

    def _receive(self, outcome: Outcome) -> None:
        if self.done:
            return
        station, self.result, self.phase = self.station, outcome, self.phase + 1
        station.show_analysis(outcome.analysis, outcome.problem)
        if outcome.analysis is None:
            self.status, self.problem = "Go back or repeat the run, or go on without this result.", outcome.problem
            self.confirm_label, self.skip_label, self.fields = "Try again", "Go on without", ()
            return
        earlier = [each for each in station.ledger.evaluations() if each.request == self._request]
        if not earlier or earlier[-1].analysis != outcome.analysis:
            station.log(ev.Evaluated(station.time, self._request, outcome.analysis, VERSION))
        own = self.step.own_value
        self._asking = outcome.analysis.find("textbook", own.quantity) if own and not self.context.brisk else None
        if own and self._asking and (not earlier or self.shows == "measured"):
            name = own.quantity.replace("_", " ")
            self.text = own.text or f"Work out the {name} by the textbook formula. {self.step.text}".strip()
            self.shows = "measured"
            self.fields = (FieldView("value", f"Your {name}", display_unit(self._asking.unit)),)
            self.status, self.confirm_label, self.skip_label = "", "Check", "Show heatlab's"
        else:
            self._reveal("")

    def confirm(self, values: Mapping[str, str]) -> None:
        if self.result and self.result.analysis is None:
            self.begin()
        elif self.shows == "measured":
            self._check(one_line(values.get("value", "")))
        else:
            self.done = True

    def skip(self) -> None:
        if self._asking and self.shows == "measured":
            asked, verdict = self._asking, "heatlab's value was shown on request."
            self.station.log(ev.OwnValueGiven(self.station.time, asked.run, asked.quantity, "", verdict))
            self._reveal("")
        else:
            self.done = True

    def _check(self, text: str) -> None:
        assert self._asking and self.result
        right, unit = self._asking, display_unit(self._asking.unit)
        if not text:
            raise InputError("No value was typed.", f"Type yours{f' in {unit}' if unit else ''}, or skip this.")
        typed = parse_quantity(text, unit).value
        agrees, verdict = judge(convert(typed, unit, right.unit), right.estimate.value, self.result.slips)
        self.station.log(
            ev.OwnValueGiven(self.station.time, right.run, right.quantity, f"{typed:g} {unit}".strip(), verdict)
        )
        if not agrees:
            raise InputError(verdict)
        self._reveal(verdict)

    def _reveal(self, verdict: str) -> None:
        assert self.result and self.result.analysis
        main = self.result.analysis.main_results()[0]
        marks = "".join(f" ({mark})" for mark in main.marks())
        self.status = verdict or f"{main.quantity.replace('_', ' ').capitalize()}: {main.shown()}{marks}"
        self.text, self.shows, self.fields, self.phase = self.step.text, "results", (), self.phase + 1
        self.confirm_label, self.skip_label = "Go on", ""
