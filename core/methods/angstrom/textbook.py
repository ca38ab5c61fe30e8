"""The `textbook` evaluation: the first two sensors' extremes, as a student reads them off the plot."""

import math

import numpy as np

from core.arrays import Floats
from core.errors import UnfitData
from core.fitting import mean_of
from core.methods.angstrom.recording import Recording
from core.methods.frame.bulk import add_diffusivity
from core.methods.frame.findings import Findings
from core.methods.frame.inputs import Inputs
from core.methods.frame.traces import noise_of, running_mean
from core.rounding import significant, tex
from core.uncertainty import Uncertain, through

_MOST_EXTREMES = 5


def evaluate_textbook(inputs: Inputs, findings: Findings, recording: Recording) -> None:
    """k = π Δl² / (Δφ τ ln(A₁/A₂)), with Δφ = 2π Δt/τ."""
    extremes = _extremes(recording)
    signs, near_times, near_heights, far_times, far_heights = extremes.T
    distance, period = recording.positions[1] - recording.positions[0], recording.period
    _tabulate(findings, recording, extremes, distance.value)
    shift = mean_of(far_times - near_times, "shift of the extremes")
    near, far = (_amplitude(signs, heights) for heights in (near_heights, far_heights))
    if shift.value <= 0 or not 0 < far.value < near.value:
        raise UnfitData("The second sensor's extremes are not both later and lower.", "Use sensors further apart.")
    lag = 2 * math.pi * shift / period
    diffusivity = math.pi * distance**2 / (lag * period * through(math.log, near / far))
    findings.show("Shift", f"Δt = {significant(shift.value)} s, the mean over the {len(signs)} extremes")
    findings.show(
        "Amplitudes",
        f"A = (mean of maxima − mean of minima)/2: A₁ = {significant(near.value)}, A₂ = {significant(far.value)}",
    )
    findings.show(
        "Phase shift",
        f"Δφ = 2π Δt/τ = 2π × {significant(shift.value)} / {period.value:.4g} = {significant(lag.value)} rad",
        rf"\Delta\varphi = 2\pi\,\Delta t/\tau = 2\pi \times {tex(shift.value)} / {tex(period.value)}"
        rf" = {tex(lag.value)}",
    )
    findings.show(
        "Diffusivity (textbook)",
        f"k = π Δl² / (Δφ τ ln(A₁/A₂)) = π × {distance.value:.4g}² / ({significant(lag.value)} × {period.value:.4g} × "
        f"ln({significant(near.value)}/{significant(far.value)})) = {significant(diffusivity.value)} m²/s",
        rf"k = \frac{{\pi \times {distance.value:.4g}^2}}{{{tex(lag.value)} \times {tex(period.value)} \times "
        rf"\ln({tex(near.value)}/{tex(far.value)})}} = {tex(diffusivity.value)}\ \mathrm{{m^2/s}}",
    )
    add_diffusivity(inputs, findings, "textbook", diffusivity, logarithmic=True)


def _amplitude(signs: Floats, heights: Floats) -> Uncertain:
    """Half the mean swing. Over an odd number of extremes a steady drift cancels, so it is no part of the scatter."""
    swing = heights[signs > 0].mean() - heights[signs < 0].mean()
    each = np.abs(heights[1:-1] - (heights[:-2] + heights[2:]) / 2)
    return (mean_of(each, "height of the extremes") - float(each.mean()) + float(swing)) / 2


def _extremes(recording: Recording) -> Floats:
    """The last few, one a row: +1 for a maximum, then its time and height at the near and at the far sensor."""
    period, window, (near, far) = recording.period.value, recording.window, recording.waves.amplitudes[:2, 0]
    crest = recording.waves.time[0] - np.angle(near) / (2 * math.pi) * period
    delay = -np.angle(far / near) % (2 * math.pi) / (2 * math.pi) * period
    traces = [_smoothed(recording.time, readings, period) for readings in recording.readings[:2]]
    rows: list[tuple[float, ...]] = []
    for half in range(
        math.floor(2 * (window.last - crest) / period), math.ceil(2 * (window.onset - crest) / period), -1
    ):
        sign, due = (-1) ** half, crest + half * period / 2
        first, second = (
            _extreme(*trace, at, period, sign) for trace, at in zip(traces, (due, due + delay), strict=True)
        )
        if first and second and second[0] <= window.last:
            rows.insert(0, (sign, *first, *second))
        elif rows:
            break
        if len(rows) == _MOST_EXTREMES:
            break
    if len(rows) < 3:
        raise UnfitData(
            "The two curves do not show three clear extremes in a row.",
            "Record for longer, until the rod has stopped warming up.",
        )
    return np.array(rows[1 - len(rows) % 2 :])


def _smoothed(time: Floats, readings: Floats, period: float) -> tuple[Floats, Floats]:
    """As the eye smooths a noisy curve."""
    rows_a_period = period / np.median(np.diff(time))
    noisy = noise_of(readings) > 0.3 * np.median(np.abs(readings[4:] - readings[:-4])) / 4
    width = 1 + 2 * int(min(rows_a_period, len(time)) / 30) if noisy else 1
    return running_mean(time, width), running_mean(readings, width)


def _extreme(time: Floats, readings: Floats, due: float, period: float, sign: int) -> tuple[float, float] | None:
    """Rounded as the table shows it, so that a calculation by hand gives the same result."""
    near = np.abs(time - due) <= 0.3 * period
    time, heights = time[near], sign * readings[near]
    if len(time) < 3 or heights.max() in (heights[0], heights[-1]):
        return None
    moment = time[heights >= heights.max() - 1e-9 * np.ptp(heights)].mean()
    return round(moment, 3 - math.floor(math.log10(period))), float(f"{sign * heights.max():.5g}")


def _tabulate(findings: Findings, recording: Recording, extremes: Floats, distance: float) -> None:
    near, far = recording.names[:2]
    findings.tabulate(
        f"Extremes, with Δl = {1e3 * distance:g} mm and τ = {recording.period.value:.4g} s",
        ("", f"{near}: time (s)", f"{near} ({recording.unit})", f"{far}: time (s)", f"{far} ({recording.unit})"),
        [("maximum" if sign > 0 else "minimum", *(f"{cell:.10g}" for cell in cells)) for sign, *cells in extremes],
        measured=True,
    )
