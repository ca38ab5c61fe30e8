"""Playing an exercise's operator on a simulated rig, as fast as it will go."""

from dataclasses import dataclass, field

from core.clock import Clock
from core.errors import HeatlabError, InputError
from core.evaluation.merging import merged
from core.recorder import protocol as say
from core.recorder.fitting.fitters import InlineFitter
from core.recorder.guide.evaluating import Evaluating
from core.recorder.guide.guide import Guide
from core.recorder.opening import exercise_of, open_station, record_ending
from core.recorder.plan import Plan
from core.recorder.recorder import Recorder
from core.results import Analysis
from core.rigs.loading import parse_rig
from core.session.events import StepEntered
from core.text import rough_duration

# How long a step may last, in readings beyond what it asks for, before it is taken never to end.
_PATIENCE_ROWS = 40_000


@dataclass(frozen=True)
class Truth:
    run: str
    quantity: str
    value: float


@dataclass
class Played:
    """The truth is read from the bench after each evaluation, and is stored nowhere."""

    analyses: list[Analysis] = field(default_factory=list)
    truth: list[Truth] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    # Rig seconds, by the step's place in the file.
    durations: dict[int, float] = field(default_factory=dict)
    report: str | None = None

    def analysis(self, name: str) -> Analysis:
        if not self.analyses:
            return Analysis(name, (), simulated=True)
        return merged(name, self.analyses)


def play(plan: Plan, clock: Clock, *, report: bool) -> Played:
    if not parse_rig(plan.rig_text, plan.rig_name).simulated:
        raise InputError(f"--auto plays only simulated rigs, and {plan.rig_name} is real.", "Leave --auto out.")
    played = Played()
    with open_station(plan, clock, live=False) as station:
        try:
            recorder = Recorder(plan, station, exercise_of(plan), InlineFitter(station.journal), None)
            recorder.writes_report = report
            while not recorder.ending:
                _play_a_move(recorder, played)
        except BaseException as error:
            record_ending(station, say.Ending(f"The play broke off. {error}"))
            raise
        record_ending(station, recorder.ending)
    played.problems += station.alarms
    if report and not recorder.ending.report:
        played.problems.append(recorder.ending.reason)
    entered = station.ledger.all(StepEntered)
    ends = [*(each.time for each in entered[1:]), station.time]
    played.durations = {each.index: end - each.time for each, end in zip(entered, ends, strict=True)}
    played.report = recorder.ending.report
    return played


def _play_a_move(recorder: Recorder, played: Played) -> None:
    guide, station = recorder.guide, recorder.station
    assert guide
    activity = guide.activity
    if recorder.fitter.pending:
        recorder.advance(station.time)
    elif recorder.awaits_reading:
        _insist(recorder, guide, say.TypeReading(recorder.hand.meters(), station.time, insist=True))
    elif isinstance(activity, Evaluating):
        _score(recorder, activity, played)
        _insist(recorder, guide, say.Skip(guide.serial) if activity.problem else say.Confirm(guide.serial))
    elif activity.confirm_label and station.time >= activity.busy_until and not activity.deadline < float("inf"):
        _insist(recorder, guide, say.Confirm(guide.serial))
    elif station.time > activity.busy_until + _PATIENCE_ROWS * station.interval:
        why = activity.problem or (timer.verdict if (timer := activity.timer()) else "")
        cause = f"The step '{activity.step.title}' has not ended after {rough_duration(station.time - activity.began)}"
        raise InputError(f"{cause}: {why.rstrip('.')}.", "Check what it waits for, or give it a `maximum`.")
    else:
        recorder.advance(recorder.next_stop())


def _insist(recorder: Recorder, guide: Guide, command: say.AnyCommand) -> None:
    title = guide.activity.step.title
    if refusal := recorder.handle(command).refusal:
        remedy = "To be played, each numeric field needs a `display` or a `default` within its range."
        raise InputError(f"The step '{title}' cannot be played. {refusal}", remedy if guide.activity.fields else "")


def _score(recorder: Recorder, activity: Evaluating, played: Played) -> None:
    simulation = recorder.station.simulation
    if not (simulation and activity.result):
        raise HeatlabError("An evaluation did not come back.")
    if (analysis := activity.result.analysis) is None:
        played.problems.append(f"{activity.step.title}: {activity.problem}")
        return
    played.analyses.append(analysis)
    truth = simulation.bench.truth()
    found = dict.fromkeys((each.run, each.quantity) for each in analysis.results if each.quantity in truth)
    kept = [each for each in played.truth if (each.run, each.quantity) not in found]
    played.truth = kept + [Truth(run, quantity, float(truth[quantity])) for run, quantity in found]
