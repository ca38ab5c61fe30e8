"""The `model` evaluation: every sensor's wave against the rod's equation, with the checks on it."""

import math
from dataclasses import replace

import numpy as np

from core.errors import InputError, UnfitData
from core.methods.angstrom.harmonics import Waves, fit_waves
from core.methods.angstrom.recording import CLEAR, Recording
from core.methods.angstrom.rod import Profile, Rod, fit_rod
from core.methods.frame.bulk import add_diffusivity
from core.methods.frame.findings import Findings, curve, points
from core.methods.frame.inputs import Inputs
from core.rounding import significant, tex
from core.uncertainty import Uncertain, exact, uncertain


def evaluate_model(inputs: Inputs, findings: Findings, recording: Recording) -> None:
    mismatch = inputs.number("mismatch")
    profile = _profile(recording, recording.waves, mismatch)
    rod = _best_rod(inputs, findings, profile)
    length = None if rod.length is None else inputs.uncertain("length") if inputs.has("length") else exact(rod.length)
    diffusivity = rod.diffusivity + _window_error(recording, mismatch, length)
    diffusivity += _harmonic_error(findings, recording, mismatch, rod, length)
    diffusivity += _reflection_error(findings, profile, rod)
    _check_pairs(findings, recording, profile, rod, length)
    shrink, lag, period = rod.wavenumber.real, rod.wavenumber.imag, recording.period.value
    findings.show(
        "Diffusivity (model)",
        f"k = π / (τ a b) = π / ({period:.4g} × {shrink:.4g} × {lag:.4g}) = {significant(diffusivity.value)} m²/s",
        rf"k = \frac{{\pi}}{{\tau\,a\,b}} = \frac{{\pi}}{{{tex(period)} \times {tex(shrink)} \times {tex(lag)}}}"
        rf" = {tex(diffusivity.value)}\ \mathrm{{m^2/s}}",
    )
    add_diffusivity(inputs, findings, "model", diffusivity, logarithmic=True)
    millimetres = 1e3 * profile.places
    findings.plot(
        "The wave along the rod",
        "position (mm)",
        "ln(A₁/A), Δφ (rad)",
        points("ln(A₁/A)", millimetres, -profile.logarithms.real),
        curve("ln(A₁/A) fit", millimetres, -rod.fitted.real),
        points("Δφ", millimetres, -profile.logarithms.imag),
        curve("Δφ fit", millimetres, -rod.fitted.imag),
    )


def _profile(recording: Recording, waves: Waves, mismatch: float, harmonic: int = 1) -> Profile:
    amplitudes = waves.amplitudes[:, harmonic - 1]
    # Steps distort a wave the same way in every period, so that part of their error does not average out.
    stepped = 0.1 * recording.steps * np.sqrt(recording.steps / np.abs(waves.amplitudes[:, 0]))
    noise = np.hypot(waves.noise[:, harmonic - 1], stepped) / np.abs(amplitudes)
    return Profile(recording.positions, amplitudes, noise, harmonic * mismatch, recording.period / harmonic)


def _part(profile: Profile, sensors: slice) -> Profile:
    return replace(
        profile,
        positions=profile.positions[sensors],
        amplitudes=profile.amplitudes[sensors],
        noise=profile.noise[sensors],
    )


def _best_rod(inputs: Inputs, findings: Findings, profile: Profile) -> Rod:
    if inputs.has("length"):
        if inputs.number("length") < profile.places[-1]:
            raise InputError("A sensor lies beyond the rod's length.", "Measure length and positions from one point.")
        return fit_rod(profile, inputs.uncertain("length"))
    endless = fit_rod(profile)
    if len(profile.places) < 4 or endless.chi_squared < 5 * endless.spare:
        return endless
    short = fit_rod(profile, find_length=True)
    if short.length is None or short.chi_squared > endless.chi_squared / 5:
        return endless
    findings.warn(
        f"The wave levels off along the rod, as it does before an insulated end, so one was fitted: at "
        f"{1e3 * short.length:.0f} mm. Measure the rod and give length."
    )
    return short


def _window_error(recording: Recording, mismatch: float, length: Uncertain | None) -> Uncertain:
    """How far the result moves with one more term of drift, or with a later start."""
    period, window = recording.period.value, recording.window
    later = replace(window, first=window.first + min(period, (window.last - window.first) / 8))
    fits = [recording.waves] + [
        fit_waves(recording.time, recording.readings, period, *choice) for choice in ((window, 1), (later, 0))
    ]
    chosen, *others = (fit_rod(_profile(recording, waves, mismatch), length).diffusivity.value for waves in fits)
    return uncertain(0.0, max(abs(other - chosen) for other in others), "start-up and drift")


def _harmonic_error(
    findings: Findings, recording: Recording, mismatch: float, rod: Rod, length: Uncertain | None
) -> Uncertain:
    """A square wave's strongest overtone measures k again. With two sensors it is the only check that there is."""
    heights = np.abs(recording.waves.amplitudes[0, 1:3])
    if not len(heights) or heights.max() < 0.04 * abs(recording.waves.amplitudes[0, 0]):
        return exact(0.0)
    harmonic = 2 + int(heights.argmax())
    profile = _profile(recording, recording.waves, mismatch, harmonic)
    if (count := int(np.cumprod(profile.noise < 0.5 / CLEAR).sum())) < 2:
        return exact(0.0)
    try:
        again = fit_rod(_part(profile, slice(count)), length).diffusivity
    except UnfitData:
        return exact(0.0)
    difference = again - rod.diffusivity
    agrees = findings.check(
        abs(difference.value) < max(3 * difference.u, 0.02 * again.value),
        f"Harmonic {harmonic} of the wave gives the same diffusivity: {_shown(again)} against "
        f"{_shown(rod.diffusivity)} mm²/s.",
        otherwise=f"Harmonic {harmonic} gives {_shown(again)} mm²/s and the fundamental {_shown(rod.diffusivity)}, "
        "so the uncertainty was widened. A wave reflected from the rod's end does that, and so do unlike sensors.",
    )
    return uncertain(0.0, 0.0 if agrees else difference.value / 2, "disagreement between harmonics")


def _reflection_error(findings: Findings, profile: Profile, rod: Rod) -> Uncertain:
    """Side loss makes a wave shrink faster than it lags. Nothing but a reflection or a fault does the opposite."""
    shrink, lag = rod.wavenumber.real, rod.wavenumber.imag
    blur = math.hypot(*profile.noise[:2], profile.mismatch, profile.mismatch) / float(np.ptp(profile.places))
    remedy = "check length" if rod.length else "if its end is insulated, give length; else use a shorter period"
    holds = findings.check(
        shrink > 0.95 * lag - 4 * blur,
        f"The wave shrinks at least as fast as it lags: {shrink:.3g} against {lag:.3g} a metre.",
        otherwise=f"The wave lags more than it shrinks, which side loss cannot cause. The rod may be short: {remedy}.",
        doubt="reflected wave" if shrink < 0.7 * lag else "",
    )
    limit = 0.0 if holds else rod.diffusivity.value * (lag - shrink) / (lag + shrink)
    return uncertain(0.0, limit / math.sqrt(3), "reflected wave")


def _check_pairs(
    findings: Findings, recording: Recording, profile: Profile, rod: Rod, length: Uncertain | None
) -> None:
    rows = []
    for index, name in enumerate(recording.names):
        try:
            pair = _shown(fit_rod(_part(profile, slice(0, index + 1, index)), length).diffusivity) if index else ""
        except UnfitData:
            pair = "none"
        height, lag = abs(profile.amplitudes[index]), 0.0 - profile.logarithms[index].imag
        rows.append((name, f"{1e3 * profile.places[index]:g}", significant(height), f"{lag:.3f}", pair))
    header = ("sensor", "x (mm)", "amplitude", "lag (rad)", "k with the first (mm²/s)")
    findings.tabulate("The fundamental at each sensor", header, rows)
    if rod.spare:
        scatter = math.sqrt(rod.chi_squared / rod.spare)
        findings.check(
            scatter < 2.5,
            f"All sensors follow one wave: they scatter by {scatter:.1f} times their stated errors.",
            otherwise="The sensor pairs disagree by more than their stated errors, so the uncertainty was widened. "
            "Check the positions, and that each sensor touches the rod.",
            doubt="sensors disagree" if rod.diffusivity.u > 0.12 * rod.diffusivity.value else "",
        )


def _shown(diffusivity: Uncertain) -> str:
    return significant(1e6 * diffusivity.value, 3)
