"""The paper's two formulas: from the rises at two times, and from the time of the peak."""

import math

from core.errors import InputError, UnfitData
from core.methods.frame.bulk import add_diffusivity
from core.methods.frame.findings import Findings
from core.methods.frame.inputs import Inputs
from core.methods.frame.response import Response
from core.rounding import significant, tex
from core.uncertainty import Uncertain


def two_times(inputs: Inputs) -> tuple[float, float]:
    times = inputs.numbers("times")
    if len(times) != 2 or times[0] >= times[1]:
        raise InputError("times needs two values, the earlier first.", 'Write it as times="10 20".')
    return float(times[0]), float(times[1])


def read_ratio(inputs: Inputs, findings: Findings, response: Response, zero: Uncertain | float) -> Uncertain:
    times = two_times(inputs)
    if times[0] < response.time[0] or times[1] > 1.001 * response.time[-1]:
        raise UnfitData(
            f"The readings with the source on, {response.time[0]:.3g} to {response.time[-1]:.3g} s, do not reach "
            f"from {times[0]:g} to {times[1]:g} s.",
            "Choose other `times`.",
        )
    rises = [response.at(moment) - zero for moment in times]
    rows = [(f"{moment:g}", significant(rise.value, 5)) for moment, rise in zip(times, rises, strict=True)]
    findings.tabulate(_title(inputs), ("time (s)", response.labelled("rise")), rows, measured=True)
    return rises[0] / rises[1]


def require_rising(ratio: Uncertain) -> None:
    if not 0 < ratio.value < 1:
        cause = f"The ratio of the two rises is {ratio.value:.3g}, but with the source on it lies between 0 and 1."
        raise UnfitData(cause, "Divide the earlier rise by the later, both counted from the starting temperature.")


def from_ratio(inputs: Inputs, findings: Findings, ratio: Uncertain) -> None:
    """The first-order expansion of erfc, solved for k."""
    require_rising(ratio)
    distance, (first, second) = inputs.uncertain("distance"), two_times(inputs)
    diffusivity = distance**2 / (math.pi * first) * ((1 - ratio * math.sqrt(first / second)) / (1 - ratio)) ** 2
    r, share = significant(distance.value), f"{ratio.value:.4f}"
    findings.show(
        "Diffusivity (textbook)",
        f"k = {r}²/(π × {first:g}) × ((1 − {share} × √({first:g}/{second:g}))/(1 − {share}))² "
        f"= {significant(diffusivity.value)} m²/s",
        rf"k = \frac{{{r}^2}}{{\pi \times {first:g}}}\left(\frac{{1 - {share}\sqrt{{{first:g}/{second:g}}}}}"
        rf"{{1 - {share}}}\right)^2 = {tex(diffusivity.value)}\ \mathrm{{m^2/s}}",
    )
    _add(inputs, findings, diffusivity)


def from_peak(inputs: Inputs, findings: Findings, peak_time: Uncertain) -> None:
    distance = inputs.uncertain("distance")
    diffusivity = distance**2 / (6 * peak_time)
    r, seconds = significant(distance.value), significant(peak_time.value)
    findings.tabulate(_title(inputs), ("time of the peak (s)",), [(seconds,)], measured=True)
    findings.show(
        "Diffusivity (textbook)",
        f"k = {r}²/(6 × {seconds}) = {significant(diffusivity.value)} m²/s",
        rf"k = \frac{{{r}^2}}{{6 \times {seconds}}} = {tex(diffusivity.value)}\ \mathrm{{m^2/s}}",
    )
    _add(inputs, findings, diffusivity)


def _title(inputs: Inputs) -> str:
    return f"Readings at r = {1000 * inputs.number('distance'):.4g} mm"


def _add(inputs: Inputs, findings: Findings, diffusivity: Uncertain) -> None:
    if inputs.given("power"):
        findings.add("textbook", "diffusivity", diffusivity)
    else:
        add_diffusivity(inputs, findings, "textbook", diffusivity)
