"""DS18B20 thermometers, through the files of Linux's 1-wire driver."""

import math
import re
from concurrent.futures import Future, ThreadPoolExecutor, wait
from pathlib import Path

from core.definitions import Definition, build
from core.errors import InputError
from core.instruments.base import Connection, Instrument, InstrumentError, Samples
from core.instruments.settings import channel_origin, refuse_options, refuse_outputs
from core.instruments.timing import Pacer, no_samples, one_sample, poll_period

FOLDER = "/sys/bus/w1/devices"
_ID = re.compile(r"(?:10|22|28|3b|42)-[0-9a-f]{12}")
_BYTES = r"((?:[0-9a-f]{2} ){9})"
_ANSWER = re.compile(rf"{_BYTES}: crc=[0-9a-f]{{2}} YES\s+{_BYTES}t=(-?\d{{1,7}})\s*")
_LOWEST, _HIGHEST, _POWER_ON = -55.0, 125.0, 85.0
_SHORTEST_POLL = 0.1


class Settings(Definition, frozen=True):
    folder: str = FOLDER


def sensor_ids(folder: str = FOLDER) -> list[str]:
    return sorted(path.name for path in Path(folder).glob("*-*") if _ID.fullmatch(path.name))


def temperature(answer: str) -> float:
    """°C from the text of `w1_slave`, or NaN where the sensor did not really measure."""
    if not (match := _ANSWER.fullmatch(answer)):
        return math.nan
    scratchpad, celsius = bytes.fromhex(match[1]), int(match[3]) / 1000
    # A data line held low gives zeros, whose checksum is right. A true 85 °C leaves 0x10 in byte 6.
    never_converted = celsius == _POWER_ON and scratchpad[6] == 0x0C
    # Too little power gives 127.94 °C, which is beyond the sensor's range.
    return celsius if any(scratchpad) and not never_converted and _LOWEST <= celsius <= _HIGHEST else math.nan


class Ds18b20(Instrument):
    """A conversion takes 750 ms, so all the sensors are asked at once."""

    def __init__(self, connection: Connection) -> None:
        super().__init__(connection)
        refuse_options(connection)
        refuse_outputs(connection)
        self._folder = Path(build(Settings, connection.settings, connection.origin).folder)
        for channel in connection.channels:
            if not _ID.fullmatch(channel.source.lower()):
                cause = f"{channel_origin(connection, channel)}: the `address` '{channel.source}' is not a sensor's id."
                raise InputError(cause, "It looks like 28-00000a1b2c3d; `heatlab rig new` lists those connected.")
        self._ids = [channel.source.lower() for channel in connection.channels]
        self._pacer = Pacer(connection.clock, max(poll_period(connection.interval), _SHORTEST_POLL))
        self._pool: ThreadPoolExecutor | None = None
        self._asked: list[Future[float]] = []
        self._asked_at = 0.0

    def open(self) -> None:
        self._require_a_sensor()
        self._pool = ThreadPoolExecutor(max(1, len(self._ids)), "ds18b20")

    def read(self) -> Samples:
        if not self._asked:
            if not (self._pacer.wait() and self._pool):
                return no_samples(len(self._ids))
            self._asked_at = self.connection.clock.monotonic()
            self._asked = [self._pool.submit(self._measure, each) for each in self._ids]
        if wait(self._asked, timeout=1.0).not_done:
            return no_samples(len(self._ids))
        values, self._asked = [each.result() for each in self._asked], []
        if all(map(math.isnan, values)):
            self._require_a_sensor()
        return one_sample((self._asked_at + self.connection.clock.monotonic()) / 2, values)

    def close(self) -> None:
        if self._pool:
            self._pool.shutdown(wait=False, cancel_futures=True)
        self._pool, self._asked = None, []

    def _measure(self, sensor: str) -> float:
        try:
            with (self._folder / sensor / "w1_slave").open(encoding="ascii", errors="replace") as file:
                return temperature(file.read(256))
        except OSError:
            return math.nan

    def _require_a_sensor(self) -> None:
        origin = self.connection.origin
        if not self._folder.is_dir():
            remedy = "On a Raspberry Pi, switch 1-Wire on in raspi-config (Interface Options) and restart."
            raise InstrumentError(f"{origin}: there is no 1-wire bus at {self._folder}.", remedy)
        present = sensor_ids(str(self._folder))
        if self._ids and not set(present) & set(self._ids):
            wiring = "Check the wiring and the 4.7 kΩ pull-up resistor."
            remedy = f"Correct each `address`; connected are {', '.join(present)}." if present else wiring
            raise InstrumentError(f"{origin}: none of its sensors is on the 1-wire bus.", remedy)
