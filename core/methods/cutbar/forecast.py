"""From a log that is still settling to the readings that it will settle at, or the reason why that cannot be told."""

import math
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.errors import UnfitData
from core.fitting import correlation_length
from core.methods.cutbar.transient_fit import Description, Settled, TransientFit
from core.methods.frame.traces import thinned

CANNOT_TELL = "cannot tell yet"
# Seconds of log after the fastest warming: the least to forecast from, and the least after a disturbance.
_SHORTEST, _SHORTEST_AFTER_CHANGE = 270.0, 360.0
_BINS, _FEWEST_READINGS = 150, 9


@dataclass(frozen=True, eq=False)
class Forecast:
    settled: Settled
    fit: TransientFit


def cannot_tell(reason: str, remedy: str = "Leave the supply and the thermostat alone, and wait.") -> UnfitData:
    return UnfitData(f"The forecast {CANNOT_TELL}: {reason}.", remedy)


def forecast(description: Description, time: Floats, readings: Floats) -> Forecast:
    """`readings` has no gaps in its rows, and its first column is nearest the heater."""
    start = _fastest_change(time, readings[:, 0])
    if time[-1] - start < _SHORTEST:
        raise cannot_tell("the log is too short since the power last changed, as about 7 min are needed")
    if np.count_nonzero(time >= start) < _FEWEST_READINGS:
        raise cannot_tell("there are too few readings", "Read at least once a minute.")
    fit = _undisturbed_fit(description, time, readings, start)
    length = max(correlation_length(column) for column in fit.residuals.T)
    return Forecast(fit.settled(length), fit)


def _undisturbed_fit(description: Description, time: Floats, readings: Floats, start: float) -> TransientFit:
    """The fit from `start`, or from later on if something was changed on the way."""

    def fit_from(first: float) -> TransientFit:
        rows = time >= first
        times, means = thinned(time[rows], readings[rows].T, _BINS)
        return TransientFit(description, times, means.T)

    whole = fit_from(start)
    if _misfit(whole) < 1:
        return whole
    for share in (0.7, 0.45, 0.25):
        length = max(share * (time[-1] - start), _SHORTEST_AFTER_CHANGE)
        if length > 0.9 * (time[-1] - start) or np.count_nonzero(time >= time[-1] - length) < _FEWEST_READINGS:
            break
        later = fit_from(time[-1] - length)
        if _misfit(later) < min(1.0, _misfit(whole) / 2):
            return later
        if length == _SHORTEST_AFTER_CHANGE:
            break
    if _misfit(whole) < 2:
        return whole
    raise cannot_tell(
        "the readings are not those of steady heating, so the power kept changing or a sensor is at fault"
    )


def _misfit(fit: TransientFit) -> float:
    """Below 1 if the residuals are no more than noise and a real bar's quirks, with the rig roughly as described."""
    allowed = 1.6 * fit.noise + 0.01 + 0.001 * np.ptp(fit.readings[:, 0])
    return max(float((np.sqrt(np.mean(fit.residuals**2, axis=0)) / allowed).max()), (fit.strain / 3.5) ** 2)


def _fastest_change(time: Floats, hottest: Floats) -> float:
    """When the first sensor last had a clear peak in its rate. By then the heater's own lag is over."""
    if time[-1] - time[0] < _SHORTEST:
        return float(time[0])
    times, means = thinned(time, hottest, math.ceil((time[-1] - time[0]) / 30))
    if len(times) < 4:
        return float(time[0])
    rates = np.abs(means[2:] - means[:-2]) / np.maximum(times[2:] - times[:-2], 1.0)
    jitter = 1.5 * np.median(np.abs(np.diff(rates, 2))) if len(rates) > 2 else 0.0
    # Left alone, the rate only falls.
    regained = rates - np.minimum.accumulate(rates)
    surges = np.flatnonzero((np.diff(rates, prepend=0.0) > 0) & (regained > 0.1 * rates.max() + 4 * jitter))
    since = surges[-1] if len(surges) else 0
    return float(times[since + int(rates[since:].argmax())])
