"""The `textbook` evaluation: the time to 63.2 % of the step."""

import math

import numpy as np

from core.methods.frame.findings import Findings
from core.methods.frame.traces import thinned
from core.methods.settling.channels import SETTLED_AFTER
from core.methods.settling.transient import Transient
from core.results import Estimate


def add_textbook(findings: Findings, transient: Transient, unit: str, *, has_forecast: bool = False) -> None:
    """The log's end is taken for the final temperature. Too short a log gets this value only beside a better one."""
    length = float(transient.time[-1])
    end = float(transient.values[transient.time >= 0.98 * length].mean())
    level = end + (transient.start - end) / math.e
    if abs(end - transient.start) < transient.reach / 2:
        findings.warn("No textbook value. The temperature ends near where it began, so there is no step to time.")
        return
    tau = _crossing(transient, level, rising=end > transient.start)
    settled = length >= SETTLED_AFTER * tau
    if not settled and not has_forecast:
        return
    findings.check(
        settled,
        f"The log lasts {length / tau:.1f} of the textbook's time constants; it takes five to settle.",
        otherwise="The log has not settled, so the textbook takes its end too early.",
    )
    for quantity, value, its_unit in (("time_constant", tau, "s"), ("final_temperature", end, unit)):
        doubt = "" if has_forecast else "may not have settled"
        findings.add("textbook", quantity, Estimate(value), its_unit, unsettled=not settled, doubt=doubt)
    start, final, mark = (f"{each:.5g}" for each in (transient.start, end, level))
    findings.show(
        "Time constant (textbook)",
        f"{start} + 0.632 × ({final} − {start}) = {mark} {unit}, reached at τ = {tau:.4g} s; 5 τ = {5 * tau:.4g} s",
        rf"T(\tau) = {start} + 0.632 \times ({final} - {start}) = {mark}, \quad \tau = {tau:.4g}\ \mathrm{{s}}",
    )
    moments, values = thinned(transient.time, transient.values, 20)
    rows = [
        ("0", start),
        *((f"{t:.4g}", f"{v:.5g}") for t, v in zip(moments, values, strict=True) if t),
        ("end", final),
    ]
    findings.tabulate("Readings", ("time (s)", f"{findings.run} ({unit})"), rows, measured=True)


def explain_textbook(findings: Findings, transient: Transient) -> None:
    own = (each for each in findings.results if (each.run, each.quantity) == (findings.run, "time_constant"))
    taus = {each.evaluation: each for each in own}
    if len(taus) < 2:
        return
    if taus["textbook"].estimate.value > taus["model"].estimate.value:
        reason = f"it includes the delay before the decay. The readings first move at {transient.onset:.4g} s."
    elif taus["textbook"].unsettled:
        reason = "it takes the log's end for the end of the step."
    else:
        reason = "it times the fast first part along with the slow decay."
    findings.explain_difference("time_constant", reason)


def _crossing(transient: Transient, level: float, *, rising: bool) -> float:
    """When the readings pass `level`. Noise makes them cross early, and cross back late: this is between the two."""
    time, beyond = transient.time, (transient.values - level) * (1 if rising else -1)
    crossings = np.flatnonzero((beyond[:-1] < 0) & (beyond[1:] >= 0))
    if not len(crossings):
        return float(time[time > 0][0])
    moments = time[crossings] - beyond[crossings] * np.diff(time)[crossings] / np.diff(beyond)[crossings]
    return float(np.median(moments))
