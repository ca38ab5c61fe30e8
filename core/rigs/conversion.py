"""From a rig's raw readings to values, and the faults that they betray."""

from collections.abc import Mapping
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from core.arrays import Floats
from core.rigs.definition import Channel, Rig
from core.sensors import ZERO_CELSIUS, Thermocouple

# A divider this close to either rail has no working sensor in it.
_RAIL_MARGIN = 0.02
# A meter reports an open input as 9.9e37.
OVERLOAD = 1e30


class Fault(IntEnum):
    NONE = 0
    MISSING = 1
    OPEN = 2
    SHORTED = 3
    OUT_OF_RANGE = 4

    @property
    def words(self) -> str:
        return self.name.lower().replace("_", " ")


def convert_rows(rig: Rig, raw: Floats, supply_factor: float = 1.0) -> tuple[Floats, NDArray[np.int8]]:
    """Calibrated values and fault codes for rows of raw readings. A faulty reading's value is NaN.

    `supply_factor` is the dividers' true supply over their stated one, as zeroing against a thermometer finds it.
    """
    values, faults = np.full(raw.shape, np.nan), np.zeros(raw.shape, dtype=np.int8)
    known: dict[str, Floats] = {}
    with np.errstate(all="ignore"):
        for index in _dependency_order(rig):
            channel = rig.channels[index]
            values[:, index], faults[:, index] = _convert(channel, raw[:, index], known, supply_factor)
            known[channel.name] = values[:, index]
    return values, faults


def _dependency_order(rig: Rig) -> list[int]:
    """Channel indices, with supply and cold-junction channels before those that need them."""
    return sorted(range(len(rig.channels)), key=lambda index: _depth(rig.channels[index]))


def _depth(channel: Channel) -> int:
    if isinstance(channel.sensor, Thermocouple):
        return 2
    return 1 if channel.divider else 0


def cold_junction(sensor: Thermocouple, known: Mapping[str, Floats]) -> Floats | float:
    return known.get(sensor.cold_junction, np.nan) if isinstance(sensor.cold_junction, str) else sensor.cold_junction


def _convert(
    channel: Channel, raw: Floats, known: Mapping[str, Floats], supply_factor: float
) -> tuple[Floats, NDArray[np.int8]]:
    faults, signal = np.zeros(len(raw), dtype=np.int8), raw
    is_open, is_shorted = np.abs(raw) > OVERLOAD, (raw <= 0) & (channel.raw_unit == "Ω")
    if divider := channel.divider:
        sensed = divider.supply_channel
        share = raw / (known.get(sensed, np.nan) if sensed else divider.supply * supply_factor)
        signal = divider.resistor * share / (1 - share)
        is_open, is_shorted = share > 1 - _RAIL_MARGIN - divider.supply_tolerance, share < _RAIL_MARGIN
    sensor = channel.sensor
    value = (
        sensor.value(signal, cold_junction(sensor, known)) if isinstance(sensor, Thermocouple) else sensor.value(signal)
    )
    if channel.calibration:
        value = channel.calibration.gain * value + channel.calibration.offset
    low = channel.low if channel.low is not None else -ZERO_CELSIUS if channel.is_temperature else -np.inf
    high = channel.high if channel.high is not None else 2000.0 if channel.is_temperature else np.inf
    faults[~((value >= low) & (value <= high))] = Fault.OUT_OF_RANGE
    faults[is_open], faults[is_shorted], faults[np.isnan(raw)] = Fault.OPEN, Fault.SHORTED, Fault.MISSING
    return np.where(faults == Fault.NONE, value, np.nan), faults
