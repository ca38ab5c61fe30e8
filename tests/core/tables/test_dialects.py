import numpy as np
import pytest

from core.errors import InputError
from core.tables.headings import name_and_unit
from core.tables.reading import read_bytes, read_table
from tests.support.logger_files import log, read, signals, times

CLEAN = "time (s),t1 (°C),t2 (°C)\n0,20.5,-1.25\n30,21,-1.5\n60,22.75,-2\n"


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")),
        CLEAN.encode().decode("cp1252"),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", ",\n", "\n\n", "\n,,\n")),
        *(CLEAN.replace(",", sign) for sign in (";", "\t", " ", "   ", ", ", "|", ",\t")),
        *(CLEAN.replace(",", sign).replace(".", ",") for sign in (";", "\t", " ")),
        CLEAN.rstrip(),
        CLEAN.replace("-", "−"),
        CLEAN.replace("21", "２１"),
        CLEAN + "\x00" * 200_000,
        "sep=;\n" + CLEAN.replace(",", ";"),
        "# " + CLEAN,
        "# " + CLEAN.replace(",", " "),
        "```csv\n" + CLEAN + "```\n",
        "Brass rod, 12 March\nRate: 2 Hz\nPeriod,60\n\n" + CLEAN,
        "Brass rod,,\nPeriod,60,\n,,\n" + CLEAN,
        ",Sensors,\n" + CLEAN,
        CLEAN.replace("\n30", "\n# heater on, 20 V\n30"),
        CLEAN.replace("\n30", "\ntime (s),t1 (°C),t2 (°C)\n30"),
        CLEAN.replace("20.5", "\x1b[31m20.5\x1b[0m"),
        '"time (s)","t1 (°C)","t2 (°C)"\n"0","20,5","-1,25"\n"30","21","-1,5"\n"60","22,75","-2"\n',
        'time (s),"t1\n(°C)",t2 (°C)\n0,20.5,-1.25\n30,21,-1.5\n60,22.75,-2\n',
        "time,t1,t2\ns,°C,°C\n0,20.5,-1.25\n30,21,-1.5\n60,22.75,-2\n",
        "time t1 t2\n[s] [deg C] [C]\n0 20.5 -1.25\n30 21 -1.5\n60 22.75 -2\n",
        "time,t1,t2\n0 s,20.5 °C,-1.25°C\n0.5 min,21 °C,-1.5°C\n1 min,295.9 K,-2°C\n",
        "time/s\t\tt1/C\tt2/C\n0\t\t20.5\t-1.25\n30\t\t21\t-1.5\n60.000000\t22.75\t-2\n",
        "| time (s) | t1 (°C) | t2 (°C) |\n|---|---|---|\n| 0 | 20.5 | -1.25 |\n|30|21|-1.5|\n|60|22.75|-2|\n",
        "time (s);t1 (°C);t2 (°C)\n0;20,5;-1.25\n30;21;-1,5\n60;22.75;-2\n",
        CLEAN.replace("t2 (°C)\n", "t2 (°C),note\n").replace("-1.5", '-1.5,"door open;\nclosed, later"'),
    ],
    ids=lambda content: ascii(content[:50]),
)
def test_a_file_as_people_save_it_reads_as_the_clean_one(content):
    table = read(content)
    assert signals(table) == {"t1": ("°C", [20.5, 21, 22.75]), "t2": ("°C", [-1.25, -1.5, -2])}
    assert times(table) == [0, 30, 60]
    assert not table.warnings
    assert not any(column.problem for column in table.columns)


@pytest.mark.parametrize(
    ("heading", "name", "unit"),
    [
        ("T1 [degC]", "T1", "°C"),
        ("thermistor_0/C", "thermistor_0", "°C"),
        ("T / K", "T", "K"),
        ("T1 (MV)", "T1", "mV"),
        ("R (MΩ)", "R", "MΩ"),
        ("temp_F", "temp", "°F"),
        ("Temperatur in °C", "Temperatur", "°C"),
        ("Temp, °F (LGR S/N: 1, SEN S/N: 1)", "Temp", "°F"),
        ("Temperature (℃) Run #1", "Temperature Run #1", "°C"),
        ("T (top) (K)", "T (top)", "K"),
        ("k (W/(m K))", "k", "W/(m K)"),
        ("elapsedMillis", "elapsed", "ms"),
        ("time_min", "time", "min"),
        ("T1 (±0.1 °F)", "T1", "°F"),
        ("T2 / K ± 0.1", "T2", "K"),
        ("Time (in min)", "Time", "min"),
        ("T1 {°F}", "T1", "°F"),
        ("TempF", "Temp", "°F"),
        ("Fahrenheit", "Fahrenheit", "°F"),
        ("minutes since start", "minutes since start", "min"),
        ("In/Out temp/°F", "In/Out temp", "°F"),
        ("T (0.01 °C)", "T", "0.01 °C"),
        ("Time (h:min)", "Time (h:min)", ""),
        ("P (psi)", "P", "psi"),
        *((name, name, "") for name in ("T (top)", "T (1)", "T_h", "T_c", "T_min", "TC_K", "Sensor C", "Dev1/ai0")),
    ],
)
def test_a_heading_gives_its_name_and_unit(heading, name, unit):
    assert name_and_unit(heading) == (name, unit)


def test_a_column_can_be_chosen_by_its_heading_as_written():
    assert read("time,T0 (C),temp_degF\n0,1,2\n").select("temp_degF").number == 3


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Čidlo měřené", "cp1250"), ("Ciepło próbki", "cp1250"), ("Côté chauffé", "cp1252"), ("Fühler", "cp1252")],
)
def test_a_code_page_is_told_by_its_letters(name, encoding):
    assert read(f"time;{name} (°C)\n0;20,5\n".encode(encoding)).columns[1].name == name


def test_a_code_page_in_doubt_is_reported_and_can_be_given():
    content = "time;Ţeavă\n0;20,5\n".encode("cp1250").replace(b"\xde", b"T")
    assert "--encoding" in read(content).warnings[0]
    assert read(content, encoding="cp1250").columns[1].name == "Teavă"


@pytest.mark.parametrize("cells", ['"1,234.5"', '"1.234,5"', '"1\u00a0234,5"', "1'234.5", "1.2345E+03", "1.2345D3"])
def test_thousands_that_can_be_read_in_one_way_only(cells):
    assert signals(read(f"run,resistance\na,{cells}\n")) == {"resistance": ("", [1234.5])}


def test_a_comma_that_may_mark_thousands_harms_only_its_own_column():
    content = "time\tgood\tresistance\n0\t20\t1,234\n10\t21\t1,198\n"
    table = read(content)
    assert table.select("good").problem is None
    assert "Line 2 has '1,234'" in str(table.select("resistance").problem)
    assert "--decimal" in str(table.select("resistance").problem)
    assert signals(read(content, decimal="point"))["resistance"][1] == [1234, 1198]
    assert signals(read(content, decimal="comma"))["resistance"][1] == [1.234, 1.198]


def test_no_thermometer_reads_in_thousands():
    table = read("time\tT/K\n0\t293,150\n10\t294,275\n")
    assert signals(table)["T"][1] == [293.15, 294.275]
    assert "taken to mark decimals" in table.select("T").warnings[0]


def test_a_heading_that_may_be_only_a_unit_is_pointed_out():
    assert "--unit F=F" in read("time,F\n0,68\n10,70\n").select("F").warnings[0]
    assert read("time,F\n0,68\n10,70\n", unit=("F=F",)).select("F").unit == "°F"


def test_other_cells_settle_what_a_comma_marks():
    assert times(read('time,T\n960,20.5\n"1,020",21.5\n')) == [960, 1020]
    assert times(read("time;T\n960;20,5\n1.020;21,5\n")) == [960, 1020]
    assert signals(read("time\tT\n0\t20,5\n1\t1,234\n"))["T"][1] == [20.5, 1.234]


@pytest.mark.parametrize(
    "content", ["time\tT\n0\t1.25\n1\t1,234\n", "time;T\n0;960\n1;1.020\n", "time;T\n0;960\n1;1,020\n"]
)
def test_a_sign_that_would_make_one_reading_a_thousand_times_the_others_is_asked_about(content):
    assert "Line 3" in str(read(content).select("T").problem)


def test_one_number_or_two_is_asked_about():
    content = "23,5\n23,7\n24,1\n"
    with pytest.raises(InputError, match=r"Line 1.*--decimal comma.*--separator comma"):
        read(content)
    assert signals(read(content, decimal="comma")) == {"column 1": ("", [23.5, 23.7, 24.1])}
    assert len(read(content, separator="comma").columns) == 2


def test_commas_for_both_jobs_are_refused():
    with pytest.raises(InputError, match=r"Line 1.*names 2 columns, but the rows have 3"):
        read("time,T\n0,20,5\n1,21,5\n")


def test_an_empty_last_column_does_not_shift_the_names():
    table = read("#\tT 1 (°C)\tT 2 (°C)\n1\t20.5\t\n2\t21.5\t\n")
    assert signals(table) == {"T 1": ("°C", [20.5, 21.5]), "T 2": ("°C", [None, None])}


def test_sensors_may_be_named_by_their_positions():
    assert list(signals(read(log("time,35,70", lambda i: f"{2 * i},{20 + i},{21 + i}")))) == ["35", "70"]


def test_a_padded_title_is_no_header():
    table = read(log("Brass rod,", lambda i: f"{i / 2},{20 + i}"))
    assert (list(signals(table)), times(table)[:2]) == (["column 2"], [0, 0.5])


def test_settings_above_a_table_are_not_its_first_row():
    table = read("period,radius\n60,0.01\n\n" + log("time,T", lambda i: f"{2 * i},{20 + i}"))
    assert (list(signals(table)), len(table)) == (["T"], 12)


def test_a_second_table_is_refused_and_can_be_chosen():
    content = log("time,a,b", lambda i: f"{i},1,2") + log("time,b,a", lambda i: f"{i + 12},3,4", 2)
    with pytest.raises(InputError, match=r"Line 14.*--header 14"):
        read(content)
    assert signals(read(content, header=14)) == {"b": ("", [3, 3]), "a": ("", [4, 4])}


def test_a_total_is_no_run():
    table = read("run,t1\n1,20\n2,22\nMean,21\n")
    assert table.select("run").text == ("1", "2")
    assert table.warnings == ("Skipped line 4: a total or a mean, not a reading.",)


def test_labels_keep_their_text_and_are_no_signals():
    table = read("run,sample,t1,note\n1.0,steel,20,'=1+1\n2.0,Steel.,21,<b>\n3.0,steel,22,\n")
    assert [column.text for column in table.columns] == [("1", "2", "3"), ("steel",) * 3, None, ("=1+1", "<b>", "")]
    assert list(signals(table)) == ["t1"]
    assert table.time is None


def test_a_cell_may_state_its_uncertainty():
    np.testing.assert_array_equal(read("run,t1\n1,20.1±0.2\n2,21\n3,22 +- 1e-2\n").select("t1").u, [0.2, np.nan, 0.01])


def test_an_export_carries_its_marks_and_is_not_mended():
    marks = (
        '# heatlab export 1\n"# heatlab parameter positions = 0,03 0,06";;\n# heatlab gap 1.0 9.5;;\n'
        '# heatlab simulated\n# heatlab novelty 2\n# heatlab event {"type":"entry","text":"a,\'=1"}\n'
    )
    table = read(marks + log("time (s);t1 (°C);t1 raw (V)", lambda i: f"{i};{-127 if i else 0};1,250"))
    assert (dict(table.parameters), table.gaps, table.simulated) == ({"positions": "0,03 0,06"}, ((1, 9.5),), True)
    assert signals(table) == {"t1": ("°C", [0] + [-127] * 11)}
    assert table.events == ('{"type":"entry","text":"a,=1"}',)
    assert table.select("t1 raw").values[0] == 1.25


def test_the_details_say_what_was_understood():
    content = "Rod\nČas [min];T [°C]\n0;20,5\n\n1;21,5\n".encode("cp1250")
    assert dict(read_bytes(content, "log").details) == {
        "Format": "text",
        "Encoding": "Windows-1250",
        "Separator": "semicolon",
        "Header": "line 2",
        "Decimal sign": "comma",
        "Time": "column 1 (Čas), in min",
        "Skipped": "line 1: above the table; line 4: empty",
    }


@pytest.mark.parametrize(
    ("separator", "decimal", "end"), [(",", ".", ""), (";", ",", ";"), ("  ", ",", " "), ("\t", ".", "")]
)
def test_a_long_file_keeps_every_digit_and_the_number_of_each_odd_line(separator, decimal, end):
    values = np.random.default_rng(1).normal(size=(9000, 2)) * [30, 1e-7]
    rows = [
        [str(row), *(repr(each).replace(".", decimal) for each in pair)] for row, pair in enumerate(values.tolist())
    ]
    rows[7001].append(rows[7000].pop())  # the count of all cells stays right
    table = read(log(separator.join(["time", "a", "b"]), lambda row: separator.join(rows[row]) + end, len(rows)))
    lost = [7001] if end == ";" else [7000, 7001]
    assert "7003: more or fewer cells" in table.warnings[0]
    np.testing.assert_array_equal(table.select("a").values, np.delete(values[:, 0], lost))
    np.testing.assert_array_equal(table.time, np.delete(np.arange(9000), lost))


def test_a_doubtful_comma_far_down_a_long_file_is_still_asked_about():
    table = read(log("time\tresistance", lambda i: f"{i}\t{'1,020' if i == 29000 else 960}", 30000))
    assert "Line 29002" in str(table.select("resistance").problem)


def test_the_python_function_takes_the_flags_as_options(tmp_path):
    (path := tmp_path / "log.csv").write_text(log("T,n", lambda i: f"{295 + i}.5,{i}", 3))
    table = read_table(path, time=2, time_unit="min", unit="K")
    assert (times(table), table.select("T").unit) == ([0, 60, 120], "K")
    with pytest.raises(InputError, match="time_unit"):
        read_table(path, timeunit="min")
    with pytest.raises(InputError, match="wrong kind"):
        read_table(path, header="first")
