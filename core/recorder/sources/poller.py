"""One thread an instrument, so that one that hangs or is unplugged holds up no other."""

import queue
import threading
from contextlib import suppress

from core.clock import Clock
from core.crashlog import explain
from core.errors import HeatlabError
from core.instruments.base import Instrument, InstrumentError, Samples

_FIRST_PAUSE, _LONGEST_PAUSE = 0.25, 2.0


class Poller:
    def __init__(self, name: str, instrument: Instrument, clock: Clock) -> None:
        self.name, self.instrument, self._clock = name, instrument, clock
        self.samples: queue.SimpleQueue[Samples] = queue.SimpleQueue()
        # Why it is away, and how often it has been: a short absence must not pass unseen between two looks.
        self.trouble = ""
        self.failures = 0
        self.last_failure = ""
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name=name, daemon=True)

    def start(self) -> None:
        try:
            self._open()
        except BaseException:
            self._close()
            raise
        self._thread.start()

    def write(self, address: str, level: float) -> None:
        if self.trouble:
            raise InstrumentError(self.trouble)
        self.instrument.write(address, level)

    def stop(self) -> None:
        self._stopping.set()
        if self._thread.is_alive():
            self._thread.join(timeout=3.0)

    def _open(self) -> None:
        """An output keeps whatever state it was left in, so the first thing said to it is always "off"."""
        self.instrument.open()
        for address in self.instrument.connection.outputs:
            self.instrument.write(address, 0.0)

    def _close(self) -> None:
        with suppress(Exception):
            self.instrument.close()

    def _run(self) -> None:
        pause = _FIRST_PAUSE
        while not self._stopping.is_set():
            try:
                if self.trouble:
                    self._open()
                    self.trouble = ""
                self._read_once()
                pause = _FIRST_PAUSE
            except Exception as error:  # a lab's own driver can fail in any way
                if not self.trouble:
                    self.last_failure = error.cause if isinstance(error, HeatlabError) else explain(error)
                    self.trouble, self.failures = self.last_failure, self.failures + 1
                self._close()
                self._stopping.wait(pause)
                pause = min(2 * pause, _LONGEST_PAUSE)
        self._close()

    def _read_once(self) -> None:
        samples = self.instrument.read()
        if samples.values.size:
            if samples.values.shape != (len(samples.times), len(self.instrument.connection.channels)):
                raise InstrumentError("Its driver does not give one value for each channel and time.")
            self.samples.put(samples)
        else:
            self._stopping.wait(0.02)  # a driver that never blocks must not spin
