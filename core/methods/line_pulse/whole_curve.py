"""The `model` evaluation of a log: the heat of a wire of finite length, summed over the pulse, fitted to the curve."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.polynomial import legendre
from scipy import special

from core.arrays import Floats
from core.errors import UnfitData
from core.fitting import Fit, Free, fit_model
from core.methods.frame.bulk import add_diffusivity, bulk_property
from core.methods.frame.findings import Findings, curve, points
from core.methods.frame.inputs import Inputs
from core.methods.frame.traces import noise_of
from core.methods.line_pulse.curve import Curve
from core.rounding import significant, tex
from core.uncertainty import Uncertain, exact, uncertain

_NODES, _WEIGHTS = legendre.leggauss(16)
# In peak times. Later readings say more about the sample's edges than about its diffusivity.
_LATEST = 2.5
_ENDLESS = 1e3
# h r/2λ for a bare brick, and the most that a loss of about that size adds to the relative uncertainty.
_BARE_BRICK, _UNSEEN_LOSS = 0.14, 0.04


def pulse_response(time: Floats, duration: float, arrival: float, slenderness: float, cooling: float) -> Floats:
    """∫ exp(−r²/4kt) erf(b/4√(kt)) dt/t over the ages t of the pulse's heat, with `arrival` r²/4k, `slenderness` b/r.

    A surface that loses heat keeps the share 1 − √π β erfcx(β) of it, with β = h√(kt)/λ = `cooling` × √(t/arrival).
    """
    youngest, oldest = (np.log(np.maximum(each / arrival, 0.04))[:, None] for each in (time - duration, time))
    age = np.exp(youngest + (oldest - youngest) * (_NODES + 1) / 2)
    biot = cooling * np.sqrt(age)
    kept = 1 - math.sqrt(math.pi) * biot * special.erfcx(biot)
    heat = np.exp(-1 / age) * special.erf(slenderness / (2 * np.sqrt(age))) * kept
    return np.asarray((heat * (oldest - youngest) / 2) @ _WEIGHTS)


def evaluate_curve(inputs: Inputs, findings: Findings, log: Curve) -> None:
    if log.peak_time <= inputs.number("duration") - log.step:
        raise UnfitData("The temperature peaks before the pulse ends.", "Check duration, and start.")
    inside = log.time <= _LATEST * log.peak_time
    time, temperature = log.time[inside], log.temperature[inside]
    fit = _best_fit(inputs, log.peak_time, time, temperature)
    if (slip := _slip(fit)) is not None:
        findings.warn(f"The reading at {time[slip]:.0f} s lies far from the curve, and was left out of the fit.")
        time, temperature = np.delete(time, slip), np.delete(temperature, slip)
        fit = _best_fit(inputs, log.peak_time, time, temperature)
    height = float(np.ptp(fit.fitted))
    if fit.rms > 0.15 * height:
        raise UnfitData("The readings do not have the shape of a pulse's curve.", "Check the columns and duration.")
    distance, arrival = inputs.uncertain("distance"), fit["arrival"]
    diffusivity = distance**2 / (4 * arrival)
    findings.show(
        "Diffusivity (model)",
        f"k = r²/(4 t₀) = {distance.value:g}²/(4 × {arrival.value:.4g}) = {significant(diffusivity.value)} m²/s, "
        f"with t₀ fitted to {len(time)} readings",
        rf"k = \frac{{r^2}}{{4 t_0}} = \frac{{{distance.value:g}^2}}{{4 \times {tex(arrival.value)}}} = "
        rf"{tex(diffusivity.value)}\ \mathrm{{m^2/s}}",
    )
    add_diffusivity(inputs, findings, "model", diffusivity, logarithmic=True)
    findings.check(
        fit.rms < max(3 * noise_of(temperature), 0.01 * height),
        f"The curve follows the model: it misses by {fit.rms:.2g} K in a rise of {height:.2g} K.",
        otherwise="The curve departs from the model. Check duration and start, and that the sensor is covered.",
        doubt="poor fit" if fit.rms > 0.04 * height else "",
    )
    series = points("readings", log.time, log.temperature), curve("fit", time, fit.fitted)
    findings.plot("The pulse's arrival", "time (s)", "temperature (°C)", *series, marks=[(log.peak_time, "peak")])
    findings.plot("Residuals", "time (s)", "reading − fit (K)", points("residual", time, fit.residuals))


def plot_expected(findings: Findings, inputs: Inputs, diffusivity: float, peak_time: float) -> None:
    """With no log, the curve that the result stands for."""
    time, arrival = np.linspace(0, _LATEST * peak_time, 100), inputs.number("distance") ** 2 / (4 * diffusivity)
    rise = pulse_response(time - inputs.number("sensor_lag"), inputs.number("duration"), arrival, _ENDLESS, 0.0)
    expected = curve("model", time, rise / rise.max())
    findings.plot("The pulse's arrival", "time (s)", "rise / peak rise", expected, marks=[(peak_time, "peak")])


def _temperature(
    time: Floats,
    *,
    level: float,
    height: float,
    arrival: float,
    duration: float,
    lag: float,
    slenderness: float,
    loss: float,
    drift: float = 0.0,
) -> Floats:
    """`loss` is 2h/(ρ c r), the rate at which a layer of half the distance would cool."""
    return level + drift * time + height * pulse_response(time - lag, duration, arrival, slenderness, loss * arrival)


def _best_fit(inputs: Inputs, peak_time: float, time: Floats, temperature: Floats) -> Fit:
    """With a drift if there is a baseline, and with a drift or a loss from the face if the curve clearly has one."""
    duration, distance = inputs.uncertain("duration"), inputs.uncertain("distance")
    given = {
        "duration": duration,
        "lag": inputs.uncertain("sensor_lag"),
        "slenderness": inputs.uncertain("length") / distance if inputs.has("length") else exact(_ENDLESS),
        "loss": _surface_loss(inputs) / distance,
    }
    arrival, rise = max(peak_time - duration.value / 2, 0.2 * peak_time), float(np.ptp(temperature))
    free = {
        "level": Free(float(temperature[0]), scale=rise),
        "height": Free(rise * math.e * arrival / duration.value, 0.0),
        "arrival": Free(arrival, 1e-3 * arrival),
    }

    def fit(**extra: Free) -> Fit:
        known = {name: each for name, each in given.items() if name not in extra}
        return fit_model(partial(_temperature, time), temperature, free | extra, known)

    if len(time) < 10:
        return fit()
    drift = Free(0.0, scale=rise / peak_time)
    if (time <= 0).sum() >= 3 and time[0] < -0.3 * peak_time:
        free["drift"] = drift
    plain = fit()
    rivals = [] if "drift" in free else [fit(drift=drift)]
    if inputs.given("heat_transfer"):
        return _clearly_best(plain, rivals)
    lossy = fit(loss=Free(_BARE_BRICK / arrival, 0.0, 4 * _BARE_BRICK / arrival))
    return _allowing_for_loss(_clearly_best(plain, [lossy, *rivals]), lossy)


def _clearly_best(plain: Fit, rivals: list[Fit]) -> Fit:
    return min((each for each in rivals if each.rms < 0.7 * plain.rms), key=lambda each: each.rms, default=plain)


def _allowing_for_loss(chosen: Fit, lossy: Fit) -> Fit:
    """A loss that the readings are too noisy to show or to rule out goes into the budget."""
    if chosen is lossy or lossy.rms > 1.2 * chosen.rms:
        return chosen
    arrival, other = chosen["arrival"], lossy["arrival"]
    unseen = min(math.sqrt(max(0.0, other.u**2 - arrival.u**2)), _UNSEEN_LOSS * arrival.value)
    widened = arrival + uncertain(0.0, math.hypot(other.value - arrival.value, unseen), "loss from the face")
    return replace(chosen, parameters={**chosen.parameters, "arrival": widened})


def _surface_loss(inputs: Inputs) -> Uncertain:
    if not inputs.given("heat_transfer"):
        return exact(0.0)
    density, heat_capacity = (
        bulk_property(inputs, name) or inputs.uncertain(name) for name in ("density", "heat_capacity")
    )
    return 2 * inputs.uncertain("heat_transfer") / (density * heat_capacity)


def _slip(fit: Fit) -> int | None:
    """The one reading, if there is one, that misses the curve by far more than all others: a typing error."""
    misses = np.abs(fit.residuals)
    worst = int(misses.argmax())
    others = math.sqrt(np.mean(np.delete(misses, worst) ** 2))
    return worst if len(misses) >= 10 and misses[worst] > max(6 * others, 0.02 * np.ptp(fit.fitted)) else None
