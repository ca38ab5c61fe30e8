"""What differs from PC to PC, as far as it can be played on this one."""

import errno
import sqlite3
import subprocess
import sys
import threading
from contextlib import ExitStack
from pathlib import Path
from unittest.mock import MagicMock, patch

import numpy as np
import pytest

from core.clock import SystemClock
from core.errors import HeatlabError
from core.recorder import directory, drives, host, journal, processes
from core.recorder.link import Link
from core.recorder.plan import make_plan
from core.recorder.protocol import Stop
from core.recorder.service import Service
from core.recorder.stopping import stop_recording
from core.session import events as ev
from core.session.reader import Session
from core.session.store import spool_path
from core.session.writer import Writer
from tests.support.board import Board
from tests.support.desk import desk
from tests.support.shell import board_rig, eventually

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="plays a Linux PC")


def test_on_windows_the_recorder_breaks_away_from_the_ssh_job_or_warns(monkeypatch):
    denied = patch.object(subprocess, "Popen", side_effect=[PermissionError, "started"])
    with denied as popen, patch.object(sys, "platform", "win32"):
        assert processes.spawn("core.recorder", subprocess.PIPE) == "started"
    first, second = (call.kwargs for call in popen.call_args_list)
    # CREATE_NO_WINDOW, CREATE_BREAKAWAY_FROM_JOB and CREATE_NEW_PROCESS_GROUP, as in WinBase.h.
    assert (first["creationflags"], second["creationflags"]) == (0x09000200, 0x08000200)
    monkeypatch.setenv(processes.TIED_TO_LOGIN, second["env"][processes.TIED_TO_LOGIN])
    assert "connection drops" in host.login_notices()[0]


def test_on_windows_the_line_is_a_named_pipe_and_the_pc_is_kept_awake():
    windll = MagicMock()
    with patch("ctypes.windll", windll, create=True), patch.object(sys, "platform", "win32"):
        assert directory.address_for(Path("s.heatlab"), "0123456789").startswith("\\\\.\\pipe\\heatlab-")
        with host.kept_awake():
            windll.kernel32.SetThreadExecutionState.assert_called_once_with(0x80000001)
        windll.kernel32.GetDriveTypeW.return_value = 4
        assert drives.is_on_network(Path("s.heatlab"))
    windll.kernel32.SetThreadExecutionState.assert_called_with(0x80000000)


@pytest.mark.parametrize(("setting", "warned"), [("KillUserProcesses=yes", True), ("#KillUserProcesses=yes", False)])
def test_a_logout_that_kills_is_foreseen(monkeypatch, tmp_path, setting, warned):
    (tmp_path / "logind.conf").write_text(f"[Login]\n{setting}\n")
    monkeypatch.setattr(host, "LOGIND_FOLDER", tmp_path)
    monkeypatch.setenv("XDG_SESSION_ID", "3")
    monkeypatch.delenv("INVOCATION_ID", raising=False)
    assert bool(host.login_notices()) == warned


@linux_only
def test_a_network_drive_gets_copies_and_never_a_write_ahead_log(monkeypatch, tmp_path):
    share = tmp_path.resolve() / "home share"
    escaped = str(share).replace(" ", "\\040")
    (tmp_path / "mounts").write_text(f"/dev/sda / ext4 rw 0 0\n//server/home {escaped} cifs rw 0 0\n")
    monkeypatch.setattr(drives, "MOUNTS", tmp_path / "mounts")
    session = share / "s.heatlab"
    with desk(rig="cutbar-sim", session=session) as opened:
        opened.wait(50)
        opened.station.journal.flush()
        assert list(share.iterdir()) == [session]
        assert Session(session).samples == 50
    assert list(share.iterdir()) == [session]
    assert not spool_path(session).exists()
    assert Session(session).samples == 50


class JumpingClock(SystemClock):
    jump = 0.0

    def wall(self):
        return super().wall() + self.jump


@linux_only
def test_a_clock_that_jumps_does_not_bend_the_time_axis(tmp_path):
    clock, session = JumpingClock(), Path("s.heatlab")
    with Board(tmp_path / "port", lambda: "25,1") as board:
        service = Service(make_plan(clock, rig=board_rig("rig.toml", board.port), session=session), clock)
        thread = threading.Thread(target=service.run, args=(lambda: None,))
        thread.start()
        with Link(eventually(lambda: directory.find(session)), console=False) as link:
            before = eventually(lambda: link.look().samples)
            clock.jump = -3600.0
            eventually(lambda: link.look().samples > before + 5)
            link.send(Stop())
        thread.join()
    steps = np.diff(Session(session).table().time)
    assert 0 < steps.min() <= steps.max() < 60
    assert len(Session(session).ledger.all(ev.Anchor)) == 1


def test_what_waits_when_a_full_disk_is_stopped_on_is_kept_elsewhere_and_brought_back():
    session, real_copy, real_append = Path("s.heatlab"), journal.copy_session, Writer.append

    def copy(source, target):
        if target.name == session.name:
            raise OSError(errno.ENOSPC, "No space left on device")
        real_copy(source, target)

    def append(writer, *content):
        if writer is first_writer:
            raise sqlite3.OperationalError("database or disk is full")
        real_append(writer, *content)

    with ExitStack() as full, pytest.raises(HeatlabError, match="The whole session is at"):  # noqa: SIM117
        with desk(rig="cutbar-sim") as opened:
            opened.wait(20)
            opened.station.journal.flush()
            first_writer = opened.station.journal._writer
            full.enter_context(patch.object(journal, "copy_session", copy))
            full.enter_context(patch.object(Writer, "append", append))
            opened.wait(30)
    assert Session(session).samples == 50
    stop_recording(session, SystemClock())
    assert (list(Path().glob("s.*")), spool_path(session).exists()) == ([session], False)
    assert Session(session).table().time.tolist() == list(range(1, 51))
