"""A second small process that switches the heater off when the recorder is killed or hangs.

The recorder writes its orders and then a heartbeat to this process's input. This module is both ends of that pipe.
"""

import os
import queue
import signal
import subprocess
import sys
import threading
from contextlib import suppress

import msgspec

from core.clock import Clock, SystemClock
from core.crashlog import explain
from core.errors import HeatlabError
from core.recorder.processes import ending_signals, kill, spawn
from core.recorder.safety.outputs import HeaterOutput
from core.results import Record
from core.rigs.loading import parse_rig

# With a second or two to open the device, the heater is off within five.
_SILENCE = 2.5
_HEATING, _IDLE, _DISMISSED = b"1", b"0", b"."
_TRIES = 600


class Orders(Record, frozen=True):
    recorder_pid: int
    rig_name: str
    rig_text: str


class Watchdog:
    def __init__(self, rig_name: str, rig_text: str) -> None:
        self._orders = Orders(os.getpid(), rig_name, rig_text)
        self._start()

    def _start(self) -> None:
        self._process = spawn(__name__, subprocess.PIPE)
        self._send(msgspec.json.encode(self._orders) + b"\n")
        assert self._process.stdout
        with self._process.stdout as pipe:
            if not pipe.readline():
                raise HeatlabError("The heater's watchdog did not start.", "Without it heatlab switches no heater.")

    def _send(self, content: bytes) -> None:
        assert self._process.stdin
        self._process.stdin.write(content)
        self._process.stdin.flush()

    def protect(self, heating: bool) -> None:
        try:
            self._send(_HEATING if heating else _IDLE)
        except OSError as error:
            if heating:
                raise HeatlabError("The heater's watchdog has ended.") from error
            self._let_go()
            self._start()

    def dismiss(self, *, heater_is_off: bool) -> None:
        """Unless the heater is known to be off, the watchdog goes on trying."""
        with suppress(OSError):
            self._send(_DISMISSED if heater_is_off else _IDLE)
        self._let_go()

    def _let_go(self) -> None:
        assert self._process.stdin
        with suppress(OSError):
            self._process.stdin.close()
        threading.Thread(target=self._process.wait, daemon=True).start()


def _watch(clock: Clock) -> None:
    for number in ending_signals():
        signal.signal(number, signal.SIG_IGN)
    orders = msgspec.json.decode(sys.stdin.buffer.readline(), type=Orders)
    output = HeaterOutput(parse_rig(orders.rig_text, orders.rig_name), orders.rig_name, clock)
    beats: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(beats,), daemon=True).start()
    os.write(sys.stdout.fileno(), b"watching\n")
    beat = _IDLE
    while beat in (_HEATING, _IDLE):
        try:
            beat = beats.get(timeout=_SILENCE if beat == _HEATING else None)
        except queue.Empty:
            kill(orders.recorder_pid)  # a hung recorder still holds its port
            break
    if beat != _DISMISSED:
        _switch_off(output, clock)


def _listen(beats: "queue.SimpleQueue[bytes]") -> None:
    while content := os.read(sys.stdin.fileno(), 4096):
        beats.put(content[-1:])
    beats.put(b"")


def _switch_off(output: HeaterOutput, clock: Clock) -> None:
    """An instrument that is away may come back with its output still on, so keep trying for some minutes."""
    for attempt in range(_TRIES):
        try:
            output.switch_off("switching the heater off")
        except Exception as error:
            if attempt == _TRIES - 1:
                explain(RuntimeError(f"The watchdog could not switch the heater off: {error}"))
            if attempt > 10 and output.is_held():
                return  # whoever has the device now switched it off on opening it
            clock.sleep(0.1 if attempt < 30 else 1.0)
        else:
            return


if __name__ == "__main__":
    _watch(SystemClock())
    os._exit(0)  # the listening thread may be blocked on the pipe
