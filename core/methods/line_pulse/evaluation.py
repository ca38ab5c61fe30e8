"""Both evaluations, from a log or from the time of the peak alone, and the conditions of validity."""

import math

from core.errors import MissingInput
from core.methods.frame.findings import Findings
from core.methods.frame.inputs import Inputs
from core.methods.frame.rows import runs
from core.methods.line_pulse.curve import read_curve
from core.methods.line_pulse.peak import evaluate_exact, evaluate_textbook
from core.methods.line_pulse.whole_curve import evaluate_curve, plot_expected
from core.text import rough_duration
from core.uncertainty import uncertain

_LONGEST_PULSE = 180.0


def evaluate(inputs: Inputs, findings: Findings) -> None:
    if inputs.is_log or (inputs.signal_names() and not inputs.given("peak_time")):
        _from_log(inputs, findings)
    elif not inputs.has("peak_time"):
        raise MissingInput("There are no readings, and no peak time.", "Give a file, or --set peak_time='7.5 min'.")
    else:
        for row, view in runs(inputs, findings):
            _from_peak_time(row, view)


def _from_log(inputs: Inputs, findings: Findings) -> None:
    log = read_curve(inputs, findings)
    peak_time = inputs.number("peak_time") if inputs.has("peak_time") else log.peak_time
    step = inputs.number("reading_step") if inputs.given("reading_step") else log.step
    with findings.attempt("textbook"):
        evaluate_textbook(inputs, findings, peak_time, step)
        findings.add("textbook", "peak_time", uncertain(peak_time, step / 2, "reading step"), "s", auxiliary=True)
    # No mere attempt: the highest reading of a curve that is not a pulse's means nothing either.
    evaluate_curve(inputs, findings, log)
    _check(inputs, findings, peak_time, step)
    findings.explain_difference(
        "diffusivity", "it rests on the one highest reading of a flat peak, and on a series that is cut short."
    )


def _from_peak_time(inputs: Inputs, findings: Findings) -> None:
    peak_time, step = inputs.uncertain("peak_time"), inputs.number("reading_step")
    if not peak_time.u:
        peak_time += uncertain(0.0, step / math.sqrt(12), "reading step")
    values = (1e3 * inputs.number("distance"), inputs.number("duration"), peak_time.value)
    findings.tabulate("Values", ("r (mm)", "Δt (s)", "t_m (s)"), [[f"{each:g}" for each in values]], measured=True)
    with findings.attempt("textbook"):
        evaluate_textbook(inputs, findings, peak_time.value, step)
    with findings.attempt("model"):
        plot_expected(findings, inputs, evaluate_exact(inputs, findings, peak_time), peak_time.value)
    _check(inputs, findings, peak_time.value, step)
    findings.explain_difference("diffusivity", "its series is cut short, which tells for a long pulse.")


def _check(inputs: Inputs, findings: Findings, peak_time: float, step: float) -> None:
    distance, duration = inputs.number("distance"), inputs.number("duration")
    if inputs.has("length"):
        slenderness = inputs.number("length") / distance
        findings.check(
            slenderness > 2,
            f"The wire is more than twice as long as the distance: b/r = {slenderness:.2g}.",
            otherwise="The wire is too short to count as endless, so a formula for the peak reads high.",
            doubt="" if inputs.is_log else "short wire",
        )
    if inputs.has("thickness"):
        depth = inputs.number("thickness") / distance
        findings.check(
            depth > math.sqrt(2),
            f"The sample is thicker than √2 times the distance: {depth:.2g} r.",
            otherwise="The sample is too thin: heat comes back from its far side. Move the sensor nearer the wire.",
            doubt="thin sample",
        )
    if not (inputs.has("length") and inputs.has("thickness")):
        findings.advise("Give length and thickness, to have it checked that the wire and the sample are large enough.")
    lag = inputs.number("sensor_lag")
    findings.check(
        step < 0.2 * peak_time and lag < 0.05 * peak_time,
        f"The reading step ({step:.3g} s) and the sensor's lag ({lag:g} s) are short beside t_m = {peak_time:.4g} s.",
        otherwise="The readings are too far apart, or the sensor too slow, to time the peak well. Check reading_step.",
    )
    findings.check(
        duration <= _LONGEST_PULSE,
        f"The pulse lasts no more than 3 min: {rough_duration(duration)}.",
        otherwise="The pulse is longer than 3 min, so the textbook series reads low and the sample warms more.",
    )
