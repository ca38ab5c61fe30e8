"""Reading a rig for a few seconds with no recorder, to check or calibrate it. No output is ever switched on."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Protocol

import numpy as np

from core.arrays import Floats
from core.clock import Clock
from core.errors import HeatlabError
from core.instruments.base import Instrument, InstrumentError, Samples
from core.instruments.registry import connect_all
from core.instruments.simulated import SimulatedRig
from core.instruments.timing import no_samples
from core.locks import hold_device
from core.rigs.definition import Rig
from core.rigs.survey import Readings

_TICK = 0.05
# A slow instrument gets this long for enough readings to show its noise.
_LONGEST_WAIT, _ENOUGH = 12.0, 3
_SIMULATED_STEP, _LONGEST_JOIN = 0.1, 5.0


class Probe(Protocol):
    # By instrument: why it cannot be read.
    failures: dict[str, HeatlabError]

    def take(self, seconds: float, *, patient: bool = True) -> Readings:
        """The readings from now on, for so long; if `patient`, for longer while some instrument has too few."""


@contextmanager
def probing(rig: Rig, origin: str, clock: Clock, purpose: str) -> Iterator[Probe]:
    if rig.simulated:
        yield _SimulatedProbe(rig, origin)
        return
    instruments = connect_all(rig, origin, clock)
    with ExitStack() as stack:
        for device in sorted({each.device for each in instruments.values() if each.device}):
            stack.enter_context(hold_device(device, purpose))
        probe = _RealProbe(instruments, clock)
        stack.callback(probe.stop)
        probe.start()
        yield probe


class _SimulatedProbe:
    def __init__(self, rig: Rig, origin: str) -> None:
        self.failures: dict[str, HeatlabError] = {}
        self._simulated, self._now = SimulatedRig(rig, None, origin), 0.0

    def take(self, seconds: float, *, patient: bool = True) -> Readings:
        times = self._now + np.linspace(0, seconds, int(np.clip(seconds / _SIMULATED_STEP, _ENOUGH, 1000)) + 1)[1:]
        rig, self._now = self._simulated.rig, float(times[-1])
        raw = self._simulated.sample(times, min(_SIMULATED_STEP, rig.interval))
        return {name: (times, raw[:, index]) for index, name in enumerate(rig.names)}


class _RealProbe:
    """A thread for each instrument reads all the time, so that nothing queues up while the technician is busy."""

    def __init__(self, instruments: dict[str, Instrument], clock: Clock) -> None:
        self.failures: dict[str, HeatlabError] = {}
        self._instruments, self._clock = instruments, clock
        self._taken: dict[str, list[Samples]] = {}
        self._opened = {name: threading.Event() for name in instruments}
        self._stopping = threading.Event()
        self._threads = [threading.Thread(target=self._run, args=(name,), daemon=True) for name in instruments]

    def start(self) -> None:
        for thread in self._threads:
            thread.start()
        for opened in self._opened.values():
            while not opened.wait(_TICK):  # an endless wait cannot be interrupted on Windows
                pass

    def stop(self) -> None:
        self._stopping.set()
        for thread in self._threads:
            if thread.is_alive():
                thread.join(_LONGEST_JOIN)

    def take(self, seconds: float, *, patient: bool = True) -> Readings:
        taken = {name: [no_samples(len(each.connection.channels))] for name, each in self._instruments.items()}
        self._taken, began = taken, self._clock.monotonic()
        while len(self.failures) < len(self._instruments):
            elapsed = self._clock.monotonic() - began
            if elapsed >= seconds and not (patient and elapsed < _LONGEST_WAIT and self._has_too_few()):
                break
            self._clock.sleep(_TICK)
        self._taken = {}
        readings: dict[str, tuple[Floats, Floats]] = {}
        for name, batches in taken.items():
            parts = list(batches)
            times, raw = np.concatenate([each.times for each in parts]), np.vstack([each.values for each in parts])
            channels = self._instruments[name].connection.channels
            readings |= {channel.name: (times, raw[:, index]) for index, channel in enumerate(channels)}
        return readings

    def _has_too_few(self) -> bool:
        return any(
            sum(len(each.times) for each in self._taken[name]) < _ENOUGH
            for name, instrument in self._instruments.items()
            if instrument.connection.channels and name not in self.failures
        )

    def _run(self, name: str) -> None:
        instrument = self._instruments[name]
        try:
            instrument.open()
            self._opened[name].set()
            while not self._stopping.is_set():
                if len((samples := instrument.read()).times):
                    self._taken.get(name, []).append(samples)
        except HeatlabError as error:
            self.failures[name] = error
        except Exception as error:  # a lab's own driver
            self.failures[name] = InstrumentError(f"{instrument.connection.origin}: its driver failed: {error!r}.")
        finally:
            self._opened[name].set()
            instrument.close()
