"""Child processes that a closed terminal does not take with it, on POSIX and on Windows."""

import os
import signal
import subprocess
import sys
from contextlib import suppress

# Set for a child that Windows would not let leave the SSH server's job.
TIED_TO_LOGIN = "HEATLAB_TIED_TO_LOGIN"

_CREATE_NEW_PROCESS_GROUP, _CREATE_BREAKAWAY_FROM_JOB, _CREATE_NO_WINDOW = 0x200, 0x1000000, 0x8000000
_BELOW_NORMAL_PRIORITY_CLASS = 0x4000


def spawn(module: str, stdout: int, *, low_priority: bool = False) -> "subprocess.Popen[bytes]":
    """Run one of heatlab's modules, with a pipe to its input. -P keeps a user's own core.py from shadowing it."""
    command = [sys.executable, "-P", "-m", module]
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}

    def start(flags: int = 0, **more: str) -> "subprocess.Popen[bytes]":
        return subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=stdout,
            stderr=subprocess.DEVNULL,
            env=environment | more,
            start_new_session=True,
            creationflags=flags,
        )

    if sys.platform == "win32":
        flags = _CREATE_NO_WINDOW | _CREATE_NEW_PROCESS_GROUP | (_BELOW_NORMAL_PRIORITY_CLASS if low_priority else 0)
        try:
            return start(flags | _CREATE_BREAKAWAY_FROM_JOB)
        except PermissionError:
            return start(flags, **{TIED_TO_LOGIN: "1"})
    else:
        process = start()
        if low_priority:
            with suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, process.pid, 15)
        return process


def kill(pid: int) -> None:
    """End a process that does not answer. On Windows SIGTERM is TerminateProcess, which is as final as SIGKILL."""
    with suppress(OSError):
        os.kill(pid, getattr(signal, "SIGKILL", signal.SIGTERM))


def ending_signals() -> list[signal.Signals]:
    names = ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGBREAK")
    return [getattr(signal, name) for name in names if hasattr(signal, name)]
