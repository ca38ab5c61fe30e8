"""The fit of a slab with losses and a finite pulse, and what the height of its rise says of the heat capacity."""

import numpy as np

from core.arrays import Floats
from core.errors import UnfitData
from core.fitting import Free
from core.methods.flash.curve import Curve
from core.methods.flash.slab import PARKER, rear_rise
from core.methods.frame.bulk import add_diffusivity, bulk_property
from core.methods.frame.findings import Findings
from core.methods.frame.inputs import Inputs
from core.methods.frame.response_fit import ResponseFit, fit_response
from core.rounding import significant, tex
from core.uncertainty import Uncertain, uncertain

# With no loss, the rise from a quarter to three quarters takes this share of L²/k.
_QUARTILES = 0.1178
# How well the pulse's time and the sensor's lag are known unless `start` says, as a share of the half-rise time.
_TIMING = 0.03
_LATE = "Give the time of the pulse with --set start=SECONDS, and its length as duration."


def fit_slab(inputs: Inputs, findings: Findings, curve: Curve) -> ResponseFit:
    response, half_time, duration = curve.response, curve.half_time.value, inputs.uncertain("duration")
    scale = curve.rise_time / _QUARTILES
    if (delay := half_time - PARKER * scale - duration.value / 2) > 0.5 * half_time:
        raise UnfitData(f"The rise is too steep for a pulse at time 0: it suits one at about {delay:.3g} s.", _LATE)

    def shape(time: Floats, scale: float, biot: float, rise: float, zero: float, delay: float, pulse: float) -> Floats:
        return zero + rise * rear_rise((time - delay) / scale, biot, pulse / scale)

    free = {
        "scale": Free(scale, 0.01 * scale, 100 * scale),
        "biot": Free(0.05, 0.0, 10.0),
        "rise": Free(curve.top),
        "zero": Free(curve.zero, scale=abs(curve.zero) + curve.top),
        "delay": Free(0.0, -half_time, half_time, scale=half_time),
    }
    expected = {"delay": (0.0, inputs.uncertain("start").u or _TIMING * half_time)} | response.expected_zero()
    fit = fit_response(response, shape, free, {"pulse": duration}, expected)
    if response.time[-1] < duration.value + 0.3 * fit["scale"].value / (1 + fit["biot"].value):
        raise UnfitData(f"{response.ending}, before the rear face has reached its peak.", "Record for longer.")
    fit.judge(findings, "the rise of a slab's rear face", f"Check the sensor, or end the log sooner with --to. {_LATE}")
    if fit["delay"].value < -0.3 * half_time:
        raise UnfitData("The signal is already moving at time 0, before heat could have crossed a slab.", _LATE)
    _check(findings, fit, half_time)
    return fit


def _check(findings: Findings, fit: ResponseFit, half_time: float) -> None:
    biot, delay, pulse = fit["biot"].value, fit["delay"], fit["pulse"].value
    findings.check(
        biot < 1,
        f"The faces lose little heat during the rise (Biot number {biot:.3f}, under 1)",
        otherwise=f"The sample loses much of its heat during the rise (Biot number {biot:.1f}). Take a thinner one.",
        doubt="large loss",
    )
    findings.check(
        pulse < half_time / 2,
        f"The pulse is short ({100 * pulse / half_time:.0f} % of the half-rise time, under 50 %)",
        otherwise="The pulse lasts over half the half-rise time, so the result rests on its being square.",
    )
    findings.check(
        abs(delay.value) < 0.1 * half_time + 2 * delay.u,
        f"The rise is on time for the pulse (to {abs(delay.value):.2g} s)",
        otherwise=f"The rise comes {abs(delay.value):.2g} s {'late' if delay.value > 0 else 'early'} for the pulse, "
        f"which the model allows for. {_LATE} Or the sensor is slow.",
    )


def report_model(inputs: Inputs, findings: Findings, fit: ResponseFit) -> None:
    thickness, scale = inputs.uncertain("thickness"), fit["scale"]
    # A delay that comes of a slow sensor also blurs the rise, whose own variance in time is (L²/k)²/90.
    blur = 45 * (max(fit["delay"].value, 0.0) / scale.value) ** 2
    diffusivity = thickness**2 / scale * uncertain(1.0, blur / np.sqrt(3), "sensor lag")
    length, seconds, k = significant(thickness.value), significant(scale.value), diffusivity.value
    findings.show(
        "Diffusivity (model)",
        f"k = L²/τ = {length}²/{seconds} = {significant(k)} m²/s",
        rf"k = L^2/\tau = {length}^2/{tex(scale.value)} = {tex(k)}\ \mathrm{{m^2/s}}",
    )
    findings.add("model", "biot_number", fit["biot"], "", auxiliary=True)
    energy, density = _energy(inputs, findings), bulk_property(inputs, "density")
    if energy and density:
        _report_heat_capacity(findings, energy / (density * thickness * fit["rise"]), density, diffusivity)
        return
    if energy:
        findings.warn("The pulse's energy gives the heat capacity only with the density. Give it with --set density=.")
    add_diffusivity(inputs, findings, "model", diffusivity)
    if density and (heat_capacity := bulk_property(inputs, "heat_capacity")):
        absorbed = density * heat_capacity * thickness * fit["rise"]
        findings.add("model", "energy", absorbed, "J/m²", auxiliary=True)
        findings.show("Energy of the pulse", f"Q = ρ c L ΔT = {significant(absorbed.value)} J/m²")


def _energy(inputs: Inputs, findings: Findings) -> Uncertain | None:
    if "energy" in inputs.earlier:
        reference = inputs.earlier["energy"].find("model", "energy")
        if reference is None:
            findings.warn("The reference shot gave no energy: it needs a density and a heat_capacity.")
            return None
        energy = uncertain(reference.estimate.value, reference.estimate.u or 0.0, "reference shot")
    elif inputs.given("energy"):
        energy = inputs.uncertain("energy")
    else:
        return None
    return energy * uncertain(1.0, inputs.number("repeatability"), "repeatability of the pulse")


def _report_heat_capacity(
    findings: Findings, heat_capacity: Uncertain, density: Uncertain, diffusivity: Uncertain
) -> None:
    conductivity = diffusivity * density * heat_capacity
    findings.add("model", "diffusivity", diffusivity)
    findings.add("model", "conductivity", conductivity)
    findings.add("model", "heat_capacity", heat_capacity)
    findings.show("Heat capacity (model)", f"c = Q/(ρ L ΔT) = {significant(heat_capacity.value)} J/(kg K)")
    findings.show("Conductivity (model)", f"λ = k ρ c = {significant(conductivity.value)} W/(m K)")
