"""The recorder as a process, with a heater on a serial board: signals, kills, hangs, unplugging and a full disk."""

import itertools
import os
import signal
import sys
from pathlib import Path

import numpy as np
import psutil
import pytest
from msgspec.structs import replace

from core.clock import SystemClock
from core.recorder import directory
from core.recorder import protocol as say
from core.recorder.launch import Launch
from core.recorder.link import Link, RecorderGone
from core.recorder.plan import make_plan, resume_plan
from core.recorder.stopping import stop_recording
from core.session import events as ev
from core.session.reader import Session
from tests.support.board import Board
from tests.support.desk import write
from tests.support.shell import board_rig, eventually, heatlab, recording, status

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal and POSIX signals")
SESSION = Path("měření č. 1") / "run #1?.heatlab"


@pytest.fixture
def board(tmp_path):
    counter = itertools.count()
    with Board(tmp_path / "port", lambda: f"25.0,{next(counter)}", period=0.1) as plugged:
        board_rig("rig.toml", plugged.port)
        yield plugged


@pytest.fixture
def heating(board):
    with recording(SESSION, "--rig", "rig.toml", "--heat", "on") as (process, link):
        eventually(lambda: board.heater and link.look().samples > 3)
        yield process, link


def only_file():
    return [path.name for path in SESSION.parent.iterdir()] == [SESSION.name]


@pytest.mark.parametrize("number", ["SIGTERM", "SIGHUP"])
def test_a_signal_switches_off_and_leaves_one_whole_file(board, heating, number):
    heating[0].send_signal(getattr(signal, number))
    assert heating[0].wait() == 0
    eventually(lambda: not board.heater)
    assert only_file()
    assert Session(SESSION).ledger.ending


def test_after_a_kill_the_watchdog_switches_off_and_the_session_resumes(board, heating):
    process, link = heating
    stored = link.look().samples
    process.kill()
    eventually(lambda: not board.heater)
    assert status(SESSION)["recording"] is False
    assert Session(SESSION).samples >= stored
    with Launch(lambda: resume_plan(SESSION)).link() as resumed:
        try:
            eventually(lambda: resumed.look().samples > stored + 5)
            assert (resumed.look().heater.locked, board.heater) == (True, False)
        finally:
            stop_recording(SESSION, SystemClock())
    table = Session(SESSION).table()
    assert len(table.gaps) == 1
    assert (np.diff(table.time) > 0).all()
    assert only_file()


def test_a_hung_recorder_is_ended_by_the_watchdog_and_stop_closes_its_file(board, heating):
    heating[0].send_signal(signal.SIGSTOP)
    eventually(lambda: not board.heater)
    assert heating[0].wait() == -signal.SIGKILL
    assert heatlab("stop", SESSION).returncode == 0
    assert only_file()


def test_without_its_watchdog_the_recorder_switches_off(board, heating):
    process, link = heating
    next(each for each in psutil.Process(process.pid).children() if "watchdog" in each.cmdline()[-1]).kill()
    eventually(lambda: not board.heater)
    assert "watchdog" in eventually(lambda: link.look().alarms)[0]


def test_rig_off_and_a_second_recorder_from_another_shell(board, heating):
    process, link = heating
    for arguments in (("--rig", "rig.toml"), ("--rig", "cutbar-sim", "--session", SESSION)):
        second = heatlab("record", *arguments)
        assert second.returncode != 0
        assert f"process {process.pid}" in second.stderr
    assert heatlab("rig", "off").returncode == 0
    eventually(lambda: not board.heater)
    assert "locked" in link.send(say.HeaterOn()).refusal
    assert not Path("sessions").exists()


def test_an_unplugged_instrument_leaves_a_gap_and_rejoins_with_the_heater_off(board, heating):
    _, link = heating
    board.unplug()
    eventually(lambda: link.look().notices and link.look().heater.locked)
    board.plug()
    eventually(lambda: not link.look().notices and not board.heater)
    stop_recording(SESSION, SystemClock())
    table = Session(SESSION).table()
    ((start, end),) = table.gaps
    assert not ((table.time > start + 0.01) & (table.time < end - 0.01)).any()


@pytest.mark.skipif(not hasattr(psutil.Process, "rlimit"), reason="needs prlimit")
def test_a_full_disk_raises_an_alarm_and_loses_nothing(board, heating):
    process, link = heating
    recorder = psutil.Process(process.pid)
    recorder.rlimit(psutil.RLIMIT_FSIZE, (1, psutil.RLIM_INFINITY))
    assert "cannot be written" in eventually(lambda: link.look().alarms)[0]
    eventually(lambda: not board.heater)
    stuck = link.look()
    eventually(lambda: link.look().time > stuck.time + 1)
    recorder.rlimit(psutil.RLIMIT_FSIZE, (psutil.RLIM_INFINITY,) * 2)
    eventually(lambda: link.look().samples > stuck.samples)
    stop_recording(SESSION, SystemClock())
    counts = Session(SESSION).table().columns[1].values
    assert np.diff(counts).max() < 4  # a loaded machine may put two lines in one row
    assert not Session(SESSION).table().gaps


def test_one_console_steers_others_watch_and_strangers_are_not_heard(board, heating):
    listing = heating[1].listing
    with Link(listing) as first, Link(listing) as second, Link(replace(listing, token="guess")) as stranger:
        assert [each.look(say.Look(wants_control=True)).steering for each in (first, second)] == [True, False]
        assert "Take control" in second.send(say.AddNote("x")).refusal
        with pytest.raises(RecorderGone):
            stranger.send(say.Stop())
        assert not second.send(say.HeaterOff()).refusal
        eventually(lambda: not board.heater)
        second.send(say.TakeControl())
        assert [each.look().steering for each in (first, second)] == [False, True]
    assert Path(listing.address).parent.stat().st_mode & 0o077 == 0
    assert psutil.Process(listing.pid).net_connections("inet") == []


def test_an_abandoned_exercise_ends_and_a_core_py_in_the_folder_is_not_run():
    write("core.py", "raise SystemExit('shadowed')")
    exercise = write("idle.toml", 'title = "Idle"\nabandon_after = 1\n[[steps]]\ntype = "instruct"\ntitle = "Wait"\n')
    plan = make_plan(SystemClock(), exercise=exercise, rig="cutbar-sim", session=SESSION)
    with Launch(lambda: plan).link() as link:
        assert os.getsid(link.listing.pid) != os.getsid(0)
        eventually(lambda: not directory.running())
    assert "Nobody attended" in Session(SESSION).ledger.last(ev.Closed).reason
