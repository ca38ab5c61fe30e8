import math

import pytest

from tests.support.logger_files import log, read, signals, times


def warming(row):
    return round(20 + row / 7, 2)


def test_leading_rows_of_zeros_are_dropped():
    table = read("0,0,0\n0,0,0\n" + log("", lambda i: f"{3 + i / 2},{warming(i)},{warming(-i)}"))
    assert (len(table), times(table)[0]) == (12, 3)
    assert "Skipped lines 1, 2: nothing but zeros." in table.warnings


def test_unused_rows_of_zeros_at_the_end_are_dropped():
    assert len(read(log("time,T", lambda i: f"{i},{warming(i)}" if i < 9 else "0,0"))) == 9


def test_a_signal_may_start_from_zero():
    table = read(log("time,rise", lambda i: f"{i},{1 - math.exp(-max(0, i - 3) / 9):.3f}", 30))
    assert (len(table), table.warnings) == (30, ())


@pytest.mark.parametrize("last", ["2", "20", "20,2", "20,22", "20,22.", "20,22.8"])
def test_a_last_line_cut_short_is_dropped(last):
    table = read(log("time,T", lambda i: f"{i},{warming(i):.2f}", 20) + last)
    assert (len(table), table.warnings) == (20, ("Skipped line 22: the last line is cut short.",))


def test_a_last_number_that_lost_its_units_digit_is_dropped_whatever_its_decimals():
    assert len(read(log("time,T", lambda i: f"{i},{warming(i):g}", 20) + "20,2")) == 20


@pytest.mark.parametrize("last", ["20,23", "20,22.86", "20,"])
def test_a_whole_last_line_needs_no_line_end(last):
    assert len(read(log("time,T", lambda i: f"{i},{warming(i):g}", 20) + last)) == 21


@pytest.mark.parametrize("garbled", ["5,21.1", "5,20.7,216,20.8,21.2"])
def test_a_line_whose_cells_may_have_slipped_is_dropped(garbled):
    table = read(log("time,a,b", lambda i: garbled if i == 5 else f"{i},{warming(i)},{warming(i + 3)}"))
    assert 5 not in times(table)
    assert table.warnings == ("Skipped line 7: more or fewer cells than the other rows.",)


@pytest.mark.parametrize(
    "cell", ["", "NaN", "#N/A", "---", "OVLD", "inf", "+9.9E+37", "-9999", "-127.00", "85.00", "2o.7", "20 V"]
)
def test_a_cell_with_no_reading_is_empty_and_reported_for_its_column_alone(cell):
    table = read(log("time,a (°C),b", lambda i: f"{i},{cell if i == 5 else warming(i)},{warming(i)}"))
    assert signals(table)["a"][1] == [None if i == 5 else warming(i) for i in range(12)]
    assert "line 7" in table.select("a").warnings[0]
    assert not table.warnings + table.select("b").warnings


def test_readings_that_only_resemble_error_codes_stay():
    content = log("time,T,R (ohm)", lambda i: f"{i},{95 - 5 * i},{10199 - 100 * i}")
    assert not any(None in values for _, values in signals(read(content)).values())
    assert signals(read("run,slope\n1,-127\n2,-40\n"))["slope"][1] == [-127, -40]


def test_a_stuck_sensor_is_reported_but_a_steady_supply_is_not():
    table = read(log("time,a,b,voltage,ambient", lambda i: f"{i},{warming(i)},2311.2,20,25"))
    assert [bool(column.warnings) for column in table.columns] == [False, False, True, False, False]
    assert "2311.2" in table.select("b").warnings[0]


def test_a_sensor_that_freezes_is_left_out_from_there_on():
    table = read(log("time,T", lambda i: f"{i},{warming(min(i, 50))}", 100))
    assert signals(table)["T"][1] == [warming(i) for i in range(51)] + [None] * 49


def test_a_sensor_that_settles_is_not_frozen():
    table = read(log("time,T", lambda i: f"{i},{50 - 30 * math.exp(-i / 40):.2f}", 1500))
    assert not table.select("T").warnings
