"""Cut-bar readings for tests and benchmarks: from the shipped bench, and from a solver that shares nothing with it."""

from dataclasses import dataclass
from importlib.resources import files

import numpy as np
from scipy import linalg

from core.instruments.simulated import SimulatedRig
from core.rigs.conversion import convert_rows
from core.rigs.loading import load_rig
from core.simulation.bench import Draws, Setup, make_bench
from core.table import Column, Table

POSITIONS = np.array([-100, -70, -40, -10, 10, 40, 70, 100]) / 1000
AREA = np.pi * 0.03**2 / 4
RIG = load_rig("cutbar-sim").rig


def table(readings, time=None, **columns):
    """`readings` has one row a state or a time, and becomes t1, t2..."""
    sensors = [Column(f"t{number}", np.array(each, float)) for number, each in enumerate(np.atleast_2d(readings).T, 1)]
    size = len(sensors[0].values)
    others = [
        Column(name, np.full(size, np.nan), text=tuple(cells))
        if isinstance(np.ravel(cells)[0], str)
        else Column(name, np.broadcast_to(np.array(cells, float), size).copy())
        for name, cells in columns.items()
    ]
    return Table((*sensors, *others), None if time is None else np.array(time, float))


def recommended(analysis):
    return analysis.main_results()[0]


def holds(result, truth):
    return result.estimate.low <= truth <= result.estimate.high


@dataclass(frozen=True)
class Rig:
    """Finite differences on nodes that include the bars' ends. The heater is a lump of its own, behind a resistance."""

    conductivity: float = 59.5
    capacity: float = 3.7e6
    reference: float = 201.0
    heat_transfer: float = 15.0
    contact: float = 1e-4
    ambient: float = 25.0
    sample_length: float = 0.17
    reference_length: float = 0.13
    holder: float = 0.03
    cooler: float = 5.0
    heater_capacity: float = 25.0
    # The share by which h grows for each kelvin above the room, as free convection's does. Only in a log.
    convection: float = 0.0

    def _system(self, joined=True):
        cells = 40
        x = np.r_[np.linspace(-self.sample_length, 0, cells + 1), np.linspace(1e-12, self.reference_length, cells + 1)]
        size = len(x) + 1
        matrix, capacity, side = np.zeros((size, size)), np.zeros(size), np.zeros(size)

        def link(first, second, conductance):
            matrix[np.ix_([first, second], [first, second])] += conductance * np.array([[1, -1], [-1, 1]])

        for node, width in enumerate(np.diff(x)):
            if node == cells:
                link(node, node + 1, joined * AREA / self.contact)
                continue
            conductivity, volumetric = (self.conductivity, self.capacity) if node < cells else (self.reference, 2.43e6)
            link(node, node + 1, conductivity * AREA / width)
            capacity[node : node + 2] += volumetric * AREA * width / 2
            side[node : node + 2] += self.heat_transfer * np.pi * 0.03 * width / 2
        link(0, size - 1, 1.5)
        capacity[-1] = self.heater_capacity
        matrix += np.diag(side)
        matrix[0, 0] += self.holder
        matrix[-2, -2] += self.cooler
        return x, matrix, capacity, side

    def _rises(self, matrix, power, thermostat):
        return np.linalg.solve(
            matrix, np.r_[np.zeros(len(matrix) - 2), self.cooler * (thermostat - self.ambient), power]
        )

    def steady(self, power=20.0, thermostat=20.0, positions=POSITIONS):
        x, matrix, _, _ = self._system()
        return self.ambient + np.interp(positions, x, self._rises(matrix, power, thermostat)[:-1])

    def log(
        self,
        duration,
        power=20.0,
        thermostat=20.0,
        *,
        before=None,
        fresh=False,
        ripple=0.1,
        period=180.0,
        step=2.0,
        positions=POSITIONS,
    ):
        """`power` and `thermostat` may be functions of time. `before` is the power that the rig had settled at.

        With `fresh`, the sample starts at the room's temperature all the same. A thermostat of NaN is off.
        """
        x, matrix, capacity, side = self._system()
        time = np.arange(0, duration + step / 2, step)
        powers, baths = (
            np.broadcast_to(each(time) if callable(each) else each, time.shape) for each in (power, thermostat)
        )
        rises = np.zeros(len(matrix)) if before is None else self._rises(matrix, before, baths[0])
        if fresh:
            rises[np.append(x <= 0, True)] = 0.0
        baths = np.nan_to_num(baths - self.ambient + ripple * np.sin(2 * np.pi * time / period))
        decay = linalg.expm(-step * matrix / capacity[:, None])
        gain = (np.eye(len(matrix)) - decay) @ np.linalg.inv(matrix)
        probes = np.array([np.interp(positions, x, unit) for unit in np.eye(len(x))])
        history = np.empty((len(time), len(x)))
        for row, (watts, bath) in enumerate(zip(powers, baths, strict=True)):
            history[row] = rises[:-1]
            sources = -self.convection * side * rises * np.abs(rises)
            sources[-2:] += self.cooler * bath, watts
            rises = decay @ rises + gain @ sources
        return time, self.ambient + history @ probes


def exercise_waiting(keys):
    """The text of the shipped exercise, with these `keys` in each of its three long waits."""
    text = (files("core.exercises") / "shipped" / "cutbar.toml").read_text(encoding="utf-8")
    shipped = 'until = "forecast"\nminimum = "20 min"\nmaximum = "25 min"'
    assert text.count(shipped) == 3
    return text.replace(shipped, keys)


def bench(seed=None, **options):
    """The shipped simulated rig, with its bench's options changed."""
    simulated = SimulatedRig(RIG, seed)
    simulated.bench = make_bench("cutbar", Setup(RIG, options, Draws(seed), "test"))
    return simulated


def record(simulated, start, end, interval=1.0):
    """Temperatures through the real conversion, from `start` until just before `end`."""
    time = np.arange(start, end, interval)
    return time, convert_rows(simulated.rig, simulated.sample(time, interval))[0]
