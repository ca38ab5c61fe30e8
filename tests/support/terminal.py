"""A command in a pseudo-terminal of its own, with an emulated screen to read (POSIX only)."""

import os
import re
import select
import signal
import struct
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import pyte

HEATLAB = [sys.executable, "-P", "-m", "tui"]
_NOT_INHERITED = ("COLUMNS", "LINES", "COLORTERM", "NO_COLOR", "LC_ALL", "LC_CTYPE", "SSH_CONNECTION")


class Terminal:
    """Times stop when bytes arrive, so the emulator's own work is mostly left out of them."""

    def __init__(self, command, size=(80, 24), **environment):
        import fcntl
        import termios

        self.screen = pyte.Screen(*size)
        self._stream = pyte.ByteStream(self.screen)
        self.received = bytearray()
        self._near, far = os.openpty()
        self._far_name = os.ttyname(far)
        self._set_size(size)
        inherited = {name: value for name, value in os.environ.items() if name not in _NOT_INHERITED}
        self.started = self._arrived = time.monotonic()
        self.process = subprocess.Popen(
            list(map(str, command)),
            stdin=far,
            stdout=far,
            stderr=far,
            start_new_session=True,
            env=inherited | {"TERM": "xterm-256color", "LANG": "C.UTF-8"} | environment,
            preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0),
        )
        os.close(far)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self.process.poll() is None:
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()
        self.hang_up()

    @property
    def text(self):
        return "\n".join(row.rstrip() for row in self.screen.display)

    def hang_up(self):
        """As sshd does when a connection ends."""
        if self._near >= 0:
            os.close(self._near)
            self._near = -1

    @contextmanager
    def stalled(self):
        """As a link that takes nothing more: every write to the terminal blocks, while keys still arrive."""
        import termios

        far = os.open(self._far_name, os.O_RDWR | os.O_NOCTTY)
        termios.tcflow(far, termios.TCOOFF)
        try:
            yield
        finally:
            if self._near >= 0:
                termios.tcflow(far, termios.TCOON)
            os.close(far)

    def resize(self, size):
        self.screen.resize(size[1], size[0])
        self._set_size(size)

    def type(self, keys):
        os.write(self._near, keys if isinstance(keys, bytes) else keys.encode())

    def watch(self, seconds, until=None):
        """Read for a while. Returns the moment at which `until` came true, if it did."""
        deadline = time.monotonic() + seconds
        while (left := deadline - time.monotonic()) > 0:
            if select.select([self._near], [], [], left)[0]:
                if not self._read():
                    raise EOFError(f"The command has ended:\n{self.text}")
                if until and until():
                    return self._arrived
        return None

    def wait_until(self, condition, patience=60.0):
        return self._arrived if condition() else self.watch(patience, condition)

    def wait_for(self, text, patience=60.0):
        """Seconds from the launch until `text` is on the screen."""
        seen = self.wait_until(lambda: text in self.text, patience)
        if seen is None:
            raise TimeoutError(f"{text!r} did not appear:\n{self.text}")
        return seen - self.started

    def press(self, keys, expected):
        """Seconds from the key until `expected` is on the screen."""
        sent = time.monotonic()
        self.type(keys)
        return self.started + self.wait_for(expected) - sent

    def go_on_until(self, pattern, answer=lambda task: "\r", patience=300.0):
        """Through an exercise: whenever Enter is offered, type what `answer` gives for the step on the screen."""

        def arrived():
            return re.search(pattern, self.text, re.DOTALL)

        def task():
            return self.text[self.text.rfind(" Step ") :]

        while not arrived():
            if not self.wait_until(lambda: arrived() or re.search(r"\nEnter .*\n.*Quit", self.text), patience):
                raise TimeoutError(f"{pattern!r} did not appear:\n{self.text}")
            if not arrived():
                self.type(answer(before := task()))
                self.watch(0.3, lambda: task() != before)

    def finish(self, patience=60.0):
        """Read to the end, and return the exit status."""
        with suppress(EOFError):
            self.watch(patience)
        return self.process.wait(5)

    def _read(self):
        data = b""
        with suppress(OSError):
            while select.select([self._near], [], [], 0)[0] and (chunk := os.read(self._near, 1 << 16)):
                data += chunk
        self._arrived = time.monotonic()
        self.received += data
        self._stream.feed(data)
        return bool(data)

    def _set_size(self, size):
        import fcntl
        import termios

        fcntl.ioctl(self._near, termios.TIOCSWINSZ, struct.pack("4H", size[1], size[0], 0, 0))
