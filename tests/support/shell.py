"""heatlab as its users run it: as a process."""

import json
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from core.recorder import directory
from core.recorder.link import Link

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
