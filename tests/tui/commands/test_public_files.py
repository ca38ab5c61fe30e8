"""The files that other labs recorded, through each command that reads one."""

import json
from pathlib import Path

import numpy as np
import pytest

from core.session.reader import Session
from core.tables.reading import read_file, read_table
from tests.support.replaying import replay
from tests.support.shell import invoke

# Rows, sensors and the last time, as counted in the files themselves.
FILES = {
    "cooling-putty-log.csv": (7952, 1, 3975.5),
    "wave-aluminium-1000s.csv": (5000, 8, 5001),
    "wave-copper-500s.csv": (4996, 8, 2500.5),
    "wave-glx-80s.txt": (1595, 8, 797),
    "wave-glx-steel-200s.txt": (500, 2, 998),
    "wave-short-brass-60s.csv": (7946, 10, 602.8803759),
    "wave-clock-times.txt": (3676, 6, 3712.124711),
    "rod-iso-times.csv": (703, 28, 1714.048323),
    "step-glx.txt": (3488, 8, 697.4),
    "labview-short.lvm": (10, 2, 9 * 3.90625e-5),
    "labview-multi-time-column.lvm": (3, 2, 3.90625e-5),
    "labview-with-comments.lvm": (9, 3, 9.723275),
    "labview.tdms": (2000, 7, 1999 * 2e-5),
}
INTERVALS = {"wave-glx-80s.txt": 0.5, "step-glx.txt": 0.2}


def printed(*arguments):
    finished = invoke(*arguments, "--json")
    assert finished.returncode == 0, finished.stderr
    return json.loads(finished.stdout)


@pytest.mark.parametrize("name", FILES)
def test_each_is_inspected_imported_exported_and_replayed_as_it_is(public_data, name):
    path, (rows, sensors, last_time) = public_data / name, FILES[name]
    flags = ["--interval", INTERVALS[name]] if name in INTERVALS else []
    summary = printed("inspect", path, *flags)
    assert (summary["rows"], sum(each["signal"] for each in summary["columns"])) == (rows, sensors)
    assert summary["time"]["end"] == pytest.approx(last_time)

    assert invoke("import", path, "--session", "in.heatlab", *flags).returncode == 0
    assert Session(Path("in.heatlab")).document("original") == path.read_bytes()
    assert invoke("export", "in.heatlab", "--output", "out.csv").returncode == 0
    table, again = read_table(path, interval=INTERVALS.get(name)), read_table("out.csv")
    np.testing.assert_array_equal(*([each.values for each in t.columns if each.is_signal] for t in (table, again)))
    np.testing.assert_array_equal(table.time, again.time)
    assert [each.number for each in table.columns if each.is_signal] == [e.number for e in again.columns if e.is_signal]

    last = replay(path, interval=INTERVALS.get(name))
    assert (Session(Path("s.heatlab")).samples, last.time) == (rows, pytest.approx(table.time[-1] - table.time[0]))


def test_zeros_dead_sensors_cut_lines_and_a_counter_are_reported(public_data):
    copper, aluminium, cooling, clock = (
        read_file(public_data / name).table
        for name in (
            "wave-copper-500s.csv",
            "wave-aluminium-1000s.csv",
            "cooling-putty-log.csv",
            "wave-clock-times.txt",
        )
    )
    assert (copper.time[0], aluminium.time[0]) == (3, 2)
    assert [column.number for table in (aluminium, clock) for column in table.columns if column.warnings] == [4, 7]
    assert "cut short" in cooling.warnings[-1]
    refused = invoke("analyze", "settling", public_data / "step-glx.txt")
    assert refused.returncode == 2 and "--interval" in refused.stderr


def test_a_dead_sensor_that_is_not_used_does_no_harm(public_data):
    columns = [part for number in (5, 6, 7, 8) for part in ("--column", number)]
    path = public_data / "wave-aluminium-1000s.csv"
    found = printed("analyze", "angstrom", path, *columns, "--set", "positions=27.5 70 150 310 mm")
    assert 49e-6 < next(each["value"] for each in found["results"] if each["recommended"]) < 62e-6  # between its pairs
    assert not any("stuck" in text for text in found["warnings"])
