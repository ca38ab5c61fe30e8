"""What a simulated bench offers. Each method's bench is one module with a BENCH, and a line in the registry."""

import importlib
import zlib
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from core.arrays import Floats
from core.errors import InputError, suggest
from core.quantities import parse_list
from core.rigs.definition import Rig

_MODULES = {
    "cutbar": "cutbar",
    "angstrom": "angstrom",
    "line-pulse": "line_pulse",
    "emissivity": "emissivity",
    "point-source": "point_source",
    "disc": "disc",
    "hot-wire": "hot_wire",
    "flash": "flash",
    "pulse-power": "pulse_power",
    "plate": "plate",
    "sphere": "sphere",
    "two-rods": "two_rods",
}


@dataclass(frozen=True)
class Draws:
    """A seed's unknowns. Each has a name, so it is the same whatever else was drawn. With no seed all are nominal."""

    seed: int | None

    def generator(self, name: str) -> np.random.Generator:
        """For what is random with or without a seed: noise, and a sensor's own offset."""
        return np.random.default_rng([0 if self.seed is None else self.seed + 1, zlib.crc32(name.encode())])

    def normal(self, name: str, nominal: float, u: float) -> float:
        return nominal if self.seed is None else float(self.generator(name).normal(nominal, u))

    def within(self, name: str, nominal: float, limit: float) -> float:
        return nominal if self.seed is None else nominal + limit * float(self.generator(name).uniform(-1, 1))

    def unknown(self, name: str, handbook: float, factor: float = 1.3) -> float:
        """An unknown sample's property: within `factor` of the handbook's, either way."""
        return float(handbook * factor ** self.within(name, 0.0, 1.0))


@dataclass(frozen=True)
class Setup:
    rig: Rig
    # The table `options` of the simulated instrument in the rig file.
    options: Mapping[str, Any]
    draws: Draws
    origin: str

    def actual(self, parameter: str, unit: str) -> list[float]:
        """What a parameter that the rig file states as value ± u really is on this bench."""
        if parameter not in self.rig.parameters:
            raise InputError(f"{self.origin} needs '{parameter}' under [parameters].", "Copy it from the shipped rig.")
        stated = parse_list(str(self.rig.parameters[parameter]), unit)
        return [self.draws.normal(f"{parameter} {i}", each.value, each.u or 0.0) for i, each in enumerate(stated)]


class Bench(ABC):
    """Starts at time 0, at room temperature, with its heater off. Uses numpy alone, as it runs in the recorder."""

    # The addresses that `advance` gives, and the names that `act` and `display` accept.
    addresses: tuple[str, ...]
    actions: ClassVar[tuple[str, ...]] = ()
    displays: ClassVar[tuple[str, ...]] = ()

    def __init__(self, setup: Setup) -> None:
        self.setup = setup

    @abstractmethod
    def advance(self, times: Floats) -> Mapping[str, Floats]:
        """Move on through `times`, which increase and may be any distance apart, and give what each sensor senses.

        Values are in the channel's unit, with the sensor's own offset and lag but no electrical noise or steps.
        NaN is an unplugged sensor. A time equal to the present one is allowed.
        """

    @abstractmethod
    def heat(self, on: bool) -> None:
        """Switch the heater, from the present time."""

    def act(self, action: str, value: str | float) -> None:
        """Do what the operator would do by hand: mount a sample, turn a knob."""
        raise InputError(f"The simulated bench cannot '{action}'.", suggest(action, self.actions))

    def display(self, name: str) -> float:
        """What the operator would read off a meter or a caliper, in SI, with that instrument's error and digits."""
        raise InputError(f"The simulated bench has no display '{name}'.", suggest(name, self.displays))

    def usual_program(self) -> tuple[float | None, float | None]:
        """Set the bench up as usual, for a recording with no exercise. Gives the heater's on and off times."""
        return None, None

    @abstractmethod
    def describe(self) -> str:
        """The bench as the operator would see it, in a line of 70 characters at most. Never a hidden value."""

    @abstractmethod
    def truth(self) -> Mapping[str, float]:
        """The mounted sample's true quantities. Only for scoring: no method and no session ever sees them."""


def make_bench(name: str, setup: Setup) -> Bench:
    if name not in _MODULES:
        raise InputError(f"{setup.origin}: there is no simulated bench '{name}'.", suggest(name, _MODULES))
    bench: Bench = importlib.import_module(f"core.simulation.{_MODULES[name]}").BENCH(setup)
    return bench
