"""The hand-read instrument: values that the operator reads by eye and types."""

import numpy as np

from core.arrays import Floats
from core.errors import InputError, suggest
from core.quantities import parse_quantity
from core.recorder.protocol import FieldView, HandView, TypeReading
from core.recorder.station import Station
from core.rigs.conversion import Fault
from core.session.corrections import corrected, hand_rows
from core.session.events import HandReading

_RECENT = 8
# A value is queried if it moves this many times faster than the readings before it did.
_SURPRISE = 6.0


class Queried(InputError):
    """An implausible value, which the operator may still insist on."""


class Hand:
    def __init__(self, station: Station) -> None:
        self._station = station
        self.columns = np.flatnonzero(station.readings.by_hand).tolist()
        self._channels = {station.rig.names[index]: index for index in self.columns}

    @property
    def last_read(self) -> float | None:
        return max((moment for moment, _ in self._station.ledger.hand_readings()), default=None)

    def meters(self) -> dict[str, str]:
        """What a simulated bench's meters show."""
        if not (simulation := self._station.simulation):
            return {}
        shown = simulation.glance()
        return {name: f"{shown[index]:.7g}" for name, index in self._channels.items()}

    def take(self, typed: TypeReading) -> None:
        station, row = self._station, np.full(len(self._station.rig.channels), np.nan)
        if not 0 <= typed.read_at <= station.time + 2:
            raise InputError("That moment has not come yet.", "Give the time at which the value was read.")
        moment = min(typed.read_at, station.time)
        for name, text in typed.values.items():
            if name not in self._channels:
                raise InputError(f"'{name}' is not read by hand.", suggest(name, self._channels))
            if text.strip():
                index = self._channels[name]
                row[index] = parse_quantity(text, station.rig.channels[index].raw_unit).value
        known = station.ledger.hand_readings()
        changed = [name for name in typed.values if np.isfinite(row[self._channels[name]]) or (moment, name) in known]
        if not changed:
            raise InputError("No value was typed.", "Type what the instrument shows.")
        values, faults = corrected(station.rig, station.ledger, np.array([moment]), row[None])
        if not typed.insist:
            self._query(moment, row, values[0], faults[0])
        for name in changed:
            raw = float(row[self._channels[name]])
            station.log(HandReading(station.time, name, moment, None if np.isnan(raw) else raw))
        station.readings.refresh_by_hand()
        if station.heater:
            station.heater.guard(values, faults, np.zeros(len(row)))

    def view(self, due_at: float | None) -> HandView:
        rig, meters = self._station.rig, self.meters()
        fields = []
        for name, index in self._channels.items():
            channel = rig.channels[index]
            hint = f"the meter shows {meters[name]}" if meters else ""
            fields.append(FieldView(name, channel.label or name, channel.raw_unit, hint))
        moments: dict[float, dict[str, str]] = {}
        for (moment, name), raw in self._station.ledger.hand_readings().items():
            moments.setdefault(moment, {})[name] = f"{raw:.7g}"
        return HandView(tuple(fields), due_at, tuple(reversed(moments.items()))[:_RECENT])

    def _query(self, moment: float, row: Floats, values: Floats, faults: np.ndarray) -> None:
        station = self._station
        times, raw = hand_rows(station.rig, station.ledger)
        earlier = (times < moment) & (times >= station.ledger.last_change)
        history = corrected(station.rig, station.ledger, times[earlier], raw[earlier])[0]
        for name, index in self._channels.items():
            channel, remedy = station.rig.channels[index], "Check the value and its unit."
            typed = f"{row[index]:g} {channel.raw_unit}"
            if faults[index] > Fault.MISSING:
                raise Queried(f"{typed} is outside what {name} can plausibly read.", remedy)
            read = np.isfinite(history[:, index])
            if _is_a_leap(times[earlier][read], history[read, index], moment, values[index], channel.is_temperature):
                raise Queried(f"{typed} is far from the last reading, {raw[earlier][read][-1, index]:g}.", remedy)


def _is_a_leap(times: Floats, values: Floats, moment: float, value: float, is_temperature: bool) -> bool:
    if not len(times) or np.isnan(value):
        return False
    floor = (3.0 if len(times) > 2 else 25.0) if is_temperature else 0.5 * float(np.abs(values).max())
    fastest = float(np.max(np.abs(np.diff(values[-4:]) / np.diff(times[-4:])), initial=0.0))
    return bool(abs(value - values[-1]) > floor + _SURPRISE * fastest * (moment - times[-1]))
