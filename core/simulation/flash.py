"""A thin slab in layers, with a lamp before it and a fine thermocouple on its back."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.errors import InputError, suggest
from core.simulation.bench import Bench, Setup
from core.simulation.network import Network, chain

_LAYERS = 60
_AIR = 9.0  # W/(m² K)
_LAMP = 20e3  # W/m², absorbed
_SENSOR_LAG, _SENSOR_CAPACITY = 0.05, 1e-3
# The standard uncertainty of each display: a micrometer's in metres, the others' as shares.
_MICROMETER, _WEIGHING, _CERTIFICATE = 5e-6, 0.004, 0.015


@dataclass(frozen=True)
class _Slab:
    label: str
    thickness: float
    density: float
    heat_capacity: float
    conductivity: float


class FlashBench(Bench):
    """All is per square metre: the slab is too wide for its rim to be felt at its centre."""

    addresses = ("temperature",)
    actions = ("mount",)
    displays = ("thickness", "density", "heat_capacity")

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        draws = setup.draws
        self._slabs = {
            "reference": _Slab("quartz glass", draws.within("ground", 3.5e-3, 5e-5), 2200.0, 750.0, 1.4),
            "sample": _Slab(
                "black acrylic glass",
                setup.actual("thickness", "m")[0],
                setup.actual("density", "kg/m³")[0],
                draws.unknown("heat capacity", 1500.0, 1.15),
                draws.unknown("conductivity", 0.2),
            ),
        }
        self._level = draws.within("room", 22.0, 2.0) + float(draws.generator("offset").normal(0.0, 0.3))
        self._now, self._flux, self._shots = 0.0, 0.0, 0
        self.act("mount", "sample")

    def advance(self, times: Floats) -> dict[str, Floats]:
        power, sensor = np.zeros(_LAYERS + 1), np.zeros((1, _LAYERS + 1))
        power[0], sensor[0, -1] = self._flux, 1.0
        elapsed, self._now = times - self._now, float(times[-1])
        return {"temperature": self._level + self._network.advance(elapsed, power, sensor)[:, 0]}

    def heat(self, on: bool) -> None:
        self._shots += on and not self._flux
        # The rig states how well two shots agree, and each has its share of that.
        spread = self.setup.actual("repeatability", "")[0] / np.sqrt(2)
        self._flux = _LAMP * self.setup.draws.normal(f"shot {self._shots}", 1.0, spread) * on

    def act(self, action: str, value: str | float) -> None:
        if action != "mount":
            return super().act(action, value)
        if value not in self._slabs:
            raise InputError(f"The simulated bench has no sample '{value}'.", suggest(str(value), self._slabs))
        self._slab = self._slabs[str(value)]
        self._network = _network(self._slab, self.setup.draws.unknown("loss", _AIR))
        return None

    def display(self, name: str) -> float:
        slab = self._slab
        error = self.setup.draws.normal(f"{name} of {slab.label}", 0.0, 1.0)
        shown = {
            "thickness": round(slab.thickness + _MICROMETER * error, 6),
            "density": round(slab.density * (1 + _WEIGHING * error), 0),
            "heat_capacity": round(slab.heat_capacity * (1 + _CERTIFICATE * error), 0),
        }
        return shown[name] if name in shown else super().display(name)

    def usual_program(self) -> tuple[float | None, float | None]:
        return self.setup.actual("duration", "s")[0], None

    def describe(self) -> str:
        return f"Slab of {self._slab.label} in the holder; the lamp is {'on' if self._flux else 'off'}"

    def truth(self) -> dict[str, float]:
        slab = self._slab
        return {
            "diffusivity": slab.conductivity / (slab.density * slab.heat_capacity),
            "conductivity": slab.conductivity,
            "heat_capacity": slab.heat_capacity,
        }


def _network(slab: _Slab, loss: float) -> Network:
    pitch = slab.thickness / (_LAYERS - 1)
    widths = np.full(_LAYERS, pitch)
    widths[[0, -1]] /= 2  # so that the end nodes lie in the faces
    leaks = np.zeros(_LAYERS + 1)
    leaks[[0, _LAYERS - 1]] = loss
    links = chain(np.append(np.full(_LAYERS - 1, slab.conductivity / pitch), _SENSOR_CAPACITY / _SENSOR_LAG))
    capacities = np.append(slab.density * slab.heat_capacity * widths, _SENSOR_CAPACITY)
    return Network(capacities, links, leaks)


BENCH = FlashBench
