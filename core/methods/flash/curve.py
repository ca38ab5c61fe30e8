"""What the rear face's curve shows to the eye: its baseline, its top, and when it is half way up."""

from dataclasses import dataclass

import numpy as np

from core.errors import UnfitData
from core.fitting import fit_line
from core.methods.frame.findings import Findings
from core.methods.frame.response import Response
from core.methods.frame.traces import running_mean
from core.uncertainty import Uncertain, uncertain

# The top is reached by 3 to 5 half-rise times; much later the curve tells only of the holder.
_LEAST_LENGTH, _MOST_LENGTH = 2.6, 12.0
_FEWEST_ON_RISE = 3
_RECORD_ON = "Record for about ten times the half-rise time, and check `start`."


@dataclass(frozen=True, eq=False)
class Curve:
    # Cut to the stretch that tells of the sample.
    response: Response
    zero: float
    top: float
    half_time: Uncertain
    # From a quarter to three quarters of the way up.
    rise_time: float


def read_curve(response: Response, findings: Findings) -> Curve:
    response = _after_spike(response, findings)
    time, values, noise = response.outline()
    peak = int(np.argmax(values - 2 * noise))
    zero = _zero(response, time[peak])
    rough = time[np.flatnonzero(values[: peak + 1] < (zero + values[peak]) / 2).max(initial=0)]
    if values[peak] <= zero or np.count_nonzero(response.time <= rough) < _FEWEST_ON_RISE:
        raise UnfitData(
            "The rise is over within the first few readings, or began before them.",
            "Read more often or take a thicker sample, and check `start`.",
        )
    curve = _measure(response.between(0.0, _MOST_LENGTH * rough), zero, rough)
    if response.time[-1] < curve.half_time.value + max((_LEAST_LENGTH - 1) * curve.rise_time, 0.9 * rough):
        raise UnfitData(f"{response.ending}, before the rear face has reached its peak.", _RECORD_ON)
    return curve


def _after_spike(response: Response, findings: Findings) -> Response:
    """Light that leaks past the sample, or the lamp's current, can throw the sensor at the moment of the pulse."""
    time, values, noise = response.outline()
    climb = (values - 2 * noise) - np.minimum.accumulate(values + 2 * noise)
    trough = int(np.argmin((values + 2 * noise)[: int(climb.argmax()) + 1]))
    if climb.max() <= 0:
        return response
    rest = response.baseline.value if response.baseline else values[trough]
    disturbed = np.abs(values - rest) > 5 * noise + 0.05 * climb.max()
    if not disturbed[:3].any() or disturbed.all():
        return response
    first = int(disturbed.argmax())
    calm = np.flatnonzero(~disturbed[first:]) + first
    if not len(calm) or calm[0] > climb.argmax():
        return response
    findings.warn(f"The pulse disturbed the sensor, so the readings before {time[calm[0]]:.3g} s were left out.")
    return response.between(time[calm[0]], np.inf)


def _zero(response: Response, peak_time: float) -> float:
    """With no baseline, the rows before any heat can have crossed the sample serve as one."""
    if response.baseline:
        return response.baseline.value
    time, values, _ = response.outline()
    half_way = time[np.argmax(values >= (values[:3].min() + np.interp(peak_time, time, values)) / 2)]
    return float(response.between(0.0, max(0.2 * half_way, response.time[0])).values.mean())


def _measure(response: Response, zero: float, rough: float) -> Curve:
    width = max(1, round(0.3 * np.count_nonzero(response.time <= rough)))
    rises = response.values - response.drift.value * response.time - zero
    top = float(running_mean(rises, min(2 * width - 1, len(rises))).max())
    time, smooth = running_mean(response.time, width), running_mean(rises, width)
    upward = slice(0, int(smooth.argmax()) + 1)
    quarter, half, three_quarters = np.interp(
        np.array([0.25, 0.5, 0.75]) * top, np.maximum.accumulate(smooth[upward]), time[upward]
    )
    if three_quarters <= quarter:
        raise UnfitData("The signal jumps, where heat through a slab would rise smoothly.", "Check the sensor.")
    near = np.abs(response.time - half) <= 0.1 * (three_quarters - quarter)
    if near.sum() >= 5:
        line = fit_line(response.time[near], rises[near], "scatter of the readings")
        half_time = (top / 2 - line.intercept) / line.slope
    else:
        half_time = uncertain(half, 2 * response.noise / top * (three_quarters - quarter), "scatter of the readings")
    return Curve(response, zero, top, half_time, float(three_quarters - quarter))
