"""Both evaluations, from a log or from the swing alone."""

import math

import numpy as np

from core.errors import UnfitData
from core.methods.frame.findings import Findings, curve, points
from core.methods.frame.inputs import Inputs
from core.methods.frame.rows import log_without_strays, runs
from core.methods.frame.spec import Parameter
from core.methods.pulse_power.swing import add_conductance, from_swing
from core.methods.pulse_power.wave import Wave, fit_wave
from core.uncertainty import Uncertain, uncertain

POWER = Parameter("power", "W", "the heater's power R I² while it is on", low=1e-6, high=1e4, relative_u=0.005)
# What a sink that is not quite steady, and a block that is not quite one lump, may do to K.
_IDEALISED = 0.004
_WHY = "it leaves out the block's losses, the heat that the sample itself stores, and the sensor's lag."


def evaluate(inputs: Inputs, findings: Findings) -> None:
    if inputs.is_log and inputs.has_signal("temperature"):
        _evaluate_log(inputs, findings)
        return
    if inputs.has_signal("temperature") and not inputs.given("swing"):
        inputs.table.require_time()
    for row, run in runs(inputs, findings):
        with run.attempt("textbook"):
            from_swing(row, run, row.uncertain("power"), row.uncertain("swing"), model=True)
            run.explain_difference("conductance", "it counts the block's own losses as the sample's.")


def _evaluate_log(inputs: Inputs, findings: Findings) -> None:
    time, temperature = log_without_strays(inputs, findings, "temperature")
    wave = fit_wave(time, temperature, inputs.number("half_period"))
    if wave.fit.rms > 0.08 * wave.swing + 2 * wave.noise:
        raise UnfitData(
            f"The log is not the response to steady pulses of {wave.half_period:g} s.",
            "Check half_period, and leave out with --from and --to what came before or after the pulses.",
        )
    measured, fitted = points("measured", wave.time, wave.temperature), curve("model", wave.time, wave.fit.fitted)
    findings.plot("The block's temperature", "time (s)", "temperature (°C)", measured, fitted)
    findings.plot("Residuals", "time (s)", "reading − model (K)", points("residual", wave.time, wave.fit.residuals))
    power = _power(inputs)
    with findings.attempt("textbook"):
        from_swing(inputs, findings, power, _last_swing(wave, findings), model=False)
    with findings.attempt("model"):
        _model(inputs, findings, wave, power)
    findings.explain_difference("conductance", _WHY)


def _power(inputs: Inputs) -> Uncertain:
    """A column of the log holds the pulses themselves, and the power is their height."""
    column = inputs.parameter_column("power")
    if column is None or np.nanmin(column.values) > np.nanmax(column.values) / 2:
        return inputs.uncertain("power")
    pulses = column.values[column.values > np.nanmax(column.values) / 2]
    return uncertain(1.0, POWER.relative_u, "power") * float(np.median(pulses))


def _last_swing(wave: Wave, findings: Findings) -> Uncertain:
    """As read from the plot: the last whole crest, above the mean of the troughs on either side."""
    half, onset = wave.half_period, wave.fit["onset"].value
    end = onset + 2 * half * math.floor((wave.time[-1] - onset) / (2 * half) + 0.02)
    extremes = []
    for moment, sign in ((end - 2 * half, -1), (end - half, 1), (end, -1)):
        near = np.flatnonzero(np.abs(wave.time - moment) <= half / 3)
        if not len(near):
            raise UnfitData("The last period has a gap at a crest or a trough.", "End the readings earlier with --to.")
        extremes.append(near[np.argmax(sign * wave.temperature[near])])
    before, crest, after = wave.temperature[extremes]
    names = ("trough", "crest", "trough")
    rows = [
        (name, f"{wave.time[i]:.4g}", f"{wave.temperature[i]:.3f}") for name, i in zip(names, extremes, strict=True)
    ]
    findings.tabulate("The last period", ("", "time (s)", "temperature (°C)"), rows, measured=True)
    swing = crest - (before + after) / 2
    findings.check(
        abs(after - before) < 0.1 * swing + 4 * wave.noise,
        f"The wave should repeat itself; its last two troughs differ by {abs(after - before):.2g} K.",
        otherwise="The wave is still climbing or drifting. The model allows for that; the swing does not.",
    )
    return uncertain(swing, math.sqrt(1.5) * wave.noise, "swing")


def _model(inputs: Inputs, findings: Findings, wave: Wave, power: Uncertain) -> None:
    """The log's slopes give C and its bends K/C, so the model needs no thermal_mass."""
    thermal_mass = power / wave.fit["heating"]
    whole = wave.fit["rate"] * thermal_mass * uncertain(1.0, _IDEALISED, "one lump on a steady sink")
    if whole.u > 0.5 * whole.value:
        raise UnfitData("The pulses are too short, or too weak, to show the block cooling.", "Lengthen half_period.")
    add_conductance(inputs, findings, "model", whole - inputs.uncertain("loss_conductance"))
    findings.add("model", "thermal_mass", thermal_mass, "J/K", auxiliary=True)
    findings.check(
        wave.fit.rms < 0.015 * wave.swing + 1.5 * wave.noise,
        f"The model should fit; the residuals are {wave.fit.rms:.2g} K rms, on a swing of {wave.swing:.3g} K.",
        otherwise="The model fits poorly, and its interval is widened. Check the timing and the sink.",
        doubt="poor fit",
    )
    if inputs.given("thermal_mass"):
        excess = thermal_mass / inputs.uncertain("thermal_mass") - 1
        findings.check(
            abs(excess.value) < 0.15 + 2 * excess.u,
            f"The log's thermal mass is {thermal_mass.value:.3g} J/K; it should be within 15 % of the block's.",
            otherwise=f"The log gives a thermal mass of {thermal_mass.value:.3g} J/K, far from the one stated. Check "
            "power and thermal_mass, and that the sample stores little heat beside the block.",
            doubt="thermal mass disagrees",
        )
