"""A power and the drop in temperature that it causes, from values, from a row of a table or from a log."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.errors import InputError, UnfitData
from core.methods.frame.findings import Findings, curve, points
from core.methods.frame.inputs import Inputs
from core.methods.frame.rows import runs
from core.methods.frame.spec import START, Parameter, Signal, Slip
from core.methods.settling.channels import final_value
from core.methods.steady.logs import creep, last_reading
from core.methods.steady.pooling import Apparatus
from core.sensors import ZERO_CELSIUS
from core.uncertainty import Uncertain, uncertain

POWER = Parameter("power", "W", "the heater's power", low=1e-6, high=1e5, relative_u=0.005)
TEMPERATURES = (
    Parameter("hot", "°C", "the temperature of the heated side", low=-270, high=2000),
    Parameter("cold", "°C", "the temperature of the cooled side", low=-270, high=2000),
    Parameter("sensor_u", "K", "the standard uncertainty of each sensor's offset", default="0.1", low=0, high=10),
    START,
)
SIGNALS = (Signal("hot", "°C", "the heated side"), Signal("cold", "°C", "the cooled side"))
KELVIN_SLIP = Slip(
    "A difference of temperatures is the same in °C and in K: do not add 273.15 to it.",
    lambda right, inputs: right / (1 + ZERO_CELSIUS / (_read(inputs, "hot").value - _read(inputs, "cold").value)),
)

# What reading two thermometers, on a rig that is never quite at rest, adds to each row's drop.
_REPEATABILITY = 0.03
# A drop that changes by less than this share of itself, over the last quarter of a log, has settled.
_SETTLED = 0.003
_LEAST_DROP = 3.0
_LARGEST_OFFSET = 5.0


@dataclass(frozen=True, eq=False)
class State:
    inputs: Inputs
    findings: Findings
    power: Uncertain
    hot: Uncertain
    cold: Uncertain
    # The difference between the two sensors' errors, as far as it is known beforehand.
    offset: Uncertain
    unsettled: bool

    @property
    def drop(self) -> Uncertain:
        return self.hot - self.cold

    def settled_drop(self) -> Uncertain:
        """With all that varies from row to row. For an unsettled log it is a forecast."""
        drop = self.drop + uncertain(0.0, _REPEATABILITY, "repeatability")
        if not self.inputs.is_log:
            return drop
        time, hot, cold = self.inputs.log("hot", "cold")
        if self.unsettled:
            return final_value(time, hot - cold)
        return drop + uncertain(0.0, creep(time, hot - cold) / 2, "what is still to settle")


def read_states(inputs: Inputs, findings: Findings, apparatus: Apparatus) -> list[State]:
    states = []
    for row, run in runs(inputs, findings):
        with run.attempt("textbook"):
            states.append(_state(row, run, apparatus))
    return states


def offset_between(row: Inputs, apparatus: Apparatus, first: str, second: str) -> Uncertain:
    errors = apparatus.error("sensor offsets", first) - apparatus.error("sensor offsets", second)
    return errors * row.number("sensor_u")


def require_plausible(offset: Uncertain) -> None:
    if abs(offset.value) > _LARGEST_OFFSET + 2 * offset.u:
        raise UnfitData(
            f"The rows would need the sensors to differ by {offset.value:.1f} K with no heating.",
            "Check that each was settled, or tell different samples apart in a column 'sample'.",
        )


def plot_log(inputs: Inputs, findings: Findings) -> None:
    if inputs.is_log and inputs.has_signal("hot") and inputs.has_signal("cold"):
        series = (points(name, inputs.time, inputs.signal(name).values) for name in ("hot", "cold"))
        findings.plot("Temperatures", "time (s)", "temperature (°C)", *series)


def plot_profile(state: State, x_label: str, places: Floats, shares: Floats) -> None:
    """For one state with no log, the temperatures that the result stands for. `shares` of the drop fall from 1 to 0."""
    if state.inputs.is_log:
        return
    hot, cold = state.hot.value, state.cold.value
    read, expected = (
        points("readings", places[[0, -1]], [hot, cold]),
        curve("model", places, cold + (hot - cold) * shares),
    )
    state.findings.plot("Temperature across the sample", x_label, "temperature (°C)", read, expected)


def final(row: Inputs, name: str) -> Uncertain:
    """A parameter, or the value at which its column in a log ends."""
    column = row.parameter_column(name) if row.is_log else None
    return last_reading(row.time, column.values, name) if column else row.uncertain(name)


def _state(row: Inputs, findings: Findings, apparatus: Apparatus) -> State:
    hot, cold = _read(row, "hot"), _read(row, "cold")
    power = _logged_power(row) or apparatus.metered(row, "power")
    # A ± given with a temperature is that sensor's whole uncertainty.
    stated = not row.given("sensor_u") and not row.is_log and hot.u > 0 and cold.u > 0
    offset = (0.0 if stated else 1.0) * offset_between(row, apparatus, "hot", "cold")
    drop = hot - cold
    if (excess := drop.value) <= (least := 3 * (drop - offset).u):
        if excess < -least:
            raise UnfitData(f"'hot' is {-excess:.3g} K colder than 'cold'.", "The sensors may be swapped.")
        raise UnfitData(
            f"'hot' and 'cold' differ by {excess:.2g} K, which their errors could explain.",
            "Check that the heater is on, and wait, or give it more power.",
        )
    findings.check(
        excess >= _LEAST_DROP,
        f"The drop is {excess:.3g} K; to outweigh the sensors' errors it should be {_LEAST_DROP:g} K or more.",
        otherwise=f"The drop is only {excess:.2g} K, so the sensors' errors weigh heavily. Use more power.",
    )
    return State(row, findings, power, hot, cold, offset, row.is_log and not _has_settled(row, findings, excess))


def _read(row: Inputs, name: str) -> Uncertain:
    if row.has_signal(name) and row.is_log:
        return last_reading(row.time, row.signal(name).values, name)
    if row.has_signal(name) and (column := row.signal(name)).name.casefold() != name:
        return uncertain(column.values[-1], 0.0, name)
    return row.uncertain(name)


def _logged_power(row: Inputs) -> Uncertain | None:
    column = row.parameter_column("power") if row.is_log else None
    if column is None:
        return None
    power = last_reading(row.time, column.values, "power")
    if power.value <= 0:
        raise UnfitData("The heater is off at the end of the log.", "End the readings earlier with --to.")
    if len(row.time) < 10 and np.nanmin(column.values) < 0.9 * np.nanmax(column.values):
        raise InputError(
            "The rows have a time, but their power differs.", "If each is a steady state, give --time none."
        )
    return power * uncertain(1.0, POWER.relative_u, "power")


def _has_settled(row: Inputs, findings: Findings, drop: float) -> bool:
    time, hot, cold = row.log("hot", "cold")
    change = creep(time, hot - cold)
    return findings.check(
        change < _SETTLED * drop,
        f"In the log's last quarter the drop moved {100 * change / drop:.1f} %; settled is under {100 * _SETTLED:g} %.",
        otherwise="The drop in temperature has not settled, so the textbook value is off.",
    )
