"""The log as a hundred means or fewer, so that a fit takes the same time whatever the logger's speed."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from core.arrays import Floats
from core.methods.frame.traces import averaged, noise_of, step_of
from core.methods.hot_wire.background import Background, find_background
from core.methods.hot_wire.heating import Heating


@dataclass(frozen=True, eq=False)
class Means:
    """The log averaged over stretches that grow with the time since the last switching, as the curve flattens."""

    time: Floats
    temperature: Floats
    noise: Floats
    heating: Heating
    background: Background
    # The rise for each factor e in time, roughly.
    slope: float

    def age(self) -> Floats:
        """Since the last switching."""
        return np.where(self.time > self.heating.duration, self.time - self.heating.duration, self.time)

    def rows(self, first: float, last: float) -> NDArray[np.bool_]:
        """The baseline, and all up to `last` that is at least `first` after a switching."""
        heating = self.heating
        clear = self.age() >= np.maximum(
            first, 1.5 * np.where(self.age() < self.time, heating.duration_u, heating.start_u)
        )
        still_on = (self.time < heating.duration - heating.duration_u) | (not heating.ended)
        return np.asarray(
            (self.time <= 0) | (clear & (self.time <= last) & (still_on | (self.time > heating.duration)))
        )


def take_means(heating: Heating) -> Means:
    duration, background = heating.duration, find_background(heating)
    soonest = 0.005 * duration
    heated, cooled = (np.geomspace(first, duration, 45) for first in (max(soonest, heating.time[0] / 2), soonest))
    edges = np.concatenate([np.linspace(-duration, 0, 11), heated, duration + cooled]) + 1e-9 * duration
    time, temperature, counts = averaged(heating.time, heating.temperature, edges)
    late = (time > duration / 3) & (time <= duration)
    # The baseline's drift may or may not have lasted, so the larger of the two slopes sets the scale.
    rises = np.column_stack([temperature, temperature - background.rate * time])[late]
    slope = float(np.polyfit(np.log(time[late]), rises, 1)[0].max()) if late.sum() > 2 else 0.0
    scatter, step = noise_of(heating.temperature), step_of(heating.temperature)
    # A slow curve stays on one step for many rows, whose errors then do not average out unless noise dithers them.
    crossed = np.abs(np.gradient(temperature)) / (step or 1.0)
    stepped = step / math.sqrt(12) * math.exp(-20 * max(0.0, (scatter / (step or 1.0)) ** 2 - 1 / 12))
    noise = np.hypot(scatter / np.sqrt(counts), stepped / np.maximum(1.0, 3 * crossed) * (counts > 1))
    return Means(time, temperature, np.maximum(noise, 1e-6 * abs(slope)), heating, background, slope)
