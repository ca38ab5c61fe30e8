"""A bench supply with a meter in it, on a loopback port."""

import socket
import threading
import time
from contextlib import suppress


class Supply:
    """Drives a load of 8 Ω. `answers` has further queries, and `delays` holds an answer back, once."""

    def __init__(self, answers=None):
        self.answers, self.delays, self.commands = {"*IDN?": "Test,Supply,1,1.0", **(answers or {})}, {}, []
        self.volts, self.is_on, self.is_jammed = 0.0, False, False
        self.port, self._sockets = 0, []

    @property
    def resource(self):
        return f"TCPIP::127.0.0.1::{self.port}::SOCKET"

    def __enter__(self):
        self.plug()
        return self

    def __exit__(self, *_):
        self.unplug()

    def plug(self):
        listener = socket.create_server(("127.0.0.1", self.port))
        self.port = listener.getsockname()[1]
        self._start(self._accept, listener)

    def unplug(self):
        while self._sockets:
            with self._sockets.pop(0) as each, suppress(OSError):
                each.shutdown(socket.SHUT_RDWR)

    def push(self, answer):
        """Answer now, on the latest connection."""
        self._sockets[-1].sendall(f"{answer}\n".encode())

    def _start(self, work, connection):
        self._sockets.append(connection)
        threading.Thread(target=work, args=(connection,), daemon=True).start()

    def _accept(self, listener):
        with suppress(OSError):
            while True:
                self._start(self._serve, listener.accept()[0])

    def _serve(self, connection):
        pending = b""
        with suppress(OSError):
            while received := connection.recv(4096):
                *lines, pending = (pending + received).split(b"\n")
                for line in lines:
                    if (answer := self.obey(line.decode())) is not None:
                        connection.sendall(f"{answer}\n".encode())

    def obey(self, command):
        self.commands.append(command)
        time.sleep(self.delays.pop(command, 0))
        if command.startswith("VOLT "):
            self.volts = float(command[5:])
        if command in ("OUTP ON", "OUTP OFF") and not self.is_jammed:
            self.is_on = command == "OUTP ON"
        volts = self.volts * self.is_on
        measured = {"MEAS:VOLT?": f"{volts:+E}", "MEAS:CURR?": f"{volts / 8:+E}", "OUTP?": int(self.is_on)}
        return (measured | self.answers).get(command)
