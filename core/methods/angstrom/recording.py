"""From a log to the waves of those sensors that can be used."""

import math
from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Floats
from core.errors import InputError, MissingInput, UnfitData
from core.methods.angstrom.harmonics import Waves, fit_waves, refine_period
from core.methods.angstrom.period import FEWEST_ROWS_A_PERIOD, Window, choose_window, find_period
from core.methods.frame.findings import Findings
from core.methods.frame.inputs import Inputs
from core.methods.frame.rows import log_without_strays
from core.methods.frame.traces import noise_of, step_of, thinned
from core.text import rough_duration
from core.uncertainty import Uncertain, uncertain

_MOST_ROWS = 8000
_ROWS_A_PERIOD = 400
# In radians: a heater's switching and a logger's clock wander, which the residuals hardly show.
_SWITCHING_U = 0.01
# A wave must stand this far above its own uncertainty for its phase to mean anything.
CLEAR = 6.0


@dataclass(frozen=True, eq=False)
class Recording:
    """Sensors are in order of distance from the heater, one row each."""

    names: list[str]
    positions: list[Uncertain]
    unit: str
    steps: Floats
    time: Floats
    readings: Floats
    period: Uncertain
    window: Window
    waves: Waves


def read_waves(inputs: Inputs, findings: Findings) -> Recording:
    places = _working_sensors(inputs, findings, _places(inputs))
    time, readings = _clean_log(inputs, findings, list(places))
    steps = np.array([step_of(row) for row in readings])
    time, readings = thinned(time, readings, _MOST_ROWS)
    period, window = _timing(inputs, findings, time, readings)
    time, readings = thinned(time, readings, math.ceil(_ROWS_A_PERIOD * (time[-1] - time[0]) / period.value))
    clear = _reached(list(places), fit_waves(time, readings, period.value, window), findings)
    names = [name for name, is_clear in zip(places, clear, strict=True) if is_clear]
    waves = fit_waves(time, readings[clear], period.value, window)
    _require_order(names, waves)
    positions, unit = [places[name] for name in names], inputs.signal(names[0]).unit or "°C"
    return Recording(names, positions, unit, steps[clear], time, readings[clear], period, window, waves)


def _places(inputs: Inputs) -> dict[str, Uncertain]:
    names = inputs.signal_names()
    if len(names) < 2:
        raise MissingInput("Ångström's method needs two sensors or more.", "Give a log, and name each with --column.")
    if len({inputs.signal(name).unit for name in names} - {""}) > 1:
        raise InputError("The sensors' columns are in different units.", "Choose like columns with --column.")
    positions = inputs.uncertains("positions")
    if len(positions) != len(names):
        raise InputError(
            f"There are {len(positions)} positions for {len(names)} columns ({', '.join(names)}).",
            "Give one position a sensor, and name the sensors' columns with --column, nearest the heater first.",
        )
    if len({each.value for each in positions}) < len(positions):
        raise InputError("Two sensors have the same position.", "Give each sensor's own distance along the rod.")
    return dict(sorted(zip(names, positions, strict=True), key=lambda pair: pair[1].value))


def _working_sensors(inputs: Inputs, findings: Findings, places: dict[str, Uncertain]) -> dict[str, Uncertain]:
    filled = {name: (values := inputs.signal(name).values)[np.isfinite(values)] for name in places}
    fullest = max(map(len, filled.values()))
    if fullest < 3 * FEWEST_ROWS_A_PERIOD:
        raise UnfitData(f"{fullest} readings are too few for two periods.", "Record four periods or more.")
    faults = {}
    for name, values in filled.items():
        if len(values) < fullest / 2:
            faults[name] = f"'{name}' has too few readings"
        elif np.ptp(np.percentile(values, [2, 98])) == 0:
            faults[name] = f"'{name}' is a flat line, stuck at {np.median(values):g}"
    _leave_out(list(faults.values()), len(places), findings, "Check the sensors, the heater and the columns.")
    return {name: place for name, place in places.items() if name not in faults}


def _leave_out(faults: list[str], count: int, findings: Findings, remedy: str) -> None:
    if count - len(faults) < 2:
        raise UnfitData(f"Two sensors must show the wave, but {' and '.join(faults)}.", remedy)
    for fault in faults:
        findings.warn(f"The sensor {fault}, so it was left out.")


def _clean_log(inputs: Inputs, findings: Findings, names: list[str]) -> tuple[Floats, Floats]:
    time, *columns = log_without_strays(inputs, findings, *names)
    # Without `start`, a log that never gets far past zero has its own origin of time.
    kept = (time >= 0) | (not inputs.given("start") and time[-1] < -time[0] / 1000)
    if kept.sum() < 3 * FEWEST_ROWS_A_PERIOD or np.ptp(time[kept]) == 0:
        raise UnfitData("Too few readings follow the start of heating for two periods.", "Record for longer.")
    return time[kept], np.array(columns)[:, kept]


def _timing(inputs: Inputs, findings: Findings, time: Floats, readings: Floats) -> tuple[Uncertain, Window]:
    """From the sensor that moves most, which is the first unless the columns are mixed up."""
    largest = readings[np.argmax([np.diff(thinned(time, row, 300)[1]).std() for row in readings])]
    if largest.std() < 1.15 * noise_of(largest):
        raise UnfitData(
            "The readings are a flat line, with no wave above their noise.",
            "Check the heater, the sensors and the columns.",
        )
    period = _period(inputs, findings, time, largest)
    window = choose_window(time, largest, period.value)
    periods = (window.last - window.onset + np.median(np.diff(time))) / period.value
    # Two periods, less what the estimates of the period and of its ends can fall short by.
    if periods < (1.75 if window.stopped else 1.9):
        raise UnfitData(
            f"The wave runs for {periods:.1f} periods of {rough_duration(period.value)}: less than two periods.",
            "Record four periods or more.",
        )
    _require_rows(time, window, period.value)
    return period, window


def _period(inputs: Inputs, findings: Findings, time: Floats, readings: Floats) -> Uncertain:
    if not inputs.given("period"):
        return _measured_period(time, readings)
    stated = inputs.uncertain("period")
    try:
        found = _measured_period(time, readings)
    except UnfitData:
        return stated
    if abs(found.value - stated.value) < 3 * math.hypot(found.u, stated.u):
        return stated
    if abs(found.value / stated.value - 1) > 0.02:
        findings.warn(
            f"The wave repeats every {found.value:.4g} s, not every {stated.value:g} s as given, so its own period "
            "was used. A period is the on time and the off time together; check the log's time step too."
        )
    return found


def _measured_period(time: Floats, readings: Floats) -> Uncertain:
    rough = find_period(time, readings)
    window = choose_window(time, readings, rough)
    window = replace(window, first=window.onset + 0.3 * rough)
    time, readings = thinned(time, readings, math.ceil(60 * (time[-1] - time[0]) / rough))
    _require_rows(time, window, rough)
    period = refine_period(time, readings, rough, window)
    waves = fit_waves(time, readings[None], period, window)
    # A frequency's standard error is √12 times that of the phase, over the length of the record.
    phase_u = math.hypot(waves.noise[0, 0] / abs(waves.amplitudes[0, 0]), _SWITCHING_U)
    u = period * math.sqrt(12) * phase_u * period / (2 * math.pi * (window.last - window.first))
    return uncertain(period, u, "period")


def _require_rows(time: Floats, window: Window, period: float) -> None:
    periods = (window.last - window.first) / period
    if periods < 1.1:
        raise UnfitData("The wave runs for less than two periods.", "Record four periods or more.")
    rows = len(np.unique(time[(time >= window.first) & (time <= window.last)]))
    if rows < max(2, periods - 1) * FEWEST_ROWS_A_PERIOD:
        raise UnfitData(
            f"{rows} readings are too few for {periods:.2g} periods of {period:.3g} s.",
            "Read faster, or use a longer period.",
        )


def _reached(names: list[str], waves: Waves, findings: Findings) -> list[bool]:
    clear = [bool(each) for each in np.abs(waves.amplitudes[:, 0]) > CLEAR * waves.noise[:, 0]]
    faults = [f"'{name}' shows no clear wave" for name, is_clear in zip(names, clear, strict=True) if not is_clear]
    _leave_out(faults, len(names), findings, "Use a longer period or more power, or sensors nearer the heater.")
    return clear


def _require_order(names: list[str], waves: Waves) -> None:
    wave, blur = waves.amplitudes[:, 0], waves.noise[:, 0] / np.abs(waves.amplitudes[:, 0])
    for near in range(len(names) - 1):
        change, margin = np.log(wave[near + 1] / wave[near]), 0.03 + 3 * math.hypot(*blur[near : near + 2])
        if change.real > 0.5 or (change.real > -margin and change.imag > margin):
            raise UnfitData(
                f"The wave is larger or earlier at '{names[near + 1]}' than at '{names[near]}', which should be "
                "nearer the heater: the sensors seem to be swapped.",
                "Give the columns nearest the heater first, each with its position.",
            )
    if abs(np.log(wave[-1] / wave[0])) < 0.01 + 3 * math.hypot(blur[0], blur[-1]):
        raise UnfitData(
            "The wave is the same at every sensor, neither smaller nor later.",
            "Check that the columns are different sensors'. Space them more, or shorten the period.",
        )
