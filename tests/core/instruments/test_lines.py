import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.clock import ManualClock
from core.instruments.base import Connection
from core.instruments.lines import LineFormat, LineReader, LineSplitter
from core.instruments.timing import Pacer
from core.rigs.definition import Channel

NAN = np.nan


def reader(addresses, **layout):
    channels = [Channel(f"t{number}", "box", address) for number, address in enumerate(addresses)]
    return LineReader(Connection("rig.toml", {}, channels, [], 1.0, ManualClock()), LineFormat(**layout))


@pytest.mark.parametrize(
    ("line", "addresses", "expected"),
    [
        ("21.5,22.25", "2 1", [22.25, 21.5]),
        (" 21.5   -2e1 ", "1 2", [21.5, -20]),
        ("21,5;22,25", "1 2", [21.5, 22.25]),
        ("21,5\t22,25", "1 2", [21.5, 22.25]),
        ("21,5 22,25", "1 2", [21.5, 22.25]),
        ("21, 22", "1 2", [21, 22]),
        ('"2026-03-01 12:00:00","21.5"', "2", [21.5]),
        ("2026-03-01 12:00:00,21.5", "2", [21.5]),
        ("T1=21.5 T2=22.25", "t2 T1", [22.25, 21.5]),
        ("T1: 21.5 °C, T2: 22.25 °C", "T2 1", [22.25, 21.5]),
        ("T1: 21.5 T2: 22.25", "1 2", [21.5, 22.25]),
        ("a:21,b:22", "a b", [21, 22]),
        ('{"a": 21.5, "b": 22}', "a b", [21.5, 22]),
        ("nan,inf,1e999,1_0,ovf,,5", "1 2 3 4 5 6 7", [NAN] * 6 + [5]),
        ("21.5,-127.00", "1 2", [21.5, NAN]),
        ("21.5", "1 2", [21.5, NAN]),
    ],
)
def test_the_numbers_of_a_line(line, addresses, expected):
    np.testing.assert_equal(reader(addresses.split()).samples([line, line], 0).values, [expected] * 2)


def test_banners_and_damaged_lines_are_not_readings():
    lines = ["Sensors: 2", "20.1,30.1", "20.2,30.2", "0.3", "20.4,30.420.5,30.5", "# 1,2", "error 5", "20.6,30.6"]
    assert reader(["1", "2"]).samples(lines, 0).values.tolist() == [[20.1, 30.1], [20.2, 30.2], [20.6, 30.6]]


def test_headings_are_followed_when_they_change():
    lines = ["time,A (°C),B/°C", "0,1,2", "1,1,2", "time,B,A", "2,2,1"]
    assert reader(["A", "B"]).samples(lines, 0).values.tolist() == [[1, 2]] * 3


def test_a_burst_is_spread_by_the_writers_own_time():
    lines = reader(["2"], time_field=1, time_unit="ms")
    assert lines.samples(["1000,1", "2000,2", "3000,3"], 10).times.tolist() == [8, 9, 10]
    assert lines.samples(["4000,1", "5000,2"], 12.01).times.tolist() == [11, 12]
    assert lines.samples(["0,1", "1000,1"], 20).times.tolist() == [19, 20]  # it has restarted


def test_times_of_day_pass_midnight_without_going_back():
    lines = reader(["2"], time_field=1)
    times = [lines.samples([f"2026-03-01 {stamp};1"] * 2, now).times[-1] for now, stamp in enumerate(STAMPS, 5)]
    assert times == [5, 6, 7]


STAMPS = ["23:59:58,5", "23:59:59,5", "00:00:00,5"]


@given(st.lists(st.integers(0, 24), max_size=6))
def test_lines_are_the_same_however_they_are_cut(cuts):
    text, splitter = "24.5\r\n1024.5\r\n1025.5\n102", LineSplitter(mid_line=True)
    edges = [0, *sorted(cuts), len(text)]
    pieces = (text[start:end] for start, end in zip(edges, edges[1:], strict=False))  # noqa: RUF007
    assert [line for piece in pieces for line in splitter.split(piece)] == ["1024.5", "1025.5"]


def test_an_endless_line_is_dropped_with_its_tail():
    splitter = LineSplitter(mid_line=False)
    assert splitter.split("1" * 20_000) + splitter.split("5\n6\n") == ["6"]


@given(st.lists(st.text('0123456789,;.:=-e T\t"#', max_size=16), max_size=8), st.sampled_from([None, 1]))
def test_any_text_gives_finite_numbers_or_none(lines, time_field):
    samples = reader(["1", "2", "T"], time_field=time_field).samples(lines, 1.0)
    assert not np.isinf(samples.values).any()
    assert ((samples.times >= 0) & (samples.times <= 1.0)).all()


def test_a_pacer_keeps_its_beat_and_skips_what_it_missed():
    clock, beats = ManualClock(), []
    pacer = Pacer(clock, 1.0)
    for work in (0.25, 0.25, 5.5, 0.25, 0.25):
        while not pacer.wait():
            pass
        beats.append(clock.monotonic())
        clock.sleep(work)
    assert beats == [0, 1, 2, 7.5, 8.5]
