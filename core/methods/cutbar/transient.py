"""The heat equation from the heater to the last sensor, whose readings are taken as the boundary.

Whatever lies beyond that sensor (the rest of the bar, the cooler, the thermostat's ripple) thus needs no description.
Temperature is a series of Legendre polynomials in each bar (Galerkin's method), stepped exactly through its modes.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre

from core.arrays import Floats

_TERMS = 7
# In W/(m² K): so large that the model's end follows the last sensor.
_FIRM_CONTACT = 1e8
_NORMS = np.sqrt(np.arange(_TERMS) + 0.5)
_LOWER = np.minimum.outer(np.arange(_TERMS), np.arange(_TERMS))
# The integrals of the products of the polynomials' derivatives.
_STIFFNESS = np.outer(_NORMS, _NORMS) * _LOWER * (_LOWER + 1) * (np.indices(_LOWER.shape).sum(axis=0) % 2 == 0)
_LEFT_END, _RIGHT_END = _NORMS * (-1.0) ** np.arange(_TERMS), _NORMS


@dataclass(frozen=True, eq=False)
class Responses:
    """How every sensor but the last responds. Each array runs first over trials, and last over those sensors."""

    # To the last sensor's history, at each time.
    driven: Floats
    # Once settled: to one kelvin at the last sensor, and to the flux that raises the first by one kelvin.
    to_boundary: Floats
    to_heater: Floats
    # The slowest free decays, at each time and by mode, each of unit length over the sensors.
    decays: Floats
    # By mode: its rate of decay, and its part of `to_heater`.
    rates: Floats
    heated: Floats

    def to_step(self, elapsed: Floats) -> Floats:
        """In the first trial, so long after the heater's flux has stepped up by the unit of `to_heater`."""
        return np.asarray(-np.expm1(-np.maximum(elapsed, 0.0)[..., None] * self.rates[0]) @ self.heated[0])


def respond(trials: Mapping[str, Floats], positions: Floats, time: Floats, boundary: Floats, modes: int) -> Responses:
    """`trials` has one value a trial for each property. `boundary` is the last sensor's rise above the room."""
    rates, at_sensors, at_heater, at_boundary = _modes(trials, positions)
    followed = at_sensors * (_FIRM_CONTACT * at_boundary / rates)[:, :, None]
    # Each mode trails a boundary that moves in straight lines from one time to the next.
    exponents = np.maximum(np.diff(time), 1e-6)[:, None, None] * rates
    kept, pushes = np.exp(-exponents), np.diff(boundary)[:, None, None] * np.expm1(-exponents) / exponents
    trailing = np.zeros((len(time), *rates.shape))
    for index in range(len(time) - 1):
        trailing[index + 1] = kept[index] * trailing[index] + pushes[index]
    heated = at_sensors * (at_heater / rates)[:, :, None]
    heated /= heated.sum(axis=1)[:, None, :1]
    fading = np.exp(-(time - time[0])[:, None] * rates[:, None, :modes])
    shapes = at_sensors[:, :modes] * np.sign(at_heater[:, :modes, None])
    shapes /= np.linalg.norm(shapes, axis=2, keepdims=True)
    return Responses(
        (trailing.transpose(1, 0, 2) + boundary[:, None]) @ followed,
        followed.sum(axis=1),
        heated.sum(axis=1),
        fading[..., None] * shapes[:, None],
        rates,
        heated,
    )


def _modes(trials: Mapping[str, Floats], positions: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """Each mode's rate of decay, and its size at the sensors, the heated end and the boundary."""
    heated_end, diameter = -trials["sample_length"], trials["diameter"]
    joined = "reference" in trials
    bars = [(heated_end, 0.0 if joined else positions[-1], trials["conductivity"], trials["capacity"])]
    if joined:
        bars.append((0 * heated_end, positions[-1], trials["reference"], trials["reference_capacity"]))
    size, inner = _TERMS * len(bars), positions[:-1]
    conductance, capacity = np.zeros((len(heated_end), size, size)), np.zeros((len(heated_end), size))
    at_sensors = np.zeros((len(heated_end), len(inner), size))
    for index, (start, end, conductivity, volumetric) in enumerate(bars):
        own, half = slice(index * _TERMS, (index + 1) * _TERMS), (end - start) / 2
        conductance[:, own, own] = np.multiply.outer(conductivity / half, _STIFFNESS)
        conductance[:, own, own] += np.multiply.outer(4 * trials["heat_transfer"] / diameter * half, np.eye(_TERMS))
        capacity[:, own] = (volumetric * half)[:, None]
        inside = (inner > 0) == bool(index) if joined else np.full(len(inner), True)
        reduced = (inner[inside] - start[:, None]) / half[:, None] - 1
        at_sensors[:, inside, own] = legendre.legvander(reduced, _TERMS - 1) * _NORMS
    heater, boundary = np.pad(_LEFT_END, (0, size - _TERMS)), np.pad(_RIGHT_END, (size - _TERMS, 0))
    conductance += np.multiply.outer(trials["holder"] / (math.pi * diameter**2 / 4), np.outer(heater, heater))
    conductance += _FIRM_CONTACT * np.outer(boundary, boundary)
    if joined:
        drop = np.concatenate([_RIGHT_END, -_LEFT_END])
        conductance += np.multiply.outer(1 / trials["contact_resistance"], np.outer(drop, drop))
    root = np.sqrt(capacity)
    rates, vectors = np.linalg.eigh(conductance / (root[:, :, None] * root[:, None, :]))
    vectors /= root[:, :, None]
    return rates, (at_sensors @ vectors).transpose(0, 2, 1), heater @ vectors, boundary @ vectors
