"""Textual's terminal driver, made to bear a poor link: stray bytes, a stall, a hang-up, 7-bit characters."""

import codecs
import io
import os
import select
import sys
import time
from contextlib import suppress
from typing import Any, TextIO

from tui.charset import is_ascii, to_ascii_in_place

# Textual's event loop stops dead once 30 writes are waiting.
_MOST_WAITING = 6
_ESCAPE_POLL = 0.025


class _Output(io.TextIOBase):
    """A terminal that has gone takes everything, so that the thread which writes to it lives to be stopped."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        with suppress(OSError):
            self._stream.write(to_ascii_in_place(text) if is_ascii() else text)
        return len(text)

    def flush(self) -> None:
        with suppress(OSError, ValueError):
            self._stream.flush()


if sys.platform == "win32":
    from textual.drivers.windows_driver import WindowsDriver as _PlatformDriver
else:
    from textual.drivers.linux_driver import LinuxDriver

    class _PlatformDriver(LinuxDriver):
        _wake: tuple[int, int] | None = None

        def start_application_mode(self) -> None:
            self._wake = self._wake or os.pipe()
            super().start_application_mode()  # type: ignore[no-untyped-call]

        def disable_input(self) -> None:
            if self._wake:
                os.write(self._wake[1], b".")
            super().disable_input()

        def close(self) -> None:
            super().close()
            for end in self._wake or ():
                os.close(end)
            self._wake = None

        def run_input_thread(self) -> None:
            """Textual's own dies of a byte that is not UTF-8, spins at a hang-up, and wakes ten times a second."""
            from textual._xterm_parser import XTermParser

            assert self._wake
            parser, wake, busy_until = XTermParser(), self._wake[0], 0.0
            decode = codecs.getincrementaldecoder("utf-8")("ignore").decode
            while not self.exit_event.is_set():
                # Only time tells the Escape key from the start of a sequence.
                timeout = _ESCAPE_POLL if time.monotonic() < busy_until else None
                for source in select.select([self.fileno, wake], [], [], timeout)[0]:
                    busy_until = time.monotonic() + 0.5
                    if not (received := _read(source)):
                        self._loop.call_soon_threadsafe(self._app.exit)
                        return
                    if source != wake and (text := decode(received)):
                        for event in parser.feed(text):
                            self.process_message(event)
                for event in parser.tick():
                    self.process_message(event)

    def _read(source: int) -> bytes:
        try:
            return os.read(source, 4096)
        except OSError:
            return b""


class SturdyDriver(_PlatformDriver):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        # Textual would draw on standard error, even where that goes to a file.
        assert sys.__stdout__
        self._file = _Output(sys.__stdout__)  # type: ignore[assignment]

    @property
    def backed_up(self) -> bool:
        return self._writer_thread is not None and self._writer_thread._queue.qsize() > _MOST_WAITING
