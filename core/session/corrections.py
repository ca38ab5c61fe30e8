"""Raw readings to final values: the rig's conversion, then the zero offsets of whichever sample was plugged in."""

import numpy as np
from numpy.typing import NDArray

from core.arrays import Floats
from core.rigs.conversion import convert_rows
from core.rigs.definition import Rig
from core.session.events import SampleChanged, Zeroed
from core.session.ledger import Ledger


def supply_factor(ledger: Ledger) -> float | None:
    return next((each.supply_factor for each in reversed(ledger.all(Zeroed)) if each.supply_factor), None)


def offsets(rig: Rig, ledger: Ledger, sample: str) -> Floats:
    """One a channel, NaN where it has not been zeroed."""
    found = np.full(len(rig.channels), np.nan)
    for zeroed in ledger.all(Zeroed):
        for index, channel in enumerate(rig.channels):
            if channel.name in zeroed.offsets and (zeroed.sample == sample or not rig.is_interchangeable(channel)):
                found[index] = zeroed.offsets[channel.name]
    return found


def corrected(rig: Rig, ledger: Ledger, times: Floats, raw: Floats) -> tuple[Floats, NDArray[np.int8]]:
    values, faults = convert_rows(rig, raw, supply_factor(ledger) or 1.0)
    if ledger.all(Zeroed):
        changes = ledger.all(SampleChanged)
        samples = ["", *(each.sample for each in changes)]
        stretches = np.searchsorted([each.time for each in changes], times, side="left")
        for stretch in set(stretches.tolist()):
            values[stretches == stretch] += np.nan_to_num(offsets(rig, ledger, samples[stretch]))
    return values, faults


def hand_rows(rig: Rig, ledger: Ledger) -> tuple[Floats, Floats]:
    """The times and raw rows of what was read by hand."""
    readings = ledger.hand_readings()
    row_of = {moment: row for row, moment in enumerate(dict.fromkeys(moment for moment, _ in readings))}
    raw = np.full((len(row_of), len(rig.channels)), np.nan)
    for (moment, channel), value in readings.items():
        raw[row_of[moment], rig.names.index(channel)] = value
    return np.array(list(row_of), dtype=float), raw
