"""Files in the forms of other makers' programs. They are written here, not taken from those programs."""

import pytest

from core.errors import InputError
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
    "benchlink, a time for each channel": (
        "Scan,101 (Time stamp),101 (Seconds),101 (C),Alarm 101",
        lambda i: f"{i + 1},3/4/2021 10:11:{2 * i:02}:345,{2 * i}.000,{20 + i}.5,0",
    ),
    "benchvue": (
        "Address;USB0\nScan Sweep Time (Sec);Scan Number;101 (°C)",
        lambda i: f"2020-02-21 13:41:{2 * i:02},610;{i + 1};{20 + i},5",
    ),
    "pico": ('"","Channel 1 Ave. (C)"', lambda i: f'"00:00:{2 * i:02}","{20 + i}.5"'),
    "graphtec": (
        "Vendor,GRAPHTEC\nData\nNumber,Date&Time,ms,CH1,Alarm1-10,AlarmOut\nNO.,Time,ms,degC,A1234567890,A1234",
        lambda i: f"{i + 1},2024/03/04 10:00:{2 * i:02},  0,+ {20 + i}.5,LLLLLLLLLL,LLLL",
    ),
    "yokogawa": (
        '"Tag","","","hot"\n"Unit","","","°C"\n"Date","Time","sec",""',
        lambda i: f'"2024/03/04","10:00:{2 * i:02}",0.000,{20 + i}.5',
    ),
    "ibutton": ("Part Number: DS1922L\n\nDate/Time,Unit,Value", lambda i: f"04/03/24 10:00:{2 * i:02} AM,C,{20 + i}.5"),
    "a meter's card": (
        "Place\tDate\tTime\tValue\tUnit",
        lambda i: f"{i + 1}\t2024/03/04\t10:00:{2 * i:02}\t000{20 + i}.5\tT1 KTemp C",
    ),
    "origin": ("Time\tT1\nms\t°C\n\thot end", lambda i: f"{2000 * i}\t{20 + i}.5"),
    "units above the names": ("ms,°C\ntime,T1", lambda i: f"{2000 * i},{20 + i}.5"),
    "markdown": ("| time (s) | T1 (°C) |\n|---|---:|", lambda i: f"| {2 * i} | {20 + i}.5 |"),
    "a script's bytes": ("b'time,T/C\\r\\n'", lambda i: f"b'{2 * i},{20 + i}.5\\r\\n'"),
    "a script's tuples": ("('time', 'T/C')", lambda i: f"({2 * i}, {20 + i}.5)"),
    "a script's logging": ("", lambda i: f"2024-03-04 10:00:{2 * i:02},123 - rod - INFO - T1={20 + i}.5 deg C"),
    "labels as cells": ("", lambda i: f"time,{2 * i},T1,{20 + i}.5,C"),
    "a remark among spaces": ("time (s) T (°C)\n# on", lambda i: f"{2 * i} {20 + i}.5"),
    "spanish": ("Fecha;T (°C)", lambda i: f"04/03/2024 10:00:{2 * i:02} a. m.;{20 + i},5"),
    "finnish": ("Aika;T (°C)", lambda i: f"4.3.2024 10.00.{2 * i:02};{20 + i},5"),
    "hungarian": ("Idő;T (°C)", lambda i: f"2024. 03. 04. 10:00:{2 * i:02};{20 + i},5"),
    "french": ("Heure;T (°C)", lambda i: f"10h00m{2 * i:02}s;{20 + i},5"),
    "russian": ("Время, мс;Т, °С", lambda i: f"{2000 * i};{20 + i},5"),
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


@pytest.mark.parametrize(("name", "labels"), [("entity", ("rod.a", "rod.b")), ("position (mm)", (10, 40))])
def test_rows_that_share_a_time_and_take_turns_between_sensors_are_not_one_signal(name, labels):
    table = read(log(f"time,{name},T", lambda i: f"{i // 2 * 5},{labels[i % 2]},{20 + 10 * (i % 2) + i // 2}", 6))
    assert [values for _, values in signals(table).values()] == [[20, 21, 22], [30, 31, 32]]
    assert times(table) == [0, 5, 10]


def test_a_column_of_milliseconds_completes_the_clock():
    table = read(log("Date&Time,ms,CH1", lambda i: f"2024/03/04 10:00:{i // 4:02},{i % 4 * 250},{20 + i}.5"))
    assert times(table) == [i / 4 for i in range(12)]


def test_a_table_typed_on_its_side_is_turned_but_named_runs_are_not():
    table = read("t (min);0;1;2\nT (°C);20,5;21,5;22,5\n")
    assert (times(table), signals(table)) == ([0, 60, 120], {"T": ("°C", [20.5, 21.5, 22.5])})
    assert signals(read("sensor,T (K)\nt1,300.5\nt2,299.5\n")) == {"t1": ("K", [300.5]), "t2": ("K", [299.5])}
    assert len(read("steel,1,2,3\nbrass,4,5,6\n")) == len(read("run,a,b,c\nT1,1,2,3\nT2,4,5,6\n")) == 2


def test_a_unit_comes_from_a_merged_cell_a_line_above_or_the_flag():
    units = lambda table: [unit for unit, _ in signals(table).values()]  # noqa: E731
    row = lambda i: f"{i},{295 + i}.5,{300 + i}.5"  # noqa: E731
    assert units(read(log(",Temperature (K),\nTime (s),T1,T2", row))) == ["K", "K"]
    assert units(read(log("Units: °F\ntime,T1,T2", row))) == ["°F", "°F"]
    assert units(read(log("All temperatures in K\n\ntime,T1,T2", row))) == ["K", "K"]
    for header in ("Thermocouple,K,K\ntime,T1,T2", "Group,F,\ntime,T1,T2", "Total time (min),,\ntime,T1,T2"):
        assert units(table := read(log(header, row))) == ["", ""] and times(table)[1] == 1
    bare = log("time,T1,T2", row)
    assert "--unit K" in read(bare).select("T1").warnings[0]
    assert units(read(bare, unit=("K", "T2=mV"))) == ["K", "mV"]
    with pytest.raises(InputError, match="--unit cannot be 'warm'"):
        read(bare, unit=("warm",))


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Time (dk)", lambda i: i / 2),
        ("t / 10^3 s", lambda i: i / 500),
        ("time (min)", lambda i: f"{i // 2}.{i % 2 * 30:02}"),
        ("Scan Sweep Time (Sec)", lambda i: f"{45000.5 + i / 43200:.9f}"),
    ],
)
def test_a_time_in_a_doubtful_unit_is_not_taken_for_seconds(heading, cell):
    with pytest.raises(InputError, match="--time-unit"):
        read(log(f"{heading},T", lambda i: f"{cell(i)},{20 + i}.5")).require_time()
