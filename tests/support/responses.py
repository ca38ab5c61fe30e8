"""One sensor's logs: from given values, from a shipped rig, and from a solver that shares nothing with the methods."""

import numpy as np
from scipy import linalg

from core.instruments.simulated import SimulatedRig
from core.methods.frame.inputs import Inputs
from core.methods.registry import find_method
from core.rigs.conversion import convert_rows
from core.rigs.loading import load_rig
from core.table import Column, Table


def log(time, values, name="temperature", unit=""):
    return Table((Column(name, np.asarray(values, dtype=float), unit),), np.asarray(time, dtype=float))


def noisy(values, scatter, seed=1):
    return values + np.random.default_rng(seed).normal(0.0, scatter, len(values))


def stepped(operator, state, interval, count):
    """The states of dθ/dt = operator θ at `count` equal intervals, the first included."""
    propagator, states = linalg.expm(operator * interval), [state]
    for _ in range(count - 1):
        states.append(propagator @ states[-1])
    return np.array(states)


def shot(name, baseline, length, seed=None):
    """A shipped rig's log from `baseline` before its usual heating to `length` after, and the bench's truth."""
    rig = load_rig(name).rig
    simulated = SimulatedRig(rig, seed)
    pulse = simulated.bench.usual_program()[0] or length
    time = np.arange(-round(baseline / rig.interval), round(length / rig.interval) + 1) * rig.interval
    raw = []
    for rows, on in ((time <= 0, False), ((time > 0) & (time <= pulse + 1e-9), True), (time > pulse + 1e-9, False)):
        if rows.any():
            simulated.bench.heat(on)
            raw.append(simulated.sample(time[rows] + baseline))
    values, channel = convert_rows(rig, np.concatenate(raw))[0][:, 0], rig.channels[0]
    table = Table((Column(channel.name, values, channel.unit),), time, parameters=rig.method_parameters())
    return table, simulated.bench.truth()


def slip_outcomes(method, right, table=None, **parameters):
    """What each of a method's slips gives, by its hint."""
    chosen = find_method(method)
    inputs = Inputs(chosen, table or Table(), {name: str(value) for name, value in parameters.items()})
    return {slip.hint: slip.outcome(right, inputs) for slip in chosen.slips}


def warns(analysis, words):
    return any(words in warning for warning in analysis.warnings)


def diffusivity(analysis, evaluation="model"):
    return analysis.find(evaluation, "diffusivity").estimate
