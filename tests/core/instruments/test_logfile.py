import os

import pytest

from core.clock import ManualClock
from core.errors import InputError
from core.instruments.base import InstrumentError
from tests.support.wiring import driver, opened

HEAD = "time,A (°C),B (°C)\n"


@pytest.fixture
def log(tmp_path):
    path = tmp_path / "měření 1.csv"
    path.write_text(HEAD + "0,10,20\n", encoding="utf-8")
    return path


def following(path, addresses=("A", "3"), **more):
    return opened({"driver": "logfile", "path": str(path), **more}, addresses, clock=ManualClock())


def append(path, text, encoding="utf-8"):
    with path.open("ab") as file:
        file.write(text.encode(encoding))


def new_rows(instrument):
    return instrument.read().values.tolist()


@pytest.mark.parametrize("history", [0, 30_000])
def test_history_is_skipped_and_a_line_waits_for_its_end(log, history):
    append(log, "0,10,20\n" * history + "1,11,2")
    with following(log) as file:
        assert new_rows(file) == []
        append(log, "1\n2,12,2")
        assert new_rows(file) == [[11, 21]]
        append(log, "2\r\n")
        assert new_rows(file) == [[12, 22]]


def test_rotation_loses_no_line(log):
    with following(log) as file:
        append(log, "1,11,21\n")
        log.rename(log.with_suffix(".1"))
        assert new_rows(file) == []
        append(log, HEAD + "2,12,22\n3,13,23\n4,14,24\n")
        assert new_rows(file) == [[11, 21], [12, 22], [13, 23], [14, 24]]


@pytest.mark.parametrize("lines", [1, 9])
def test_truncation_is_seen_even_if_the_file_has_grown_again(log, lines):
    with following(log) as file:
        log.write_text("5,15,25\n" * lines)
        assert new_rows(file) == [[15, 25]] * lines


def test_a_file_replaced_by_a_longer_copy_gives_only_the_new_lines(log):
    with following(log) as file:
        log.with_suffix(".new").write_bytes(log.read_bytes() + b"1,11,21\n")
        log.with_suffix(".new").replace(log)
        assert new_rows(file) == [[11, 21]]


def test_a_pattern_follows_the_newest_file(log):
    os.utime(log, (1, 1))
    with following(log.with_name("m*.csv")) as file:
        append(log.with_name("měření 2.csv"), "time,B,A\n1,21,11\n")
        assert new_rows(file) == [[11, 11]]


@pytest.mark.parametrize(("first", "later"), [("utf-16", "utf-16-le"), ("utf-8-sig", "utf-8"), ("cp1252", "cp1252")])
def test_files_from_windows(log, first, later):
    log.write_bytes("A [°C];B [°C]\r\n10,5;20,5\r\n".encode(first))
    with following(log, ["A", "B"]) as file:
        append(log, "11,5;21,5\r\n", later)
        assert new_rows(file) == [[11.5, 21.5]]


def test_a_file_that_stays_away_is_an_error(log):
    with following(log) as file:
        log.unlink()
        with pytest.raises(InstrumentError, match="Start the program"):
            for _ in range(20):
                file.read()


def test_mistakes_are_explained(log):
    with pytest.raises(InstrumentError, match=r"no column 'tiem'.*Did you mean 'time'"), following(log, ["tiem"]):
        pass
    with pytest.raises(InstrumentError, match="not a plain file"), following(log.parent):
        pass
    with pytest.raises(InputError, match="has no outputs"):
        driver({"driver": "logfile", "path": str(log)}, ["2"], heater="relay")


def test_a_heading_in_a_windows_code_page_needs_its_encoding(log):
    log.write_bytes("čas;vzorek č. 1 [°C]\n0;20,5\n".encode("cp1250"))
    with pytest.raises(InstrumentError, match="set `encoding`"), following(log, ["vzorek č. 1"]):
        pass
    with following(log, ["vzorek č. 1"], encoding="cp1250") as file:
        append(log, "1;21,5\n")
        assert new_rows(file) == [[21.5]]
