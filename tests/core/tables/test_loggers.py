"""Files in the forms of other makers' programs. They are written here, not taken from those programs."""

import pytest

from core.errors import InputError
from core.tables.reading import read_file
from tests.support.logger_files import log, read, signals, times

FORMS = {
    "arduino labels": ("Booting v1.2", lambda i: f"Time: {2000 * i} ms  Temp 1: {20 + i}.50 *C"),
    "arduino, a line a reading": ("", lambda i: f"t={2 * i}\nT1={20 + i}.5C"),
    "arduino monitor": ("11:59:59.000 -> T1 (C)", lambda i: f"12:00:{2 * i:02}.123 -> {20 + i}.5"),
    "arduino monitor, labels": ("", lambda i: f"12:00:{2 * i:02}.123 -> Temperature: {20 + i}.5°C"),
    "json lines": ("", lambda i: f'{{"time": "2024-03-04T10:00:{2 * i:02}Z", "temp_C": {20 + i}.5}}'),
    "terminal stamps": ("", lambda i: f"[2024-03-04 10:00:{2 * i:02}.500] {20 + i}.5 C"),
    "hobo": (
        '"Plot Title: 2061"\n"#","Date Time, GMT-05:00","Temp, °C (LGR S/N: 2061)","Stopped (LGR S/N: 2061)"',
        lambda i: f"{i + 1},03/04/21 01:00:{2 * i:02} PM,{20 + i}.500,{'Logged' * (i == 11)}",
    ),
    "campbell": (
        '"TOA5","Lab","CR1000","1234","Std.32","CPU:x.CR1","5678","Rod"\n"TIMESTAMP","RECORD","T_Avg(1)"\n'
        '"TS","RN","Deg C"\n"","","Avg"',
        lambda i: f'"2024-03-04 10:00:{2 * i:02}",{500 + i},{20 + i}.5',
    ),
    "vernier": (
        "Vernier Format 2\nrod.cmbl 3/4/2024 10:11:12 .\nLatest\nTime\tTemperature\nt\tT\ns\t°C\n",
        lambda i: f"{2 * i}\t{20 + i}.5",
    ),
    "keithley": ("", lambda i: f"+{(20.5 + i) / 10:.4f}E+01C,+{2 * i}.000SECS,+{i:05}RDNG#"),
    "benchlink": (
        "Name:,Rod\nTotal Channels:,1\nChannel,Function,Gain,Offset\n101,Temp (Type K),1,0\nScan,Time,101 (C)",
        lambda i: f"{i + 1},03/04/2021 10:11:{2 * i:02}:345,{20 + i}.5",
    ),
    "spaces and a date": ("timestamp T (°C)", lambda i: f"2024-03-04 10:00:{2 * i:02} {20 + i}.5"),
    "month names": ("time,T (°C)", lambda i: f"21 Nov 2022 14:11:{2 * i:02},{20 + i}.5"),
    "pandas": (",time,T/°C", lambda i: f"{i},{2 * i},{20 + i}.5"),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_one_temperature_against_time(form):
    table = read(log(*FORMS[form]))
    assert list(signals(table).values()) == [("°C", [20.5 + i for i in range(12)])]
    assert times(table) == list(range(0, 24, 2))
    assert not table.warnings


def test_labels_put_a_reading_in_its_column_when_another_is_missing():
    table = read("T1:20.5,T2:30.5,T3:40.5\nT1:21.5,T3:41.5\nT1:22.5,T2:32.5,T3:42.5\nT1:23.5,T2:3")
    assert [values for _, values in signals(table).values()] == [
        [20.5, 21.5, 22.5],
        [30.5, None, 32.5],
        [40.5, 41.5, 42.5],
    ]
    assert "cut short" in table.warnings[0]


def test_runs_side_by_side_are_each_read_against_their_own_time():
    header = "Time (s) Run #1,T (°C) Run #1,Time (s) Run #2,T (°C) Run #2"
    content = log(header, lambda i: (f"{i},{20 + i}" if i < 8 else ",") + f",{5 * i},{30 + i}")
    assert read(content).select("2").problem is None
    assert "--time 3" in str(read(content).select("4").problem)
    second = read(content, time="3")
    assert (times(second)[-1], second.select("4").problem, second.select("4").values[-1]) == (55, None, 41)


def test_a_scan_with_a_row_for_each_channel_gets_a_column_for_each():
    table = read(log("Reading,Channel,Relative Time", lambda i: f"{20 + 10 * (i % 2) + i // 2},{101 + i % 2},{i}", 6))
    assert signals(table) == {"channel 101": ("", [20, 21, 22]), "channel 102": ("", [30, 31, 32])}
    assert times(table) == [0, 2, 4]


def test_zeros_dead_sensors_and_cut_lines_in_other_labs_files(public_data):
    copper, aluminium, cooling = (
        read_file(public_data / name).table
        for name in ("wave-copper-500s.csv", "wave-aluminium-1000s.csv", "cooling-putty-log.csv")
    )
    assert (copper.time[0], aluminium.time[0], cooling.time[-1]) == (3, 2, 3975.5)
    assert [column.number for column in aluminium.columns if column.warnings] == [4]
    assert "cut short" in cooling.warnings[-1]
    clock = read_file(public_data / "wave-clock-times.txt").table
    assert [column.number for column in clock.columns if column.warnings] == [7]
    with pytest.raises(InputError, match="--interval"):
        read_file(public_data / "wave-glx-80s.txt").table.require_time()


@pytest.mark.parametrize(
    ("name", "rows", "sensors", "last_time"),
    [
        ("wave-copper-500s.csv", 4996, 8, 2500.5),
        ("wave-glx-steel-200s.txt", 500, 2, 998),
        ("wave-short-brass-60s.csv", 7946, 10, 602.8803759),
        ("wave-clock-times.txt", 3676, 6, 3712.124711),
        ("rod-iso-times.csv", 703, 28, 1714.048323),
        ("step-glx.txt", 3488, 8, None),
        ("labview-short.lvm", 10, 2, 9 * 3.90625e-5),
        ("labview-multi-time-column.lvm", 3, 2, 3.90625e-5),
        ("labview-with-comments.lvm", 9, 3, 9.723275),
        ("labview.tdms", 2000, 7, 1999 * 2e-5),
    ],
)
def test_other_labs_files_open_as_they_are(public_data, name, rows, sensors, last_time):
    table = read_file(public_data / name).table
    assert (len(table), len(signals(table))) == (rows, sensors)
    assert (None if table.time is None else table.time[-1]) == pytest.approx(last_time)
