"""From a log that is still settling to the readings that it will settle at, or the reason why that cannot be told."""

import math

import numpy as np

from core.arrays import Floats
from core.errors import UnfitData
from core.methods.cutbar.budget import Stated
from core.methods.cutbar.transient_fit import Description, TransientFit
from core.methods.frame.findings import Findings
from core.methods.frame.traces import thinned

CANNOT_TELL = "cannot tell yet"
TOO_SHORT = "it needs about 8 min of log at constant power"
# Seconds of log after the fastest warming: the least to forecast from, and the least after a disturbance.
_SHORTEST, _SHORTEST_AFTER_CHANGE = 270.0, 480.0
_FIRST_MINUTE = 60.0
# The longest time constant that a fit may claim, in units of its own duration.
_LONGEST_REACH = 4.5
# In standard deviations of the length's prior: about twice the described length, and one and a half times.
_LONGEST_BAR, _LONGEST_BAR_AFTER_CHANGE = 2.3, 1.5
_BINS, _FEWEST_READINGS = 150, 9
# Seconds of warming that show the sample's length, and within what factor: a heavy heater passes for more bar.
_SHOWS_LENGTH, _LENGTH_FACTOR = 480.0, 1.25


def cannot_tell(reason: str, remedy: str = "Leave the supply and the thermostat alone, and wait.") -> UnfitData:
    return UnfitData(f"The forecast {CANNOT_TELL}: {reason}.", remedy)


def forecast(description: Description, time: Floats, readings: Floats) -> TransientFit:
    """`readings` has no gaps in its rows, and its first column is nearest the heater."""
    start = _fastest_change(time, readings[:, 0])
    if time[-1] - start < _SHORTEST:
        raise cannot_tell(TOO_SHORT)
    # The more there is, the more of the beginning can be left out, where the heater's own make still shows.
    start += min(0.15 * (time[-1] - start - _SHORTEST), 120.0)
    if np.count_nonzero(time >= start) < _FEWEST_READINGS:
        raise cannot_tell("there are too few readings", "Read at least once a minute.")
    fit = _undisturbed_fit(description, time, readings, time[-1] - start)
    if fit.settled.time_constant > _LONGEST_REACH * np.ptp(fit.time):
        raise cannot_tell("the warming has hardly begun to slow down, or the power keeps rising")
    return fit


def checked_length(fit: TransientFit, described: Stated, findings: Findings) -> Stated:
    """A steady state cannot show how much bar lies before the sensors, but the pace of the warming can."""
    if np.ptp(fit.time) < _SHOWS_LENGTH:
        return described
    seen = fit.fitted("sample_length")
    pace = f"The bar warms like one {round(1000 * seen, -1):.0f} mm long"
    agrees = findings.check(
        abs(math.log(seen / described.value)) < math.log(_LENGTH_FACTOR),
        f"{pace}, which bears out sample_length.",
        otherwise=f"{pace}, but sample_length is {1000 * described.value:.0f} mm. The interval was widened to match.",
    )
    return described if agrees else Stated(described.value, math.hypot(described.u, seen - described.value))


def _undisturbed_fit(description: Description, time: Floats, readings: Floats, duration: float) -> TransientFit:
    """The fit of the last `duration`, or of less if something was changed on the way."""

    def fit_last(length: float) -> TransientFit:
        rows = time >= time[-1] - length
        times, means = thinned(time[rows], readings[rows].T, _BINS)
        return TransientFit(description, times, means.T)

    whole = fit_last(duration)
    is_steady = _has_steady_power(whole, _LONGEST_BAR)
    if is_steady and _misfit(whole) < 1:
        return whole
    for length in (0.65 * duration, 0.35 * duration):
        if length < _SHORTEST_AFTER_CHANGE or np.count_nonzero(time >= time[-1] - length) < _FEWEST_READINGS:
            break
        later = fit_last(length)
        if _has_steady_power(later, _LONGEST_BAR_AFTER_CHANGE) and _misfit(later) < 1:
            return later
    if is_steady and _misfit(whole) < 2:
        return whole
    raise cannot_tell(
        "the readings are not those of constant power",
        "Leave the supply alone and wait, or choose a part of the log with --from and --to. If the power was steady, "
        "check the sensors and sample_length.",
    )


def _has_steady_power(fit: TransientFit, longest_bar: float) -> bool:
    """Steps and swings show in the residuals. A power that creeps does not, but passes for a much longer bar."""
    ranged, gain = fit.power_change()
    return (ranged < 0.06 or gain < 55) and fit.strains["sample_length"] < longest_bar


def _misfit(fit: TransientFit) -> float:
    """Below 1 if the residuals are no more than noise and a real bar's quirks, with the rig roughly as described."""
    allowed = 1.6 * fit.noise + 0.01 + 0.0005 * np.ptp(fit.readings[:, 0])
    strain = max(map(abs, fit.strains.values()))
    return max(float((np.sqrt(np.mean(fit.residuals**2, axis=0)) / allowed).max()), (strain / 4.5) ** 2)


def _fastest_change(time: Floats, hottest: Floats) -> float:
    """When the first sensor last had a clear peak in its rate. By then the heater's own lag is over."""
    if time[-1] - time[0] < _SHORTEST:
        return float(time[0])
    times, means = thinned(time, hottest, math.ceil((time[-1] - time[0]) / 30))
    if len(times) < 4:
        return float(time[0])
    rates = np.abs(means[2:] - means[:-2]) / np.maximum(times[2:] - times[:-2], 1.0)
    jitter = 1.5 * np.median(np.abs(np.diff(rates, 2))) if len(rates) > 2 else 0.0
    peak = int(rates.argmax())
    # Left alone, the rate only falls after its peak.
    while (regained := rates[peak:] - np.minimum.accumulate(rates[peak:])).max() > 0.1 * rates[peak] + 4 * jitter:
        peak += int(regained.argmax())
    highest = rates[peak]
    while peak and abs(rates[peak - 1] - highest) < 0.1 * highest:
        peak -= 1
    return max(float(times[peak + 1]), float(time[0]) + _FIRST_MINUTE)
