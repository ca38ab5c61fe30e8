"""A grey surface's radiance is a straight line in a black body's: L(T_r) = ε L(T) + (1 − ε) L(T_R).

The slope gives ε with no need of T_R, and a constant error of either thermometer hardly touches it.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from core.arrays import Floats
from core.errors import MissingInput, UnfitData
from core.fitting import Free, fit_model
from core.methods.emissivity.radiance import USUAL_BAND, Spectrum
from core.methods.emissivity.readings import Pairs
from core.methods.frame.findings import Findings, curve, points
from core.methods.frame.inputs import Inputs
from core.uncertainty import Uncertain, through, uncertain

# What it takes to find the surroundings' temperature as well: rows, and kelvin between them.
_FEWEST_ROWS, _LEAST_RANGE = 3, 8.0
# The least scatter of a pair, in kelvin: displays of 0.1 K, and a share of the excess for aim and timing.
_DISPLAY_SCATTER, _SCATTER_SHARE = 0.04, 0.001
_MOST_ROWS = 2000


@dataclass(frozen=True, eq=False)
class _Line:
    emissivity: Uncertain
    # (1 − ε) L(T_R), which stays well determined as ε nears 1.
    reflected: Uncertain
    # Of the radiant readings, in kelvin.
    residuals: Floats


def evaluate_model(inputs: Inputs, findings: Findings, pairs: Pairs, spectrum: Spectrum) -> None:
    pairs = pairs.where(np.arange(len(pairs)) % math.ceil(len(pairs) / _MOST_ROWS) == 0)
    pairs = _without_slips(findings, pairs, spectrum)
    line = _fit(inputs, pairs, spectrum)
    emissivity = line.emissivity
    if spectrum.band is None:
        shift = _fit(inputs, pairs, USUAL_BAND).emissivity.value - emissivity.value
        emissivity += uncertain(0.0, shift / math.sqrt(3), "band not given")
    _check(findings, emissivity, line.residuals)
    findings.add("model", "emissivity", emissivity)
    _report_surroundings(inputs, findings, pairs, line, spectrum)
    order = np.argsort(pairs.contact)
    findings.plot(
        "Radiant against contact temperature",
        "contact (°C)",
        "radiant (°C)",
        points("readings", pairs.contact, pairs.radiant),
        curve("model", pairs.contact[order], (pairs.radiant - line.residuals)[order]),
    )
    findings.plot(
        "Residuals", "contact (°C)", "radiant − model (K)", points("residuals", pairs.contact, line.residuals)
    )


def _spans_enough(pairs: Pairs) -> bool:
    return len(pairs) >= _FEWEST_ROWS and bool(np.ptp(pairs.contact) >= _LEAST_RANGE)


def _without_slips(findings: Findings, pairs: Pairs, spectrum: Spectrum) -> Pairs:
    """Leave out the odd pair that lies far from a median line through the others, as a mistyped one does."""
    if len(pairs) < 6 or not _spans_enough(pairs):
        return pairs
    order = np.argsort(pairs.contact)
    black, seen, half = spectrum.radiance(pairs.contact), spectrum.radiance(pairs.radiant), len(pairs) // 2
    cooler, warmer = order[:half], order[-half:]
    slope = np.nanmedian((seen[warmer] - seen[cooler]) / (black[warmer] - black[cooler]))
    misses = np.abs(seen - slope * black - np.median(seen - slope * black)) / spectrum.slope(pairs.radiant)
    slips = misses > max(3.0, 10 * float(np.median(misses)))
    if not slips.any() or slips.mean() > 0.2:
        return pairs
    named = ", ".join(pairs.name(int(row)) for row in np.flatnonzero(slips)[:5])
    findings.warn(f"The model leaves out what lies far from the other readings: {named}. Check for a typing slip.")
    return pairs.where(~slips)


def _fit(inputs: Inputs, pairs: Pairs, spectrum: Spectrum) -> _Line:
    given = {
        "contact_offset": uncertain(0.0, inputs.number("sensor_u"), "contact thermometer"),
        "contact_gain": uncertain(0.0, inputs.number("contact_gain_u"), "contact thermometer"),
        "radiant_offset": uncertain(0.0, inputs.number("radiant_u"), "infrared thermometer"),
        "radiant_gain": uncertain(0.0, inputs.number("radiant_gain_u"), "infrared thermometer"),
        "lag": inputs.uncertain("lag"),
    }
    free = {"emissivity": Free(0.8)}
    if _spans_enough(pairs):
        free["reflected"] = Free(0.3)
    elif inputs.given("surroundings"):
        given["around"] = through(lambda celsius: float(spectrum.radiance(celsius)), inputs.uncertain("surroundings"))
    else:
        raise MissingInput(
            f"{len(pairs)} readings over {np.ptp(pairs.contact):.1f} K cannot fix the surroundings' temperature too.",
            "Heat the sample and read on as it cools, or give --set surroundings=VALUE.",
        )
    # A thermometer's gain error grows from the room's temperature, where its offset is stated.
    pivot = inputs.number("room") if inputs.given("room") else min(25.0, float(pairs.contact.min()))
    slope, warming = spectrum.slope(pairs.radiant), pairs.warming()

    def radiant(emissivity: float, reflected: float = 0.0, around: float = 0.0, **error: float) -> Floats:
        surface = pairs.contact - error["contact_offset"] - error["contact_gain"] * (pairs.contact - pivot)
        surface += error["lag"] * warming
        seen = emissivity * spectrum.radiance(surface) + reflected + (1 - emissivity) * around
        shown = pairs.radiant + (seen - spectrum.radiance(pairs.radiant)) / slope
        return shown + error["radiant_offset"] + error["radiant_gain"] * (pairs.radiant - pivot)

    noise = np.hypot(_DISPLAY_SCATTER, _SCATTER_SHARE * (pairs.contact - pivot))
    fit = fit_model(radiant, pairs.radiant, free, given, noise=noise)
    reflected = fit["reflected"] if "reflected" in free else (1 - fit["emissivity"]) * given["around"]
    return _Line(fit["emissivity"], reflected, fit.residuals)


def _check(findings: Findings, emissivity: Uncertain, residuals: Floats) -> None:
    if emissivity.value - 2 * emissivity.u > 1 or emissivity.value > 1.1:
        raise UnfitData(
            f"The readings give an emissivity of {emissivity.value:.2f}, and no surface exceeds 1.",
            "See whether contact and radiant are swapped, the probe is loose, or the thermometer is not set to ε = 1.",
        )
    if emissivity.value < 2 * emissivity.u:
        raise UnfitData(
            "The radiant reading does not follow the contact one.",
            "Aim the infrared thermometer at the sample, from close enough for the sample to fill its view.",
        )
    findings.check(
        emissivity.value <= 1,
        "The emissivity is no more than a black body's",
        otherwise="The emissivity comes out above 1. Check the thermometers, and that the columns are not swapped.",
        doubt="above 1",
    )
    scatter = float(np.sqrt(np.mean(residuals**2)))
    findings.check(
        scatter < 1,
        f"One emissivity fits all the readings (to {scatter:.2f} K rms)",
        otherwise=f"The readings miss the model by {scatter:.1f} K rms. Keep the aim, and read both at one moment.",
        doubt="poor fit",
    )


def _report_surroundings(inputs: Inputs, findings: Findings, pairs: Pairs, line: _Line, spectrum: Spectrum) -> None:
    if not _spans_enough(pairs):
        findings.warn("The readings span too little to find the surroundings' temperature, so the given one was used.")
        return
    around = line.reflected / (1 - line.emissivity)
    coldest, hottest = -150.0, 3000.0
    if around.u > 0.2 * abs(around.value):  # a nearly black surface reflects too little to tell
        return
    plausible = bool(spectrum.radiance(coldest) < around.value < spectrum.radiance(hottest))
    if plausible:
        found = through(lambda level: optimize.brentq(lambda t: spectrum.radiance(t) - level, -200.0, 4000.0), around)
        findings.add("model", "surroundings", found, "°C", auxiliary=True)
        findings.show("Surroundings, from the fit", f"T_R = {found.value:.1f} ± {found.u:.1f} °C")
        plausible = abs(found.value - (inputs.number("room") if inputs.given("room") else 20.0)) < 20 + 2 * found.u
    findings.check(
        plausible,
        "What the sample reflects is near the room's temperature",
        otherwise="The sample seems to reflect something far from the room's temperature. Check that the columns are "
        "in °C, that the thermometer is set to ε = 1, and that the hotplate is out of sight.",
        doubt="surroundings implausible",
    )
