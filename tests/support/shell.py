"""heatlab as its users run it: as a process."""

import io
import json
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from unittest.mock import patch

import psutil

from core.recorder import directory
from core.recorder.link import Link
from core.recorder.processes import ending_signals
from tui.charset import set_ascii
from tui.main import main

HEATLAB = [sys.executable, "-P", "-m", "tui"]


def heatlab(*arguments, stdin="", **options):
    command = [*HEATLAB, *map(str, arguments)]
    return subprocess.run(command, input=stdin, capture_output=True, encoding="utf-8", timeout=120, **options)


def status(session):
    return json.loads(heatlab("status", session, "--json").stdout)


def eventually(condition, patience=30.0):
    """The condition's first true value. The patience is for a loaded machine, and is no measure of speed."""
    deadline = time.monotonic() + patience
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never came true"
        time.sleep(0.02)
    return value


@contextmanager
def recording(session, *arguments):
    """`heatlab record` in the background: its process, and a line to it."""
    command = [*HEATLAB, "record", "--session", str(session), *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8") as process:
        children = []
        try:
            listing = eventually(lambda: directory.find(Path(session)) or process.poll() is not None)
            assert listing is not True, process.stdout.read()
            children = psutil.Process(process.pid).children()
            with Link(listing, console=False) as link:
                yield process, link
        finally:
            with suppress(psutil.NoSuchProcess):  # a watchdog may have been started anew
                children += psutil.Process(process.pid).children() if process.poll() is None else []
            process.kill()
            for child in children:
                with suppress(psutil.NoSuchProcess):
                    child.kill()


def board_rig(path, port, *, interval=0.1, limit=60, longest_on=600, stale_after=1, more=""):
    """A rig file for tests.support.board.Board, which prints two temperatures and switches a heater."""
    Path(path).write_text(
        f"""title = "Board"
interval = {interval}
[instruments.board]
driver = "serial"
port = "{port}"
outputs.heater = {{ on = "H 1", off = "H 0" }}
[heater]
instrument = "board"
address = "heater"
limit = {limit}
longest_on = {longest_on}
stale_after = {stale_after}
guards = ["hot"]
[[channels]]
name = "hot"
instrument = "board"
address = "1"
low = -20
high = 150
[[channels]]
name = "count"
instrument = "board"
address = "2"
unit = ""
{more}""",
        encoding="utf-8",
    )
    return path


def invoke(*arguments):
    """The same inside the test's own process, which spares it the imports."""
    handlers = {number: signal.getsignal(number) for number in ending_signals()}
    output, errors = (io.TextIOWrapper(io.BytesIO(), encoding="utf-8", write_through=True) for _ in range(2))
    argv, code = ["heatlab", *map(str, arguments)], 0
    with patch.multiple(sys, argv=argv, stdout=output, stderr=errors, stdin=io.StringIO()):
        try:
            main()
        except SystemExit as ending:
            code = ending.code or 0
        finally:
            set_ascii(False)
            for number, handler in handlers.items():
                signal.signal(number, handler)
    return subprocess.CompletedProcess(argv, code, *(each.buffer.getvalue().decode() for each in (output, errors)))
