import pytest

from core.errors import InputError
from core.methods.frame.binding import in_unit
from tests.support.logger_files import log, read, signals, times


def timed(header, *cells, **options):
    return read(f"{header}\tT\n" + "".join(f"{cell}\t{20 + row}.5\n" for row, cell in enumerate(cells)), **options)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        *((name, "0|30|90") for name in ("TIME", "t", "Zeit", "Čas", "Czas", "Temps", "Tiempo", "Aeg (s)", "seconds")),
        ("time (ms)", "0|30000|90000"),
        ("millis", "0|30000|90000"),
        ("t/min", "0|0.5|1.5"),
        ("Time (m)", "0|0.5|1.5"),
        ("time", "23:59:00|23:59:30|00:00:30"),
        ("time", "11:59:00 PM|11:59:30 p.m.|12:00:30 AM"),
        ("time", "12:59:00|12:59:30|1:00:30"),
        ("time", "10:00:00,250|10:00:30,250|10:01:30:250"),
        ("time", "59:00.0|59:30.0|00:30.0"),
        ("time", "59:00|59:30|1:00:30"),
        ("time (mm:ss)", "0:00|0:30|1:30"),
        ("time", "2023-12-31T23:59:00|2023-12-31 23:59:30|2024-01-01T00:00:30.000"),
        ("time", "2024-10-27T02:59:00+02:00|2024-10-27T00:59:30Z|2024-10-27 02:00:30 CET"),
        ("time", "31/01/2024 23:59|31/01/2024 23:59:30|01/02/2024 00:00:30"),
        ("time", "1/31/24 11:59 PM|1/31/24 11:59:30 PM|2/1/24 12:00:30 AM"),
        ("time", "03/04/2024 10:00:00|03/04/2024 10:00:30|03/04/2024 10:01:30"),
        ("time", "3. 4. 2024 23:59:00|3.4.2024 23:59:30|04.04.2024 0:00:30"),
        ("time", "31 Jan 2024 23:59:00|31-Jan-24 23:59:30|February 1, 2024 00:00:30"),
        ("time", "Wed Jan 31 23:59:00 2024|Wed Jan 31 23:59:30 2024|Thu Feb  1 00:00:30 2024"),
        ("time", "20240131235900|20240131_235930|2024-02-01_00-00-30"),
        ("time", "1709546400|1709546430|1709546490"),
        ("time", "1709546400000|1709546430000|1709546490000"),
        ("date", "45355.5|45355.500347222|45355.501041667"),
        ("time (hhmmss)", "105900|105930|110030"),
        ("date\ttime", "31.1.2024\t23:59:00|31.1.2024\t23:59:30|1.2.2024\t00:00:30"),
        ("date\ttime", "2024-01-31\t23:59:00|2024-01-31\t23:59:30|2024-01-31\t00:00:30"),
        ("Y\tM\tD\th\tm\ts", "2024\t1\t31\t23\t59\t0|2024\t1\t31\t23\t59\t30|2024\t2\t1\t0\t0\t30"),
        ("hour\tminute\tsecond", "23\t59\t0|23\t59\t30|0\t0\t30"),
    ],
)
def test_time_as_loggers_write_it(header, cells):
    table = timed(header, *cells.split("|"))
    seconds = times(table)
    assert [each - seconds[0] for each in seconds] == [0, 30, 90]
    assert seconds[0] == (3540 if cells == "59:00|59:30|1:00:30" else 0)
    assert list(signals(table)) == ["T"]


def test_elapsed_time_keeps_its_zero():
    assert times(timed("time (min)", -1, 0.5, 2)) == [-60, 30, 120]
    assert times(timed("elapsed", "0:00:30", "0:01:00")) == [30, 60]


@pytest.mark.parametrize(
    ("cells", "named", "options", "expected"),
    [
        (("03/04/2024 10:00", "04/04/2024 10:00"), "Line 3.*--date-order", {"date_order": "dmy"}, 86400),
        (("03/04/2024 10:00", "04/04/2024 10:00"), "Line 3.*--date-order", {"date_order": "mdy"}, 31 * 86400),
        (("0:00", "1:30"), "Line 3.*--time-unit", {"time_unit": "min"}, 90),
        (("10:00", "11:30"), "Line 2.*--time-unit", {"time_unit": "h"}, 5400),
        ((0, 1000, 2001), "line 3.*--time-unit ms", {"time_unit": "ms"}, 1),
        ((0.5, 0.500115741, 0.500231481), "line 3.*--time-unit d", {"time_unit": "d"}, 10),
        ((0, 5, 10, 15, 0, 5, 10, 15), "line 6.*--interval", {"interval": 5}, 5),
    ],
)
def test_a_doubtful_time_names_its_line_and_the_flag_that_settles_it(cells, named, options, expected):
    doubtful = timed("time", *cells)
    with pytest.raises(InputError, match=named):
        doubtful.require_time()
    with pytest.raises(InputError, match=named):  # nor may its rows pass for steady states
        in_unit(doubtful.select("T"), "°C")
    seconds = times(timed("time", *cells, **options))
    assert seconds[1] - seconds[0] == expected


def test_a_log_that_runs_through_midnight_settles_the_order_of_its_dates():
    table = timed("time", "03/04/2024 23:58", "03/04/2024 23:59", "03/05/2024 00:00")
    assert times(table) == [0, 60, 120]
    assert "month first" in table.warnings[0]


def test_a_date_that_does_not_exist_is_named():
    with pytest.raises(InputError, match=r"Line 3 has the date 2023/02/30"):
        timed("time", "2023-02-28 10:00", "2023-02-30 10:00").require_time()


@pytest.mark.parametrize("header", ["", "#,T"])
def test_a_count_of_samples_is_not_taken_for_time(header):
    content = log(header, lambda i: f"{i + 1 + (i > 20)},{20 + i % 3}.5", 24)
    with pytest.raises(InputError, match=r"line [12].*--time 1.*--interval"):
        read(content).require_time()
    assert times(read(content, time="1"))[:2] == [1, 2]
    assert times(read(content, interval=0.5))[-4:] == [10, 11, 11.5, 12]
    assert len(signals(read(content, interval=0.5))) == 1


def test_with_no_header_a_steadily_rising_first_column_is_time_and_the_user_is_told():
    table = read(log("", lambda i: f"{3 + i / 2},{20 + i % 3}"))
    assert times(table)[:2] == [3, 3.5]
    assert "column 1, in s" in table.warnings[0]


@pytest.mark.parametrize(
    "content",
    [
        log("", lambda i: f"{60 - 40 * 0.8**i:.2f},{20 + i}"),
        log("voltage,t1", lambda i: f"{5 * i + 5},{20 + i}"),
        log("run,t1", lambda i: f"{i + 1},{20 + i}"),
        log("run,time,t1", lambda i: f"{i + 1},10:{i:02}:00,{20 + i}"),
        log("peak time (s),duration (s)", lambda i: f"{300 + i},{60 + i}"),
        log("date,t1", lambda i: f"2024-03-{i + 1:02},{20 + i}"),
    ],
)
def test_a_table_that_is_no_log_has_no_time(content):
    table = read(content)
    assert table.time is None
    assert not any(column.problem for column in table.columns)


def test_time_can_be_declined():
    assert timed("time", 0, 30, time="none").time is None


@pytest.mark.parametrize("modulus", [2**16, 2**32])
def test_a_counter_that_wraps_is_counted_on(modulus):
    table = timed("time (ms)", *((modulus - 2500 + 1000 * i) % modulus for i in range(6)))
    assert times(table) == [0, 1, 2, 3, 4, 5]
    assert "line 5" in table.warnings[0]


def test_rounded_stamps_are_spread():
    table = timed("time", *(f"10:00:{(i + 2) // 4:02}" for i in range(21)))
    assert times(table) == [i / 4 for i in range(21)]
    assert "repeat" in table.warnings[0]


def test_one_repeated_stamp_is_kept_and_reported():
    table = timed("time", 0, 1, 2, 2, *range(3, 9))
    assert times(table)[:5] == [0, 1, 2, 2, 3]
    assert "line 5" in table.warnings[0]


@pytest.mark.parametrize(
    ("cells", "expected", "warning"),
    [
        ([9, 6, 3, 0], [0, 3, 6, 9], "reversed"),
        ([0, 1, 3, 2, *range(4, 12)], list(range(12)), "sorted"),
        ([0, 1, 2, 311, *range(4, 12)], [0, 1, 2, *range(4, 12)], "line 5"),
        ([500, 501, *range(40)], list(range(40)), "lines 2, 3"),
        ([0, "", 2], [0, 2], "line 3: no time"),
    ],
)
def test_rows_out_of_order(cells, expected, warning):
    table = timed("time (s)", *cells)
    assert times(table) == expected
    assert table.select("T").values.tolist() == [20.5 + cells.index(each) for each in expected]
    assert warning in table.warnings[0]


def test_a_gap_is_found_but_slower_reading_by_hand_is_none():
    assert timed("time", *range(10), *range(300, 310)).gaps == ((9, 300),)
    assert timed("time", *range(0, 900, 60), 960, 1080, 1200, 1800, 2400, 3000).gaps == ()
