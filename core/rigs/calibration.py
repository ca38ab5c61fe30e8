"""A channel's calibration from reference points: an offset from one, and a straight line from more."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace

from core.errors import InputError, UnfitData, suggest
from core.rigs.conversion import Fault
from core.rigs.definition import Calibration, Channel, Rig
from core.rigs.survey import Trace
from core.sensors import Thermocouple

# In kelvin: more movement than this during a point is not steady, and more error is no matter for calibration.
_STEADY, _LARGEST_CORRECTION = 0.3, 15.0
_GAINS = (0.8, 1.25)
# Points closer than so many of their uncertainties would give a worse gain than the sensor has by itself.
_LEAST_SPAN = 50.0


@dataclass(frozen=True)
class Point:
    """What a channel read at a reference value, with the standard uncertainty of their difference."""

    reference: float
    read: float
    u: float


def chosen_channels(rig: Rig, names: Sequence[str]) -> list[Channel]:
    """Those named, or every thermometer that can go in a bath: not one that measures a cold junction."""
    readable = {each.name: each for each in rig.channels if not rig.is_read_by_hand(each)}
    for name in names:
        if name not in readable:
            raise InputError(f"No instrument reads a channel '{name}'.", suggest(name, readable))
    usual = [name for name, each in readable.items() if each.is_temperature and name not in _junctions(rig.channels)]
    chosen = [readable[name] for name in dict.fromkeys(names or usual)]
    if not chosen:
        raise InputError("No instrument of this rig reads a temperature.", "Name a channel with --channel.")
    if len({each.unit for each in chosen}) > 1:
        raise InputError("The channels have different units.", "Calibrate those of one unit at a time.")
    if both := [each.name for each in chosen if each.name in _junctions(chosen)]:
        raise InputError(f"'{both[0]}' is a thermocouple's cold junction.", "Calibrate it first, by itself.")
    return chosen


def _junctions(channels: Sequence[Channel]) -> set[float | str]:
    return {each.sensor.cold_junction for each in channels if isinstance(each.sensor, Thermocouple)}


def without_calibration(rig: Rig, chosen: Sequence[Channel]) -> Rig:
    """A new calibration replaces the old one, so it is measured without it."""
    channels = tuple(replace(each, calibration=None) if each in chosen else each for each in rig.channels)
    return replace(rig, channels=channels)


def measured_point(trace: Trace, reference: float, reference_u: float) -> Point:
    name, unit = trace.channel.name, trace.channel.unit
    if trace.fault != Fault.NONE or trace.count < 3:
        remedy = "See `heatlab rig check`, raise --duration, or leave it out by naming the others with --channel."
        raise UnfitData(f"'{name}' gives too few sound readings.", remedy)
    scatter = trace.noise / math.sqrt(trace.count)
    if trace.channel.is_temperature:
        # By chance alone a trend moves by √12 times the scatter of the mean, and by a step of the converter.
        if abs(trace.change) > max(_STEADY, 4 * math.sqrt(12) * scatter, 1.5 * _step(trace)):
            raise UnfitData(f"'{name}' moved by {trace.change:+.2f} K meanwhile.", "Wait until it is steady.")
        if abs(trace.value - reference) > _LARGEST_CORRECTION:
            remedy = "Check that it is at the reference, and see `heatlab rig check`."
            raise UnfitData(f"'{name}' reads {trace.value:.1f} {unit}, far from {reference:g} {unit}.", remedy)
    u = math.hypot(reference_u, scatter, trace.change / math.sqrt(12), _step(trace) / math.sqrt(12))
    return Point(reference, trace.value, u)


def _step(trace: Trace) -> float:
    """The converter's step, where noise is too small to average it away."""
    is_stepped = len(np.unique(trace.raws)) <= 2 and math.isfinite(trace.resolution)
    return trace.resolution if is_stepped else 0.0


def fit_calibration(name: str, points: Sequence[Point], date: str, reference: str) -> Calibration:
    """The points' uncertainties are not averaged down, as one thermometer usually gave them all."""
    true, read = np.array([each.reference for each in points]), np.array([each.read for each in points])
    worst = max(each.u for each in points)
    has_gain = np.ptp(true) > _LEAST_SPAN * worst
    spread = read - read.mean()
    gain = 1.0 if not has_gain else float(spread @ true / (spread @ spread)) if spread.any() else math.inf
    if not _GAINS[0] <= gain <= _GAINS[1]:
        cause = f"'{name}' changed by {np.ptp(read):.3g} while the reference changed by {np.ptp(true):.3g}."
        raise UnfitData(cause, "Check that it followed the reference, and its `sensor` in the rig file.")
    offset = float(true.mean() - gain * read.mean())
    residuals, freedom = true - (gain * read + offset), len(points) - 1 - has_gain
    misfit = math.sqrt(residuals @ residuals / freedom) if freedom else 0.0
    u = float(f"{math.hypot(worst, misfit):.2g}")
    return Calibration(float(f"{offset:.6g}"), round(gain, 7), u, date, reference)
