"""The drivers under `heatlab record`, as processes, with real time."""

import shutil
import sys
import threading
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np
import pytest

from core.recorder import protocol as say
from core.session.reader import Session
from tests.support import ni_standin
from tests.support.board import Board
from tests.support.scpi_server import Supply
from tests.support.shell import recording
from tests.support.wiring import divider_volts, one_wire, until

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")

SENSOR = "28-00000a1b2c3d"
RIG = """
title = "One of each"
interval = 0.2
channels = [
    {{ name = "daq", instrument = "daq", address = "ai0", sensor.type = "platinum", divider.resistor = 2870 }},
    {{ name = "board", instrument = "board", address = "T" }},
    {{ name = "supply", instrument = "supply", address = "TEMP?" }},
    {{ name = "onewire", instrument = "onewire", address = "28-00000a1b2c3d" }},
    {{ name = "log", instrument = "log", address = "2" }},
]
[instruments]
daq = {{ driver = "nidaqmx", device = "Dev1" }}
board = {{ driver = "serial", port = "port" }}
onewire = {{ driver = "ds18b20", folder = "bus" }}
log = {{ driver = "logfile", path = "run.csv" }}
[instruments.supply]
driver = "scpi"
resource = "{resource}"
timeout = 1
outputs.main = {{ on = ["VOLT {{level}}", "OUTP ON"], off = "OUTP OFF", state = "OUTP?" }}
"""
CELSIUS = {"daq": 21.0, "board": 22.0, "supply": 23.0, "onewire": 24.0, "log": 25.0}


@contextmanager
def logger(path):
    def write():
        while not stopping.wait(0.05):
            with path.open("a") as file:
                file.write("0,25.0\n")

    path.touch()
    stopping = threading.Event()
    (thread := threading.Thread(target=write)).start()
    try:
        yield
    finally:
        stopping.set()
        thread.join()
        path.unlink()


@pytest.fixture
def bench(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", ni_standin.environment(tmp_path / "ni", [divider_volts(21.0)])["PYTHONPATH"])
    one_wire(tmp_path / "bus", SENSOR, 24.0)
    with Board(tmp_path / "port", lambda: "T=22.0", 0.05) as board, Supply({"TEMP?": "23.0"}) as supply:
        Path("rig.toml").write_text(RIG.format(resource=supply.resource))
        yield board, supply


def away(link):
    return {notice.split()[0] for notice in link.look().notices if " is away" in notice}


def wait_for_rows(link, count=4):
    stored = link.look().samples
    until(lambda: link.look().samples >= stored + count, pause=0.1)


def test_each_leaves_a_gap_and_rejoins_while_the_others_go_on(bench):
    board, supply = bench
    log = ExitStack()
    log.enter_context(logger(Path("run.csv")))
    with log, recording("s.heatlab", "--rig", "rig.toml") as (process, link):
        wait_for_rows(link)
        board.unplug()
        supply.unplug()
        log.close()
        until(lambda: away(link) == {"board", "supply", "log"}, pause=0.1)
        board.plug()
        supply.plug()
        log.enter_context(logger(Path("run.csv")))
        until(lambda: not away(link), pause=0.1)
        Path("ni/unplugged").touch()
        shutil.rmtree(f"bus/{SENSOR}")
        until(lambda: away(link) == {"daq", "onewire"}, pause=0.1)
        wait_for_rows(link, 6)
        Path("ni/unplugged").unlink()
        one_wire(Path("bus"), SENSOR, 24.0)
        until(lambda: not away(link), pause=0.1)
        wait_for_rows(link)
        process.terminate()
        assert process.wait() == 0
    session = Session(Path("s.heatlab"))
    table, gaps = session.table(), session.ledger.gaps()
    assert {gap.instrument for gap in gaps} == set(CELSIUS)
    columns = {column.name: column.values for column in table.columns}
    for gap in gaps:
        values, times = columns[gap.instrument], table.require_time()
        during = (times > gap.start + 0.2) & (times < gap.end - 0.2)
        assert during.any()
        assert np.isnan(values[during]).all()
        assert np.isfinite(values[times < gap.start + 0.2]).any()
        assert np.isfinite(values[times > gap.end]).any()
        assert values[np.isfinite(values)] == pytest.approx(CELSIUS[gap.instrument], abs=1e-3)


@pytest.mark.parametrize(("instrument", "address"), [("daq", "port0/line0"), ("supply", "main")])
def test_the_watchdog_reaches_the_output_of_a_killed_recorder(bench, instrument, address):
    def is_on():
        return Path("ni/outputs").read_text().split()[-1] == "1" if instrument == "daq" else bench[1].is_on

    with Path("rig.toml").open("a") as file:
        file.write(f'[heater]\ninstrument = "{instrument}"\naddress = "{address}"\nlimit = 60\nlongest_on = 600\n')
    with logger(Path("run.csv")), recording("s.heatlab", "--rig", "rig.toml") as (process, link):
        until(lambda: not link.send(say.HeaterOn("on")).refusal, pause=0.1)
        assert is_on()
        process.kill()
        until(lambda: not is_on())
