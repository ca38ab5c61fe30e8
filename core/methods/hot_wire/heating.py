"""Finding when the heating starts and ends in a log."""

import math
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.errors import UnfitData
from core.methods.frame.findings import Findings
from core.methods.frame.inputs import Inputs
from core.methods.frame.traces import evenly, noise_of

FEWEST_ROWS = 10
_GRID = 3000
_NO_RISE = "Check the heater and the column. If heating starts late in the log, give start."
_FALLS = (
    "The temperature falls instead of rising, or falls as far before the heating as it then rises.",
    "Check the sensor's sign. Let the probe settle before heating, or leave that part out with --from.",
)


@dataclass(frozen=True, eq=False)
class Heating:
    """`time` counts from switching on. The `_u` are how well the two moments of switching are known."""

    time: Floats
    temperature: Floats
    duration: float
    start_u: float
    duration_u: float
    # False if the log ends with the heater still on.
    ended: bool


def find_heating(inputs: Inputs, findings: Findings, time: Floats, temperature: Floats) -> Heating:
    if np.ptp(temperature) <= 8 * noise_of(temperature):
        raise UnfitData("The readings are a flat line: the probe does not warm.", _NO_RISE)
    if temperature.max() - temperature[0] < 0.1 * np.ptp(temperature):
        raise UnfitData(*_FALLS)
    step = float(np.median(np.diff(np.unique(time))))
    start, start_u = _start(inputs, findings, time, temperature, step)
    time = time - start
    if (time > 0).sum() < FEWEST_ROWS:
        raise UnfitData("Too few readings follow the start of heating.", "Heat for longer, or check start.")
    off, again = _end(time[time >= 0], temperature[time >= 0])
    duration, duration_u = _duration(inputs, findings, off, step)
    ended = duration < time[-1]
    if not ended:  # the very last rows may have caught the switching off
        warm = temperature[-4:] > temperature[-4:].max() - 5 * noise_of(temperature)
        time, temperature = (each[: len(each) - int(np.argmax(warm[::-1]))] for each in (time, temperature))
        duration = float(time[-1])
    kept = (time >= -duration) & (time <= min(2 * duration, again if again > duration else math.inf))
    time, temperature = time[kept], temperature[kept]
    steady = time > _last_disturbance(time, temperature, duration)
    return Heating(time[steady], temperature[steady], duration, start_u, duration_u, ended)


def _start(inputs: Inputs, findings: Findings, time: Floats, temperature: Floats, step: float) -> tuple[float, float]:
    """Time zero is trusted where the user gave it, or where the readings do not contradict it."""
    if inputs.given("start"):
        return 0.0, step / 2
    quiet, risen = _corner(*evenly(time, temperature, _GRID))
    from_outset = quiet <= time[0] + step and (0 <= time[0] < 0.3 * np.ptp(time) or _begins_late(time, temperature))
    if from_outset or (risen > 0 and quiet < max(1.01 * step, risen - quiet)):
        return 0.0, step / 2
    findings.warn(f"Heating was found to start at {quiet:.6g} s of the log. If that is wrong, give start.")
    return quiet, max(step, risen - quiet)


def _begins_late(time: Floats, temperature: Floats) -> bool:
    """Whether the log's first part rises no faster than ln t, as it does if the heating's first part is missing."""
    top = int(temperature.argmax())
    if not 0 < time[0] < 3 * (time[top] - time[0]):
        return False
    early = time[0] + 0.15 * (time[top] - time[0])
    share = (np.interp(early, time, temperature) - temperature[0]) / (temperature[top] - temperature[0])
    return bool(share < 0.1 + math.log(early / time[0]) / math.log(time[top] / time[0]))


def _steepness(even: Floats, reach: int) -> Floats:
    """For each gap between rows, the mean of up to `reach` rows after it less that of those before it."""
    sums, gaps = np.concatenate([[0.0], np.cumsum(even - even[0])]), np.arange(1, len(even))
    low, high = np.maximum(gaps - reach, 0), np.minimum(gaps + reach, len(even))
    return np.asarray((sums[high] - sums[gaps]) / (high - gaps) - (sums[gaps] - sums[low]) / (gaps - low))


def _reach(even: Floats) -> int:
    return max(2, len(even) // 60)


def _corner(grid: Floats, even: Floats) -> tuple[float, float]:
    """The last moment before the first steep rise, and the moment at which that rise is well under way."""
    reach = _reach(even)
    steepness = _steepness(even, reach)
    steep = int(np.argmax(steepness >= 0.6 * steepness.max()))
    top = min(len(even) - 1, steep + 2 * reach)
    # The corner is where the readings lie furthest below a chord that spans it.
    first = max(0, steep - 6 * reach)
    chord = np.interp(np.arange(first, top + 1), [first, top], even[[first, top]])
    corner = first + int(np.argmax(chord - even[first : top + 1]))
    if first == 0 and even[corner] - even[0] > 0.3 * (even[top] - even[0]):
        corner = 0  # the log begins in the rise, and that was only one of the logger's steps
    before = slice(max(0, corner - 6 * reach), max(1, corner - reach // 2))
    degree = int(before.stop - before.start > 5)
    above = even - np.polyval(np.polyfit(np.arange(len(even))[before], even[before], degree), np.arange(len(even)))
    risen = corner + int(np.argmax(above[corner : top + 1] >= 0.3 * above[top]))
    level = np.flatnonzero(above[:risen] <= max(2 * noise_of(even), 0.01 * above[top]))
    return float(grid[level[-1] if len(level) else 0]), float(grid[risen])


def _end(time: Floats, temperature: Floats) -> tuple[tuple[float, float] | None, float]:
    """The corner at which the probe starts to cool, if it does, and the time at which it is heated once more."""
    grid, even = evenly(time, temperature, _GRID)
    reach = _reach(even)
    steepness = _steepness(even, reach)
    least = max(0.25 * steepness.max(), 5 * noise_of(even) / math.sqrt(reach), 3 * noise_of(even))
    falling = np.flatnonzero(-steepness > least)
    if not len(falling):
        return None, math.inf
    rising = np.flatnonzero(steepness[falling[0] :] > 2 * least) + falling[0]
    stop = max(falling[0] + 2, rising[0] - reach) if len(rising) else len(grid)
    begin = falling[0] // 2
    return _corner(grid[begin:stop], -even[begin:stop]), float(grid[stop - 1]) if len(rising) else math.inf


def _duration(inputs: Inputs, findings: Findings, off: tuple[float, float] | None, step: float) -> tuple[float, float]:
    if off is None:
        return (inputs.number("duration") if inputs.has("duration") else math.inf), step / 2
    found, found_u = off[0], max(step, off[1] - off[0])
    if not inputs.has("duration"):
        findings.show("Heating", f"The probe starts to cool {found:.4g} s after switching on.")
        return found, found_u
    stated = inputs.uncertain("duration")
    if abs(stated.value - found) < 2 * found_u + 0.02 * stated.value:
        return stated.value, math.hypot(stated.u, step / 2)
    findings.warn(f"The probe starts to cool after {found:.4g} s, so that was used and not {stated.value:g} s.")
    return found, found_u


def _last_disturbance(time: Floats, temperature: Floats, duration: float) -> float:
    """When the baseline was last far from its level, as while the probe is put in. Refuses a heating that is none."""
    on, before = temperature[(time > 0) & (time <= duration)], temperature[time <= max(0, time[0])]
    rise = on[-1] - before[-1] if len(on) else math.inf
    if rise <= 0 or before.max() - before[-1] > 0.8 * rise:
        raise UnfitData(*_FALLS)
    if len(on) < FEWEST_ROWS:
        raise UnfitData(f"The temperature rises for too few readings: {len(on)}.", f"Heat for longer. {_NO_RISE}")
    return float(time[: len(before)][np.abs(before - before[-1]) > 0.25 * rise].max(initial=-math.inf))
