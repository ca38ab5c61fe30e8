"""The block's whole log: C dT/dt = P(t) − K (T − T_sink), seen through a sensor that lags, over a sink that drifts."""

import math
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.errors import UnfitData
from core.fitting import Fit, Free, fit_model
from core.methods.frame.traces import noise_of, thinned

_MOST_ROWS = 2000
_FEWEST_PERIODS = 2


@dataclass(frozen=True, eq=False)
class Wave:
    time: Floats
    temperature: Floats
    half_period: float
    # Of `rate` K/C, `heating` P/C, `onset` and `lag`.
    fit: Fit
    noise: float

    @property
    def swing(self) -> float:
        rate = self.fit["rate"].value
        return self.fit["heating"].value / rate * math.tanh(rate * self.half_period / 2)


def fit_wave(time: Floats, temperature: Floats, half_period: float) -> Wave:
    kept = time >= -half_period
    periods = (time[-1] - max(time[0], 0.0)) / (2 * half_period)
    if periods < _FEWEST_PERIODS - 0.05:
        raise UnfitData(f"The log holds fewer than {_FEWEST_PERIODS} periods of heating.", "Record for longer.")
    if kept.sum() < max(16, 6 * periods):
        raise UnfitData("There are under three readings a pulse.", "Read more often, and check half_period.")
    time, temperature = thinned(time[kept], temperature[kept], max(_MOST_ROWS, int(24 * periods)))
    rate, onset, heating = _guess(time, temperature, half_period)
    noise, span = noise_of(temperature), float(np.ptp(time))
    if not heating / rate * math.tanh(rate * half_period / 2) > 3 * noise + 1e-9:
        raise UnfitData(
            f"The temperature does not rise and fall every {2 * half_period:g} s.",
            "Check that the heater is pulsed, the sensor, and half_period.",
        )

    def model(rate: float, heating: float, onset: float, lag: float, **background: float) -> Floats:
        wave = heating * _lagged_response(time - onset, half_period, rate, lag)
        return np.asarray(wave + _background(time, rate) @ list(background.values()))

    rest = temperature - heating * _response(time - onset, half_period, rate)
    levels = np.linalg.lstsq(_background(time, rate), rest, rcond=None)[0]
    size = float(np.ptp(temperature))
    free = {
        "rate": Free(rate, low=0.01 / span, high=100 / half_period),
        "heating": Free(heating, low=0.0),
        "onset": Free(onset, scale=half_period),
        "lag": Free(0.01 * half_period, low=1e-4 * half_period, high=0.5 * half_period),
    } | {name: Free(level, scale=size) for name, level in zip(("sink", "drift", "bend", "excess"), levels, strict=True)}
    return Wave(time, temperature, half_period, fit_model(model, temperature, free), noise)


def _response(elapsed: Floats, half_period: float, rate: float) -> Floats:
    """The rise for P/C = 1, `elapsed` after the first pulse began: the settled wave, less its decaying start."""
    elapsed = np.maximum(elapsed, 0.0)
    pulses, since = np.divmod(elapsed, half_period)
    crest = 1 / (1 + math.exp(-rate * half_period))
    left = crest * np.exp(-rate * since)
    return np.asarray((np.where(pulses % 2, left, 1 - left) - (1 - crest) * np.exp(-rate * elapsed)) / rate)


def _lagged_response(elapsed: Floats, half_period: float, rate: float, lag: float) -> Floats:
    # The sensor is the faster of the two; the other way round the curve is the same, but K is not.
    lag = min(lag, 0.7 / rate)
    return (_response(elapsed, half_period, rate) - _response(elapsed, half_period, 1 / lag)) / (1 - rate * lag)


def _background(time: Floats, rate: float) -> Floats:
    """The sink's level and drift, and whatever warmth the block had when the log began."""
    lapse = (time - time[0]) / np.ptp(time)
    return np.column_stack([np.ones_like(time), lapse, lapse**2, np.exp(-rate * (time - time[0]))])


def _guess(time: Floats, temperature: Floats, half_period: float) -> tuple[float, float, float]:
    """The best rate, onset and heating of a few. The wave's phase gives the onset but for whole periods."""
    angular, lapse = math.pi / half_period, (time - time[0]) / np.ptp(time)
    late = lapse > 0.3
    design = np.column_stack([np.sin(angular * time), np.cos(angular * time), np.vander(lapse, 3)])
    sine, cosine = np.linalg.lstsq(design[late], temperature[late], rcond=None)[0][:2]
    candidates = []
    for rate in np.geomspace(0.05, 20, 9) / half_period:
        phase = (math.atan2(-cosine, sine) - math.atan(angular / rate)) / angular
        first = time[0] - (time[0] - phase) % (2 * half_period)
        for onset in np.arange(first, time[0] + np.ptp(time) / 2, 2 * half_period)[:6]:
            design = np.column_stack([_response(time - onset, half_period, rate), _background(time, rate)])
            solution = np.linalg.lstsq(design, temperature, rcond=None)[0]
            candidates.append((np.sum((design @ solution - temperature) ** 2), rate, onset, solution[0]))
    _, rate, onset, heating = min(candidates)
    return float(rate), float(onset), float(heating)
