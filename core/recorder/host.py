"""What the PC and the login do to a long recording."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from core.recorder.processes import TIED_TO_LOGIN

LOGIND_FOLDER = Path("/etc/systemd")
_ES_CONTINUOUS, _ES_SYSTEM_REQUIRED = 0x80000000, 0x1


def login_notices() -> tuple[str, ...]:
    if os.environ.get(TIED_TO_LOGIN):
        return ("Windows ties the recorder to this login, so it ends if the connection drops.",)
    if os.environ.get("XDG_SESSION_ID") and not os.environ.get("INVOCATION_ID") and _logout_kills():
        return ("This PC ends a user's programs at logout (KillUserProcesses), the recorder too. See docs/ssh.md.",)
    return ()


def _logout_kills() -> bool:
    verdict = "no"
    for path in (LOGIND_FOLDER / "logind.conf", *sorted((LOGIND_FOLDER / "logind.conf.d").glob("*.conf"))):
        with suppress(OSError, UnicodeError):
            verdict = [verdict, *re.findall(r"(?m)^\s*KillUserProcesses\s*=\s*(\w+)", path.read_text("utf-8"))][-1]
    return verdict.lower() in ("yes", "true", "on", "1")


@contextmanager
def kept_awake() -> Iterator[None]:
    """Where the system allows it, and never with a password prompt. The helper ends when its input closes."""
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.kernel32.SetThreadExecutionState(_ES_CONTINUOUS | _ES_SYSTEM_REQUIRED)
        try:
            yield
        finally:
            ctypes.windll.kernel32.SetThreadExecutionState(_ES_CONTINUOUS)
    else:
        linux = ["systemd-inhibit", "--no-ask-password", "--what=sleep:idle", "--who=heatlab", "--why=recording", "cat"]
        command = ["caffeinate", "-i", "cat"] if sys.platform == "darwin" else linux
        if not shutil.which(command[0]):
            yield
            return
        quiet = subprocess.DEVNULL
        with subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet, start_new_session=True
        ) as helper:
            try:
                yield
            finally:
                helper.terminate()
