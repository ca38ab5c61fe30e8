"""A board on a pseudo-terminal that behaves like the sketch in docs/drivers.md. POSIX only."""

import os
import select
import threading
import time
from contextlib import suppress


class Board:
    """Prints `line()` every `period` unless that is None, and obeys `H 1` and `H 0`.

    `port` is a link, so that it can be unplugged and come back under the same name.
    """

    def __init__(self, port, line=None, period=0.02):
        self.port, self.line, self.period = str(port), line, period
        self.commands, self.heater = [], False
        self._deaf_until, self._thread = 0.0, None
        # Kept open to the end, or another board could get the number under which a recorder has locked this one.
        self._slaves = []

    def __enter__(self):
        self.plug()
        return self

    def __exit__(self, *_):
        self.unplug()
        while self._slaves:
            os.close(self._slaves.pop())

    def plug(self):
        import tty

        self._master, slave = os.openpty()
        self._slaves.append(slave)
        tty.setraw(slave)
        os.set_blocking(self._master, False)
        os.symlink(os.ttyname(slave), self.port)  # noqa: PTH211
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def unplug(self):
        if self._thread:
            self._stopping.set()
            self._thread.join()
            os.unlink(self.port)  # noqa: PTH108
            os.close(self._master)
            self._thread = None

    def boot(self, seconds):
        """Neither hear nor speak for a while, as after the reset that opening a port causes."""
        self._deaf_until = time.monotonic() + seconds

    def send(self, data):
        with suppress(BlockingIOError):  # nobody is reading
            os.write(self._master, data if isinstance(data, bytes) else data.encode())

    def _run(self):
        pending, due = b"", time.monotonic()
        while not self._stopping.is_set():
            received = os.read(self._master, 4096) if select.select([self._master], [], [], 0.01)[0] else b""
            if (now := time.monotonic()) < self._deaf_until:
                continue
            *commands, pending = (pending + received).split(b"\n")
            for command in filter(None, commands):
                self.commands.append(command.decode())
                self.heater = {b"H 1": True, b"H 0": False}.get(command, self.heater)
            if self.line and now >= due:
                due = now + self.period
                self.send(self.line() + "\r\n")
