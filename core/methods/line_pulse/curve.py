"""The thermistor's curve as temperatures, and its peak as a student reads it."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Floats, median_of_three
from core.errors import UnfitData
from core.methods.frame.findings import Findings
from core.methods.frame.inputs import Inputs
from core.methods.frame.rows import log_without_strays
from core.methods.frame.traces import noise_of, thinned
from core.sensors import BetaThermistor

_MOST_ROWS = 120
_FEWEST_ROWS = 6


@dataclass(frozen=True, eq=False)
class Curve:
    time: Floats
    temperature: Floats
    peak_time: float
    # Between readings, at the peak.
    step: float


def read_curve(inputs: Inputs, findings: Findings) -> Curve:
    by_resistance = inputs.has_signal("resistance") and not inputs.has_signal("temperature")
    time, readings = log_without_strays(inputs, findings, "resistance" if by_resistance else "temperature")
    kept = time >= -abs(time[-1]) / 2
    if len(np.unique(time[kept & (time > 0)])) < _FEWEST_ROWS:
        raise UnfitData("Too few readings follow the switching on to show a peak yet.", "Read on, or give peak_time.")
    time, readings = thinned(time[kept], readings[kept], _MOST_ROWS)
    temperature = _from_resistance(inputs, readings) if by_resistance else readings
    peak = _peak(time, temperature)
    around = np.diff(time[max(0, peak[0] - 2) : peak[-1] + 3])
    _tabulate(inputs, findings, peak, time, temperature, readings if by_resistance else None)
    return Curve(time, temperature, float(time[peak].mean()), float(np.median(around)))


def _from_resistance(inputs: Inputs, resistance: Floats) -> Floats:
    """The first reading fixes the scale. An error in it hardly moves the result, which rests on the curve's shape."""
    if resistance.min() <= 0:
        raise UnfitData("A resistance is zero or negative.", "Check the column.")
    return BetaThermistor(float(resistance[0]), inputs.number("beta"), inputs.number("ambient")).value(resistance)


def _peak(time: Floats, temperature: Floats) -> list[int]:
    """The rows that share the highest reading."""
    level = temperature[time <= max(0.0, time[0])][-1]
    after, noise = temperature[time >= 0], noise_of(temperature)
    rise, dip = after.max() - level, level - after.min()
    if max(rise, dip) <= 8 * noise:
        _refuse_odd_reading(time, temperature)
        raise UnfitData(
            "The readings are a flat line: the heat has not reached the sensor.", "Check the wire, or wait."
        )
    if rise <= 8 * noise or rise < dip / 2:
        raise UnfitData(
            "The temperature falls instead of rising to a peak.",
            "A thermistor's readings belong in a column named resistance, and the log must begin before the peak.",
        )
    peak = np.flatnonzero((time >= 0) & (temperature == after.max()))
    if len(time) - peak[-1] < 3 or after.max() - temperature[-2:].mean() < max(2.5 * noise, 0.005 * rise):
        raise UnfitData("There is no peak yet.", "Read on until the temperature has clearly fallen again.")
    return [int(row) for row in peak]


def _refuse_odd_reading(time: Floats, temperature: Floats) -> None:
    """Among a few readings, one that was mistyped passes for noise and makes all the others seem flat."""
    middle = median_of_three(temperature)
    odd = int(np.abs(temperature - middle)[1:-1].argmax()) + 1
    others = np.delete(temperature, odd)
    if abs(temperature[odd] - middle[odd]) > 8 * max(noise_of(others), 1e-6):
        raise UnfitData(f"The reading at {time[odd]:.0f} s lies far from its neighbours.", "Correct it, or read on.")


def _tabulate(
    inputs: Inputs, findings: Findings, peak: list[int], time: Floats, temperature: Floats, resistance: Floats | None
) -> None:
    """First what a calculation by hand needs, so that it fits a small screen."""
    columns = {"time (s)": [f"{each:.5g}" for each in np.round(time, 2)]}
    if resistance is not None:
        columns["resistance (Ω)"] = [f"{each:.6g}" for each in resistance]
    columns["temperature (°C)"] = [f"{each:.3f}" for each in temperature]
    rows = list(zip(*columns.values(), strict=True))
    sizes = f"r = {1e3 * inputs.number('distance'):g} mm and Δt = {inputs.number('duration'):g} s"
    around = rows[max(0, peak[0] - 2) : peak[-1] + 3]
    findings.tabulate(f"Around the peak, with {sizes}", list(columns), around, measured=True)
    findings.tabulate("All readings, from switching on", list(columns), rows, measured=True)
