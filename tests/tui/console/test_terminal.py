"""The console as a process in a pseudo-terminal, with its recorder."""

import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import psutil
import pytest

from core.exercises.loading import load_exercise
from core.recorder import directory
from core.session import events as ev
from core.session.reader import Session
from tests.support.desk import write
from tests.support.shell import HEATLAB, eventually, invoke, recording
from tests.support.terminal import Terminal
from tui.charset import needs_ascii
from tui.console.farewell import scp_line

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
SESSION = Path("s.heatlab")
CUTBAR = [*HEATLAB, "run", "cutbar", "--rig", "cutbar-sim", "--session", SESSION]
ATTACH = [*HEATLAB, "attach", SESSION]
CTRL_O = "\x0f"


@pytest.fixture(autouse=True)
def no_recorder_is_left():
    yield
    if directory.find(SESSION):
        invoke("stop", SESSION)


@pytest.fixture
def link():
    with recording(SESSION, "--rig", "cutbar-sim", "--speed", 200) as (_, line):
        yield line


def test_keys_lead_through_the_whole_exercise():
    once = {"Who is measuring": "Łódź [/]\r\r\r\r\r", "Your conductivity": "1\r", "Conclusion [": "They agree.\r"}

    def answer(task):
        own = "\x1bs" if "Your conductivity" in task else "\r"
        return once.pop(next((sign for sign in once if sign in task), ""), own)

    ssh = {"SSH_CONNECTION": "127.0.0.1 50000 127.0.0.1 2222"}
    with Terminal([*CUTBAR, "--speed", 5000], **ssh) as terminal:
        terminal.go_on_until("The exercise is complete", answer)
        assert b"\a" in terminal.received
        terminal.type("q")
        assert terminal.finish() == 0
    report, ledger = SESSION.with_suffix(".html").resolve(), Session(SESSION).ledger
    farewell = terminal.received.decode().rpartition("\x1b[?1049l")[2]
    assert re.search(rf"scp -P 2222 \S*127.0.0.1:{re.escape(str(report))} \.", farewell)
    assert all(text in report.read_text("utf-8") for text in ("Łódź [/]", "They agree."))
    assert ledger.ending.completed and ledger.all(ev.OwnValueGiven) and not once
    found = {each.request.run: each.analysis.main_results()[0].estimate.value for each in ledger.evaluations()}
    assert found == pytest.approx({"aluminium": 201, "steel": 50, "bronze": 59}, rel=0.1)


def test_a_hang_up_loses_no_reading_and_attach_returns_to_the_step():
    with Terminal([*HEATLAB, "demo", "--session", SESSION, "--speed", 50]) as terminal:
        terminal.go_on_until("Wait for the aluminium")
        terminal.hang_up()
        terminal.process.wait(30)
    at_hang_up = Session(SESSION).samples
    eventually(lambda: Session(SESSION).samples > at_hang_up + 30)
    with Terminal(ATTACH) as terminal:
        terminal.wait_for("s Read early")
        assert "Wait for the aluminium" in terminal.text
        assert re.search("[│┤][⠁-⣿]", terminal.text), "the plot begins where the run began"
        terminal.press("q", "Stop recording")
        terminal.type("s")
        assert terminal.finish() == 0
    times, raw = Session(SESSION).raw()
    assert times.tolist() == list(range(1, len(times) + 1)) and np.isfinite(raw).all()
    assert "heatlab report s.heatlab" in terminal.text


def tour(terminal):
    terminal.wait_for("by position")
    for key, sign in [("v", "drift/min"), ("?", "Help -"), ("?", "q Quit"), ("n", "Accept"), ("é°温\r", "q Quit")]:
        terminal.press(key, sign if terminal.received.isascii() else sign.replace("-", "─"))
    terminal.press("q", "Keep recording")
    terminal.type("k")
    assert terminal.finish() == 0


def colours(terminal):
    return {code for codes in re.findall(rb"\x1b\[([\d;]*)m", terminal.received) for code in codes.split(b";") if code}


def test_a_poor_terminal_gets_only_what_it_can_show(link):
    effects = {b"0", b"1", b"2", b"4", b"7", b"39", b"49"}
    with Terminal([*ATTACH, "--ascii"], COLORTERM="truecolor") as terminal:
        tour(terminal)
    assert terminal.received.isascii()
    # The terminal's own foreground colours, and never a background.
    assert {b"31", b"94"} <= colours(terminal) - effects <= {b"31", b"32", b"33", b"34", b"35", b"36", b"94"}
    with Terminal(ATTACH, LC_ALL="C", NO_COLOR="1") as terminal:
        tour(terminal)
    assert terminal.received.isascii() and colours(terminal) <= effects


@pytest.mark.parametrize(
    ("environment", "platform", "needed"),
    [
        ({"LANG": "cs_CZ.UTF-8", "TERM": "tmux-256color"}, "linux", False),
        ({"LANG": "en_GB.utf8", "TERM": "linux"}, "linux", True),
        ({"LANG": "en_GB.utf8", "TERM": "vt100"}, "linux", True),
        ({"LANG": "cs_CZ.ISO-8859-2", "TERM": "xterm"}, "linux", True),
        ({"LANG": "C.UTF-8", "LC_ALL": "POSIX", "TERM": "xterm"}, "linux", True),
        ({}, "win32", True),
        ({"WT_SESSION": "1"}, "win32", False),
    ],
)
def test_where_ascii_is_chosen_by_itself(environment, platform, needed):
    assert needs_ascii(environment, terminal=True, platform=platform) == needed


def test_a_resize_a_stray_byte_and_a_stalled_link_crash_nothing(link):
    with Terminal(ATTACH) as terminal:
        terminal.wait_for("whole session")
        terminal.resize((40, 10))
        terminal.wait_for("too small: 40x10")
        terminal.resize((120, 40))
        assert terminal.wait_until(lambda: terminal.screen.display[-1].endswith("q Quit"))
        terminal.press(b"n21\xb0C \xff\xc3[/]\r", "m Mark")
        assert eventually(lambda: Session(SESSION).ledger.last(ev.Note)).text == "21C [/]"

        with terminal.stalled():
            for _ in range(60):
                terminal.type("v")
                terminal.watch(0.02)
            terminal.type(CTRL_O)
            eventually(lambda: not link.look().heater.on)
        terminal.wait_for("heater off REC")
        terminal.press("?", "Heater off, at any time")

        with terminal.stalled():
            terminal.type("?v")
            terminal.hang_up()
        terminal.process.wait(30)
    assert link.look().ending is None


def test_a_recorder_that_dies_is_reported_with_the_way_back(link):
    with Terminal(ATTACH) as terminal:
        terminal.wait_for("whole session")
        psutil.Process(link.listing.pid).kill()
        terminal.wait_for("Check that the heater is off")
        terminal.type("q")
        assert terminal.finish() == 1
    assert "heatlab attach" in terminal.text


def test_plain_leads_through_an_exercise_read_by_hand():
    first_brick = "[[steps]]".join(load_exercise("line-pulse").text.split("[[steps]]")[:8])
    command = [
        *HEATLAB,
        "run",
        write("brick.toml", first_brick.replace('"30 s"', '"60 s"')),
        "--rig",
        "line-pulse-sim",
        "--session",
        SESSION,
        "--speed",
        5000,
        "--plain",
    ]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "encoding": "utf-8", "bufsize": 1}
    said = []
    with subprocess.Popen(list(map(str, command)), **pipes, env=os.environ | {"TERM": "dumb"}) as process:
        for sentence in process.stdout:
            said.append(sentence)
            if meter := re.search(r"the meter shows ([-\d.]+)", sentence):
                process.stdin.write(f"{meter[1]}\n")
            elif re.match(r"Your \w+ in .*:$", sentence):
                process.stdin.write("skip\n")
            elif re.match(r"Press Enter|(?!The session|Your report).*:$", sentence):
                process.stdin.write("\n")
    transcript = "".join(said)
    assert process.returncode == 0 and "\x1b" not in transcript
    assert not re.search("no command|nothing to skip|No value was typed", transcript), "each prompt came once"
    assert "Switch the heater OFF now." in transcript and "Next reading in" in transcript
    steps = re.findall(r"^Step (\d+) of (\d+)", transcript, re.MULTILINE)
    assert {int(number) for number, _ in steps} == set(range(1, int(steps[0][1]) + 1))
    assert Session(SESSION).ledger.ending.completed and str(SESSION.with_suffix(".html").resolve()) in transcript


def test_the_scp_line_is_only_for_a_login_over_ssh():
    report = Path("/lab/group 1/report.html")
    assert scp_line(report, {}) == ""
    assert re.fullmatch(
        r'scp "\S*\[::1\]:/lab/group 1/report.html" \.', scp_line(report, {"SSH_CONNECTION": "::1 5 ::1 22"})
    )
