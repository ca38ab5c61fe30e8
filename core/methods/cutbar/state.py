"""Where the sensors are, and what they read in one state of the rig."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from core.arrays import Floats
from core.errors import InputError, MissingInput, UnfitData
from core.methods.cutbar.budget import NOISE, Stated, stated
from core.methods.frame.findings import Findings
from core.methods.frame.inputs import Inputs
from core.results import Estimate

Mask = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Layout:
    """The sensors in order from the heater. The joint is at 0."""

    names: tuple[str, ...]
    positions: Floats
    position_u: Floats
    sensor_u: float
    # By name, "sample" and perhaps "reference": which sensors are in it.
    bars: Mapping[str, Mask]
    # Whether the user or the rig gave the sensors' uncertainties.
    is_stated: bool


@dataclass(frozen=True, eq=False)
class State:
    layout: Layout
    # NaN for a sensor with no reading.
    temperatures: Floats
    ambient: Stated
    # Errors beyond the layout's, by source. Each column is what one independent error does to all the sensors.
    errors: Mapping[str, Floats] = field(default_factory=dict)

    @cached_property
    def usable(self) -> Mask:
        return np.asarray(np.isfinite(self.temperatures))

    def bar(self, name: str) -> tuple[Floats, Floats]:
        """The positions and temperatures of one bar's working sensors."""
        chosen = self.layout.bars[name] & self.usable
        return self.layout.positions[chosen], self.temperatures[chosen]

    @cached_property
    def position_errors(self) -> Floats:
        """What each position's uncertainty amounts to in kelvin."""
        gradients = np.zeros(len(self.temperatures))
        for name, sensors in self.layout.bars.items():
            positions, temperatures = self.bar(name)
            gradients[sensors & self.usable] = np.gradient(temperatures, positions)
        return np.asarray(np.abs(gradients) * self.layout.position_u)

    @property
    def span(self) -> float:
        """From the first working sensor to the last: t1 − t8."""
        working = self.temperatures[self.usable]
        return float(working[0] - working[-1])

    def as_row(self, sensitivities: Floats) -> dict[str, Estimate]:
        """For pooling with other runs: each reading with an uncertainty of its own, and the room's temperature.

        A forecast errs on all sensors together, which a row cannot say. So each gets the independent uncertainty
        that does as much to λ, by its `sensitivities` to the readings.
        """
        effect = np.linalg.norm(sensitivities @ np.hstack(list(self.errors.values())))
        own_u = np.full(len(sensitivities), effect / np.linalg.norm(sensitivities))
        readings = zip(self.layout.names, self.temperatures.tolist(), own_u.tolist(), strict=True)
        row = {name: Estimate(value, u) for name, value, u in readings if math.isfinite(value)}
        return row | {"ambient": Estimate(*self.ambient)}

    def excess(self, name: str) -> float:
        """The mean of a bar's end sensors, above the room."""
        return float(self.bar(name)[1][[0, -1]].mean() - self.ambient.value)


def read_layout(inputs: Inputs, *, with_reference: bool) -> Layout:
    """With slopes in place of readings there are no columns, and the sensors are numbered."""
    places, names = inputs.measured("positions"), inputs.signal_names()
    in_sample = [index for index, place in enumerate(places) if place.value < 0] or list(range(len(places)))
    if inputs.given("slope_sample") and not names:
        names = [f"t{number}" for number in range(1, len(places) + 1)]
    elif not names:
        raise MissingInput("There are no temperatures.", "Give a file with columns t1, t2..., or --set slope_sample=.")
    if not with_reference and len(names) >= len(places):
        places, names = tuple(places[index] for index in in_sample), [names[index] for index in in_sample]
    elif not with_reference and len(names) == len(in_sample):
        places = tuple(places[index] for index in in_sample)
    if len(names) != len(places):
        raise InputError(
            f"There are {len(names)} temperature columns ({', '.join(names[:12])}) but {len(places)} positions.",
            'Give one position a column, as in --set positions="-70 -40 -10 10 40 70 mm", or choose with --column.',
        )
    order = np.argsort([place.value for place in places])
    positions, usual_u = np.array([places[index].value for index in order]), inputs.number("position_u")
    bars = {"sample": positions < 0, "reference": positions > 0} if with_reference else {"sample": order >= 0}
    if min(sensors.sum() for sensors in bars.values()) < 2 or (with_reference and not positions.all()):
        remedy = "The joint is at 0: positions are negative in the sample, and positive in the reference."
        raise InputError("Each bar needs two sensors or more, and none can be in the joint.", remedy)
    if np.diff(positions).min() < 1e-6:
        raise InputError("Two sensors have the same position.", "Check `positions`.")
    position_u = np.array([usual_u if places[index].u is None else places[index].u for index in order])
    is_stated = inputs.given("sensor_u") or inputs.given("position_u") or any(place.u for place in places)
    return Layout(tuple(names[i] for i in order), positions, position_u, inputs.number("sensor_u"), bars, is_stated)


def read_row(row: Inputs, layout: Layout) -> State:
    columns = [row.signal(name) for name in layout.names]
    own_u = np.nan_to_num([0.0 if column.u is None else column.u[-1] for column in columns])
    temperatures = np.array([column.values[-1] for column in columns])
    return State(layout, temperatures, stated(row, "ambient"), {NOISE: np.diag(own_u)} if own_u.any() else {})


def require_sensors(layout: Layout, usable: Mask, findings: Findings) -> None:
    """Name the sensors that gave nothing, and refuse a bar that is left with fewer than two."""
    if usable.all():
        return
    silent = ", ".join(name for name, works in zip(layout.names, usable, strict=True) if not works)
    for bar, sensors in layout.bars.items():
        if (sensors & usable).sum() < 2:
            cause = f"With no reading from {silent}, the {bar} has fewer than two sensors."
            raise UnfitData(cause, "Check its plug, or choose another part of the log with --from and --to.")
    findings.warn(f"There is no usable reading from {silent}, so the other sensors were used alone.")
