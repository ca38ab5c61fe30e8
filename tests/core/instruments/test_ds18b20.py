import math
import shutil

import numpy as np
import pytest

from core.clock import ManualClock
from core.errors import InputError
from core.instruments.base import InstrumentError
from core.instruments.ds18b20 import sensor_ids, temperature
from tests.support.wiring import driver, gather, one_wire, opened

FIRST, SECOND = "28-00000a1b2c3d", "28-00000a1b2c3e"


def answer(pad, thousandths, verdict="YES"):
    return f"{pad} : crc={pad[-2:]} {verdict}\n{pad} t={thousandths}\n"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (answer("91 01 4b 46 7f ff 0f 10 25", 25062), 25.062),
        (answer("5e ff 4b 46 7f ff 02 10 b6", -10125), -10.125),
        (answer("00 00 4b 46 7f ff 10 10 c8", 0), 0.0),
        (answer("50 05 4b 46 7f ff 10 10 bd", 85000), 85.0),
        (answer("50 05 4b 46 7f ff 0c 10 1c", 85000), math.nan),
        (answer("ff 07 4b 46 7f ff 01 10 2f", 127937), math.nan),
        (answer("00 00 00 00 00 00 00 00 00", 0), math.nan),
        (answer("91 01 4b 46 7f ff 0f 10 00", 25062, "NO"), math.nan),
        (answer("91 01 4b 46 7f ff 0f 10 25", 25062)[:45], math.nan),
        ("", math.nan),
    ],
)
def test_only_a_real_measurement_counts(text, expected):
    np.testing.assert_equal(temperature(text), expected)


def test_one_sensor_goes_then_all_and_they_come_back(tmp_path):
    bus = tmp_path / "devices"
    one_wire(bus, FIRST, 21.5)
    one_wire(bus, SECOND, -0.5)
    (bus / "w1_bus_master1").mkdir()
    (bus / "00-800000000000").mkdir()
    assert sensor_ids(str(bus)) == [FIRST, SECOND]
    with opened({"driver": "ds18b20", "folder": str(bus)}, [SECOND, FIRST.upper()], clock=ManualClock()) as sensors:
        assert gather(sensors, 1)[1].tolist() == [[-0.5, 21.5]]
        shutil.rmtree(bus / SECOND)
        np.testing.assert_equal(gather(sensors, 1)[1], [[np.nan, 21.5]])
        shutil.rmtree(bus / FIRST)
        with pytest.raises(InstrumentError, match="pull-up"):
            gather(sensors, 1)
        sensors.close()
        one_wire(bus, SECOND, 30)
        sensors.open()
        np.testing.assert_equal(gather(sensors, 1)[1], [[30, np.nan]])


def test_a_wrong_id_or_no_bus_is_explained(tmp_path):
    settings = {"driver": "ds18b20", "folder": str(tmp_path / "devices")}
    with pytest.raises(InstrumentError, match="raspi-config"):
        driver(settings, [FIRST]).open()
    one_wire(tmp_path / "devices", SECOND, 20)
    with pytest.raises(InstrumentError, match=f"connected are {SECOND}"):
        driver(settings, [FIRST]).open()
    with pytest.raises(InputError, match="not a sensor's id"):
        driver(settings, ["../other"])
