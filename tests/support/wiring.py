"""Small rigs for the tests of drivers, and waiting on real threads."""

import time
from contextlib import contextmanager

import numpy as np

from core.clock import SystemClock
from core.definitions import build
from core.instruments.registry import connect
from core.rigs.definition import Rig

PT1000 = {"sensor": {"type": "platinum", "r0": 1000}, "divider": {"resistor": 2870}}


def small_rig(settings, channels, *, heater=None, interval=1.0, **more):
    """One instrument, `box`. A channel is an address, or a table. `heater` is the address of its output."""
    tables = [{"address": each} if isinstance(each, str) else each for each in channels]
    document = {
        "title": "Test",
        "interval": interval,
        "instruments": {"box": settings},
        "channels": [{"name": f"t{number}", "instrument": "box", **each} for number, each in enumerate(tables, 1)],
        **more,
    }
    if heater:
        document["heater"] = {"instrument": "box", "address": heater, "limit": 80, "longest_on": 600}
    return build(Rig, document, "rig.toml")


def driver(settings, channels, *, clock=None, outputs_only=False, **rig):
    rig = small_rig(settings, channels, **rig)
    return connect(rig, "box", "rig.toml", clock or SystemClock(), outputs_only=outputs_only)


@contextmanager
def opened(*arguments, **keywords):
    instrument = driver(*arguments, **keywords)
    try:
        instrument.open()
        yield instrument
    finally:
        instrument.close()


def gather(instrument, rows):
    """The times and values of at least so many samples."""
    batches, deadline = [], time.monotonic() + 30
    while rows > 0:
        assert time.monotonic() < deadline, "no samples came"
        batches.append(instrument.read())
        rows -= len(batches[-1].times)
    return np.concatenate([each.times for each in batches]), np.vstack([each.values for each in batches])


def until(condition, seconds=30.0, pause=0.02):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(pause)
    return result


def one_wire(folder, sensor, celsius=None, *, text=None):
    """Lay out a DS18B20 as Linux's w1_therm does. The checksum byte is not computed: the kernel gives the verdict."""
    if text is None:
        count = round(celsius * 16)
        low, high = count.to_bytes(2, "little", signed=True)
        pad = f"{low:02x} {high:02x} 4b 46 7f ff {16 - low % 16:02x} 10 57"
        text = f"{pad} : crc=57 YES\n{pad} t={int(count * 62.5)}\n"
    (folder / sensor).mkdir(parents=True, exist_ok=True)
    (folder / sensor / "scratch").write_text(text)
    (folder / sensor / "scratch").replace(folder / sensor / "w1_slave")


def divider_volts(celsius, supply=5.0):
    """A Pt1000 above 0 °C by IEC 60751, under 2.87 kΩ."""
    ohms = 1000 * (1 + 3.9083e-3 * celsius - 5.775e-7 * celsius**2)
    return supply * ohms / (ohms + 2870)
