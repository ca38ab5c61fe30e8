import json
import re
import sys
import threading
from pathlib import Path

import pytest
from typer.testing import CliRunner

from core.clock import ManualClock, SystemClock
from core.errors import InputError, UnfitData
from core.instruments import discovery
from core.instruments.registry import connect_all
from core.locks import Busy, hold_device
from core.rigs.loading import load_rig
from tests.support.board import Board
from tests.support.ni_standin import NiStandIn, steady
from tests.support.wiring import divider_volts, until
from tui.commands import rig_calibrate, rig_check
from tui.commands.rig import app

needs_pty = pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")


def rig(*arguments, answers=""):
    return CliRunner().invoke(app, arguments, input=answers, catch_exceptions=False)


@pytest.fixture(autouse=True)
def found(monkeypatch):
    monkeypatch.setattr(discovery, "serial_ports", lambda: [("COM7", "Arduino Uno")])
    monkeypatch.setattr(discovery, "ni_devices", lambda: ["Dev3"])
    monkeypatch.setattr(discovery, "one_wire_sensors", lambda: ["28-00000a1b2c3d"])


@pytest.fixture
def board(tmp_path):
    with Board(tmp_path / "port") as board:
        board.celsius = [22.0, 22.5, 21.75]
        board.line = lambda: ",".join(f"{each:.2f}" for each in board.celsius)
        rig("new", answers=f"Bench\nserial\n{board.port}\n\n1 2 3\n")
        yield board


@pytest.mark.parametrize(
    ("answers", "drivers", "channels", "is_switched"),
    [
        ("", "nidaqmx", 1, False),
        ('Žofie\'s "rig"|1||ai0, ai1|thermocouple|T|y|n|daq|ao0|2,5|90|30', "nidaqmx", 2, True),
        ("R|nidaqmx||ai0|pt100|y|yes|ds18b20||n|hand||", "nidaqmx ds18b20", 2, False),
        ("R|serial|1|115200|T1 T2|thermistor|||n||3.3|n|board||", "serial", 2, True),
        ("R|scpi|ASRL3::INSTR|MEAS:VOLT? (@101)||thermocouple|K|0|y|scpi|ASRL4||n|meter2|12", "scpi scpi", 1, True),
        (r"R|logfile|C:\logs\new run.csv|2 3|lm35|y|hand|2", "logfile hand", 4, False),
    ],
)
def test_new_writes_a_valid_commented_file(answers, drivers, channels, is_switched):
    assert rig("new", "my bench", answers=answers.replace("|", "\n")).exit_code == 0
    written = load_rig("my bench.toml")
    connect_all(written.rig, "my bench.toml", ManualClock())
    assert [each["driver"] for each in written.rig.instruments.values()] == drivers.split()
    assert len(written.rig.channels) == channels
    assert bool(written.rig.heater and written.rig.heater.instrument) == is_switched
    assert written.text.count("#") > 6


def test_new_lists_what_is_connected():
    said = rig("new", answers="R\nserial\n").output
    assert all(each in said for each in ("Dev3", "COM7  Arduino Uno", "28-00000a1b2c3d", "heatlab rig check rig.toml"))


def test_new_neither_overwrites_nor_guesses():
    with pytest.raises(InputError, match="Did you mean 'serial'"):
        rig("new", answers="R\nserail\n")
    assert not Path("rig.toml").exists()
    rig("new", "--from", "cutbar-usb6001")
    assert load_rig("rig.toml").text == load_rig("cutbar-usb6001").text
    with pytest.raises(InputError, match="already exists"):
        rig("new")


def test_a_simulated_rig_is_checked():
    checked = rig("check", "--rig", "cutbar-sim")
    assert checked.exit_code == 0
    assert len(re.findall(r"t\d +ai\d +1\.\d+ V +2\d\.\d\d °C +0\.0\d\d K +ok", checked.output)) == 8


def test_faults_of_the_usb6001_are_named(monkeypatch):
    volts = [divider_volts(23.0)] * 8
    volts[1], volts[6] = 4.98, 0.001
    NiStandIn(SystemClock(), steady(*volts)).install(monkeypatch.setattr)
    checked = rig("check", "cutbar-usb6001", "--json", "--duration", "0.1")
    report = json.loads(checked.stdout)
    assert (checked.exit_code, report["ok"]) == (1, False)
    assert [each["state"] for each in report["channels"]] == ["ok", "open", "ok", "ok", "ok", "ok", "shorted", "ok"]
    assert [each["value"] for each in report["channels"][:2]] == [pytest.approx(23), None]
    assert report["channels"][1]["raw"] == pytest.approx(4.98)


@needs_pty
def test_an_absent_instrument_does_not_hide_the_others(board):
    with Path("rig.toml").open("a") as file:
        file.write('[instruments.log]\ndriver = "logfile"\npath = "absent.csv"\n')
        file.write('[[channels]]\nname = "room"\ninstrument = "log"\n')
    checked = rig("check", "rig", "--duration", "0.1")
    assert checked.exit_code == 1
    assert re.search(r"t2 +2 +22.5 °C +22.50 °C.*ok\n.*\nroom .*not read", checked.stdout)
    assert "absent.csv cannot be read" in checked.stderr


@needs_pty
def test_a_device_that_is_recording_is_left_alone(board):
    (instrument,) = connect_all(load_rig("rig").rig, "rig", ManualClock()).values()
    with hold_device(instrument.device, "a long night"), pytest.raises(Busy, match="a long night"):
        rig("check", "rig")


@needs_pty
def test_identify_finds_swapped_sensors(board, monkeypatch):
    told = []

    def technician():
        for count, index in enumerate((0, 2, 1), 1):
            until(lambda: len(told) == count)  # noqa: B023
            board.celsius[index] += count + 1

    monkeypatch.setattr(rig_check, "say", told.append)
    monkeypatch.setattr(rig_check, "_AT_REST", 0.1)
    monkeypatch.setattr(rig_check, "_GLANCE", 0.1)
    (thread := threading.Thread(target=technician)).start()
    rig("check", "rig", "--identify")
    thread.join()
    assert [line.split()[2] for line in told[1:4]] == ["t1", "t3", "t2"]
    assert 't2: instrument = "board", address = "3"' in told[4]


@needs_pty
def test_two_points_correct_what_check_shows(board, monkeypatch):
    def bath(celsius):
        board.celsius[:] = [celsius + 0.53, 1.02 * celsius - 1, celsius]
        count, line = [], board.line
        board.line = lambda: count.append(1) or line()
        until(lambda: len(count) > 5)
        return ""

    baths = iter((0, 50))
    monkeypatch.setattr(rig_calibrate, "read_answer", lambda _: bath(next(baths)))
    before = Path("rig.toml").read_text()
    rig("calibrate", "rig", "--reference", "0±0.02", "--reference", "50±0.05", "--duration", "0.1", "--note", "Hg 4")
    after = Path("rig.toml").read_text()
    assert re.sub(r"calibration = .*\n", "", after) == before
    calibration = load_rig("rig").rig.channels[1].calibration
    assert calibration.reference == "0±0.02, 50±0.05 °C; Hg 4"
    assert re.fullmatch(r"20\d\d-\d\d-\d\d", calibration.date)
    assert 0.05 <= calibration.u < 0.06
    bath(25)
    report = json.loads(rig("check", "rig", "--json", "--duration", "0.1").stdout)
    assert [each["value"] for each in report["channels"]] == pytest.approx([25] * 3, abs=1e-4)


def test_calibrating_again_replaces_and_a_failure_changes_nothing():
    rig("new", "--from", "cutbar-sim")
    for celsius in (27, 24):
        assert "0.1 K is assumed" in rig("calibrate", "rig.toml", answers=f"{celsius}\n\n").stderr
        report = json.loads(rig("check", "rig.toml", "--json").stdout)
        assert [each["value"] for each in report["channels"]] == pytest.approx([celsius] * 8, abs=0.03)
    before = Path("rig.toml").read_bytes()
    with pytest.raises(UnfitData, match="far from"):
        rig("calibrate", "rig.toml", "--reference", "100±0.1")
    with pytest.raises(InputError, match="No reference point"):
        rig("calibrate", "rig.toml")
    assert Path("rig.toml").read_bytes() == before


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("check", "No rig is named"),
        ("check cutbar-sim --identify", "no sensor to warm"),
        ("check cutbar-sim --duration 0", "more than 0"),
        ("calibrate cutbar-sim", "--from cutbar-sim"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(InputError, match=message):
        rig(*arguments.split())


@needs_pty
def test_off_reaches_a_heater_that_no_recorder_holds(board):
    rig("new", "--force", answers=f"Bench\nserial\n{board.port}\n\n1\n\nno\nboard\n")
    board.heater = True
    assert "is off" in rig("off", "rig").output
    until(lambda: not board.heater)
