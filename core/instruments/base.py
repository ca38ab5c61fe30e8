"""What the recorder asks of an instrument's driver."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from core.arrays import Floats
from core.clock import Clock
from core.errors import HeatlabError
from core.rigs.definition import Channel


class InstrumentError(HeatlabError):
    """The instrument is absent, busy or has stopped answering. The recorder marks a gap and tries again."""


@dataclass(frozen=True, eq=False)
class Samples:
    """`values` has a row for each of `times` and a column for each channel, in raw units. What was not read is NaN."""

    times: Floats
    values: Floats


@dataclass(frozen=True)
class Connection:
    """All that a driver is told."""

    # For messages: the rig file and the instrument's name in it.
    origin: str
    # The instrument's table in the rig file, without `driver`.
    settings: Mapping[str, Any]
    # Empty where it only has outputs, or is opened just to switch them off.
    channels: Sequence[Channel]
    # The addresses that `write` will be called with.
    outputs: Sequence[str]
    # How often the recorder stores a row, at the start. A driver should sample at least that often if it can.
    interval: float
    clock: Clock


class Instrument(ABC):
    """The constructor checks the settings, raising InputError, and touches no hardware.

    One thread opens, reads and closes. `write` comes from another, and must not wait long for a blocked `read`.
    After any failure the recorder calls `close`, waits, and calls `open` again.
    """

    def __init__(self, connection: Connection) -> None:
        self.connection = connection

    @property
    def device(self) -> str | None:
        """What identifies the physical device on this PC, so that only one recorder holds it. None if it is shared."""
        return None

    @abstractmethod
    def open(self) -> None:
        """Connect, or raise InstrumentError with what to install or plug in. Never switches an output on."""

    @abstractmethod
    def read(self) -> Samples:
        """Wait for new samples, for about a second at most; there may be none. Times are `clock.monotonic()`'s."""

    @abstractmethod
    def close(self) -> None:
        """Safe to call twice, and after a failure."""

    def write(self, address: str, level: float) -> None:
        """Set an output; 0 is off. Raises InstrumentError unless it was done. Repeated each second while on."""
        raise InstrumentError(f"{self.connection.origin} has no outputs.", "Give the heater another instrument.")
