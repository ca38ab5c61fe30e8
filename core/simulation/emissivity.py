"""A concrete block, heated from below on a hotplate and left to cool on a tray, under two thermometers."""

import numpy as np

from core.arrays import Floats
from core.sensors import ZERO_CELSIUS
from core.simulation.bench import Bench, Setup
from core.simulation.network import Network, chain

_SIDE, _HEIGHT, _CELLS = 0.048, 0.027, 20
_CONDUCTIVITY, _HEAT_PER_VOLUME = 1.3, 2.0e6
_AIR, _TRAY, _CONTACT = 14.0, 8.0, 150.0  # W/(m² K): to the room, through the tray, from the hotplate
_PLATE_POWER, _PLATE_CAPACITY, _PLATE_LEAK = 500.0, 700.0, 1.4
_PROBE_CAPACITY = 1e-3
# The nodes after the block's own, which run from its bottom to its top.
_PLATE, _PROBE = _CELLS, _CELLS + 1
_PLANCK_C2 = 1.438777e-2


class EmissivityBench(Bench):
    addresses = ("contact", "radiant")
    actions = ("place",)
    displays = ("room", "humidity")

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        draws = setup.draws
        self._emissivity = 0.905 if draws.seed is None else draws.within("emissivity", 0.82, 0.13)
        self._room = draws.within("room", 23.0, 2.0)
        # Walls, lamps and people are a little warmer than the air.
        self._surroundings = self._room + draws.within("surroundings", 2.0, 1.5)
        self._errors = {
            name: draws.normal(name, 0.0, setup.actual(name, unit)[0])
            for name, unit in (("sensor_u", "K"), ("contact_gain_u", ""), ("radiant_u", "K"), ("radiant_gain_u", ""))
        }
        self._scale = np.arange(-20.0, 400.0, 0.5)
        self._brightness = _in_band(self._scale, *setup.actual("band", "m")[:2])
        self._lag = max(setup.actual("lag", "s")[0], 0.1)
        self._now, self._heating, self._on_plate = 0.0, False, True
        self._network = _network(self._lag, on_plate=True)

    def advance(self, times: Floats) -> dict[str, Floats]:
        power = np.zeros(_CELLS + 2)
        power[_PLATE] = _PLATE_POWER * self._heating
        probes = np.eye(_CELLS + 2)[[_CELLS - 1, _PROBE]]
        surface, probe = self._network.advance(times - self._now, power, probes).T
        self._now = float(times[-1])
        emitted, reflected = (
            np.interp(each, self._scale, self._brightness) for each in (self._room + surface, self._surroundings)
        )
        seen = self._emissivity * emitted + (1 - self._emissivity) * reflected
        apparent = np.interp(seen, self._brightness, self._scale) - self._room
        return {
            "contact": self._room + self._errors["sensor_u"] + probe * (1 + self._errors["contact_gain_u"]),
            "radiant": self._room + self._errors["radiant_u"] + apparent * (1 + self._errors["radiant_gain_u"]),
        }

    def heat(self, on: bool) -> None:
        self._heating = on

    def act(self, action: str, value: str | float) -> None:
        if action != "place" or value not in ("hotplate", "tray"):
            return super().act(f"{action} {value}", value)
        rises, self._on_plate = self._network.temperatures, value == "hotplate"
        self._network = _network(self._lag, on_plate=self._on_plate)
        self._network.temperatures = rises
        return None

    def display(self, name: str) -> float:
        if name == "humidity":
            return round(self.setup.draws.within("humidity", 0.45, 0.15), 2)
        return round(self._room, 1) if name == "room" else super().display(name)

    def usual_program(self) -> tuple[float | None, float | None]:
        return 300.0, None

    def describe(self) -> str:
        place = "on the hotplate" if self._on_plate else "on the wooden tray"
        return f"Concrete block {place}; the hotplate is {'on' if self._heating else 'off'}"

    def truth(self) -> dict[str, float]:
        return {"emissivity": self._emissivity}


def _network(lag: float, *, on_plate: bool) -> Network:
    face, pitch = _SIDE**2, _HEIGHT / (_CELLS - 1)
    heights = np.full(_CELLS, pitch)
    heights[[0, -1]] /= 2  # so that the end nodes lie in the faces
    capacities = np.append(_HEAT_PER_VOLUME * face * heights, [_PLATE_CAPACITY, _PROBE_CAPACITY])
    leaks = np.append(_AIR * 4 * _SIDE * heights, [_PLATE_LEAK, 0.0])
    leaks[_CELLS - 1] += _AIR * face
    links = chain(np.full(_CELLS - 1, _CONDUCTIVITY * face / pitch))
    links.append((_CELLS - 1, _PROBE, _PROBE_CAPACITY / lag))
    if on_plate:
        links.append((0, _PLATE, _CONTACT * face))
    else:
        leaks[0] += _TRAY * face
    return Network(capacities, links, leaks)


def _in_band(celsius: Floats, shortest: float, longest: float) -> Floats:
    """Planck's law, summed over narrow strips of the band."""
    edges = np.linspace(shortest, longest, 41)
    wavelengths = (edges[1:] + edges[:-1]) / 2
    spectral = wavelengths**-5 / np.expm1(_PLANCK_C2 / np.outer(celsius + ZERO_CELSIUS, wavelengths))
    return np.asarray(spectral.sum(axis=1))


BENCH = EmissivityBench
