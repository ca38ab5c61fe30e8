import sys
import threading

import numpy as np
import pytest
import pyvisa

from core.errors import InputError
from core.instruments import visa
from core.instruments.base import InstrumentError
from tests.support.board import Board
from tests.support.scpi_server import Supply
from tests.support.wiring import driver, gather, opened, until

OUTPUTS = {"main": {"on": ["VOLT {level}", "OUTP ON"], "off": "OUTP OFF", "state": "OUTP?"}}
CHANNELS = ["TEMP?", {"address": "MEAS:VOLT?", "unit": "V"}, {"address": "MEAS:CURR?", "unit": "A"}]
SCANNER = """
spec: "1.1"
devices:
  scanner:
    eom:
      GPIB INSTR: {q: "\\n", r: "\\n"}
    error: ERROR
    dialogues:
      - {q: "*IDN?", r: "Test,Scanner,1,1.0"}
      - {q: "CONF:TEMP TC,K,(@101:104)"}
      - {q: "READ?", r: "+2.15000E+01,+2.25E+01C,+9.90000000E+37,9.91E37"}
resources:
  GPIB0::9::INSTR: {device: scanner}
"""


@pytest.fixture(autouse=True)
def never_broadcast(monkeypatch):
    monkeypatch.setattr(pyvisa.ResourceManager, "list_resources", lambda *_: pytest.fail("asked the network"))


@pytest.fixture
def supply():
    with Supply({"TEMP?": "21.5"}) as supply:
        yield supply


def settings(supply, **more):
    return {"driver": "scpi", "resource": supply.resource, "outputs": OUTPUTS, "poll": 0.01, **more}


def test_a_scanner_in_pyvisa_sim(monkeypatch, tmp_path):
    (tmp_path / "scanner.yaml").write_text(SCANNER)
    monkeypatch.setenv("PYVISA_LIBRARY", f"{tmp_path}/scanner.yaml@sim")
    scanner = {"driver": "scpi", "resource": "GPIB0::9::INSTR", "setup": ["CONF:TEMP TC,K,(@101:104)"]}
    with opened(scanner, [{"address": "READ?", "options": {"field": n}} for n in (2, 1, 3, 4)]) as meter:
        np.testing.assert_equal(meter.read().values, [[22.5, 21.5, 9.9e37, np.nan]])
    with opened(scanner, ["REED?"]) as meter, pytest.raises(InstrumentError, match="answered 'ERROR' to REED"):
        meter.read()


def test_the_whole_dialogue_with_a_supply(supply):
    with opened(settings(supply, setup=["CURR 2"]), CHANNELS, heater="main") as box:
        box.write("main", 12)
        assert box.read().values.tolist() == [[21.5, 12, 1.5]]
    opening, on = ["OUTP OFF", "*IDN?", "CURR 2", "OUTP OFF"], ["VOLT 12", "OUTP ON", "OUTP?"]
    until(lambda: supply.commands == [*opening, *on, "TEMP?", "MEAS:VOLT?", "MEAS:CURR?", "OUTP OFF"])


def test_switching_off_skips_the_setup_and_switching_on_does_not(supply):
    supply.is_on = True
    with opened(settings(supply, setup=["CURR 2"]), CHANNELS, heater="main", outputs_only=True) as box:
        box.write("main", 0)
        assert (supply.is_on, set(supply.commands)) == (False, {"OUTP OFF", "OUTP?"})
        box.write("main", 5)
        assert supply.commands.index("CURR 2") < supply.commands.index("OUTP ON")


def test_a_supply_that_stays_on_is_an_error(supply):
    supply.is_on = supply.is_jammed = True
    with (
        opened(settings(supply), CHANNELS, heater="main") as box,
        pytest.raises(InstrumentError, match="not switch off"),
    ):
        box.write("main", 0)


def test_off_does_not_wait_for_a_query_that_gets_no_answer(supply):
    with opened(settings(supply, timeout=60), ["SILENT?"], heater="main") as box:
        box.write("main", 12)
        reader = threading.Thread(target=box.read)
        reader.start()
        until(lambda: "SILENT?" in supply.commands)
        box.write("main", 12)  # a repeat
        with pytest.raises(InstrumentError, match="too busy"):
            box.write("main", 0)
        until(lambda: not supply.is_on)
        assert reader.is_alive()
        supply.push("20")
        reader.join()
        box.write("main", 0)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_late_answer_on_a_serial_line_is_not_taken_for_the_next(tmp_path):
    def answer():
        for count, (command, reply) in enumerate([("*IDN?", "99.0\nTest,Meter\n"), ("A?", "1\n"), ("B?", "2\n")]):
            until(lambda: board.commands[count:] == [command])  # noqa: B023
            board.send(reply)

    with Board(tmp_path / "port") as board:
        (meter := threading.Thread(target=answer)).start()
        with opened({"driver": "scpi", "resource": f"ASRL{board.port}::INSTR"}, ["A?", "B?"]) as box:
            assert box.read().values.tolist() == [[1, 2]]
        meter.join()


def test_after_a_timeout_the_late_answer_does_not_confirm_a_switch(supply):
    supply.answers["TEMP?"] = "0"
    supply.is_on = supply.is_jammed = True
    with opened(settings(supply, timeout=0.5), CHANNELS, heater="main") as box:
        supply.delays["TEMP?"] = 0.7
        with pytest.raises(InstrumentError, match="does not answer TEMP"):
            box.read()
        with pytest.raises(InstrumentError):
            box.write("main", 0)


def test_unplugged_and_plugged_in_again(supply):
    with opened(settings(supply, timeout=0.5), CHANNELS, heater="main") as box:
        supply.unplug()
        for act in (box.read, lambda: box.write("main", 0)):
            with pytest.raises(InstrumentError, match="does not answer"):
                act()
        box.close()
        with pytest.raises(InstrumentError, match="Switch it on"):
            box.open()
        box.close()
        supply.plug()
        box.open()
        assert gather(box, 1)[1].tolist() == [[21.5, 0, 0]]


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"library": "./evil.so"}, "not a valid choice"),
        ({"library": "mine.yaml@sim"}, "not a valid choice"),
        ({"resource": "ASRLspy://port?file=notes::INSTR"}, "must be a VISA address"),
        ({"outputs": {"main": {"on": "OUTP ON", "of": "OUTP OFF"}}}, r"outputs.main.*Did you mean 'off'"),
    ],
)
def test_settings_name_no_code(more, message):
    with pytest.raises(InputError, match=message):
        driver({"driver": "scpi", "resource": "GPIB0::9::INSTR", **more}, CHANNELS)


def test_an_example_address_is_not_opened(monkeypatch):
    monkeypatch.setattr(visa, "resource_manager", lambda _: pytest.fail("opened"))
    with pytest.raises(InstrumentError, match="only an example"):
        driver({"driver": "scpi", "resource": "TCPIP::192.0.2.7::5025::SOCKET"}, CHANNELS).open()
