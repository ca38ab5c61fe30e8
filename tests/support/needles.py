"""Logs of needle probes. Those by finite volumes in rings share no formula with the method."""

import math

import numpy as np
from scipy import signal, special

from core.simulation.network import Network, chain
from core.table import Column, Table

_RINGS = 60


def needle_log(
    conductivity=0.6,
    *,
    radius=0.75e-3,
    contact=0.1,
    inner_lag=0.0,
    edge=0.2,
    cooled_edge=False,
    duration=120.0,
    before=0.5,
    after=1.0,
    origin=0.0,
    interval=0.5,
    drift=0.0,
    noise=0.003,
    step=0.0,
    seed=0,
):
    """Heated with 10 λ watts a metre, which is 0.8 K for each factor e in time, in a sample of ρc = 2 MJ/(m³ K).

    `contact` is in m K/W. The sensor follows the needle with `inner_lag`. `before` and `after` are the baseline and the
    cooling as shares of `duration`, `drift` is in kelvin for each `duration`, and heating starts at the time `origin`.
    """
    edges = np.geomspace(radius, edge, _RINGS + 1)
    ring = math.log(edges[1] / edges[0]) / (2 * math.pi * conductivity)
    capacities = np.concatenate([[1e-3, 3e6 * math.pi * radius**2], 2e6 * math.pi * np.diff(edges**2)])
    links = chain(1 / np.array([1e3 * max(inner_lag, 1e-3), contact + ring / 2] + [ring] * (_RINGS - 1)))
    network = Network(capacities, links, np.eye(_RINGS + 2)[-1] * cooled_edge * 2 / ring)
    sensor, needle = np.eye(2, _RINGS + 2)
    random = np.random.default_rng(seed)
    time = np.arange(-before * duration, (1 + after) * duration + 1e-9, interval)
    time += interval * random.random() * (origin != 0)
    ages = np.maximum(np.concatenate([time, time - duration]), 0.0)
    on, off = np.split(network.advance(ages, 10 * conductivity * needle, sensor[None])[:, 0], 2)
    readings = 20 + random.random() + on - off + drift * time / duration + random.normal(0, noise, len(time))
    return Table((Column("temperature", np.round(readings / step) * step if step else readings, "°C"),), time + origin)


def random_lab(seed):
    """A conductivity, and the log and parameters of some lab's measurement of it."""
    random = np.random.default_rng(seed)
    pick = random.choice
    conductivity, duration = float(pick([0.15, 0.3, 0.6, 1.5, 3.0])), float(pick([60, 120, 300, 600]))
    depth, before = math.sqrt(conductivity / 2e6 * duration), pick([0, 0.1, 0.5, 2])
    radius = min(pick([0.2e-3, 0.6e-3, 1.2e-3, 2e-3]), depth / 5)
    settings = {
        "radius": radius,
        "contact": pick([0, 0.3, 1.5]) / (2 * math.pi * conductivity),
        "inner_lag": pick([0, 0, 1.0]),
        "edge": depth * pick([10, 10, 10, 2.5, 1.5]),
        "cooled_edge": random.random() < 0.5,
        "duration": duration,
        "before": before,
        "after": pick([0, 0.3, 1, 3]),
        "origin": pick([0, before * duration]),
        "interval": duration / pick([60, 240, 1200]),
        "drift": pick([0, 0.15, -0.15]) * (before > 0),
        "noise": pick([0.001, 0.005, 0.02]),
        "step": pick([0, 0.01, 0.0625]),
    }
    parameters = {"power_per_length": f"{10 * conductivity}±0"} | (
        {"duration": duration} if random.random() < 0.5 else {}
    )
    return conductivity, needle_log(conductivity, seed=seed, **settings), parameters


def layered_lab(seed):
    """As `random_lab`, but for what the method's probes lack: a steel tube around a core that conducts poorly, with the
    heater and the sensor anywhere in it, heat lost along the tube, and a room that wanders or is still settling."""
    random = np.random.default_rng(seed)
    pick = random.choice
    conductivity, duration = float(pick([0.2, 0.3, 0.6, 1.5, 2.5])), float(pick([30, 60, 150, 300]))
    radius = pick([0.6e-3, 0.75e-3, 1.2e-3])
    edges = radius * np.geomspace(0.1, 200, 100)
    centres = np.sqrt(edges[1:] * edges[:-1]) / radius
    core, steel = centres < 0.8, (centres >= 0.8) & (centres < 1)
    half_ring = math.log(edges[1] / edges[0]) / (
        4 * math.pi * np.select([core, steel], [pick([0.3, 1]), 15], conductivity)
    )
    capacities = math.pi * np.diff(edges**2) * np.select([core, steel], [2e6, 3.7e6], 2.2e6)
    leaks = steel / steel.sum() * pick([0, 0.005, 0.015]) * math.pi * conductivity
    network = Network(capacities, chain(1 / (half_ring[1:] + half_ring[:-1])), leaks)
    heater, sensor = np.eye(len(centres))[np.searchsorted(centres, [pick([0.2, 0.6]), pick([0.15, 0.7])])]
    time = np.arange(-pick([0, 0.5]) * duration, pick([1, 2]) * duration, duration / pick([30, 150, 600]))
    ages = np.maximum(np.concatenate([time, time - duration]), 0.0)
    on, off = np.split(network.advance(ages, 10 * conductivity * heater, sensor[None])[:, 0], 2)
    memory = math.exp(-(time[1] - time[0]) / 10)
    wander = signal.lfilter([pick([0, 0.003]) * math.sqrt(1 - memory**2)], [1, -memory], random.normal(size=len(time)))
    settling = pick([0, 0.03]) * np.exp((time[0] - time) / duration)
    readings = np.round(20 + on - off + wander + settling + random.normal(0, 0.001, len(time)), 3)
    return conductivity, Table((Column("temperature", readings, "°C"),), time), {"power_per_length": 10 * conductivity}


def restless_lab(seed):
    """A line source's closed form behind a slow sensor or contact, in a room that drifts, and maybe just put in."""
    random = np.random.default_rng(seed)
    pick = random.choice
    duration, before = float(pick([60, 120, 300])), pick([0, 0.3])
    time = np.arange(-before * duration, pick([1, 2]) * duration, duration / pick([60, 120, 600]))
    age, lag = np.linspace(1e-9, 2 * duration, 8000), duration * pick([0.002, 0.01, 0.025, 0.05])
    rise, memory = special.exp1(duration / pick([100, 400, 3000]) / age), math.exp(-age[1] / lag)
    rise = pick([signal.lfilter([1 - memory], [1, -memory], rise), rise - 1.5 * np.expm1(-age / lag)])
    settling = pick([0, before]) * np.exp((time[0] - time) / (0.2 * duration))
    room = 20 + pick([0, 0, 0.1, 0.4, -0.3]) * time / duration + settling
    readings = room + np.interp(time, age, rise) - np.interp(time - duration, age, rise)
    readings += random.normal(0, pick([0.001, 0.005, 0.015]), len(time))
    return 0.5, Table((Column("temperature", readings, "°C"),), time), {"power_per_length": f"{2 * math.pi}±0"}
