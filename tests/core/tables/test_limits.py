import io
import os
import sys
import threading
from pathlib import Path

import pytest

from core.errors import InputError
from core.tables import limits
from core.tables.reading import read_file
from tests.support.logger_files import log, read, times


class Endless(io.RawIOBase):
    def __init__(self, pattern):
        self.pattern, self.given = pattern, 0

    def read(self, size):
        self.given += size
        return self.pattern * (size // len(self.pattern))


def test_a_file_that_is_too_large_is_refused_unread(monkeypatch):
    monkeypatch.setattr(limits, "LARGEST_FILE", limits.MIB)
    Path("large.csv").write_bytes(bytes(limits.MIB + 1))
    with pytest.raises(InputError, match=r"large\.csv is larger than 1 MiB"):
        read_file("large.csv")


@pytest.mark.parametrize(("pattern", "message", "most"), [(b"1,", "Line 1 is longer", 1), (b"1\n", "larger than", 5)])
def test_an_endless_pipe_is_refused(monkeypatch, pattern, message, most):
    monkeypatch.setattr(limits, "LARGEST_FILE", 4 * limits.MIB)
    monkeypatch.setattr(sys, "stdin", type("Input", (), {"buffer": Endless(pattern)}))
    with pytest.raises(InputError, match=message):
        read_file("-")
    assert sys.stdin.buffer.given <= most * limits.MIB


def test_a_line_that_is_too_long_is_named():
    with pytest.raises(InputError, match="Line 3 is longer than 100 kB"):
        read("time,T\n0,1\n" + "1," * 50_001 + "\n")


def test_a_table_on_its_side_is_refused():
    with pytest.raises(InputError, match="2000 columns"):
        read(log("", lambda _: ",".join(["1.5"] * 2000), 3))


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no named pipes in folders")
def test_a_named_pipe_is_read_once():
    os.mkfifo("pipe")
    writer = threading.Thread(target=Path("pipe").write_text, args=["time,T\n0,1\n5,2\n"])
    writer.start()
    assert times(read_file("pipe").table) == [0, 5]
    writer.join()


@pytest.mark.parametrize(("path", "message"), [("absent.csv", "does not exist"), (".", "is a folder")])
def test_what_is_no_file(path, message):
    with pytest.raises(InputError, match=message):
        read_file(path)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"time,T\n", "no rows of numbers"),
        (b"%PDF-1.7\n1 0 obj\n", "is a PDF"),
        (bytes(range(256)) * 4, "not a table of text"),
        (b"SQLite format 3\x00" + bytes(200), "session|damaged"),
    ],
)
def test_what_is_no_table(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"decimal": "dot"}, "point or comma"),
        ({"date_order": "dm"}, "dmy"),
        ({"time_unit": "kg"}, "--time-unit"),
        ({"interval": 0.0}, "--interval"),
        ({"interval": float("nan")}, "--interval"),
        ({"interval": 1.0, "time": "1"}, "one of them"),
        ({"time": "tiem"}, "Did you mean 'time'"),
        ({"encoding": "klingon"}, "not an encoding"),
        ({"separator": "ab"}, "not a separator"),
        ({"header": -1}, "negative"),
    ],
)
def test_a_wrong_flag_is_named(options, message):
    with pytest.raises(InputError, match=message):
        read("time,T\n0,1\n5,2\n", **options)
