"""Logs of temperature waves as other labs take them, by finite volumes. No formula is shared with the method."""

import numpy as np

from core.simulation.network import Network, chain, probe
from core.table import Column, Table

_CELLS = 100


def wave_log(
    diffusivity=35e-6,
    period=100.0,
    positions=(0.02, 0.05),
    *,
    periods=6.0,
    on_share=0.5,
    length=0.3,
    loss=5e-4,
    before=0.0,
    after=0.0,
    left_on=False,
    rows_a_period=100,
    uneven=0.0,
    jitter=0.0,
    drift=0.0,
    noise=0.01,
    step=0.0,
    seed=0,
):
    """A rod with an insulated end, heated from cold so that the first sensor swings by about 10 K.

    `before` and `after` are periods logged with no wave, `loss` is in 1/s, `drift` in kelvin a period,
    `jitter` the switching's scatter as a share of the period and `uneven` that of the rows as a share of their step.
    """
    random = np.random.default_rng(seed)
    width = length / _CELLS
    rod = Network(np.ones(_CELLS), chain(np.full(_CELLS - 1, diffusivity / width**2)), np.full(_CELLS, loss))
    sensors = np.array([probe((np.arange(_CELLS) + 0.5) * width, each) for each in positions])
    rows = np.arange(round((before + periods + after) * rows_a_period))
    time = np.sort(np.abs(rows + uneven * random.uniform(-1, 1, len(rows)))) * period / rows_a_period
    turns = (np.arange(np.ceil(periods))[:, None] + [0, on_share]).ravel()
    switches = period * (before + turns + jitter * random.standard_normal(len(turns)) * (turns > 0))
    if left_on:
        switches = np.append(switches, period * (before + np.ceil(periods)))
    rises = np.zeros((len(time), len(positions)))
    for index, (begins, ends) in enumerate(zip(switches, [*switches[1:], np.inf], strict=True)):
        inside = (time > begins) & (time <= ends)
        elapsed = np.append(time[inside], min(ends, max(begins, time[-1]))) - begins
        rises[inside] = rod.advance(elapsed, np.eye(_CELLS)[0] * (index % 2 == 0), sensors)[:-1]
    first_period = rises[time < (before + 1) * period, 0]
    readings = 22 + 12 * rises / first_period.max() + drift * time[:, None] / period
    readings += random.normal(0, 0.2, len(positions)) + random.normal(0, noise, readings.shape)
    if step:
        readings = np.round(readings / step) * step
    return Table(tuple(Column(f"t{number}", each, "°C") for number, each in enumerate(readings.T, 1)), time)


def random_lab(seed):
    """A diffusivity, and the log and parameters of some lab's careless but usable measurement of it."""
    random = np.random.default_rng(seed)
    pick = random.choice
    diffusivity, period = float(pick([4e-6, 35e-6, 110e-6])), float(pick([20, 80, 300, 1200]))
    depth = np.sqrt(diffusivity * period / np.pi)
    short = random.random() < 0.25
    count = pick([2, 2, 3, 4, 6])
    positions = depth * (random.uniform(0.1, 0.8) + np.linspace(0, random.uniform(0.7, 1.3 if short else 2), count))
    length = positions[-1] + depth * (random.uniform(0.05, 0.5) if short else 3)
    settings = {
        "periods": pick([2, 2.5, 3, 4, 5.3, 10, 30]),
        "on_share": pick([0.5, 0.5, 0.33, 0.15, 0.7]),
        "loss": pick([0.02, 0.2, 1.5]) / period,
        "before": pick([0, 0, 0.3, 2.5]),
        "after": pick([0, 0, 0.4, 1, 5]),
        "left_on": random.random() < 0.1,
        "rows_a_period": pick([16, 60, 400]),
        "uneven": pick([0, 0.9]),
        "jitter": pick([0, 0.01]),
        "drift": pick([0, 1, -1]),
        "noise": pick([0.005, 0.05]),
        "step": pick([0, 0.0625, 0.25]),
    }
    table = wave_log(diffusivity, period, positions, length=length, seed=seed, **settings)
    parameters = {"positions": " ".join(f"{each}±0" for each in positions)} | (
        {"length": f"{length}±0"} if short else {}
    )
    return diffusivity, table, parameters
