"""The rate at which the difference between source and rim dies away, once only the slowest mode is left."""

import math
from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Floats
from core.errors import UnfitData
from core.fitting import Free
from core.methods.frame.findings import Findings
from core.methods.frame.response import FEW_ROWS, Response
from core.methods.frame.response_fit import ResponseFit, best_match, fit_response
from core.methods.frame.traces import thinned
from core.uncertainty import Uncertain, uncertain

# In time constants from the start. The second mode is 10 to 20 times as fast, and by then under 0.2 % of the first.
_SKIPPED, _LAST, _LEAST_SPAN = 0.4, 6.0, 0.3
# As shares of the first difference: the usual size of what is left at the end, and the most that losses leave.
_USUAL_REMAINDER, _MOST_LOSS = 0.02, 0.25
_RECORD_ON = "Record until the difference has fallen to a tenth."


@dataclass(frozen=True, eq=False)
class Decay:
    # From the largest difference on, with the sign that makes it fall.
    response: Response
    fit: ResponseFit
    # When the source came on, and the level of no difference.
    onset: float
    zero: Uncertain | float

    @property
    def time_constant(self) -> float:
        return 1 / self.fit["rate"].value


def read_decay(response: Response, findings: Findings) -> Decay:
    response, onset = _from_peak(_falling(response, findings))
    response = _while_on(response, findings)
    rate = _rough_rate(response, onset)
    start, end = onset + _SKIPPED / rate, onset + _LAST / rate
    window = response.between(start, end)
    if 2 <= len(window.time) < 5:  # later readings at least show where it levels off
        window = response.between(start, np.inf)
    is_brief = len(window.time) < 3 or np.ptp(window.time) * rate < _LEAST_SPAN
    if is_brief and (len(response.time) < FEW_ROWS or _is_one_mode(response, onset, rate)):
        window = response
    if len(window.time) < 2 or np.ptp(window.time) * rate < _LEAST_SPAN:
        if response.time[-1] > end:
            raise UnfitData("The decay is over within a reading or two.", "Read more often, or take a larger disc.")
        raise UnfitData(f"{response.ending}, before the difference has fallen far enough.", _RECORD_ON)
    fit = _fit(window, onset, rate)
    if fit["rate"].u > 0.35 * fit["rate"].value:
        raise UnfitData("The readings show no decay that levels off, or scatter too much.", _RECORD_ON)
    fit.judge(findings, "an exponential decay", "Keep the source steady, or end the log with --to before it goes off.")
    skips = findings.check(
        window.time[0] >= start,
        f"The first moments are skipped (the fit starts at {window.time[0]:.3g} s)",
        otherwise=f"Readings before {start:.3g} s had to be used. If the source came on at 0, the result is too low.",
    )
    if not skips:
        # The first mode starts a tenth above the difference itself, and the faster ones make up for that.
        left = 0.1 * math.exp(-10 * rate * (window.time[0] - onset)) / min(2.0, rate * np.ptp(window.time))
        widened = fit["rate"] * uncertain(1.0, left / math.sqrt(3), "first moments")
        fit = replace(fit, parameters={**fit.parameters, "rate": widened})
    return Decay(response, fit, onset, _zero(response, fit, findings))


def _is_one_mode(response: Response, onset: float, rate: float) -> bool:
    """As when the clock was started only after the first moments."""
    return bool(np.ptp(response.time) * rate >= _LEAST_SPAN and _fit(response, onset, rate).miss < 0.002)


def _falling(response: Response, findings: Findings) -> Response:
    _, values, noise = response.outline()
    if (values - 3 * noise).max() - values[-1] < values[-1] - (values + 3 * noise).min() and (
        response.baseline is None or not _came_from_below(values, response.baseline.value)
    ):
        response, values = response.inverted(), -values
        findings.warn("The difference is negative, as with a cold source or reversed leads. Its size was used.")
    zero = response.baseline.value if response.baseline else 0.0
    if abs(values.max() - zero) < 0.2 * np.ptp(values) and values[-1] < zero:
        raise UnfitData(
            "The difference grows from zero, where it should jump and then die away.",
            "Check that the thermocouple spans the source and the rim.",
        )
    return response


def _came_from_below(values: Floats, zero: float) -> bool:
    """Whether the lowest values are only those from before the source came on."""
    return bool(values.max() - zero > 2 * (zero - values.min()) and values.max() - values[-1] > 0.2 * np.ptp(values))


def _from_peak(response: Response) -> tuple[Response, float]:
    time, values, noise = response.outline(growth=1.03)
    peak = int(np.argmax(values - 2 * noise))
    waiting = response.between(0.0, time[peak])
    low = np.flatnonzero(waiting.values < values[peak] - np.ptp(values) / 2)
    onset = float(waiting.time[low[-1] :][:2].mean()) if len(low) else 0.0
    return response.between(time[peak], np.inf), onset


def _while_on(response: Response, findings: Findings) -> Response:
    """A decay only slows, so a fall far steeper than any before it is the source going off."""
    if len(response.time) < FEW_ROWS:
        return response
    time, values = thinned(response.time, response.values, 200)
    falls = values[:-3] - values[3:]
    sudden = (falls[10:] > 3 * np.maximum.accumulate(falls)[6:-4]) & (falls[10:] > 0.15 * np.ptp(values))
    if not sudden.any() or np.diff(time).max() > 3 * np.median(np.diff(time)):
        return response
    end = float(time[10 + sudden.argmax()])
    findings.warn(f"The source seems to go off just after {end:.3g} s. Later readings were left out.")
    return replace(response.between(0.0, end), ending=f"The source goes off at {end:.3g} s")


def _rough_rate(response: Response, onset: float) -> float:
    if len(response.time) < 2:
        raise UnfitData(f"{response.ending}, and the difference has not begun to fall.", _RECORD_ON)
    if len(response.time) < 5:
        if not response.values[0] > response.values[-1] > 0:
            raise UnfitData("So few readings must all be above zero, and fall.", "Take more readings.")
        return math.log(response.values[0] / response.values[-1]) / float(np.ptp(response.time))
    time, values, noise = response.outline()
    rates = np.geomspace(0.05, 2 * len(response.time), 120) / (time[-1] - onset)
    # The difference stays level until the heat has reached the rim.
    best, height, _ = best_match(np.minimum(1.1 * np.exp(-np.outer(rates, time - onset)), 1.0), values, noise)
    if height <= 0 or not best:
        raise UnfitData(f"{response.ending}, and the difference shows no decay that levels off.", _RECORD_ON)
    return float(rates[best])


def _fit(window: Response, onset: float, rate: float) -> ResponseFit:
    def shape(time: Floats, rate: float, height: float, remainder: float) -> Floats:
        return remainder + height * np.exp(-rate * (time - onset))

    decay = np.exp(-rate * (window.time - onset))
    _, height, remainder = best_match(decay[None], window.values, np.ones(len(decay)))
    if height <= 0:
        raise UnfitData("The difference does not go on falling.", "Keep the source steady, and check the column.")
    free = {
        "rate": Free(rate, 0.0),
        "height": Free(height),
        "remainder": Free(remainder, scale=abs(remainder) + height),
    }
    zero, usual = window.baseline.value if window.baseline else 0.0, _USUAL_REMAINDER * height
    if len(decay) >= 5:
        fit = fit_response(window, shape, free, {}, {})
        found = fit["remainder"]
        if found.u < usual or abs(found.value - zero) > 3 * math.hypot(found.u, usual):
            return fit
        usual = math.hypot(usual, (found.value - zero) / 2)
    # The readings do not go on long enough to show where they level off.
    del free["remainder"]
    return fit_response(window, shape, free, {"remainder": uncertain(zero, usual, "final level")}, {})


def _zero(response: Response, fit: ResponseFit, findings: Findings) -> Uncertain | float:
    """A float where no baseline shows it."""
    remainder, height = fit["remainder"], fit["height"].value
    for zero in (response.baseline, 0.0):
        if zero is not None and -0.03 - 3 * remainder.u / height < (remainder - zero).value / height < _MOST_LOSS:
            return zero
    findings.warn(f"The difference levels off at {remainder.value:.4g}, which was taken as the sensor's zero.")
    return remainder.value


def without_loss(decay: Decay, findings: Findings) -> Uncertain:
    """The decay rate that conduction alone would give.

    Loss from the faces adds a rate m to conduction's γ, and leaves the rim short of the source for good: by m/γ of
    the first mode's height. That can be told from a sensor's offset only with a baseline.
    """
    rate = decay.fit["rate"]
    share = (decay.fit["remainder"] - decay.zero) / decay.fit["height"]
    if isinstance(decay.zero, Uncertain):
        findings.show("Loss from the faces", f"m/γ = final difference/first mode's height = {share.value:.4f}")
        # The higher modes leave a little too, and a slow source blurs the start from which the height is counted.
        return rate / (1 + share * uncertain(1.0, 0.05, "loss from the faces"))
    if decay.zero:  # a large offset hides any loss
        return rate * uncertain(1.0, _USUAL_REMAINDER, "loss from the faces")
    findings.check(
        share.value < 0.01 + 2 * share.u,
        "The difference dies away to zero, so the faces lose little heat",
        otherwise=f"The difference levels off at {100 * share.value:.1f} % of its height. If that is heat loss and no "
        "offset, the result is as much too high. Readings from before time 0 would tell which.",
    )
    return rate * uncertain(1.0, max(share.value, 0.0) / math.sqrt(3), "loss from the faces")
