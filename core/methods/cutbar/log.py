"""A log as a steady state: its last readings, and those that it has settled at or will."""

import math
from dataclasses import replace

import numpy as np

from core.arrays import Floats
from core.errors import UnfitData
from core.fitting import mean_of
from core.methods.cutbar.baseline import find_zero
from core.methods.cutbar.budget import DRIFT, FORECAST, NOISE, Stated, stated
from core.methods.cutbar.calm import judge
from core.methods.cutbar.forecast import TOO_SHORT, cannot_tell, forecast
from core.methods.cutbar.state import Layout, Mask, State, require_sensors
from core.methods.cutbar.transient_fit import Description, TransientFit
from core.methods.frame.findings import Findings
from core.methods.frame.inputs import Inputs
from core.methods.frame.traces import strays

# Seconds at the end of the log: all that is looked at, and over which a sensor must read, and must move.
_RECENT, _READING, _MOVING = 3600.0, 60.0, 600.0
# Nearly all metals hold 2 to 4 MJ/(m³ K), and aluminium, the usual reference, 2.4.
_METAL, _ALUMINIUM = 3.1e6, 2.43e6


class Log:
    """Only the last hour is looked at, apart from the start, so a long log takes no longer."""

    def __init__(self, inputs: Inputs, layout: Layout, findings: Findings) -> None:
        self._inputs, self._layout, self._findings = inputs, layout, findings
        time, readings = inputs.time, np.column_stack([inputs.signal(name).values for name in layout.names])
        recent = int(np.searchsorted(time, time[-1] - _RECENT))
        self._working = self._working_sensors(time[recent:], readings[recent:])
        require_sensors(layout, self._working, findings)
        self._whole = time, readings if self._working.all() else readings[:, self._working]
        complete = recent + np.flatnonzero(np.isfinite(self._whole[1][recent:]).all(axis=1))
        if not len(complete):
            raise UnfitData("No row has a reading from every sensor.", "Check the sensors and the columns.")
        complete = complete[self._rows_without_strays(self._whole[1][complete])]
        self.time, self.readings = time[complete], self._whole[1][complete]
        self.first_name = layout.names[int(self._working.argmax())]
        self.calm = judge(self.time, self.readings)

    def _working_sensors(self, time: Floats, readings: Floats) -> Mask:
        filled = np.flatnonzero(np.isfinite(readings).any(axis=1))
        if not len(filled):
            return np.full(readings.shape[1], False)
        ending = filled[time[filled] >= time[filled[-1]] - _READING]
        working = np.isfinite(readings[ending]).mean(axis=0) >= 0.5
        late = readings[filled[time[filled] >= time[filled[-1]] - _MOVING]]
        ranges = np.nan_to_num(np.fmax.reduce(late) - np.fmin.reduce(late))
        # The first sensor moves most, and any other at least as much as the next one towards the cooler.
        stuck = working & (ranges == 0) & (np.append(ranges[1:], 0.0) > 0.7)
        for index in np.flatnonzero(stuck):
            self._findings.warn(f"Sensor {self._layout.names[index]} is stuck at one value, and was left out.")
        return np.asarray(working & ~stuck)

    def _rows_without_strays(self, readings: Floats) -> Mask:
        spikes = np.column_stack([strays(column) for column in readings.T])
        for name, count in zip(np.array(self._layout.names)[self._working], spikes.sum(axis=0), strict=True):
            if count:
                self._findings.warn(f"Sensor {name} has stray readings ({count}), whose rows were left out.")
        return np.asarray(~spikes.any(axis=1))

    def last_state(self) -> State:
        """The mean of the last minute, or of more once it is steady."""
        rows = self.readings[self.time >= self.time[-1] - self.calm.averaged]
        means = [mean_of(column, NOISE) for column in rows.T]
        errors = {NOISE: np.diag([mean.u for mean in means])}
        if self.calm.is_settled:
            errors[DRIFT] = self.calm.to_come[:, None]
        return self._state(np.array([mean.value for mean in means]), errors)

    def steady_state(self, last: State, rough: dict[str, float]) -> tuple[State, TransientFit | None]:
        """What the model is to evaluate. `rough` has the sample's conductivity, and the reference's if it has one."""
        offsets, ambient, noise = find_zero(self._inputs, self._findings, *self._whole, last)
        errors = {NOISE: np.diag(noise)}
        if self.calm.is_settled:
            state = self._state(last.temperatures[self._working] - offsets, errors)
            both = np.hstack([last.errors[NOISE], state.errors[NOISE]])
            return replace(state, ambient=ambient, errors={**last.errors, NOISE: both}), None
        rows = self.time >= self._last_switch()
        if rows.sum() < 3:
            raise cannot_tell(TOO_SHORT)
        found = forecast(self._description(ambient, rough), self.time[rows], self.readings[rows] - offsets)
        state = self._state(found.settled.temperatures, {**errors, FORECAST: found.settled.errors})
        return replace(state, ambient=ambient), found

    @property
    def since_switch(self) -> float:
        return float(self.time[-1] - max(self.time[0], self._last_switch()))

    def _last_switch(self) -> float:
        """Time zero, or the last change in a column of voltage or current."""
        time, last = self._whole[0], 0.0 if self.time[-1] > 0 or self._inputs.given("start") else -math.inf
        for column in filter(None, map(self._inputs.parameter_column, ("voltage", "current"))):
            filled = np.flatnonzero(np.isfinite(column.values))
            final = np.median(column.values[filled[-5:]])
            if len(other := filled[np.abs(column.values[filled] - final) > 0.03 * abs(final)]):
                last = max(last, float(time[other[-1]]))
        return last

    def _description(self, ambient: Stated, rough: dict[str, float]) -> Description:
        layout, inputs, h = self._layout, self._inputs, stated(self._inputs, "heat_transfer")
        positions = layout.positions[self._working]
        properties = {
            "conductivity": (rough["conductivity"], 0.8),
            "capacity": (_METAL, 0.3),
            "sample_length": self._likely_length(),
            "heat_transfer": (max(h.value, 2.0), 0.5),
            # Free, it would pass for a bar of another length. An error in it is taken up by h.
            "holder": (inputs.number("holder"), 0.0),
            "diameter": (inputs.number("diameter"), 0.0),
        }
        if "reference" in rough:
            properties["reference"] = (rough["reference"], 0.0)
            properties["reference_capacity"] = (_ALUMINIUM, 0.25)
            properties["contact_resistance"] = (1e-4, 1.0)
        position_u = np.maximum(layout.position_u[self._working], 5e-4)
        offset_u = math.hypot(layout.sensor_u, 0.3)
        return Description(positions, position_u, offset_u, ambient.value, max(ambient.u, 1.0), properties)

    def _likely_length(self) -> tuple[float, float]:
        """If none is given, the bar may have the published one's length or its proportions, or lie between."""
        first, length = -float(self._layout.positions[0]), self._inputs.number("sample_length")
        length = max(length, 1.2 * first)
        scaled = length if self._inputs.given("sample_length") else 1.7 * first
        return math.sqrt(length * scaled), math.hypot(0.3, math.log(length / scaled) / 2)

    def _state(self, temperatures: Floats, errors: dict[str, Floats]) -> State:
        """From the working sensors to all of them."""
        spread = np.eye(len(self._working))[:, self._working]
        return State(
            self._layout,
            np.where(self._working, spread @ temperatures, np.nan),
            stated(self._inputs, "ambient"),
            {source: spread @ loadings for source, loadings in errors.items()},
        )
