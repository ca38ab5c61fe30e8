import importlib

import numpy as np
import pytest
from nidaqmx import _lib

from core.clock import ManualClock
from core.errors import InputError
from core.instruments.base import InstrumentError
from core.instruments.discovery import ni_devices
from core.instruments.ni import tasks
from core.rigs.conversion import convert_rows
from tests.support import ni_standin
from tests.support.ni_standin import NiStandIn, steady
from tests.support.wiring import PT1000, driver, gather, opened, small_rig

DAQ = {"driver": "nidaqmx", "device": "Dev1"}
EIGHT = [{"address": f"ai{number}", **PT1000} for number in range(8)]
VOLTS = [{"address": "ai0", "unit": "V"}]


@pytest.fixture
def device(monkeypatch):
    # IEC 60751 gives 1097.35 Ω at 25 °C.
    device = NiStandIn(ManualClock(), steady(*[5 * 1097.35 / (1097.35 + 2870)] * 8)).install(monkeypatch.setattr)
    yield device
    assert not device.bugs
    assert not device.tasks


def test_eight_dividers_read_single_ended(device):
    with opened(DAQ, EIGHT, clock=device.clock) as daq:
        values, _ = convert_rows(small_rig(DAQ, EIGHT), daq.read().values)
        (task,) = device.tasks.values()
    assert values == pytest.approx(np.full((2, 8), 25.0), abs=0.005)
    assert (task.rate, task.buffer, task.is_continuous) == (1000, 60_000, True)


def test_columns_follow_the_rig_and_a_channel_may_be_differential(device):
    device.volts = steady(1.0, 2.0, 3.0, 0, 0, 0.5)
    channels = [{"address": "ai2"}, {"address": "ai1", "options": {"terminal": "differential"}}, {"address": "ai0"}]
    with opened(DAQ, [each | {"unit": "V"} for each in channels], clock=device.clock) as daq:
        assert daq.read().values[0].tolist() == [3.0, 1.5, 1.0]


@pytest.mark.parametrize("hertz", [50, 60])
def test_mains_hum_cancels(device, hertz):
    device.volts = lambda times, _: 1 + 0.3 * np.sin(2 * np.pi * hertz * times[:, None] + 1)
    with opened(DAQ, VOLTS, clock=device.clock) as daq:
        assert gather(daq, 5)[1] == pytest.approx(1.0, abs=1e-9)


@pytest.mark.parametrize(("interval", "fastest", "step"), [(1, None, 0.1), (0.01, None, 0.01), (1, 14, 1 / 14)])
def test_a_block_is_timed_at_its_middle_at_the_rate_the_device_really_keeps(device, interval, fastest, step):
    device.volts, device.fastest = lambda times, _: times[:, None], fastest
    with opened(DAQ, VOLTS, clock=device.clock, interval=interval) as daq:
        times, values = gather(daq, 30)
    assert np.diff(times) == pytest.approx(step, rel=1e-5)
    assert times == pytest.approx(values[:, 0], abs=1e-9)


@pytest.mark.parametrize("error", [-2e-4, 2e-4])
def test_time_does_not_drift_with_the_crystal(device, error):
    device.volts, device.clock_error = lambda times, _: times[:, None], error
    with opened(DAQ | {"rate": 50}, VOLTS, clock=device.clock) as daq:
        times, values = gather(daq, 6000)
    assert np.abs(times - values[:, 0]).max() < 0.025  # the count alone would be out by 0.12 s


def test_a_stalled_reader_catches_up_with_the_true_times(device):
    device.volts = lambda times, _: times[:, None]
    with opened(DAQ, VOLTS, clock=device.clock) as daq:
        device.clock.sleep(20)
        times, values = gather(daq, 250)
        device.clock.sleep(61)
        with pytest.raises(InstrumentError, match="not read in time"):
            daq.read()
    assert times == pytest.approx(values[:, 0], abs=0.01)


def test_temperature_inputs_are_set_up_as_the_header_file_numbers_them(device):
    channels = [
        {"address": "ai0", "options": {"input": "thermocouple", "letter": "K"}},
        {"address": "ai1", "options": {"input": "thermocouple", "letter": "T", "cold_junction": 0}},
        {"address": "ai2", "options": {"input": "rtd", "r0": 1000, "wires": 3, "current": 1e-4}},
    ]
    with opened(DAQ, channels, clock=device.clock):
        (task,) = device.tasks.values()
    assert task.channels == {
        "ai0": {"units": 10143, "letter": 10073, "cjc": (10200, 0.0)},
        "ai1": {"units": 10143, "letter": 10086, "cjc": (10116, 0.0)},
        "ai2": {"curve": 10071, "wires": 3, "current": (10200, 1e-4), "r0": 1000},
    }


@pytest.mark.parametrize(("address", "level"), [("port0/line0", 1), ("ao1", 3.5)])
def test_an_output_starts_off_and_ends_off(device, address, level):
    with opened(DAQ, EIGHT, clock=device.clock, heater=address) as daq:
        daq.write(address, level)
    assert [each[1:] for each in device.writes] == [(address, 0), (address, level), (address, 0)]


def test_switching_off_needs_no_input_task(device):
    device.outputs["port0/line0"] = 1
    with opened(DAQ, EIGHT, clock=device.clock, heater="port0/line0", outputs_only=True) as daq:
        daq.write("port0/line0", 0)
        assert device.outputs == {"port0/line0": 0}
        assert len(device.tasks) == 1
        device.plug(False)
        with pytest.raises(InstrumentError, match="not connected"):
            daq.read()


def test_unplugged_and_plugged_in_again(device):
    with opened(DAQ, EIGHT, clock=device.clock, heater="port0/line0") as daq:
        device.plug(False)
        for act in (daq.read, lambda: daq.write("port0/line0", 0)):
            with pytest.raises(InstrumentError, match="unplugged"):
                act()
        daq.close()
        with pytest.raises(InstrumentError, match=r"Plug it in.*heatlab demo"):
            daq.open()
        daq.close()
        device.plug()
        device.clock.sleep(100)
        daq.open()
        assert daq.read().times == pytest.approx([100.0495, 100.1495])


def test_a_warning_of_the_driver_stays_off_the_screen(device):
    importlib.reload(tasks)  # pytest has reset the filters
    device.next_codes["ReadAnalogF64"] = 200015
    with opened(DAQ, VOLTS, clock=device.clock) as daq:
        assert len(daq.read().times) == 2


@pytest.mark.parametrize(
    ("settings", "address", "codes", "message"),
    [
        ({"device": "Dev2"}, "ai0", {}, "one of Dev1"),
        ({}, "ai9", {}, "lacks one of the rig's channels"),
        ({"rate": 30_000}, "ai0", {}, "refuses a setting"),
        ({}, "ai0", {"StartTask": ni_standin.IN_USE}, "in use by another program"),
    ],
)
def test_a_refusal_is_explained(device, settings, address, codes, message):
    device.next_codes = codes
    channels = [{"address": address, "unit": "V"}]
    with pytest.raises(InstrumentError, match=message), opened(DAQ | settings, channels, clock=device.clock):
        pass


def test_with_no_driver_one_line_says_what_to_install(monkeypatch):
    def absent(_):
        raise _lib.DaqNotFoundError("not here")

    monkeypatch.setattr(_lib.DaqLibImporter, "_import_lib", absent)
    with pytest.raises(InstrumentError, match=r"NI-DAQmx driver is not installed.*heatlab demo") as raised:
        driver(DAQ, EIGHT).open()
    assert "\n" not in str(raised.value)
    assert ni_devices() == []


def test_devices_are_listed(device):
    assert ni_devices() == ["Dev1"]


@pytest.mark.parametrize(
    ("channels", "heater", "message"),
    [
        (["ai0"], None, "reads volts, not °C"),
        ([{"address": "ai0", "sensor": {"type": "platinum"}}], None, "reads volts, not Ω"),
        ([{"address": "ai0:3", **PT1000}], None, "not an input"),
        ([EIGHT[0], EIGHT[0]], None, "'t1' has the `address` ai0 too"),
        ([{"address": "ai0", "options": {"letter": "K"}}], None, 'input = "thermocouple"'),
        ([{"address": "ai0", "options": {"inptu": "rtd"}}], None, "Did you mean 'input'"),
        ([{**EIGHT[0], "options": {"input": "rtd"}}], None, "already reads °C"),
        (EIGHT, "port0", "not an output"),
    ],
)
def test_a_mistake_is_found_before_anything_is_opened(channels, heater, message):
    with pytest.raises(InputError, match=message):
        driver(DAQ, channels, heater=heater)
