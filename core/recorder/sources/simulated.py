"""A simulated rig as the recorder's source."""

import math
from collections.abc import Iterable

import numpy as np

from core.arrays import Floats
from core.instruments.simulated import SimulatedRig
from core.recorder.sources.base import Collected, Source
from core.rigs.definition import Rig
from core.session.events import BenchAction, Event, Switched
from core.simulation.bench import Bench

USUAL_SETTING = "usual setting"


class SimulatedSource(Source):
    def __init__(self, rig: Rig, seed: int | None, origin: str) -> None:
        self._simulation = SimulatedRig(rig, seed, origin)
        self._by_hand = np.array([rig.is_read_by_hand(channel) for channel in rig.channels])
        self.time = self._bench_time = 0.0

    @property
    def bench(self) -> Bench:
        """The bench as it is at this moment."""
        if self._bench_time < self.time:
            self.glance()
        return self._simulation.bench

    def describe(self) -> str:
        return self._simulation.bench.describe()

    def glance(self) -> Floats:
        """What every instrument's display shows now."""
        self._bench_time = self.time
        return np.asarray(self._simulation.sample(np.array([self.time]))[0])

    def collect(self, until: float, interval: float) -> Collected:
        first, last = (math.floor(moment / interval + 1e-6) for moment in (self.time, until))
        times = np.clip(np.arange(first + 1, last + 1) * interval, self.time, until)
        self.time = until
        if not len(times) or self._by_hand.all():
            return Collected(np.empty(0), np.empty((0, len(self._by_hand))))
        raw = self._simulation.sample(times, interval)
        raw[:, self._by_hand], self._bench_time = np.nan, float(times[-1])
        return Collected(times, raw)

    def switch(self, on: bool) -> float:
        self.bench.heat(on)
        return self.time

    def relive(self, events: Iterable[Event]) -> None:
        """Bring a new bench to where an interrupted session left it."""
        for event in events:
            if isinstance(event, Switched | BenchAction):
                self.time = event.time
                if isinstance(event, Switched):
                    self.bench.heat(event.on)
                elif event.action == USUAL_SETTING:
                    self.bench.usual_program()
                else:
                    self.bench.act(event.action, event.value)
