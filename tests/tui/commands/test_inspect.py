import json
import subprocess
import sys
from pathlib import Path

from tests.support.logger_files import log

LOG = "Rod\n" + log("Zeit [min];[/]<b> (°C);dead (°C)", lambda i: f"{i + 60 * (i > 30)};{20 + i},5;-50", 40)


def inspect(*arguments, given=""):
    command = [sys.executable, "-m", "tui", "inspect", *arguments]
    return subprocess.run(command, input=given.encode(), capture_output=True, timeout=120)


def test_json_from_standard_input():
    done = inspect("-", "--json", given=LOG)
    summary = json.loads(done.stdout)
    assert (done.returncode, done.stderr, summary["rows"]) == (0, b"", 40)
    assert [(each["name"], each["unit"], each["signal"]) for each in summary["columns"]] == [
        ("Zeit", "min", False),
        ("[/]<b>", "°C", True),
        ("dead", "°C", True),
    ]
    assert summary["time"] == {"start": 0, "end": 99 * 60, "step": 60, "gaps": [[30 * 60, 91 * 60]]}
    gap, stuck = summary["warnings"]
    assert "gap from 1800 to 5460 s" in gap
    assert "column 3 (dead) is stuck" in stuck


def test_the_page_says_what_was_understood_and_plots_the_live_sensor():
    Path("log.csv").write_text(LOG, encoding="cp1252")
    done = inspect("log.csv", "--ascii", "--interval", "2")
    lines = [" ".join(line.split()) for line in done.stdout.decode("ascii").splitlines()]
    assert {
        "Encoding Windows-1252",
        "Separator semicolon",
        "Skipped line 1: above the table",
        "Rows 40, from 0 to 78 s, usually 2 s apart",
    } <= set(lines)
    assert any(line.startswith("[/]<b>") for line in lines)  # the plot's title
    assert "time (s)" in lines[-1]
    assert b"stuck" in done.stderr


def test_a_file_that_cannot_be_read_is_bad_input():
    done = inspect("-", given="23,5\n23,7\n")
    assert (done.returncode, done.stdout) == (2, b"")
    assert b"--decimal comma" in done.stderr
