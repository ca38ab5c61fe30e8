import sys

import pytest

from core.clock import ManualClock
from core.errors import InputError
from core.instruments.base import InstrumentError
from tests.support.board import Board
from tests.support.wiring import driver, gather, opened, until

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")


@pytest.fixture
def board(tmp_path):
    with Board(tmp_path / "port") as board:
        yield board


def settings(board, **more):
    return {"driver": "serial", "port": board.port, "outputs": {"heater": {"on": "H 1", "off": "H 0"}}, **more}


def test_fragments_are_never_readings(board):
    with opened(settings(board), ["1"]) as port:
        board.send("24.5\r\n1024.5\r\n10")
        assert not any(len(port.read().times) for _ in range(3))
        board.send("25.5\r\n")
        assert gather(port, 2)[1].tolist() == [[1024.5], [1025.5]]


def test_the_heater_starts_off_and_ends_off(board):
    board.line, board.heater = lambda: "21.5,22.5", True
    with opened(settings(board), ["2"], heater="heater") as port:
        until(lambda: not board.heater)
        port.write("heater", 1)
        until(lambda: board.heater)
        assert gather(port, 1)[1][0] == [22.5]
    until(lambda: not board.heater)


@pytest.mark.parametrize("line", [None, lambda: "21.5"])
def test_off_reaches_a_board_that_is_deaf_at_first(board, line):
    board.line, board.heater = line, True
    board.boot(0.4)
    with opened(settings(board, startup=1.0), ["1"], heater="heater", outputs_only=True) as port:
        port.write("heater", 0)
    until(lambda: not board.heater)
    assert set(board.commands) == {"H 0"}


def test_a_second_reader_is_refused_but_off_gets_through(board):
    with opened(settings(board), ["1"]):
        with pytest.raises(InstrumentError, match="is in use"):
            driver(settings(board), ["1"]).open()
        with opened(settings(board, startup=0), ["1"], heater="heater", outputs_only=True):
            until(lambda: "H 0" in board.commands)


def test_unplugged_and_plugged_in_again(board):
    board.line = lambda: "21.5"
    with opened(settings(board), ["1"], heater="heater") as port:
        board.unplug()
        for act in (port.read, lambda: port.write("heater", 0)):
            with pytest.raises(InstrumentError, match="stopped working"):
                act()
        port.close()
        with pytest.raises(InstrumentError, match="is not there"):
            port.open()
        board.plug()
        port.open()
        assert gather(port, 1)[1][0] == [21.5]


def test_a_board_that_is_not_understood_is_quoted(board):
    clock = ManualClock()
    with opened(settings(board), ["1"], clock=clock) as port:
        board.line = lambda: "\x1b[2Jhello"
        for _ in range(5):
            port.read()
        clock.sleep(11)
        with pytest.raises(InstrumentError, match=r"no reading .* for 11 s.*hello.*baud") as raised:
            port.read()
    assert "\x1b" not in str(raised.value)


def test_a_board_can_be_asked_for_each_line(board):
    with opened(settings(board, request="READ", line_end="\r\n"), ["1"]) as port:
        port.read()
        until(lambda: board.commands == ["READ\r"])
        board.send("21.5\r\n21.6\r\n")
        assert gather(port, 2)[1].tolist() == [[21.5], [21.6]]


def test_two_names_of_a_port_are_one_device(board, tmp_path):
    (tmp_path / "alias").symlink_to(board.port)
    assert driver(settings(board), ["1"]).device == driver(settings(board, port=f"{tmp_path}/alias"), ["1"]).device
    assert (
        driver(settings(board, port="com12"), ["1"]).device == driver(settings(board, port=r"\\.\COM12"), ["1"]).device
    )


def test_a_port_is_never_a_url_or_a_plain_file(board, tmp_path):
    (tmp_path / "notes").write_text("kept")
    for port in (f"spy://{board.port}?file={tmp_path}/notes", f"{tmp_path}/notes"):
        with pytest.raises(InstrumentError):
            driver(settings(board, port=port), ["1"], heater="heater").open()
    assert (tmp_path / "notes").read_text() == "kept"


def test_the_heater_must_be_among_the_outputs(board):
    with pytest.raises(InputError, match="Did you mean 'heater'"):
        driver(settings(board), ["1"], heater="haeter")
