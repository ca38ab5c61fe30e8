"""The `model` evaluation: each column's forecast as results."""

import math
from dataclasses import dataclass

from core.fitting import mean_of
from core.methods.frame.findings import Findings
from core.methods.frame.traces import step_of
from core.methods.settling.channels import Channel, beside
from core.methods.settling.transient import Transient
from core.results import BudgetTerm, Estimate
from core.rounding import significant
from core.uncertainty import coverage_factor, uncertain


@dataclass(eq=False)
class Run:
    """One column. Its `channel` is replaced once it has been forecast beside the others."""

    findings: Findings
    unit: str
    channel: Channel
    sensor_u: float


def add_models(runs: list[Run], guide: Run, slowest: Run) -> list[Run]:
    """Gives the runs that have a forecast. `guide` is the one whose time constant the others may share."""
    forecasts, is_guided = [], not guide.channel.refusal()
    for run in runs:
        with run.findings.attempt("model"):
            if is_guided and run is not guide:
                run.channel = beside(run.channel, guide.channel)
            if not (refusal := run.channel.refusal()):
                _add_model(run)
                _check_for_slower(run, guide if is_guided else slowest)
                forecasts.append(run)
            elif is_guided and not guide.channel.time_left and (level := _level(run.channel.transient)):
                run.findings.add("model", "final_temperature", with_sensor(level, run.sensor_u), run.unit)
                run.findings.warn("No model time constant. The readings have settled, but not by one decay.")
            else:
                raise refusal
    if followers := [each.findings.run for each in forecasts if each.channel.found.follows]:
        sentence = f"The slowest decay of {guide.findings.run} fits {', '.join(followers)} too, and was used there."
        guide.findings.for_run("", named=False).explain(sentence)
    return forecasts


def _add_model(run: Run) -> None:
    findings, found = run.findings, run.channel.found
    findings.add("model", "time_constant", run.channel.main_time_constant or found.time_constant)
    estimate = with_sensor(found.final, run.sensor_u)
    findings.add("model", "final_temperature", estimate, run.unit, forecast=run.channel.time_left > 0)
    final, tau = significant(found.final.value), significant(found.time_constant.value)
    findings.show(
        "The decay (model)",
        f"T(t) = {final} {run.unit} + a exp(−t / {tau} s) + faster terms",
        rf"T(t) = {final} + a\,e^{{-t/{tau}\,\mathrm{{s}}}} + \ldots",
    )


def _level(transient: Transient) -> Estimate | None:
    """The mean of the last fifth of a log, if that is much the same as the fifth before."""
    before, last = (transient.values[(transient.time > share * transient.time[-1])] for share in (0.6, 0.8))
    if len(last) < 3 or len(before) < len(last) + 3:
        return None
    mean = mean_of(last, "noise and ripple", step_of(transient.values))
    drift = mean.value - float(before[: -len(last)].mean())
    if abs(drift) > 4 * mean.u + 0.02 * transient.reach:
        return None
    return (mean + uncertain(0.0, drift, "drift")).estimate()


def with_sensor(final: Estimate, sensor_u: float) -> Estimate:
    """The interval may be lopsided, so each side grows by itself."""
    if not sensor_u:
        return final
    value, reach = final.value, coverage_factor(math.inf) * sensor_u
    below, above = (math.hypot(0.0 if end is None else end - value, reach) for end in (final.low, final.high))
    budget = tuple(sorted((*final.budget, BudgetTerm("sensor", sensor_u)), key=lambda term: -term.u))
    return Estimate(value, math.hypot(final.u or 0.0, sensor_u), value - below, value + above, None, budget)


def _check_for_slower(run: Run, slowest: Run) -> None:
    """A sensor may not show the rig's slowest decay yet. Once that is over, it cannot matter."""
    if run is not slowest and slowest.channel.time_left:
        run.findings.check(
            not slowest.channel.is_far_slower_than(run.channel),
            "No other column decays much more slowly.",
            otherwise=f"{slowest.findings.run} decays far more slowly. If they are coupled, this will creep on too.",
            doubt="a slower decay may follow",
        )
