"""What benches share whose heater runs from a supply with a wattmeter, and whose body is one network."""

from abc import abstractmethod
from typing import ClassVar

import numpy as np

from core.arrays import Floats
from core.errors import InputError
from core.quantities import parse_quantity
from core.simulation.bench import Bench, Setup
from core.simulation.network import Network

_METER_U = 0.005


class SuppliedBench(Bench):
    """The heater is in node 0. The network's rises count from `bath`, the temperature of what cools it."""

    actions: ClassVar[tuple[str, ...]] = ("power",)
    displays: ClassVar[tuple[str, ...]] = ("power",)
    bath: ClassVar[float] = 20.0

    def __init__(self, setup: Setup, sensor_u: float) -> None:
        super().__init__(setup)
        self.power, self.on, self._now = setup.actual("power", "W")[0], False, 0.0
        self._offsets = setup.draws.generator("offsets").normal(0.0, sensor_u, len(self.addresses))
        self.rebuild()

    @abstractmethod
    def build(self) -> tuple[Network, Floats]:
        """The network at rest, and a probe for each address."""

    def rebuild(self) -> None:
        self._network, self._probes = self.build()

    def advance(self, times: Floats) -> dict[str, Floats]:
        power = np.zeros(self._probes.shape[1])
        power[0] = self.power * self.on
        elapsed, self._now = times - self._now, float(times[-1])
        sensed = self.bath + self._offsets + self._network.advance(elapsed, power, self._probes)
        return dict(zip(self.addresses, sensed.T, strict=True))

    def heat(self, on: bool) -> None:
        self.on = on

    def act(self, action: str, value: str | float) -> None:
        if action == "power":
            self.power = positive(action, value, "W")
        else:
            super().act(action, value)

    def display(self, name: str) -> float:
        if name != "power":
            return super().display(name)
        return round(self.power * self.setup.draws.normal("wattmeter", 1.0, _METER_U), 3)

    def heater_state(self) -> str:
        return f"heater {'on' if self.on else 'off'}, set to {self.power:g} W"


def positive(action: str, value: str | float, unit: str) -> float:
    amount = parse_quantity(str(value), unit).value
    if amount <= 0:
        raise InputError(f"The simulated bench cannot set '{action}' to {value}.", "Give a value above zero.")
    return amount
