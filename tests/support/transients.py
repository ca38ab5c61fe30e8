"""Simulated transients with a known end, for the settling method. They share no code with it."""

from dataclasses import dataclass

import numpy as np

from core.instruments.simulated import SimulatedRig
from core.rigs.conversion import convert_rows
from core.rigs.loading import load_rig
from core.simulation.network import Network, chain
from core.table import Column, Table


@dataclass
class Case:
    time: np.ndarray
    values: np.ndarray
    start: float
    final: float
    # Of the slowest mode; None where the decay is not exponential.
    time_constant: float | None

    def table(self):
        return Table((Column("T", self.values, "°C"),), self.time)


def _network(capacities, links, leaks, sensor, elapsed):
    """The response, from 0 to 1, to heat into node 0. `elapsed` is in slowest time constants."""
    power, probe = np.eye(len(capacities))[0], np.eye(len(capacities))[[sensor]]
    settled = Network(capacities, links, leaks)
    final = settled.advance(np.array([1e9]), power, probe)[0, 0]
    # Left to cool, the network ends in its slowest mode.
    guess = capacities @ settled.temperatures
    cooling = settled.advance(guess * np.array([12.0, 13.0]), 0 * power, probe)[:, 0]
    slowest = guess / np.log(cooling[0] / cooling[1])
    return Network(capacities, links, leaks).advance(elapsed * slowest, power, probe)[:, 0] / final


def lump(random, elapsed):
    return -np.expm1(-elapsed)


def rod(random, elapsed):
    leaks = np.full(20, random.uniform(0, 0.01))
    leaks[-1] += 10 ** random.uniform(-1.5, 0.5)
    capacities = np.append(random.uniform(1, 6), np.ones(19))
    return _network(capacities, chain(np.ones(19)), leaks, random.integers(0, 16), elapsed)


def two_bodies(random, elapsed):
    capacities, leaks = np.array([1, 10 ** random.uniform(-0.3, 0.7)]), np.array([0.1, 1.0])
    return _network(capacities, [(0, 1, 10 ** random.uniform(-0.2, 0.7))], leaks, random.integers(0, 2), elapsed)


def free_convection(random, elapsed):
    """Cooling with a coefficient that is half constant, and half goes as the fourth root of the excess."""
    return 1 - (2 * np.exp(elapsed / 8) - 1) ** -4.0


FAMILIES = {each.__name__.replace("_", " "): each for each in (lump, rod, two_bodies, free_convection)}


def case(family, seed, length, ripple=0.0):
    """A log of `length` time constants (5 to 20 min each), a step of 5 to 40 K, and 0.01 to 0.05 K of noise."""
    random = np.random.default_rng(seed)
    time_constant, step = random.uniform(300, 1200), random.uniform(5, 40) * random.choice([-1, 1])
    time = np.arange(0, length * time_constant, 2.0)
    values = 45 + step * FAMILIES[family](random, time / time_constant)
    # An on-off thermostat: a triangle whose rise and fall take different times.
    cycle = (time / random.uniform(60, 300) + random.random()) % 1
    values += ripple * np.interp(cycle, [0, random.uniform(0.25, 0.75), 1], [-1, 1, -1])
    values += random.normal(0, random.uniform(0.01, 0.05), len(time))
    return Case(time, values, 45, 45 + step, None if family == "free convection" else time_constant)


def cutbar(seed, minutes, sensor=1):
    """One sensor of the cut-bar bench from a cold start, and its mean over the fourth hour."""
    rig = load_rig("cutbar-sim").rig
    simulated = SimulatedRig(rig, seed)
    simulated.bench.usual_program()
    simulated.bench.heat(True)
    time, late = np.arange(0, 60.0 * minutes, 2.0), np.arange(10800, 14400, 7.0)
    values = convert_rows(rig, simulated.sample(np.append(time, late), 2.0))[0][:, sensor - 1]
    return Case(time, values[: len(time)], values[0], values[len(time) :].mean(), None)
