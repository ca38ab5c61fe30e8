"""Fitting a log: of a source left on, or of one that touched and was taken off."""

import math
from dataclasses import replace

import numpy as np

from core.arrays import Floats
from core.errors import UnfitData
from core.fitting import Free
from core.methods.frame.findings import Findings
from core.methods.frame.inputs import Inputs
from core.methods.frame.response import FEW_ROWS, Response
from core.methods.frame.response_fit import ResponseFit, best_match, fit_response
from core.methods.point_source.field import arrival_from_peak, left_on, touched
from core.uncertainty import uncertain

# In arrival times. By the first, r/√(2kt) is 1. By the second, an edge 3.5 r away begins to tell.
_SOONEST, _EDGE_FELT = 2.0, 10.0
_LATEST = 40.0
# Clean readings that follow the curve closely tell its time scale from its first bend alone.
_SOONEST_IF_SHARP = 0.5
# How well the moment of touching and the sensor's lag are known unless `start` says, in arrival times.
_TIMING = 0.15
_REMEDY = "Log from before the touch, hold the tip steady, and give the time of the touch with --set start=SECONDS."


def peak_time(response: Response) -> float | None:
    """When the signal peaked, if it has clearly fallen since."""
    time, values, noise = response.outline()
    top = int(np.argmax(values - 2 * noise))
    fall = values[top] - 2 * noise[top] - (values + 4 * noise)[top:].min()
    if fall < 0.05 * (values[top] - values[: top + 1].min()) or fall <= 0:
        return None
    if np.count_nonzero(response.time < time[top]) < 2 or not time[top]:
        raise UnfitData("The signal peaks within the first readings.", "Read more often, and check `start`.")
    near = response.between(time[top] / 1.4, time[top] * 1.4)
    if len(near.time) >= 3:
        # Against the logarithm of time, the peak is nearly a parabola.
        curvature, slope, _ = np.polyfit(np.log(near.time / time[top]), near.values, 2)
        if curvature < 0 and abs(shift := -slope / (2 * curvature)) < 0.3:
            return float(time[top] * math.exp(shift))
    return float(time[top])


def fit_touch(inputs: Inputs, response: Response, peak: float, depth: float) -> ResponseFit:
    """Without a `duration` that is fitted too, and then stands in for any delay."""
    window = response.between(0.0, 6 * peak)
    time, values, noise = window.outline()
    durations = peak * np.append(np.linspace(0.02, 0.9, 12), 1 - np.geomspace(0.07, 0.002, 8))
    known = inputs.given("duration") and inputs.number("duration") < peak
    if known:
        durations = np.array([inputs.number("duration")])
    arrivals = np.array([arrival_from_peak(peak, each) for each in durations])
    best, height, zero = best_match(touched(time, arrivals[:, None], durations[:, None]), values, noise)

    def shape(time: Floats, arrival: float, height: float, zero: float, delay: float, duration: float) -> Floats:
        return zero + height * touched(time - delay, arrival, duration, depth)

    free, expected = _unknowns(inputs, window, arrivals[best], height, zero)
    if known:
        return fit_response(window, shape, free, {"duration": inputs.uncertain("duration")}, expected)
    free["duration"] = Free(durations[best], 1e-3 * peak, 2 * peak)
    expected["duration"] = (peak / 2, peak / 2)
    return fit_response(window, shape, free, {}, expected)


def fit_left_on(inputs: Inputs, response: Response, depth: float) -> ResponseFit:
    """Over as long a stretch as agrees with the early one, in which the sample's edges are not yet felt."""
    arrival, height, zero = _rough(response)

    def shape(time: Floats, arrival: float, height: float, zero: float, delay: float) -> Floats:
        return zero + height * left_on(time - delay, arrival, depth)

    def over(end: float) -> ResponseFit:
        window = response.between(0.0, max(end, response.time[:6][-1]))
        free, expected = _unknowns(inputs, window, arrival, height, zero)
        if lacks_zero(response):
            expected["zero"] = (0.0, window.noise)
        return fit_response(window, shape, free, {}, expected)

    early = over(_EDGE_FELT * arrival)
    waited = (response.time[-1] - early["delay"].value) / early["arrival"].value
    is_sharp = early.miss < 0.002 and early["arrival"].u < 0.12 * early["arrival"].value
    if waited < (_SOONEST_IF_SHARP if is_sharp else _SOONEST):
        raise UnfitData(f"{response.ending}, while the heat is only just arriving.", "Leave the source on for longer.")
    if response.time[-1] <= 1.2 * early.time[-1]:
        return early
    whole = over(_LATEST * arrival)
    if abs(_shift(whole, early)) <= 1.5 * early["arrival"].u and whole.miss <= early.miss + 0.002:
        return _widened(whole, early)
    return _widened(early, over(_EDGE_FELT / 2 * arrival))


def _shift(longer: ResponseFit, shorter: ResponseFit) -> float:
    return longer["arrival"].value - shorter["arrival"].value


def _widened(longer: ResponseFit, shorter: ResponseFit) -> ResponseFit:
    """The longer stretch is the more precise, but its shift from the shorter may be the edges' doing."""
    arrival = longer["arrival"] + uncertain(0.0, _shift(longer, shorter), "choice of window")
    return replace(longer, parameters={**longer.parameters, "arrival": arrival})


def _rough(response: Response) -> tuple[float, float, float]:
    """From the earliest stretch that shows the rise well past its bend, since a small sample warms on and on."""
    time, values, noise = response.outline()
    arrivals = np.geomspace(time[time > 0][0] / 20, 3 * time[-1], 100)
    shapes = left_on(time, arrivals[:, None])
    for count in [*range(12, len(time), 3), len(time)]:
        best, height, zero = best_match(shapes[:, :count], values[:count], noise[:count])
        risen = height * np.ptp(shapes[best, :count])
        if time[count - 1] > _EDGE_FELT * arrivals[best] > 5 * time[1] and risen > 30 * noise[count - 1]:
            break
    if height <= 0:
        raise UnfitData("The signal does not rise as it would near a hot tip.", _REMEDY)
    return float(arrivals[best]), height, zero


def _unknowns(
    inputs: Inputs, window: Response, arrival: float, height: float, zero: float
) -> tuple[dict[str, Free], dict[str, tuple[float, float]]]:
    free = {
        "arrival": Free(arrival, arrival / 100, arrival * 100),
        "height": Free(height),
        "zero": Free(zero, scale=abs(zero) + float(np.ptp(window.values))),
        "delay": Free(0.0, scale=arrival),
    }
    expected = {"delay": (0.0, inputs.uncertain("start").u or _TIMING * arrival)} | window.expected_zero()
    return free, expected


def lacks_zero(response: Response) -> bool:
    """Whether this is a typed table that begins in the rise, so that nothing shows the starting level."""
    return not response.baseline and len(response.time) < FEW_ROWS and response.time[0] > 0.02 * response.time[-1]


def judge(findings: Findings, fit: ResponseFit) -> None:
    arrival, delay = fit["arrival"], fit["delay"]
    fit.judge(findings, "the rise near a point source", _REMEDY)
    if delay.value < -3 * arrival.value or arrival.u > arrival.value:
        raise UnfitData("The readings do not show the heat arriving at the sensor.", _REMEDY)
    findings.check(
        abs(delay.value) < 0.5 * arrival.value + 2 * delay.u,
        f"The rise is on time for a touch at 0 (to {abs(delay.value):.2g} s)",
        otherwise=f"The rise suits a touch at {delay.value:.2g} s, which the model allows for. {_REMEDY}",
        doubt="start is off" if abs(delay.value) > arrival.value else "",
    )
