"""Signs that the heating did not stay as it was set, which make any forecast void."""

import numpy as np

from core.arrays import Floats
from core.errors import UnfitData
from core.methods.frame.traces import thinned
from core.methods.settling.forecast import Forecast
from core.methods.settling.transient import Blocks, Transient, cannot_tell
from core.table import Column

_SUPPLY_NAMES = ("power", "voltage", "current", "heater")
_POWER_TOLERANCE = 0.03
_REMEDY = "Hold the power steady, and give the time of its last change with --set start=SECONDS."


def is_supply(column: Column) -> bool:
    name = column.name.casefold()
    return name in _SUPPLY_NAMES or column.unit == "A" or (name, column.unit) == ("p", "W")


def logged_change(time: Floats, supply: Column, after: float) -> UnfitData | None:
    """For a log that holds the supply's own readings."""
    kept = (time >= after) & np.isfinite(supply.values)
    if kept.sum() < 3:
        return None
    moments, levels = thinned(time[kept], supply.values[kept], 20)
    noise = float(np.median(np.abs(np.diff(supply.values[kept]))))
    apart = np.abs(levels - levels[-1]) > _POWER_TOLERANCE * np.abs(levels).max() + 2 * noise
    if not apart.any():
        return None
    last = moments[apart][-1]
    return cannot_tell(f"the power kept changing: '{supply.name}' was not yet steady at {last:.0f} s.", _REMEDY)


def seen_change(transient: Transient, blocks: Blocks, found: Forecast) -> UnfitData | None:
    """After one change a temperature may turn once, and it bends smoothly. Anything more had a cause of its own."""
    noise = transient.noise / float(np.sqrt(min(np.median(blocks.count), 16)))
    # A wave that the log holds less than twice may as well be a regulator's doing.
    repeats = np.ptp(blocks.time) >= 2 * (blocks.ripple_period or 0.0)
    swing = 2.8 * blocks.ripple_amplitude if repeats else min(2.8 * blocks.ripple_amplitude, 0.25)
    turns = _turns(blocks.values, max(0.015 * transient.reach, swing + 6 * noise))
    if turns > 1 or blocks.ripple_amplitude > 0.15 * transient.reach:
        return cannot_tell("the temperature goes up and down, as if the power kept changing.", _REMEDY)
    misses = blocks.without_ripple(blocks.values - found.curve(blocks.time, blocks.width))
    if np.sqrt(np.mean(misses**2)) > max(0.0015 * transient.reach, 3 * noise + 0.3 * blocks.ripple_amplitude):
        return cannot_tell("the temperature does not follow one decay, as if the power kept changing.", _REMEDY)
    if moment := _second_step(transient, blocks, found.time_constant.value):
        return cannot_tell(f"the curve has a corner about {moment:.0f} s in, as if the power kept changing.", _REMEDY)
    return None


def _second_step(transient: Transient, blocks: Blocks, tau: float) -> float | None:
    """When a further step began, if one of some size explains most of what smooth decays leave over."""
    time = blocks.time
    decays = np.exp(-np.outer(time - time[0], np.array([0, 0.4, 1, 2.5, 7]) / min(tau, time[-1])))
    if len(time) < 25:
        return None

    def apart_from(columns: Floats, others: Floats) -> Floats:
        return np.asarray(others - columns @ np.linalg.lstsq(columns, others, rcond=1e-9)[0])

    rippled = np.hstack([decays, blocks.waves])
    smooth = rippled if np.ptp(time) >= 3 * (blocks.ripple_period or 0.0) else decays
    moments = np.linspace(time[2], time[-2], 80)
    steps = apart_from(smooth, -np.expm1(-np.clip(time[:, None] - moments, 0, None) / tau))
    residuals = apart_from(smooth, blocks.values)
    sizes = residuals @ steps / (steps**2).sum(axis=0)
    left = ((residuals[:, None] - sizes * steps) ** 2).sum(axis=0)
    best = int(left.argmin())
    # Near a cooler, the fast first dip looks like a step of its own.
    early = moments[best] < min(0.12 * time[-1], 0.3 * tau)
    clear = not early and left[best] < 0.35 * np.sum(apart_from(rippled, blocks.values) ** 2)
    return transient.onset + float(moments[best]) if clear and abs(sizes[best]) > 0.05 * transient.reach else None


def _turns(values: Floats, least: float) -> int:
    """How often the direction reverses by more than `least`."""
    legs, direction, low, high = 0, 0, values[0], values[0]
    for value in values:
        low, high = min(low, value), max(high, value)
        if direction <= 0 and value > low + least:
            legs, direction, high = legs + 1, 1, value
        elif direction >= 0 and value < high - least:
            legs, direction, low = legs + 1, -1, value
    return max(0, legs - 1)
