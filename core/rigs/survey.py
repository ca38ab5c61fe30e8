"""A short look at a rig's channels, summed up for checking and calibrating."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from core.arrays import Floats
from core.rigs.conversion import OVERLOAD, Fault, convert_rows
from core.rigs.definition import Channel, Rig

# By channel name: the times and raw values of its readings.
Readings = Mapping[str, tuple[Floats, Floats]]
# The steps in which instruments give their numbers: decimal digits, and a DS18B20's binary ones.
_GRIDS = (1.0, 0.5, 0.25, 0.125, 0.1, 0.0625, 0.01, 1e-3, 1e-4, 1e-5, 1e-6)


@dataclass(frozen=True, eq=False)
class Trace:
    """One channel's readings. A figure that they cannot give is NaN."""

    channel: Channel
    times: Floats
    raws: Floats
    values: Floats
    faults: NDArray[np.int8]
    # What one step of the instrument is worth, in the channel's unit.
    resolution: float

    @property
    def raw(self) -> float:
        return _mean(self.raws)

    @property
    def value(self) -> float:
        return _mean(self.values)

    @property
    def count(self) -> int:
        return int(np.isfinite(self.values).sum())

    @property
    def fault(self) -> Fault:
        """The commonest fault, if most readings have one."""
        if not len(self.faults):
            return Fault.MISSING
        bad = self.faults[self.faults != Fault.NONE]
        return Fault(int(np.bincount(bad).argmax())) if 2 * len(bad) > len(self.faults) else Fault.NONE

    @cached_property
    def noise(self) -> float:
        """The rms scatter of single readings about their trend."""
        return _trend(self.times, self.values)[1]

    @cached_property
    def raw_noise(self) -> float:
        return _trend(self.times, self.raws)[1]

    @cached_property
    def change(self) -> float:
        """How far the trend moved from the first reading to the last."""
        return _trend(self.times, self.values)[0]


def traces(rig: Rig, readings: Readings) -> list[Trace]:
    """A trace for each channel that is not read by hand."""
    return [_trace(rig, index, readings) for index, each in enumerate(rig.channels) if not rig.is_read_by_hand(each)]


def _trace(rig: Rig, index: int, readings: Readings) -> Trace:
    channel, nothing = rig.channels[index], (np.empty(0), np.empty(0))
    times, raws = readings.get(channel.name, nothing)
    # Its supply or cold junction may be read by another instrument, at other times.
    rows = np.column_stack([_at(times, *readings.get(name, nothing)) for name in rig.names])
    rows[:, index] = raws
    every_value, every_fault = convert_rows(rig, rows)
    values, faults = every_value[:, index], every_fault[:, index]
    alike = [
        each for each in rig.channels if (each.instrument, each.raw_unit) == (channel.instrument, channel.raw_unit)
    ]
    rows[:, index] += _step(raws, [readings.get(each.name, nothing)[1] for each in alike])
    resolution = abs(_mean(convert_rows(rig, rows)[0][:, index] - values))
    return Trace(channel, times, raws, values, faults, resolution)


def _at(wanted: Floats, times: Floats, raws: Floats) -> Floats:
    good = np.isfinite(raws)
    return np.interp(wanted, times[good], raws[good]) if good.any() else np.full(len(wanted), np.nan)


def _step(raws: Floats, alike: list[Floats]) -> float:
    """The least gap between its readings. A constant one has that of channels `alike`, or a grid that all lie on."""
    own, *others = (np.unique(each[np.abs(each) < OVERLOAD]) for each in (raws, *alike))
    if gaps := [float(np.diff(each).min()) for each in ([own] if len(own) > 1 else others) if len(each) > 1]:
        return min(gaps)
    levels = np.concatenate([own, *others])
    usable = (grid for grid in _GRIDS if grid <= max(np.abs(levels).max(initial=0.0), 0.01))
    return next((grid for grid in usable if all(_is_on_grid(level, grid) for level in levels)), 0.0)


def _is_on_grid(level: float, grid: float) -> bool:
    # Linux cuts a DS18B20's sixteenths to three decimals.
    return abs(math.remainder(level, grid)) < (6e-4 if grid == 0.0625 else 1e-9)


def _mean(values: Floats) -> float:
    good = values[np.isfinite(values)]
    return float(good.mean()) if len(good) else math.nan


def _trend(times: Floats, values: Floats) -> tuple[float, float]:
    good = np.isfinite(values)
    if good.sum() < 3:
        return math.nan, math.nan
    elapsed, deviations = times[good] - times[good].mean(), values[good] - values[good][0]
    deviations = deviations - deviations.mean()
    slope = float(elapsed @ deviations / (elapsed @ elapsed)) if elapsed.any() else 0.0
    residuals = deviations - slope * elapsed
    return slope * float(np.ptp(elapsed)), math.sqrt(residuals @ residuals / (len(residuals) - 2))
