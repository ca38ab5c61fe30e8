"""Lines of numbers from a serial port, as an Arduino prints them, and lines back to switch its outputs."""

import codecs
import math
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Annotated, Any

from msgspec import Meta

from core.definitions import Seconds, build
from core.instruments.base import Connection, Instrument, InstrumentError, Samples
from core.instruments.lines import LineFormat, LineReader, LineSplitter
from core.instruments.settings import Output, used_outputs
from core.instruments.timing import Pacer, poll_period
from core.text import one_line, rough_duration

_WAIT = 0.1
# What a USB adapter still held from before it was opened has come out after this many waits.
_STALE_WAITS = 2


class Settings(LineFormat, frozen=True, kw_only=True):
    port: Annotated[str, Meta(min_length=1)]
    baud: Annotated[int, Meta(ge=50, le=20_000_000)] = 9600
    # Sent to ask for each line, for a board that does not send by itself.
    request: str | None = None
    line_end: str = "\n"
    # How long a board that restarts on opening is deaf.
    startup: Seconds = Seconds(2.2)
    # After this long with no reading the port is opened afresh. Left out: 10 s, or three intervals.
    timeout: Seconds | None = None
    outputs: dict[str, dict[str, Any]] = {}


def port_identity(port: str) -> str:
    """The same for every name of one port."""
    return "The port " + (os.path.realpath(port) if port.startswith("/") else port.upper().removeprefix("\\\\.\\"))


class SerialLines(Instrument):
    def __init__(self, connection: Connection) -> None:
        super().__init__(connection)
        self._settings = build(Settings, connection.settings, connection.origin)
        self._outputs = used_outputs(Output, self._settings.outputs, connection)
        self._requests = Pacer(connection.clock, poll_period(connection.interval))
        self._port: Any = None
        self._writing = threading.RLock()
        self._start_listening()

    @property
    def device(self) -> str:
        return port_identity(self._settings.port)

    def open(self) -> None:
        import serial

        settings = self._settings
        try:
            # Serial, not serial_for_url: a URL could load a module or write a file.
            # Switching off must not fail on a lock, so only a reader takes one.
            exclusive = True if self.connection.channels else None
            port = serial.Serial(settings.port, settings.baud, timeout=_WAIT, write_timeout=0.5, exclusive=exclusive)
        except Exception as error:  # SerialException, ValueError or termios.error
            raise self._not_opened(error) from error
        self._port = port
        with self._failures():
            self._wait_until_awake()

    def read(self) -> Samples:
        with self._failures():
            if self._settings.request and self.connection.channels and self._requests.is_due():
                self._send([self._settings.request])
            received = self._port.read(1)
            received += self._port.read(self._port.in_waiting)
        now, lines = self.connection.clock.monotonic(), self._lines(received)
        samples = self._reader.samples(lines, now)
        if len(samples.times) or not self.connection.channels:
            self._heard, self._unread = now, b""
        else:
            self._unread = (self._unread + received)[-60:]
            self._check_silence(now - self._heard)
        return samples

    def write(self, address: str, level: float) -> None:
        with self._failures():
            self._send(self._outputs[address].commands(level))

    def close(self) -> None:
        with self._writing:
            if self._port:
                with suppress(Exception):
                    self._switch_off()
                with suppress(Exception):
                    self._port.close()
            self._port = None

    def _start_listening(self) -> None:
        self._reader = LineReader(self.connection, self._settings)
        self._splitter = LineSplitter(mid_line=not self._settings.request)
        self._decoder = codecs.getincrementaldecoder("utf-8")("replace")
        self._heard, self._unread = self.connection.clock.monotonic(), b""

    def _wait_until_awake(self) -> None:
        """Opening restarts many boards, which then miss what is sent. So "off" goes now, and again once it is up."""
        self._start_listening()
        waits = math.ceil(self._settings.startup / _WAIT) if self._outputs else 0
        self._switch_off()
        for count in range(max(waits, _STALE_WAITS)):
            received = self._port.read(1 << 16)
            if count >= _STALE_WAITS:
                self._reader.learn(self._lines(received))
                if b"\n" in received or b"\r" in received:
                    break
        self._switch_off()
        self._heard = self.connection.clock.monotonic()

    def _switch_off(self) -> None:
        """The empty line first ends any half command that the board holds."""
        for output in self._outputs.values():
            self._send(["", *output.commands(0)])

    def _send(self, commands: list[str]) -> None:
        with self._writing:
            self._port.write("".join(command + self._settings.line_end for command in commands).encode())

    def _lines(self, received: bytes) -> list[str]:
        return self._splitter.split(self._decoder.decode(received))

    def _check_silence(self, silent: float) -> None:
        if silent <= (self._settings.timeout or max(10.0, 3 * self.connection.interval)):
            return
        cause = f"{self.connection.origin}: no reading from {self._settings.port} for {rough_duration(silent)}."
        if not self._unread:
            raise InstrumentError(cause, "Check that the board runs; if it is just slow, raise `timeout`.")
        heard = one_line(self._unread.decode(errors="replace"))
        raise InstrumentError(f"{cause} It sent '{heard}'.", "Check `baud` and each channel's `address`.")

    def _not_opened(self, error: Exception) -> InstrumentError:
        text, port = str(error), self._settings.port
        if "No such file" in text or "FileNotFoundError" in text:
            cause, remedy = "is not there", "Plug it in, or correct `port`; `heatlab rig new` lists the ports."
        elif "Permission denied" in text:
            cause, remedy = "may not be used by this account", "Add it to the group dialout, and log in again."
        elif any(sign in text for sign in ("lock", "busy", "PermissionError")):
            cause, remedy = "is in use", "Close the program that has it, such as the Arduino serial monitor."
        else:
            cause, remedy = f"does not open ({one_line(text)})", "Check `port` and `baud`."
        return InstrumentError(f"{self.connection.origin}: the port {port} {cause}.", remedy)

    @contextmanager
    def _failures(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:  # SerialException, OSError or termios.error, or closed by another thread
            cause = f"{self.connection.origin}: the port {self._settings.port} has stopped working."
            raise InstrumentError(cause, "Check its cable.") from error
