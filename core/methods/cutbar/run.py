"""One run on its way through a method: read, fitted with lines, then with the model."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from core.errors import UnfitData
from core.methods.cutbar.budget import FORECAST, SENSORS, Stated, combined, share
from core.methods.cutbar.fins import Shape
from core.methods.cutbar.forecast import CANNOT_TELL, cannot_tell, checked_length
from core.methods.cutbar.lines import Line, fit_lines, typed_lines
from core.methods.cutbar.log import Log
from core.methods.cutbar.model import add_model
from core.methods.cutbar.state import Layout, State, read_row, require_sensors
from core.methods.cutbar.steady_fit import Case, SteadyFit
from core.methods.cutbar.transient_fit import TransientFit
from core.methods.frame.findings import Findings
from core.methods.frame.inputs import Inputs
from core.results import BudgetTerm, Estimate, Outlook
from core.text import rough_duration
from core.uncertainty import coverage_factor

# A forecast with a larger relative uncertainty of its own is no forecast.
_VAGUEST_FORECAST = 0.1
# One whose own 95 % interval reaches further than this gets a warning.
_ROUGH_FORECAST = 0.05
# Seconds in which heat from a change of power may not have reached the sensors.
_FLAT_START = 150.0
# No bar in the open air is this many kelvin above the room at its cooled end.
_LIKE_KELVIN = 200.0


@dataclass(eq=False)
class Run:
    inputs: Inputs
    findings: Findings
    lines: dict[str, Line]
    # None where slopes were given in place of readings.
    state: State | None = None
    log: Log | None = None
    # The rest is there once the model has been fitted.
    fit: SteadyFit | None = None
    conductivity: Estimate | None = None
    forecast: TransientFit | None = None

    @property
    def unsettled(self) -> bool:
        return self.log is not None and not self.log.calm.is_settled

    def add(self, evaluation: str, conductivity: Estimate, doubt: str = "") -> None:
        """A result that is read off the readings as they stand."""
        if conductivity.low is not None and conductivity.low <= 0:
            conductivity = combined(conductivity.value, conductivity.budget, logarithmic=True)
        self.findings.add(evaluation, "conductivity", conductivity, unsettled=self.unsettled, doubt=doubt)

    def add_steps(self) -> None:
        """What the straight lines give on the way to λ."""
        steps = {f"slope_{bar}": (line.slope_estimate(), "K/m") for bar, line in self.lines.items()}
        if state := self.state:
            first, last = self.lines["sample"], self.lines.get("reference")
            if last and first.at_joint is not None and last.at_joint is not None:
                drop = combined(first.at_joint - last.at_joint, first.joint_terms() + last.joint_terms())
                steps["joint_drop"] = drop, "K"
            sensor_u = state.layout.sensor_u
            steps["end_to_end"] = _from_sensors(state.span, sensor_u * math.sqrt(2)), "K"
            for bar in self.lines:
                excess = _from_sensors(state.excess(bar), sensor_u / math.sqrt(2), state.ambient.u)
                steps[f"{bar}_above_ambient"] = excess, "K"
        for quantity, (estimate, unit) in steps.items():
            self.findings.add("linear", quantity, estimate, unit, auxiliary=True, unsettled=self.unsettled)

    def add_model(self, shape: Shape, given: Mapping[str, Stated], rough: float) -> None:
        """`rough` is a conductivity to start from."""
        if self.state is None:
            return
        with self.findings.attempt("model"):
            state = self.state
            if self.log:
                known = {name: each.value for name, each in given.items()} | {"conductivity": rough}
                state, self.forecast = self._foreseen(self.log, state, known)
            if self.forecast and (length := given.get("sample_length")):
                given = {**given, "sample_length": checked_length(self.forecast, length, self.findings)}
            self._check_scale(state)
            fit = SteadyFit(shape, [Case(state, given, rough)])
            if self.forecast and share(fit.estimate("conductivity"), FORECAST) > _VAGUEST_FORECAST:
                raise self._refusal(cannot_tell("the readings so far leave the settled result wide open"))
            self.fit, self.conductivity = add_model(self.findings, "model", fit, forecast=self.unsettled)
            if self.log:
                self.findings.outlooks.append(self._outlook(self.conductivity))
                self.findings.steady.update(state.as_row(self.fit.sensitivities[0, 0]))

    def _check_scale(self, state: State) -> None:
        """Slopes are the same in kelvin as in °C, but the loss to the room is not."""
        if (excess := np.nanmin(state.temperatures) - state.ambient.value) > _LIKE_KELVIN:
            self.findings.doubts.setdefault(self.findings.run, "readings may be in kelvin")
            self.findings.warn(
                f"Even the coolest sensor is {excess:.0f} K above ambient. If the readings are in kelvin, "
                "say so in the header, as in 't1 (K)'."
            )

    def _foreseen(self, log: Log, last: State, rough: dict[str, float]) -> tuple[State, TransientFit | None]:
        try:
            return log.steady_state(last, rough)
        except UnfitData as error:
            raise self._refusal(error) from error

    def _refusal(self, error: UnfitData) -> UnfitData:
        self.findings.doubts.setdefault(self.findings.run, CANNOT_TELL)
        self.findings.outlooks.append(Outlook(False, error.cause))
        return error

    def _outlook(self, conductivity: Estimate) -> Outlook:
        if self.forecast is None:
            if self.log and self.log.since_switch < _FLAT_START:
                return Outlook(False, "The readings are steady, but a change of power would hardly show yet.")
            return Outlook(True, "The bars have settled.", 0.0)
        reach, wanted = coverage_factor(math.inf) * share(conductivity, FORECAST), self.inputs.number("good_enough")
        text = f"The forecast should be within {100 * reach:.1f} % of the settled result"
        if reach > _ROUGH_FORECAST:
            self.findings.warn(f"The forecast is still rough: it may be {100 * reach:.0f} % from the settled result.")
        if self.findings.run in self.findings.doubts:
            return Outlook(False, f"The forecast is doubtful: {self.findings.doubts[self.findings.run]}.")
        if reach <= wanted:
            return Outlook(True, f"{text}, which is good enough.", 0.0)
        # What is left to foresee shrinks with the time constant, while the readings to foresee it from grow.
        seen = float(np.ptp(self.forecast.time))
        left = math.log(reach / wanted) / (1 / self.forecast.settled.time_constant + 0.5 / seen)
        return Outlook(False, f"{text}; {100 * wanted:g} % needs about {rough_duration(max(left, 30))} more.", left)


def _from_sensors(value: float, sensor_u: float, ambient_u: float = 0.0) -> Estimate:
    return combined(value, [BudgetTerm(SENSORS, sensor_u), BudgetTerm("ambient", ambient_u)])


def read_run(inputs: Inputs, layout: Layout, findings: Findings) -> Run:
    """Raises UnfitData if the readings give no slopes."""
    if not inputs.given("slope_sample"):
        return _from_readings(inputs, layout, findings)
    typed = typed_lines(inputs, layout, findings)
    if not inputs.signal_names():
        return Run(inputs, findings, typed)
    run = _from_readings(inputs, layout, findings)
    findings.explain("The straight lines have the slopes that were given. The other evaluations use the readings.")
    for bar, line in run.lines.items():
        slope = -abs(typed[bar].slope)
        at_joint = (line.at_joint or 0.0) + (line.slope - slope) * float(line.positions.mean())
        run.lines[bar] = replace(line, slope=slope, scatter=typed[bar].scatter, at_joint=at_joint)
    return run


def _from_readings(inputs: Inputs, layout: Layout, findings: Findings) -> Run:
    if not len(inputs.table):
        raise UnfitData("The file has no readings.", "Check that it is the right one.")
    if not inputs.is_log or len(inputs.table) == 1:
        state = read_row(inputs, layout)
        require_sensors(layout, state.usable, findings)
        return Run(inputs, findings, fit_lines(state, findings), state)
    log = Log(inputs, layout, findings)
    state = log.last_state()
    try:
        lines = fit_lines(state, findings)
    except UnfitData as error:
        if log.calm.is_settled or log.time[-1] - log.time[0] > 600:
            raise
        raise UnfitData(f"The forecast {CANNOT_TELL}. {error.cause}", error.remedy) from error
    findings.check(
        log.calm.is_settled,
        f"The bars have settled ({log.first_name} drifts by {60 * log.calm.drift:+.3f} K/min).",
        otherwise="The bars have not settled, so the values from their last readings are marked unsettled.",
    )
    # Columns such as the voltage count as they stood at the end.
    ending = inputs.take(np.flatnonzero(inputs.time >= log.time[-1] - log.calm.averaged))
    return Run(ending, findings, lines, state, log)
