"""The diffusivity from the time of the peak alone: by the published series, and exactly."""

import math

from core.errors import UnfitData
from core.methods.frame.bulk import add_diffusivity
from core.methods.frame.findings import Findings
from core.methods.frame.inputs import Inputs
from core.rounding import significant, tex
from core.uncertainty import Uncertain, through, uncertain


def evaluate_textbook(inputs: Inputs, findings: Findings, peak_time: float, step: float) -> None:
    """The source states two errors and no others: cutting the series short, and half a reading step."""
    distance, duration = inputs.number("distance"), inputs.number("duration")
    _require_after_pulse(peak_time, duration)
    share, scale = duration / peak_time, distance**2 / (4 * duration)
    diffusivity = scale * (share + share**2 / 2 + 5 * share**3 / 12)
    cut_short, reading = scale * share**4 / (2 * (1 - share)), step / 2 / peak_time
    x = significant(share)
    findings.show(
        "Pulse over peak time",
        f"x = Δt/t_m = {duration:g} / {peak_time:.4g} = {x}",
        rf"x = \Delta t/t_m = {duration:g} / {tex(peak_time)} = {x}",
    )
    findings.show(
        "Diffusivity (textbook)",
        f"k = r²/(4Δt) (x + x²/2 + 5x³/12) = {distance:g}²/(4 × {duration:g}) × ({x} + {x}²/2 + 5 × {x}³/12) = "
        f"{significant(diffusivity)} m²/s",
        rf"k = \frac{{{distance:g}^2}}{{4 \times {duration:g}}}\left({x} + \frac{{{x}^2}}{{2}} + "
        rf"\frac{{5 \times {x}^3}}{{12}}\right) = {tex(diffusivity)}\ \mathrm{{m^2/s}}",
    )
    findings.show(
        "Errors (textbook)",
        f"series cut short: r²/(4Δt) · x⁴/(2(1 − x)) = {significant(cut_short, 2)} m²/s; "
        f"half a reading step: {step / 2:.3g} / {peak_time:.4g} = {100 * reading:.1f} %",
    )
    errors = uncertain(0.0, cut_short, "series cut short") + uncertain(0.0, reading * diffusivity, "reading step")
    add_diffusivity(inputs, findings, "textbook", errors + diffusivity)


def evaluate_exact(inputs: Inputs, findings: Findings, peak_time: Uncertain) -> float:
    """For an endless wire. A slow sensor shows the peak late by its time constant."""
    distance, duration = inputs.uncertain("distance"), inputs.uncertain("duration")
    peak = peak_time - inputs.uncertain("sensor_lag")
    _require_after_pulse(peak.value, duration.value)
    since_off = peak - duration
    diffusivity = distance**2 * duration / (4 * peak * since_off * through(math.log, peak / since_off))
    r, pulse, late, rest = (f"{each.value:.4g}" for each in (distance, duration, peak, since_off))
    findings.show(
        "Diffusivity (model)",
        f"k = r² Δt / (4 t_m (t_m − Δt) ln(t_m/(t_m − Δt))) = {r}² × {pulse} / (4 × {late} × {rest} × "
        f"ln({late}/{rest})) = {significant(diffusivity.value)} m²/s",
        rf"k = \frac{{{r}^2 \times {pulse}}}{{4 \times {late} \times {rest} \times \ln({late}/{rest})}} = "
        rf"{tex(diffusivity.value)}\ \mathrm{{m^2/s}}",
    )
    add_diffusivity(inputs, findings, "model", diffusivity, logarithmic=True)
    return diffusivity.value


def _require_after_pulse(peak_time: float, duration: float) -> None:
    if peak_time <= duration:
        raise UnfitData(
            f"The peak at {peak_time:.4g} s does not come after the pulse of {duration:g} s, as it must.",
            "Count the time from switching on. A bare number is in seconds, so write 7.5 min for minutes.",
        )
