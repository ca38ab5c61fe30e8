"""The log as a hundred means or fewer, so that a fit takes the same time whatever the logger's speed."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from core.arrays import Floats
from core.methods.frame.traces import averaged, noise_of, step_of
from core.methods.hot_wire.heating import Heating


@dataclass(frozen=True, eq=False)
class Means:
    """The log averaged over stretches that grow with the time since the last switching, as the curve flattens."""

    time: Floats
    temperature: Floats
    noise: Floats
    heating: Heating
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
    duration = heating.duration
    ages = duration * np.append(0.0, np.geomspace(0.005, 1, 45))
    edges = np.concatenate([np.linspace(-duration, 0, 11), ages[1:], duration + ages[1:]]) + 1e-9 * duration
    time, temperature, counts = averaged(heating.time, heating.temperature, edges)
    late = (time > duration / 3) & (time <= duration)
    slope = float(np.polyfit(np.log(time[late]), temperature[late], 1)[0]) if late.sum() > 2 else 0.0
    scatter, step = noise_of(heating.temperature), step_of(heating.temperature)
    # A slow curve stays on one step for many rows, whose errors then do not average out unless noise dithers them.
    crossed = np.abs(np.gradient(temperature)) / (step or 1.0)
    stepped = step / math.sqrt(12) * math.exp(-20 * max(0.0, (scatter / (step or 1.0)) ** 2 - 1 / 12))
    noise = np.hypot(scatter / np.sqrt(counts), stepped / np.maximum(1.0, 3 * crossed) * (counts > 1))
    return Means(time, temperature, np.maximum(noise, 1e-6 * abs(slope)), heating, slope)
