"""The `model` evaluation, and the checks on it."""

import math

import numpy as np
from numpy.typing import NDArray

from core.errors import UnfitData
from core.methods.frame.findings import Findings, curve, points
from core.methods.frame.inputs import Inputs
from core.methods.hot_wire.fit import ProbeFit
from core.methods.hot_wire.heating import Heating
from core.methods.hot_wire.means import take_means
from core.methods.hot_wire.window import GOOD_FIT, Choice, choose_window
from core.rounding import significant, tex
from core.uncertainty import Uncertain, exact, uncertain


def evaluate_model(inputs: Inputs, findings: Findings, heating: Heating) -> ProbeFit:
    means = take_means(heating)
    if means.slope <= 0:
        raise UnfitData(
            "The temperature stops rising while the heater should be on.",
            "Check duration. If the sample is small or a liquid flows, use the first part alone with --to.",
        )
    choice = choose_window(means)
    fit, power = choice.fit, inputs.uncertain("power_per_length")
    if fit.slope.value <= 0 or _rms(fit) > 0.2 * fit.slope.value + 3 * float(np.median(means.noise)):
        raise UnfitData("The readings do not have the shape of a heated wire's curve.", "Check the column and start.")
    slope = fit.slope + _choice_error(choice)
    if not 0.25 < _straightness(fit) < 3 or slope.u > 0.4 * slope.value:
        raise UnfitData(
            "The curve does not become straight against ln t: the probe or the sample's edge shapes all of it.",
            "Heat for longer, with a thinner probe in a larger sample.",
        )
    slope += _compare_branches(findings, fit, power.value)
    conductivity = power / (4 * math.pi * slope * uncertain(1.0, inputs.number("scale_u"), "thermometer's scale"))
    findings.add("model", "conductivity", conductivity.estimate(logarithmic=True))
    findings.show("Window", f"{fit.first:.3g} to {min(fit.last, heating.time[-1]):.4g} s, as {fit.probe.name}")
    findings.show(
        "Conductivity (model)",
        f"λ = q/(4π S) = {power.value:g} / (4π × {significant(slope.value)}) = "
        f"{significant(conductivity.value)} W/(m K)",
        rf"\lambda = \frac{{q}}{{4\pi S}} = \frac{{{tex(power.value)}}}{{4\pi \times {tex(slope.value)}}} = "
        rf"{tex(conductivity.value)}\ \mathrm{{W/(m\,K)}}",
    )
    _check(findings, fit)
    _plot(findings, fit)
    return fit


def _rms(fit: ProbeFit) -> float:
    rows = fit.means.rows(fit.first, fit.last)
    return float(np.std(fit.means.temperature[rows] - fit.predict(fit.means.time[rows])))


def _straightness(fit: ProbeFit) -> float:
    """The slope against ln t at the end of the heating's window, over the slope that it tends to."""
    time = min(fit.last, fit.means.heating.duration) * np.array([0.5, 0.95])
    return float(np.diff(fit.shape(time))[0] / np.diff(np.log(time))[0])


def _choice_error(choice: Choice) -> Uncertain:
    """The shift to the mean of all shapes, each by its likelihood. Its ± is their spread, and what an earlier end
    changes beyond its noise."""
    slope = choice.fit.slope
    likelihoods = np.exp(
        [(choice.fit.cost - each.cost) / (2 * max(1.0, choice.fit.misfit**2)) for each in choice.rivals]
    )
    values, errors = np.array([(each.slope.value, each.slope.u) for each in choice.rivals]).T
    mean = np.average(values, weights=likelihoods)
    shapes = max(0.0, np.average((values - mean) ** 2 + errors**2, weights=likelihoods) - slope.u**2)
    shorter = choice.shorter.slope if choice.shorter else slope
    window = max(0.0, (shorter.value - slope.value) ** 2 - 2 * abs(shorter.u**2 - slope.u**2))
    return uncertain(mean - slope.value, math.sqrt(shapes + window), "choice of shape and window")


def _compare_branches(findings: Findings, fit: ProbeFit, power: float) -> Uncertain:
    """Each branch's own slope against the fitted shape. A drift that bends, or moving moisture, sets them apart."""
    means, duration = fit.means, fit.means.heating.duration
    late = means.age() > max(fit.first, 0.08 * duration)
    branches = [late & (means.time <= duration), late & (means.time > duration)]
    if not means.heating.ended or branches[1].sum() < 6:
        findings.advise("Log the cooling too, for as long as the heating: it checks the result, and shows any drift.")
        return exact(0.0)
    if fit.last < 0.99 * duration:
        return exact(0.0)
    heated, cooled = (_branch_slope(fit, rows) for rows in branches)
    difference, both = (
        heated - cooled,
        [significant(power / (4 * math.pi * each.value), 3) for each in (heated, cooled)],
    )
    agree = findings.check(
        abs(difference.value) < 0.03 * fit.slope.value + 3 * difference.u,
        f"Heating and cooling agree: they give {both[0]} and {both[1]} W/(m K).",
        otherwise=f"Heating gives {both[0]} W/(m K) but cooling {both[1]}, so the uncertainty was widened. The sample "
        "may be small, not yet at one temperature, or moist.",
    )
    return uncertain(0.0, 0.0 if agree else difference.value / math.sqrt(12), "heating against cooling")


def _branch_slope(fit: ProbeFit, rows: NDArray[np.bool_]) -> Uncertain:
    time, noise = fit.means.time[rows], fit.means.noise[rows]
    rise = fit.means.temperature[rows] - fit.background(time)
    (slope, _), covariance = np.polyfit(fit.shape(time), rise, 1, w=1 / noise, cov="unscaled")
    return uncertain(slope, math.sqrt(covariance[0, 0]), "noise and steps")


def _check(findings: Findings, fit: ProbeFit) -> None:
    heating = fit.means.heating
    last = min(fit.last, heating.duration)
    findings.check(
        fit.misfit < GOOD_FIT,
        f"The curve follows the model: it misses by {_rms(fit):.2g} K.",
        otherwise="No window of the log follows the model within its noise, so the uncertainty was widened.",
        doubt="poor fit" if _rms(fit) > 0.03 * fit.slope.value and fit.misfit > 3 else "",
    )
    findings.check(
        last > 0.99 * heating.duration,
        "The sample's edge hardly matters while the probe heats.",
        otherwise=f"After {last:.3g} s the curve bends away, as when heat reaches the sample's edge or a liquid starts "
        "to flow. Later readings were left out.",
        doubt="small sample" if last < 0.2 * heating.duration else "",
    )
    reached = _straightness(fit)
    findings.check(
        0.7 < reached < 1.3,
        f"The curve is nearly straight against ln t by the window's end: its slope is {reached:.2f} of the final one.",
        otherwise="The probe itself still shapes the curve at the window's end. Heat for longer, or use a thinner one.",
        doubt="" if 0.4 < reached < 1.7 else "heating too short",
    )
    if heating.time[0] > -0.1 * heating.duration:
        findings.advise("Log a baseline before switching on, for half the heating time or more, to measure the drift.")


def _plot(findings: Findings, fit: ProbeFit) -> None:
    means, heating = fit.means, fit.means.heating
    rows = means.rows(fit.first, fit.last)
    time, last = means.time[rows], min(fit.last, heating.time[-1])
    smooth = np.linspace(time[0], last, 300)
    findings.plot(
        "Heating and cooling",
        "time (s)",
        "temperature (°C)",
        points("readings", heating.time, heating.temperature),
        curve("fit", smooth, fit.predict(smooth)),
        marks=[(fit.first, "from"), (last, "to")],
    )
    residuals = means.temperature[rows] - fit.predict(time)
    findings.plot("Residuals", "time (s)", "mean reading − fit (K)", points("residual", time, residuals))
