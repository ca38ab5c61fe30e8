"""The `textbook` evaluation: two readings on the straight part of the curve against ln t."""

import math

import numpy as np

from core.arrays import Floats
from core.errors import InputError, UnfitData
from core.methods.frame.findings import Findings, curve, points
from core.methods.frame.inputs import Inputs
from core.rounding import significant, tex
from core.uncertainty import uncertain


def evaluate_textbook(
    inputs: Inputs, findings: Findings, time: Floats, temperature: Floats, *, latest: float, noise: float
) -> None:
    """λ = q ln(t₂/t₁) / (4π ΔT), from readings with the heater on.

    Unless `times` says otherwise, t₂ is just before `latest` and t₁ a quarter of it.
    """
    wanted = inputs.numbers("times") if inputs.has("times") else np.array([0.25, 1.0]) * 0.97 * latest
    if len(wanted) != 2 or not wanted[0] < wanted[1] <= 1.02 * time[-1]:
        raise InputError("times must be two moments of the heating, in order.", f"It lasts {time[-1]:.4g} s.")
    rows = [int(np.abs(time - each).argmin()) for each in wanted]
    # Rounded as the table shows them, so that a calculation by hand gives the same result.
    early, late = (float(f"{each:.4g}") for each in time[rows])
    cooler, warmer = (float(f"{each:.6g}") for each in temperature[rows])
    if warmer <= cooler or late <= early:
        raise UnfitData(f"The temperature does not rise from {early:g} to {late:g} s.", "Choose other times.")
    power = inputs.uncertain("power_per_length")
    rise = uncertain(warmer - cooler, math.sqrt(2) * noise, "noise and steps")
    conductivity = power * math.log(late / early) / (4 * math.pi * rise)
    findings.add("textbook", "conductivity", conductivity)
    findings.tabulate(
        f"Two readings, with q = {power.value:g} W/m",
        ("", "time (s)", "temperature (°C)"),
        [("1", f"{early:g}", f"{cooler:g}"), ("2", f"{late:g}", f"{warmer:g}")],
        measured=True,
    )
    findings.show(
        "Conductivity (textbook)",
        f"λ = q ln(t₂/t₁) / (4π ΔT) = {power.value:g} × ln({late:g}/{early:g}) / (4π × {significant(rise.value)}) = "
        f"{significant(conductivity.value)} W/(m K)",
        rf"\lambda = \frac{{{tex(power.value)} \times \ln({late:g}/{early:g})}}{{4\pi \times {tex(rise.value)}}} = "
        rf"{tex(conductivity.value)}\ \mathrm{{W/(m\,K)}}",
    )
    findings.plot(
        "Against the logarithm of time",
        "ln(t / 1 s)",
        "temperature (°C)",
        points("readings", np.log(time), temperature),
        curve("textbook", np.log([early, late]), [cooler, warmer]),
    )
