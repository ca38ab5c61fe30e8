import io
import os
import shutil
import subprocess
import sys
from contextlib import asynccontextmanager
from pathlib import Path

import pytest
from textual import events

from core.recorder import directory
from core.session import events as ev
from core.session.reader import Session
from tests.support import sessions
from tui.layout.lines import plain
from tui.screens.home import Choice, run_plain_home
from tui.screens.home.app import HomeApp
from tui.screens.workbench.base import Workbench
from tui.widgets.pane import Pane


class User:
    """Sends keys as a terminal would, without the pilot's wait after each."""

    def __init__(self, app, pilot):
        self.app, self._pilot = app, pilot

    async def press(self, *keys):
        for key in keys:
            self.app.post_message(events.Key(key, key if len(key) == 1 else " " if key == "space" else None))
            await self._pilot.pause(0)
            while self._is_busy():
                await self._pilot.pause(0.01)
        await self._pilot.pause(0)

    def _is_busy(self):
        screen = self.app.screen
        opening = isinstance(screen, Workbench) and not screen.views and not screen.problem
        return opening or any(not worker.is_finished for worker in self.app.workers)

    async def type(self, text):
        for character in text:
            self.app.post_message(events.Key(character, character))
        await self.press("enter")

    async def go_to(self, label):
        """Down a list of fields, to the one with this label."""
        await self.press("home")
        for _ in range(30):
            body = self.app.screen.query(Pane)[1].lines()[1:]
            if any(row[0][1] == "reverse" and plain(row).split()[0] == label for row in body if plain(row).strip()):
                return
            await self.press("down")
        pytest.fail(f"no field {label}")

    async def fill_in(self, label, text):
        await self.go_to(label)
        await self.press("enter", "ctrl+u")
        await self.type(text)

    @property
    def screen(self):
        return "\n".join(plain(row) for pane in self.app.screen.query(Pane) for row in pane.lines())


@asynccontextmanager
async def at_home(start_file=None):
    app = HomeApp(start_file and Path(start_file))
    async with app.run_test(size=(80, 24)) as pilot:
        user = User(app, pilot)
        await user.press("home")
        yield user


def interrupted(path):
    listing = directory.Listing(str(Path(path).resolve()), os.getpid(), "", "", "Sand", "bench", "", True, 0.0)
    directory.announce(listing)
    return Path(listing.session)


async def test_an_exercise_and_its_rig_are_chosen():
    async with at_home() as user:
        await user.press("?")
        assert "Choose by number" in user.screen
        await user.press("escape", "enter")
        await user.type("cut-bar")
        assert "cutbar-usb6001  real" in user.screen
        await user.type("simulated")
    assert user.app.return_value == Choice("run", "cutbar", "cutbar-sim")


async def test_an_interrupted_session_comes_first():
    path = interrupted(sessions.sphere("left.heatlab"))
    async with at_home() as user:
        assert "1  Resume left (simulated)" in user.screen
        await user.press("enter")
    assert user.app.return_value == Choice("attach", session=path)


async def test_a_past_session_is_found_changed_kept_and_reported():
    sessions.sphere("sessions/one.heatlab", [ev.Entry(0.0, "name", "Name", "Dvořák [/]", heading=True)])
    sessions.sphere("sessions/two.heatlab", simulated=True)
    async with at_home() as user:
        await user.press("4", *"dvorak")
        assert "Dvořák [/]" in user.screen and "two" not in user.screen
        await user.press("enter", "tab")
        assert "textbook 0.25" in user.screen
        await user.fill_in("inner_radius", "10 kg")
        assert "cannot be converted" in user.screen
        await user.press("ctrl+u")
        await user.type("10 mm")  # three times 1/r₁ − 1/r₂
        assert "textbook 0.75" in user.screen
        await user.press("escape")
        assert "has not been kept" in user.screen
        await user.press("n", "r", "k")
        await user.press("home", "enter")
        assert "The report is" in user.screen
        await user.press("tab")
        assert "Kept in the session" in user.screen and "0.25" in user.screen
    kept = Session(Path("sessions/one.heatlab")).ledger.all(ev.Evaluated)
    assert [each.analysis.find("textbook", "conductivity").estimate.value for each in kept] == pytest.approx(
        [0.25, 0.75]
    )
    assert "Earlier results" in Path("sessions/one.html").read_text("utf-8")


async def test_keeping_a_run_brings_along_those_that_build_on_it():
    shutil.copy(sessions.EXAMPLE, "example.heatlab")
    async with at_home("example.heatlab") as user:
        await user.press("tab", "down", "enter")
        await user.type("alumin")
        await user.fill_in("current", "0.53")  # half the power
        await user.press("k")
        assert "evaluated again: steel, bronze" in " ".join(user.screen.split())
    latest = Session(Path("example.heatlab")).ledger.evaluations()
    values = [each.analysis.find("textbook", "conductivity").estimate.value for each in latest]
    assert values == pytest.approx([200.598 / 2, 53.447 / 2, 57.608 / 2], abs=0.001)


async def test_a_recording_scrolls_and_zooms_and_its_window_stays_within_the_run():
    async with at_home(sessions.cutbar("s.heatlab")) as user:
        await user.press("tab", "tab")
        assert "SIMULATED" in user.screen and "0:00" in user.screen and "1:00:00" in user.screen
        await user.press("home", "+", "+")
        assert "1:00:00" not in user.screen
        await user.press("t")
        assert "outside the run 'bronze'" in user.screen
        stored = user.app.screen.trial.request.end
        await user.press("end", "left", "t")
        assert "1:00:00" in user.screen and stored - 60 < user.app.screen.evaluated.end < stored
        await user.press("c")
        assert user.app.screen.evaluated.end == stored and "new result" not in user.screen


async def test_a_loggers_file_from_its_options_to_a_report_and_a_session():
    rows = sessions.warming(time_constant=200.0)[10:]
    Path("log.csv").write_text("".join(f"{n};5;{t:.2f}\n" for n, t in enumerate(rows[:, 1], 1)).replace(".", ","))
    async with at_home() as user:
        await user.press("5")
        await user.type("log")
        await user.fill_in("--decimal", "dash")
        assert "Use point or comma" in user.screen
        await user.press("delete")
        await user.fill_in("--interval", "5 s")
        assert "from 0 to 1495 s" in user.screen
        await user.press("tab", "enter")
        await user.type("settling")
        await user.press("down", "enter", *"3", "space", "enter")
        await user.press("tab", "t")
        bench = user.app.screen
        assert "window to 740 s" in user.screen
        assert bench.analysis.find("model", "time_constant").estimate.value == pytest.approx(200, rel=0.03)
        await user.press("r", "ctrl+u")
        await user.type("log.csv")
        assert "already exists" in user.screen
        await user.press("ctrl+u")
        await user.type("out.md")
        await user.press("s", "enter")
    assert "## Results" in Path("out.md").read_text("utf-8")
    (kept,) = Session(Path("sessions/log.heatlab")).ledger.evaluations()
    assert (kept.request.end, kept.request.columns) == (740, ("column 3",))


async def test_a_pasted_table_gives_the_published_result(published):
    table = (published / "emissivity-concrete.csv").read_text("utf-8").replace(",", "\t")
    async with at_home() as user:
        await user.press("6")
        user.app.post_message(events.Paste(table))
        await user.press("end", "ctrl+d", "tab", "enter")
        await user.type("emissivity")
        await user.fill_in("room", "24")
        await user.fill_in("surroundings", "27,8")
        assert "0.8009 ± 0.0028" in user.screen and "readings" in user.screen
        await user.press("escape", "ctrl+d", "tab")
        assert "0.8009 ± 0.0028" in user.screen  # going back to correct a cell keeps the form
        await user.press("escape", "escape")
        assert "What you typed is lost" in user.screen


async def test_values_alone_and_a_file_that_is_not_there():
    async with at_home("missing.csv") as user:
        assert "missing.csv" in user.screen and "does not exist" in user.screen
        await user.press("escape", "7", "enter")
        await user.type("sphere")
        assert "is not known" in user.screen
        for name, text in sessions.SPHERE.items():
            await user.fill_in(name, text)
        assert "textbook 0.25" in user.screen
        await user.press("escape")
        assert "have not gone into a report" in user.screen


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("2\n", Choice("demo")),
        ("99\n1\ncut-bar\n1\nsimulated\n1\n", Choice("run", "cutbar", "cutbar-sim")),
        ("3\nflash-sim\n1\n", Choice("monitor", rig="flash-sim")),
        ("1\n\n", None),
    ],
)
def test_the_plain_home_gives_the_same_choices(monkeypatch, typed, expected):
    monkeypatch.setattr(sys, "stdin", io.StringIO(typed))
    assert run_plain_home() == expected


def test_the_plain_home_does_without_textual():
    script = "import sys, tui.screens.home as home; home.run_plain_home(); sys.exit('textual' in sys.modules)"
    finished = subprocess.run([sys.executable, "-P", "-c", script], input="4\n", capture_output=True, encoding="utf-8")
    assert finished.returncode == 0 and "There is no session in" in finished.stdout
