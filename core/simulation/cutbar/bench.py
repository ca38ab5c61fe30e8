"""What the operator does to the cut-bar rig, and what its sensors and displays then show."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.definitions import Definition, Kelvin, Metres, Seconds, build
from core.errors import InputError, suggest
from core.quantities import parse_quantity
from core.sensors import Positive
from core.simulation.bench import Bench, Setup
from core.simulation.cutbar.bars import BLOCK_LAG, Bar, Bars, Mounting


@dataclass(frozen=True)
class Sample:
    conductivity: float
    volumetric_capacity: float
    heater_resistance: float


_SAMPLES = {
    "aluminium": Sample(201.0, 2.43e6, 18.9),
    "steel": Sample(50.0, 3.7e6, 19.3),
    "bronze": Sample(59.0, 3.4e6, 18.9),
}
_CONTACT_RESISTANCE = 1e-4
# Class B sensors are within this of one another at room temperature, and zeroing removes it.
_OFFSET_LIMIT = 0.3
# What zeroing cannot remove, the rig's `sensor_u`, builds up with this time constant while the heater is on.
_WARM_UP = 30.0
_THERMOMETER_U = 0.5


class Options(Definition, frozen=True):
    """How the bench differs from the rig's description. Left out, `sample_length` and `holder` are as described."""

    # The thermostat's block swings this far either side of its setting.
    ripple: Kelvin = Kelvin(0.1)
    ripple_period: Seconds = Seconds(120.0)
    sample_length: Metres | None = None
    reference_length: Metres = Metres(0.115)
    holder: Positive | None = None
    cooler: Positive = 10.0
    # By sample, in place of the handbook's.
    conductivity: dict[str, Positive] = {}

    def __post_init__(self) -> None:
        if self.ripple_period < 1:
            raise ValueError("`ripple_period` must be a second or more")


class CutBar(Bench):
    """Starts with the aluminium sample clamped, and the supply and the thermostat off."""

    actions = ("unplug", "plug", "clamp", "voltage", "thermostat")
    displays = ("voltage", "current", "ambient")

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self._options = options = build(Options, setup.options, f"{setup.origin}, options")
        self._positions = np.array(setup.actual("positions", "m"))
        self.addresses = tuple(f"ai{index}" for index in range(len(self._positions)))
        self._room = self._actual("ambient", "°C")
        self._mounting = Mounting(
            self._actual("diameter", "m"),
            max(self._actual("heat_transfer", "W/(m² K)"), 0.0),
            options.holder or max(self._actual("holder", "W/K"), 0.0),
            options.cooler,
        )
        self._reference = self._bar(
            "reference", self._actual("reference", "W/(m K)"), _SAMPLES["aluminium"], options.reference_length
        )
        self._time, self._warm, self._heating, self._voltage = 0.0, 0.0, False, 0.0
        self._voltmeter_error = setup.draws.within("voltmeter", 0.0, 1.0)
        self._thermostat: float | None = None
        self._cycles, self._next_switch, self._compressor = setup.draws.generator("thermostat"), 0.0, 1.0
        self._plug("aluminium")
        self._plugged, self._clamped = True, True
        self._bars = self._assembled()

    def advance(self, times: Floats) -> Mapping[str, Floats]:
        blocks, done = [np.empty((0, len(self.addresses)))], 0
        while done < len(times):
            if self._time >= self._next_switch:
                self._compressor = -self._compressor
                self._next_switch += self._options.ripple_period / 2 * self._cycles.uniform(0.85, 1.15)
            until = max(min(self._next_switch, float(times[-1])), self._time)
            reached = int(np.searchsorted(times, until, side="right"))
            blocks.append(self._hold(np.append(times[done:reached], until) - self._time)[:-1])
            self._time, done = until, reached
        sensed = np.concatenate(blocks)
        if not self._plugged:
            sensed[:, self._positions < 0] = np.nan
        return dict(zip(self.addresses, sensed.T, strict=True))

    def _hold(self, elapsed: Floats) -> Floats:
        """Move on with the heater and the compressor as they are."""
        coolant = 0.0
        if self._thermostat is not None:
            swing = self._options.ripple / math.tanh(self._options.ripple_period / (4 * BLOCK_LAG))
            coolant = self._thermostat - self._room + self._compressor * swing
        rises = self._bars.advance(elapsed, self._true_voltage() * self._true_current(), coolant)
        warm = self._heating + (self._warm - self._heating) * np.exp(-elapsed / _WARM_UP)
        self._warm = float(warm[-1])
        return np.asarray(self._room + rises + self._offsets + np.outer(warm, self._errors_in_use))

    def heat(self, on: bool) -> None:
        self._heating = on

    def act(self, action: str, value: str | float) -> None:
        if action == "voltage":
            self._voltage = parse_quantity(str(value), "V").value
        elif action == "thermostat":
            self._thermostat = None if value == "off" else parse_quantity(str(value), "°C").value
        elif action in ("unplug", "plug", "clamp"):
            if action == "plug" or (action == "clamp" and not (self._plugged and value == self._name)):
                self._plug(str(value))
                self._clamped, self._warm = False, 0.0
                self._reassemble(fresh_sample=True)
            self._plugged, self._clamped = action != "unplug", action == "clamp"
            self._reassemble(fresh_sample=False)
        else:
            super().act(action, value)

    def display(self, name: str) -> float:
        if name == "voltage":
            return round(self._voltage, 1) if self._heating else 0.0
        if name == "current":
            current = self._true_current()
            # Rounding adds half a digit, which makes up the display's limit of 0.5 % and two digits.
            return round(self.setup.draws.within("ammeter", current, 0.005 * current + 0.015), 2) if current else 0.0
        if name == "ambient":
            return round(self.setup.draws.normal("thermometer", self._room, _THERMOMETER_U), 1)
        return super().display(name)

    def usual_program(self) -> tuple[float | None, float | None]:
        for action, value in (("clamp", "steel"), ("thermostat", "20"), ("voltage", "20")):
            self.act(action, value)
        return None, None

    def describe(self) -> str:
        sample = f"{self._name} {'clamped' if self._clamped else 'not clamped'}" if self._plugged else "no sample"
        supply = f"{self.display('voltage'):.1f} V {self.display('current'):.2f} A" if self._heating else "off"
        thermostat = "off" if self._thermostat is None else f"{self._thermostat:g} °C"
        return f"{sample}, supply {supply}, thermostat {thermostat}"

    def truth(self) -> Mapping[str, float]:
        return {
            "conductivity": self._sample.conductivity,
            "heat_transfer": self._mounting.heat_transfer,
            "contact_resistance": self._contact_resistance,
        }

    def _plug(self, name: str) -> None:
        if name not in _SAMPLES:
            raise InputError(f"The simulated bench has no sample '{name}'.", suggest(name, _SAMPLES))
        draws, sample = self.setup.draws, _SAMPLES[name]
        # The aluminium sample is of the reference's own alloy.
        usual = self._reference.conductivity if name == "aluminium" else draws.unknown(name, sample.conductivity)
        length = self._options.sample_length or self._actual("sample_length", "m")
        self._sample = self._bar(name, self._options.conductivity.get(name, usual), sample, length)
        self._name = name
        self._contact_resistance = draws.unknown(f"{name} contact", _CONTACT_RESISTANCE, 2.0)
        sensors = [f"{name if position < 0 else 'reference'} {index}" for index, position in enumerate(self._positions)]
        sensor_u = self._actual("sensor_u", "K")
        self._offsets = _OFFSET_LIMIT * np.array([draws.generator(f"offset {each}").uniform(-1, 1) for each in sensors])
        self._errors_in_use = np.array([draws.normal(f"error {each}", 0.0, sensor_u) for each in sensors])

    def _bar(self, name: str, conductivity: float, alloy: Sample, length: float) -> Bar:
        draws, position_u = self.setup.draws, self._actual("position_u", "m")
        drawn = self._positions[(self._positions > 0) == (name == "reference")]
        if not len(drawn) or np.abs(drawn).max() >= length:
            raise InputError(
                f"{self.setup.origin}: the {name} bar, {1000 * length:.0f} mm long, does not hold its sensors.",
                "Check `positions` and the bar's length.",
            )
        glued = np.array([draws.normal(f"{name} position {i}", each, position_u) for i, each in enumerate(drawn)])
        return Bar(conductivity, draws.unknown(f"{name} capacity", alloy.volumetric_capacity, 1.05), length, glued)

    def _assembled(self) -> Bars:
        contact = self._contact_resistance if self._clamped else math.inf
        return Bars(self._sample, self._reference, self._mounting, contact)

    def _reassemble(self, *, fresh_sample: bool) -> None:
        earlier, self._bars = self._bars, self._assembled()
        self._bars.take_over(earlier, fresh_sample=fresh_sample)

    def _actual(self, parameter: str, unit: str) -> float:
        return self.setup.actual(parameter, unit)[0]

    def _true_voltage(self) -> float:
        """The operator turns the knob until the display, which is good to 0.5 % and two digits, shows the setting."""
        return self._voltage + self._voltmeter_error * (0.005 * self._voltage + 0.2) if self._voltage else 0.0

    def _true_current(self) -> float:
        return self._true_voltage() / _SAMPLES[self._name].heater_resistance if self._heating and self._plugged else 0.0
