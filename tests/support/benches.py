"""Tables for the steady methods: typed rows, and logs from a simulated rig."""

import numpy as np

from core.instruments.simulated import SimulatedRig
from core.rigs.conversion import convert_rows
from core.rigs.loading import load_rig
from core.table import Column, Table


def typed(**columns):
    return Table(tuple(_column(name, cells) for name, cells in columns.items()))


def _column(name, cells):
    if isinstance(cells[0], str):
        return Column(name, np.full(len(cells), np.nan), text=tuple(cells), is_signal=False)
    return Column(name, np.array(cells, dtype=float))


def recorded(name, duration, seed=None):
    """The log of a shipped rig heated as usual from time 0, and the bench's truth."""
    rig = load_rig(name).rig
    simulated = SimulatedRig(rig, seed)
    pulse = simulated.bench.usual_program()[0] or duration
    time, raw = np.arange(rig.interval, duration + 1e-9, rig.interval), []
    for number, start in enumerate(np.arange(0, duration, pulse)):
        simulated.bench.heat(number % 2 == 0)
        raw.append(simulated.sample(time[(time > start) & (time <= start + pulse)]))
    values = convert_rows(rig, np.concatenate(raw))[0]
    columns = tuple(Column(each, values[:, index], "°C") for index, each in enumerate(rig.names))
    return Table(columns, time, parameters=rig.method_parameters()), simulated.bench.truth()


def value_of(analysis, evaluation, quantity="conductivity", run=None):
    return analysis.find(evaluation, quantity, run).estimate


def holds(estimate, truth):
    return estimate.low < truth < estimate.high
