"""The recorder as a process of its own. Its plan comes on standard input, and its verdict goes to standard output."""

import os
import signal
import sys

import msgspec

from core.clock import SystemClock
from core.crashlog import explain
from core.errors import InputError
from core.recorder.launch import Verdict
from core.recorder.plan import Plan
from core.recorder.processes import ending_signals
from core.recorder.service import Service


def _tell(verdict: Verdict) -> None:
    """Then let go of the pipe, whose other end may vanish with the console."""
    try:
        os.write(sys.stdout.fileno(), msgspec.json.encode(verdict) + b"\n")
    except OSError:
        pass
    finally:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def main() -> None:
    if not (plan := sys.stdin.buffer.read()):  # the command was killed before it had one
        return
    try:
        service = Service(msgspec.json.decode(plan, type=Plan), SystemClock())
        for number in ending_signals():
            signal.signal(number, lambda *_: service.stop())
        service.run(lambda: _tell(Verdict()))
    except Exception as error:
        _tell(Verdict(explain(error), isinstance(error, InputError)))


main()
