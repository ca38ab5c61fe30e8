"""From what a sensor puts out (ohms, volts) to what it senses, and back again for the simulators."""

from functools import cache
from typing import Annotated, Literal

import numpy as np
from msgspec import Meta, Struct

from core.arrays import Floats

ZERO_CELSIUS = 273.15
Positive = Annotated[float, Meta(gt=0)]

# Callendar–Van Dusen coefficients of IEC 60751.
_A, _B, _C = 3.9083e-3, -5.775e-7, -4.183e-12


class _Sensor(Struct, frozen=True, forbid_unknown_fields=True, tag_field="type"):
    pass


class Direct(_Sensor, frozen=True, tag="direct"):
    """The instrument already gives the value in the channel's unit."""

    def value(self, signal: Floats) -> Floats:
        return signal

    def signal(self, value: Floats) -> Floats:
        return value


class Linear(_Sensor, frozen=True, tag="linear"):
    """value = slope × signal + intercept."""

    slope: float
    intercept: float = 0.0
    signal_unit: str = "V"

    def __post_init__(self) -> None:
        if not self.slope:
            raise ValueError("`slope` must not be zero")

    def value(self, signal: Floats) -> Floats:
        return self.slope * signal + self.intercept

    def signal(self, value: Floats) -> Floats:
        return (value - self.intercept) / self.slope


class Platinum(_Sensor, frozen=True, tag="platinum"):
    """A platinum resistor of `r0` ohms at 0 °C, by IEC 60751."""

    r0: Positive = 1000.0

    def value(self, signal: Floats) -> Floats:
        celsius = (np.sqrt(_A**2 - 4 * _B * (1 - signal / self.r0)) - _A) / (2 * _B)
        if (celsius < 0).any():  # the quartic term has no closed inverse
            for _ in range(6):
                celsius = celsius - (self.signal(celsius) - signal) / (self.r0 * (_A + 2 * _B * celsius))
        return np.asarray(celsius)

    def signal(self, value: Floats) -> Floats:
        below_zero = np.minimum(value, 0.0)
        return np.asarray(self.r0 * (1 + _A * value + _B * value**2 + _C * (below_zero - 100) * below_zero**3))


class BetaThermistor(_Sensor, frozen=True, tag="thermistor"):
    """R = r0 exp(β (1/T − 1/T0)), with `r0` ohms at `t0` °C."""

    r0: Positive
    beta: Positive
    t0: float = 25.0

    def value(self, signal: Floats) -> Floats:
        return np.asarray(1 / (1 / (self.t0 + ZERO_CELSIUS) + np.log(signal / self.r0) / self.beta) - ZERO_CELSIUS)

    def signal(self, value: Floats) -> Floats:
        return np.asarray(self.r0 * np.exp(self.beta * (1 / (value + ZERO_CELSIUS) - 1 / (self.t0 + ZERO_CELSIUS))))


class SteinhartHart(_Sensor, frozen=True, tag="steinhart-hart"):
    """1/T = a + b ln R + c (ln R)³."""

    a: float
    b: Positive
    c: float

    def value(self, signal: Floats) -> Floats:
        logarithm = np.log(signal)
        return np.asarray(1 / (self.a + self.b * logarithm + self.c * logarithm**3) - ZERO_CELSIUS)

    def signal(self, value: Floats) -> Floats:
        wanted = 1 / (value + ZERO_CELSIUS) - self.a
        logarithm = wanted / self.b
        for _ in range(8):
            logarithm -= (self.b * logarithm + self.c * logarithm**3 - wanted) / (self.b + 3 * self.c * logarithm**2)
        return np.asarray(np.exp(logarithm))


class Thermocouple(_Sensor, frozen=True, tag="thermocouple"):
    """By ITS-90, in volts. `cold_junction` is its temperature in °C, or the name of the channel that measures it."""

    letter: Literal["E", "J", "K", "N", "R", "S", "T"]
    cold_junction: float | str
    gain: Positive = 1.0  # of an amplifier before the instrument

    def value(self, signal: Floats, cold_junction: Floats | float) -> Floats:
        celsius, volts = _reference_table(self.letter)
        emf = signal / self.gain + np.interp(cold_junction, celsius, volts)
        return np.asarray(np.interp(emf, volts, celsius, left=np.nan, right=np.nan))

    def signal(self, value: Floats, cold_junction: Floats | float) -> Floats:
        celsius, volts = _reference_table(self.letter)
        return np.asarray(self.gain * (np.interp(value, celsius, volts) - np.interp(cold_junction, celsius, volts)))


@cache
def _reference_table(letter: str) -> tuple[Floats, Floats]:
    """The library converts one value a call. Interpolating its table at 0.5 K errs by under 1 mK above −200 °C."""
    import thermocouple_its90

    couple = thermocouple_its90.get(letter)
    celsius = np.arange(max(couple.range[0], -250.0), couple.range[1] + 1e-9, 0.5, dtype=np.float64)
    return celsius, np.array([couple.emf(float(each)) for each in celsius]) / 1000


Sensor = Direct | Linear | Platinum | BetaThermistor | SteinhartHart | Thermocouple
