"""An NI-DAQmx device: one continuous task for all inputs, averaged in blocks, and a task for each output."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np

from core.definitions import build
from core.instruments.base import Connection, Instrument, InstrumentError, Samples
from core.instruments.ni.settings import Settings, check_outputs, checked_inputs
from core.instruments.timing import LONGEST_POLL, DeviceClock, Pacer, no_samples
from core.text import one_line

# Five cycles of 50 Hz and six of 60 Hz, so the mean of a block has no mains hum.
_BLOCK = 0.1
_USUAL_RATE = 1000.0
# The device's crystal and the PC's are each good to about 100 ppm.
_WORST_DRIFT = 3e-4
_DEMO = "To try heatlab without it, run `heatlab demo`."
_OVERRUN = ("was not read in time, and samples were lost", "Close programs that keep the PC busy.")
_EXPLANATIONS = {
    -200279: _OVERRUN,
    -200361: _OVERRUN,
    -200284: ("has stopped sending samples", "Check its USB cable."),
    -50103: ("is in use by another program", "Close it: NI MAX's test panel, LabVIEW, or another recording."),
    -200220: ("is not connected", f"Plug it in. {_DEMO}"),
    -200170: ("lacks one of the rig's channels", "Check each `address`, and `terminal`."),
    -200077: ("refuses a setting", "Check `rate`, `range`, `terminal` and the channels' `options`."),
}


class NiDaq(Instrument):
    def __init__(self, connection: Connection) -> None:
        super().__init__(connection)
        self._settings = build(Settings, connection.settings, connection.origin)
        self._inputs = checked_inputs(connection)
        check_outputs(connection)
        self._tasks: list[Any] = []
        self._outputs: dict[str, Any] = {}
        self._stream: _Stream | None = None
        self._writing = threading.RLock()
        self._pacer = Pacer(connection.clock, LONGEST_POLL)

    @property
    def device(self) -> str:
        return f"The NI device {self._settings.device.capitalize()}"

    def open(self) -> None:
        from core.instruments.ni import tasks

        with self._failures():
            self._require_device()
            for address in self.connection.outputs:
                task = self._new_task()
                tasks.add_output(task, self._settings, address)
                tasks.set_output(task, address, 0)  # a line keeps its state when a program dies
                self._outputs[address] = task
            if self._inputs:
                task = self._new_task()
                for channel, options in zip(self.connection.channels, self._inputs, strict=True):
                    tasks.add_input(task, self._settings, channel, options)
                wanted = self._settings.rate or max(_USUAL_RATE, 1 / self.connection.interval)
                reader, rate = tasks.sample_continuously(task, wanted)
                task.start()
                self._stream = _Stream(reader, rate, self.connection)

    def read(self) -> Samples:
        with self._failures():
            if self._stream:
                return self._stream.read()
            if self._pacer.wait():
                self._require_device()
            return no_samples(len(self._inputs))

    def write(self, address: str, level: float) -> None:
        from core.instruments.ni import tasks

        with self._writing, self._failures():
            if address not in self._outputs:
                raise self._error(*_EXPLANATIONS[-200220])
            tasks.set_output(self._outputs[address], address, level)

    def close(self) -> None:
        with self._writing:
            for address in self._outputs:
                with suppress(InstrumentError):
                    self.write(address, 0)
            for task in self._tasks:
                with suppress(Exception):  # closing raises once the device is gone
                    task.close()
            self._tasks, self._outputs, self._stream = [], {}, None

    def _new_task(self) -> Any:
        from core.instruments.ni import tasks

        self._tasks.append(tasks.new_task())
        return self._tasks[-1]

    def _require_device(self) -> None:
        from core.instruments.ni import tasks

        names = tasks.device_names()
        if self._settings.device.lower() in (name.lower() for name in names):
            return
        if names:
            raise self._error("is not connected", f"Plug it in, or set `device` to one of {', '.join(names)}. {_DEMO}")
        family = "" if sys.platform == "win32" else " NI supports the USB-600x on Windows only."
        raise self._error("is not connected", f"Plug it in.{family} {_DEMO}")

    def _error(self, cause: str, remedy: str) -> InstrumentError:
        return InstrumentError(f"{self.connection.origin}: the NI device {self._settings.device} {cause}.", remedy)

    @contextmanager
    def _failures(self) -> Iterator[None]:
        from core.instruments.ni import tasks

        try:
            yield
        except InstrumentError:
            raise
        except Exception as error:  # unplugging has no single code
            if tasks.lacks_driver(error):
                cause = f"{self.connection.origin}: the NI-DAQmx driver is not installed."
                raise InstrumentError(cause, f"Install it from ni.com, and plug the device in. {_DEMO}") from error
            code, said = getattr(error, "error_code", 0), one_line(str(error))[:240].rstrip(".")
            cause, remedy = _EXPLANATIONS.get(code, ("has failed or was unplugged", "Check its USB cable."))
            is_plain = code in _EXPLANATIONS and code not in (-200077, -200170)
            raise self._error(cause if is_plain else f"{cause} (NI says: {said})", remedy) from error


class _Stream:
    """Blocking reads of a fixed size from a task that has just started. Time comes from the count of samples."""

    def __init__(self, reader: Any, rate: float, connection: Connection) -> None:
        self._reader, self._rate, self._clock = reader, rate, connection.clock
        is_fast = connection.interval < _BLOCK
        self._block = max(1, int(rate * connection.interval + 1e-6) if is_fast else round(rate * _BLOCK))
        lasting = 2 * _BLOCK if connection.interval >= 1 else _BLOCK  # fewer wakings, yet a row is not held up
        blocks = max(1, round(rate * lasting / self._block))
        self._buffer = np.empty((len(connection.channels), blocks * self._block))
        self._middles = np.arange(blocks) * self._block + (self._block - 1) / 2
        started = self._clock.monotonic()
        self._count, self._times = 0, DeviceClock(_WORST_DRIFT, started, offset=started)

    def read(self) -> Samples:
        channels, size = self._buffer.shape
        if self._reader.read_many_sample(self._buffer, size, timeout=size / self._rate + 1.0) != size:
            raise OSError("a block of samples is incomplete")
        own = (self._count + self._middles) / self._rate
        self._count += size
        times = self._times.place(own, (self._count - 1) / self._rate, self._clock.monotonic())
        return Samples(times, self._buffer.reshape(channels, -1, self._block).mean(axis=2).T)
