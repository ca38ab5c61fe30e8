"""Both evaluations: of a log, of the ratio of two rises, or of the time of the peak."""

import math

import numpy as np

from core.errors import InputError, MissingInput, UnfitData
from core.methods.frame.bulk import add_diffusivity, bulk_property
from core.methods.frame.findings import Findings, curve, points
from core.methods.frame.inputs import Inputs
from core.methods.frame.response import Response, read_response, rising
from core.methods.frame.response_fit import ResponseFit
from core.methods.frame.rows import runs
from core.methods.point_source import fits, textbook
from core.methods.point_source.field import arrival_from_peak, arrival_from_ratio, left_on, touched
from core.rounding import significant, tex
from core.uncertainty import Uncertain, exact, through, uncertain

_THICK = 3.5
_EXPANSION = "the two-time formula keeps only the first term of erfc, and takes the tip for a point."
_INSTANT = "the peak-time formula takes the touch for an instant, and the tip for a point."


def evaluate(inputs: Inputs, findings: Findings) -> None:
    if inputs.is_log or (len(inputs.table) and not (inputs.given("peak_time") or inputs.given("ratio"))):
        _check_shape(inputs, findings, modelled=True)
        _from_log(inputs, findings)
        return
    for row, view in runs(inputs, findings):
        _check_shape(row, view, modelled=False)
        if row.given("ratio"):
            _from_ratio(row, view, row.uncertain("ratio"))
        elif row.given("peak_time"):
            _from_peak(row, view, row.uncertain("peak_time"))
        else:
            raise MissingInput("There are no readings.", "Give a log, or --set ratio= or --set peak_time=.")


def _check_shape(inputs: Inputs, findings: Findings, *, modelled: bool) -> None:
    if inputs.number("source_radius") >= inputs.number("distance"):
        raise InputError("source_radius must be less than distance.", "Measure the distance from the tip's centre.")
    if inputs.given("thickness"):
        depth = _depth(inputs)
        findings.check(
            depth >= _THICK,
            f"The sample is thick (thickness/r = {depth:.1f}, at least {_THICK})",
            otherwise=f"The sample is only {depth:.1f} times as thick as r, so the formulas read low. "
            + ("The model takes it for a wide slab." if modelled else "Take a factor from a standard of its shape."),
            doubt="" if modelled and depth >= 0.5 else "sample too thin",
        )


def _depth(inputs: Inputs) -> float:
    return inputs.number("thickness") / inputs.number("distance") if inputs.given("thickness") else math.inf


def _from_ratio(inputs: Inputs, findings: Findings, ratio: Uncertain) -> None:
    textbook.from_ratio(inputs, findings, ratio)
    arrival = through(arrival_from_ratio, ratio, *textbook.two_times(inputs))
    _check_times(inputs, findings, _report(inputs, findings, arrival))
    findings.explain_difference("diffusivity", _EXPANSION)
    times = textbook.two_times(inputs)
    time = np.linspace(0, 1.3 * times[1], 100)
    expected = curve("model", time, left_on(time, arrival.value) / left_on(np.array(times), arrival.value)[1])
    read = points("readings", times, [ratio.value, 1.0])
    findings.plot("Rise with the source on", "time (s)", "rise / rise at t₂", read, expected)


def _from_peak(inputs: Inputs, findings: Findings, peak_time: Uncertain) -> None:
    duration = inputs.uncertain("duration") if inputs.given("duration") else exact(0.0)
    if 1.01 * duration.value >= peak_time.value:
        raise UnfitData("The peak must come after the touch has ended.", "Count peak_time from the start of the touch.")
    textbook.from_peak(inputs, findings, peak_time)
    arrival = through(arrival_from_peak, peak_time, duration)
    _report(inputs, findings, arrival)
    findings.explain_difference("diffusivity", _INSTANT)
    time = np.linspace(0, 4 * peak_time.value, 101)
    rise = touched(time, arrival.value, duration.value or 1e-4 * peak_time.value)
    read = points("peak", [peak_time.value], [1.0])
    findings.plot("Rise after a touch", "time (s)", "rise / peak rise", read, curve("model", time, rise / rise.max()))


def _from_log(inputs: Inputs, findings: Findings) -> None:
    response = rising(read_response(inputs, findings, "temperature"), findings)
    if peak := fits.peak_time(response):
        fit = fits.fit_touch(inputs, response, peak, _depth(inputs))
        if fit["duration"].value < min(textbook.two_times(inputs)[1], 6 * fit["arrival"].value):
            _from_touch(inputs, findings, response, fit, peak)
            return
        if not inputs.given("duration"):
            findings.warn(f"The tip seems to come off at {fit['duration'].value:.3g} s. Later readings were left out.")
            response = response.between(0.0, fit["duration"].value)
    if inputs.given("duration"):
        if inputs.number("duration") < response.time[-1] / 4 and not peak:
            raise UnfitData(f"{response.ending}, before the signal has passed its peak.", "Record until it has fallen.")
        response = response.between(0.0, inputs.number("duration"))
    _from_left_on(inputs, findings, response)


def _from_touch(inputs: Inputs, findings: Findings, response: Response, fit: ResponseFit, peak: float) -> None:
    fits.judge(findings, fit)
    fit.plot(findings, "Rise after a touch", response.labelled("rise"), [(peak, "peak")], fit["zero"].value)
    read = uncertain(peak, inputs.method.parameters["peak_time"].relative_u * peak, "peak time")
    textbook.from_peak(inputs, findings, inputs.uncertain("peak_time") if inputs.given("peak_time") else read)
    final_rise = fit["height"] / fit["duration"] if inputs.given("duration") else None
    _report(inputs, findings, fit["arrival"], final_rise if response.unit in ("K", "") else None)
    findings.explain_difference("diffusivity", _INSTANT)


def _from_left_on(inputs: Inputs, findings: Findings, response: Response) -> None:
    if (response.time > 0).sum() < 2:
        raise UnfitData("Fewer than two readings were taken with the source on.", "Read more often; check `duration`.")
    if fits.lacks_zero(response):
        findings.warn("The readings were taken as rises from zero. If they are not, add the one at time 0.")
    if (response.time > 0).sum() == 2:
        zero = response.baseline or (0.0 if fits.lacks_zero(response) else float(response.values[0]))
        _from_ratio(inputs, findings, textbook.read_ratio(inputs, findings, response, zero))
        return
    fit = fits.fit_left_on(inputs, response, _depth(inputs))
    fits.judge(findings, fit)
    marks = [
        (time, name)
        for time, name in zip(textbook.two_times(inputs), ("t₁", "t₂"), strict=True)
        if time <= fit.time[-1]
    ]
    fit.plot(findings, "Rise with the source on", response.labelled("rise"), marks, fit["zero"].value)
    with findings.attempt("textbook"):
        textbook.from_ratio(
            inputs, findings, textbook.read_ratio(inputs, findings, response, response.baseline or fit["zero"])
        )
    diffusivity = _report(inputs, findings, fit["arrival"], fit["height"] if response.unit in ("K", "") else None)
    _check_times(inputs, findings, diffusivity)
    findings.explain_difference("diffusivity", _EXPANSION)


def _check_times(inputs: Inputs, findings: Findings, diffusivity: float) -> None:
    reach = inputs.number("distance") / math.sqrt(2 * diffusivity * textbook.two_times(inputs)[0])
    findings.check(
        reach < 1,
        f"The heat is well past the sensor by t₁ (r/√(2kt₁) = {reach:.2f}, under 1)",
        otherwise=f"r/√(2kt₁) is {reach:.1f}, not under 1, so the two-time formula is far off. Choose later `times`.",
    )


def _report(inputs: Inputs, findings: Findings, arrival: Uncertain, final_rise: Uncertain | None = None) -> float:
    """Add the model's results, and give its diffusivity. `final_rise` is in kelvin."""
    distance = inputs.uncertain("distance")
    gap = distance - inputs.uncertain("source_radius")
    diffusivity = gap**2 / (4 * arrival)
    findings.show(
        "Diffusivity (model), from the time τ in erfc √(τ/t)",
        f"k = (r − a)²/(4τ) = {significant(gap.value)}²/(4 × {significant(arrival.value)}) "
        f"= {significant(diffusivity.value)} m²/s",
        rf"k = \frac{{(r - a)^2}}{{4\tau}} = \frac{{{significant(gap.value)}^2}}{{4 \times {tex(arrival.value)}}}"
        rf" = {tex(diffusivity.value)}\ \mathrm{{m^2/s}}",
    )
    if inputs.given("power") and final_rise:
        _report_conductivity(
            inputs, findings, diffusivity, inputs.uncertain("power") / (2 * math.pi * distance * final_rise)
        )
        return diffusivity.value
    if inputs.given("power"):
        findings.warn("The power was not used: that needs a log in °C or K, and after a touch its duration too.")
    add_diffusivity(inputs, findings, "model", diffusivity)
    return diffusivity.value


def _report_conductivity(inputs: Inputs, findings: Findings, diffusivity: Uncertain, conductivity: Uncertain) -> None:
    findings.add("model", "diffusivity", diffusivity)
    findings.add("model", "conductivity", conductivity)
    findings.show("Conductivity (model)", f"λ = P/(2π r T∞) = {significant(conductivity.value)} W/(m K)")
    if not inputs.signal("temperature").unit:
        findings.warn("The column has no unit. For the conductivity it was taken to be in °C or K.")
    if density := bulk_property(inputs, "density"):
        heat_capacity = conductivity / (diffusivity * density)
        findings.add("model", "heat_capacity", heat_capacity)
        findings.show("Heat capacity (model)", f"c = λ/(k ρ) = {significant(heat_capacity.value)} J/(kg K)")
