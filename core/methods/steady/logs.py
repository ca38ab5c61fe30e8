"""The steady state at the end of a log."""

import numpy as np

from core.arrays import Floats
from core.errors import UnfitData
from core.fitting import mean_of
from core.methods.frame.traces import step_of
from core.settling import drifts
from core.uncertainty import Uncertain

_LAST_SHARE = 0.05


def last_reading(time: Floats, values: Floats, name: str) -> Uncertain:
    """The mean of the log's last twentieth, or of its last row where that is all."""
    present = np.isfinite(values)
    if not present[time >= time[-1] - 0.25 * np.ptp(time)].any():
        raise UnfitData(f"'{name}' has no reading near the end of the log.", "Check the sensor, or end with --to.")
    time, values = time[present], values[present]
    last = values[time >= time[-1] - _LAST_SHARE * np.ptp(time)]
    return mean_of(last, f"noise of {name}", min(step_of(values), 0.1))


def creep(time: Floats, values: Floats) -> float:
    """By how much the readings clearly changed over the log's last quarter."""
    recent = time >= min(time[-1] - 0.25 * np.ptp(time), time[max(0, len(time) - 3)])
    slope, error = (float(np.nan_to_num(each[0])) for each in drifts(time[recent], values[recent, None]))
    return max(0.0, abs(slope) - 2 * error) * float(np.ptp(time[recent]))
