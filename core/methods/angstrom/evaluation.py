"""Both evaluations of one log, with the plots and the conditions that they share."""

from core.methods.angstrom.model import evaluate_model
from core.methods.angstrom.recording import Recording, read_waves
from core.methods.angstrom.textbook import evaluate_textbook
from core.methods.frame.findings import Findings, curve, points
from core.methods.frame.inputs import Inputs


def evaluate(inputs: Inputs, findings: Findings) -> None:
    recording = read_waves(inputs, findings)
    _plot(findings, recording)
    _check_window(findings, recording)
    with findings.attempt("textbook"):
        evaluate_textbook(inputs, findings, recording)
    # No mere attempt: the extremes of waves that no rod could carry mean nothing either.
    evaluate_model(inputs, findings, recording)
    findings.add("model", "period", recording.period, "s", auxiliary=True)
    findings.explain_difference(
        "diffusivity",
        "it treats two sensors' extremes as those of a pure sine wave on an endless rod, but a switched heater adds "
        "overtones, and a drift moves the extremes.",
    )


def _check_window(findings: Findings, recording: Recording) -> None:
    window, period = recording.window, recording.period.value
    used, skipped = (window.last - window.first) / period, (window.first - window.onset) / period
    findings.show("Window", f"{window.first:.5g} to {window.last:.5g} s: {used:.2g} periods of τ = {period:.4g} s")
    if window.stopped:
        findings.warn(f"The wave stops near {window.last:.0f} s, before the log does. What follows was left out.")
    findings.check(
        used > 1.99 and skipped > 0.85,
        f"Two whole periods or more follow the start-up: {used:.2g} were used, after {skipped:.1f} left out.",
        otherwise="The wave runs for less than three periods, so some of the start-up is in the fit. Record more.",
    )


def _plot(findings: Findings, recording: Recording) -> None:
    waves, label = recording.waves, f"temperature ({recording.unit})"
    marks = [(recording.window.first, "from"), (recording.window.last, "to")]
    data = [points(name, recording.time, row) for name, row in zip(recording.names, recording.readings, strict=True)]
    fits = [curve(f"{name} fit", waves.time, row) for name, row in zip(recording.names, waves.fitted, strict=True)]
    findings.plot("Temperature waves", "time (s)", label, *data, *fits, marks=marks)
    misses = zip(recording.names, waves.readings - waves.fitted, strict=True)
    residuals = [points(name, waves.time, row) for name, row in misses]
    findings.plot("Residuals", "time (s)", f"reading − fit ({recording.unit})", *residuals)
