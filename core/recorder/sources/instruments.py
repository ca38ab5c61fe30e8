"""Real instruments, in any mix, as the recorder's source."""

from contextlib import ExitStack

import numpy as np

from core.clock import Clock
from core.instruments.registry import connect_all
from core.locks import hold_device
from core.recorder.sources.base import Collected, Source
from core.recorder.sources.binning import Bins
from core.recorder.sources.poller import Poller
from core.rigs.definition import Rig
from core.session.events import Event, GapClosed, GapOpened


def silence_limit(rig: Rig) -> float:
    """How long a sensor may say nothing before it counts as stale."""
    return max(5.0, 3 * rig.interval)


class InstrumentSource(Source):
    def __init__(self, rig: Rig, origin: str, purpose: str, clock: Clock) -> None:
        self._rig, self._purpose, self._clock = rig, purpose, clock
        self._pollers = {name: Poller(name, each, clock) for name, each in connect_all(rig, origin, clock).items()}
        self._columns = {
            name: [index for index, each in enumerate(rig.channels) if each.instrument == name]
            for name in self._pollers
        }
        self.devices = tuple(dict.fromkeys(d for each in self._pollers.values() if (d := each.instrument.device)))
        self._held = ExitStack()
        self._failures_seen = dict.fromkeys(self._pollers, 0)
        self._away: dict[str, str] = {}
        self._latest_raw = np.full(len(rig.channels), np.nan)

    def start(self, time: float) -> None:
        with ExitStack() as stack:
            for device in self.devices:
                stack.enter_context(hold_device(device, self._purpose))
            self.time, self._origin = time, self._clock.monotonic() - time
            for poller in self._pollers.values():
                poller.start()
                stack.callback(poller.stop)
            self._held = stack.pop_all()
        self._bins = Bins(self._rig, time)
        self._latest_time = np.full(len(self._rig.channels), self.now())
        self._heard = dict.fromkeys(self._pollers, self.now())

    def now(self) -> float:
        return self._clock.monotonic() - self._origin

    def collect(self, until: float, interval: float, *, final: bool = False) -> Collected:
        self.time = until
        events = [event for poller in self._pollers.values() for event in self._drain(poller)]
        times, raw = self._bins.take(until, interval, final=final)
        return Collected(times, raw, (self._latest_time, self._latest_raw), tuple(events))

    def switch(self, on: bool) -> float:
        if (heater := self._rig.heater) and heater.instrument:
            self._pollers[heater.instrument].write(heater.address, heater.level if on else 0.0)
        return self.now()

    def notices(self) -> list[str]:
        return [f"{name} is away, and will rejoin by itself. {cause}" for name, cause in self._away.items()]

    def close(self) -> None:
        self._held.close()

    def _drain(self, poller: Poller) -> list[Event]:
        name, columns, first = poller.name, self._columns[poller.name], None
        failures, events = poller.failures, list[Event]()
        while not poller.samples.empty():
            samples = poller.samples.get()
            times, raw = samples.times - self._origin, np.full((len(samples.times), len(self._latest_raw)), np.nan)
            raw[:, columns] = samples.values
            read = ~np.isnan(raw)
            if not read.any():
                continue
            self._bins.add(times[read.any(axis=1)], raw[read.any(axis=1)])
            for column in np.flatnonzero(read.any(axis=0)):
                row = np.flatnonzero(read[:, column])[-1]
                self._latest_time[column], self._latest_raw[column] = times[row], raw[row, column]
            first, self._heard[name] = float(times[0]) if first is None else first, float(times[-1])
        if name in self._away and not poller.trouble and (first is not None or not columns):
            events.append(GapClosed(self.time if first is None else first, name))
            del self._away[name]
            self._failures_seen[name] = failures
        failed, self._failures_seen[name] = failures > self._failures_seen[name], failures
        silent = bool(columns) and self.time - self._heard[name] > silence_limit(self._rig)
        if name not in self._away and (failed or silent):
            self._away[name] = poller.last_failure if failed else "It sends no readings."
            events.append(GapOpened(self._heard[name] if columns else self.time, name, self._away[name]))
        return events
