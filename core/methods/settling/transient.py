"""One sensor's response to a change, reduced to what a forecast needs."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.errors import UnfitData
from core.methods.frame.traces import averaged, noise_of, strays, thinned
from core.text import rough_duration

_FEWEST_READINGS, _FEWEST_BLOCKS, _FEWEST_TO_CALL_FLAT = 6, 8, 120
_BLOCKS = 40
_FINE_BLOCKS = 500
# The first part of a log holds the heater's own lag, which no sum of a few exponentials describes.
_SKIPPED_SHARE = 0.12
# With under four periods in the log, a wave of larger amplitude is not taken for a thermostat's ripple.
_LARGEST_SLOW_RIPPLE = 0.25


@dataclass(frozen=True, eq=False)
class Transient:
    """`time` counts from the change. `start` is the level before it, and `reach` how far the readings have ranged."""

    time: Floats
    values: Floats
    start: float
    reach: float
    # Of one reading, its converter's steps included.
    noise: float
    # When the readings first clearly move, and when they are half of `reach` away.
    onset: float
    halfway: float
    # Lone readings far from their neighbours, which were left out.
    stray_count: int

    @property
    def fitted_from(self) -> float:
        return min(self.onset + _SKIPPED_SHARE * (self.time[-1] - self.onset), self.halfway)


@dataclass(frozen=True, eq=False)
class Blocks:
    """Means of successive readings. `time` counts from the onset, and `waves` has a column a sine of the ripple."""

    time: Floats
    width: Floats
    count: Floats
    values: Floats
    waves: Floats
    ripple_period: float | None
    ripple_amplitude: float

    def without_ripple(self, residuals: Floats) -> Floats:
        if not self.ripple_period:
            return residuals
        return np.asarray(residuals - self.waves @ np.linalg.lstsq(self.waves, residuals, rcond=1e-3)[0])


def cannot_tell(cause: str, remedy: str = "Record for longer.") -> UnfitData:
    return UnfitData(f"Cannot tell yet: {cause}", remedy)


def transient_of(time: Floats, values: Floats) -> Transient:
    """Rows before time 0 are the baseline. A log that begins later is taken to begin with the change."""
    baseline, time, values = values[time < 0], time[time >= 0], values[time >= 0]
    if len(np.unique(time)) < _FEWEST_READINGS:
        raise cannot_tell(f"there are fewer than {_FEWEST_READINGS} readings since the change.")
    time = time - (0.0 if len(baseline) else time[0])
    kept = ~strays(values)
    time, values = time[kept], values[kept]
    noise = noise_of(values)
    start = float(np.median(baseline[-50:])) if len(baseline) else _first_level(values, noise)
    away = np.abs(values - start)
    reach = float(away.max())
    if reach <= 12 * noise + 1e-12 * abs(start):
        if len(time) < _FEWEST_TO_CALL_FLAT:
            raise cannot_tell(f"{rough_duration(time[-1])} of log is too short to show a step.")
        raise cannot_tell(
            f"the readings stay at {np.mean(values):.4g} for {rough_duration(time[-1])}, with no step to time.",
            "Record from a change of heating, and check the sensor.",
        )
    halfway = int(np.argmax(away > reach / 2))
    calm = np.flatnonzero(away[:halfway] <= max(0.02 * reach, 2 * noise))
    onset = float(time[calm[-1]]) if len(calm) else 0.0
    return Transient(time, values, start, reach, noise, onset, float(time[halfway]), int((~kept).sum()))


def _first_level(values: Floats, noise: float) -> float:
    """The mean of as many first readings as noise cannot tell apart."""
    moved = np.abs(values[:30] - values[0]) > 3 * noise
    return float(values[: max(1, int(moved.argmax()) // 2 if moved.any() else 15)].mean())


def blocks_of(transient: Transient, not_before: float = 0.0) -> Blocks:
    """Blocks grow with time, so that a log far longer than its transient still resolves it."""
    kept = transient.time >= max(transient.fitted_from, not_before)
    time, values = transient.time[kept] - transient.onset, transient.values[kept]
    period, amplitude = _ripple(*thinned(time, values, _FINE_BLOCKS))
    waves = amplitude * _waves(time, period) if period else np.empty((len(time), 0))
    knee = 3 * max(transient.halfway - transient.onset, 1e-4 * time[-1])
    edges = np.geomspace(knee + time[0], knee + time[-1], _BLOCKS + 1) - knee
    edges[[0, -1]] = -np.inf, np.inf
    middle, means, count = averaged(time, np.vstack([time**2, values, waves.T]), edges)
    if len(middle) < _FEWEST_BLOCKS:
        raise cannot_tell("there are too few readings since the temperature began to move.")
    width = np.sqrt(12 * np.clip(means[0] - middle**2, 0, None))
    return Blocks(middle, width, count, means[1], means[2:].T, period, amplitude)


def _waves(time: Floats, period: float) -> Floats:
    """A sawtooth's first harmonics, and the first again with a slow change, as the period is not exact."""
    phase, lapse = 2 * np.pi * time / period, (time - time.mean()) / np.ptp(time)
    weights = [(1, 1.0), (1, lapse), (2, 0.3), (3, 0.2)]
    return np.column_stack([size * wave(order * phase) for order, size in weights for wave in (np.sin, np.cos)])


def _ripple(time: Floats, values: Floats) -> tuple[float | None, float]:
    """The period and amplitude of a thermostat's ripple: a sine that explains much of what decays cannot."""
    span = float(np.ptp(time))
    if len(time) < 30:
        return None, 0.0
    decays = np.exp(-np.outer(time - time[0], np.array([0, 0.5, 1.5, 4, 10, 25, 60]) / span))
    smooth = np.linalg.qr(decays)[0]
    cycles = np.arange(1.2, min(60.0, len(time) / 4), 0.2)
    waves = np.exp(2j * np.pi * np.outer(time, cycles / span))
    residuals, sines, cosines = (each - smooth @ (smooth.T @ each) for each in (values, waves.imag, waves.real))
    cosines -= sines * (sines * cosines).sum(axis=0) / (sines**2).sum(axis=0)
    parts = np.array([residuals @ each / (each**2).sum(axis=0) for each in (sines, cosines)])
    amplitudes = np.hypot(*parts)
    explained = (parts * [residuals @ sines, residuals @ cosines]).sum(axis=0)
    explained[(cycles < 4) & (amplitudes > _LARGEST_SLOW_RIPPLE)] = 0.0
    best = int(explained.argmax())
    if explained[best] <= min(0.7, 25 / len(time)) * (residuals @ residuals):
        return None, 0.0
    return span / float(cycles[best]), float(amplitudes[best])
