"""A conversation with one VISA resource, in which an answer always belongs to its question."""

import math
import os
from contextlib import suppress
from typing import Annotated, Any, Literal

from msgspec import Meta

from core.definitions import Definition, Seconds

_CONNECT_MS, _QUIET_MS, _MOST_STALE_ANSWERS = 1500, 150, 100
_LONGEST_ANSWER = 1 << 16


class LinkSettings(Definition, frozen=True, kw_only=True):
    resource: str
    # Two names only: pyvisa would load whatever library or module it is given.
    library: Literal["py", "ivi"] | None = None
    timeout: Seconds = Seconds(2.0)
    baud: Annotated[int, Meta(ge=50, le=20_000_000)] = 9600
    write_termination: str = "\n"
    read_termination: Literal["\n", "\r\n", "\r"] = "\n"

    def __post_init__(self) -> None:
        # pyvisa-py hands a serial port's name to pyserial, where a URL could load a module or write a file.
        if "://" in self.resource or not self.resource.upper().startswith(("TCPIP", "USB", "GPIB", "ASRL")):
            raise ValueError('`resource` must be a VISA address such as "TCPIP::192.0.2.7::5025::SOCKET" or "ASRL3"')
        if not 0.01 <= self.timeout <= 600:
            raise ValueError("`timeout` must be between 10 ms and 10 min")

    @property
    def serial_port(self) -> str | None:
        if not self.resource.upper().startswith("ASRL"):
            return None
        name = self.resource[4:].split("::")[0]
        return f"COM{name}" if name.isdecimal() else name


def resource_manager(library: str | None) -> Any:
    """Shared by all instruments, so never closed. Never asked to list resources, which broadcasts on the network."""
    import pyvisa

    return pyvisa.ResourceManager(f"@{library}" if library else os.environ.get("PYVISA_LIBRARY") or "@py")


class Link:
    """Raises whatever pyvisa and the layers under it raise, which includes a bare Exception."""

    def __init__(self, settings: LinkSettings) -> None:
        self._settings, self._in_step = settings, False
        self._resource = resource_manager(settings.library).open_resource(settings.resource, open_timeout=_CONNECT_MS)
        try:
            self._resource.timeout = 1000 * settings.timeout
            self._resource.write_termination = settings.write_termination
            self._resource.read_termination = settings.read_termination
            if settings.serial_port:
                self._resource.baud_rate = settings.baud
        except BaseException:
            self.close()
            raise

    def send(self, commands: list[str]) -> None:
        for command in commands:
            self._resource.write(command)

    def ask(self, query: str, longest: float = math.inf) -> str:
        """After a timeout, ours or a dead recorder's, the late answer would pass for the next one. It is discarded."""
        in_step, self._in_step = self._in_step, False
        is_stream = self._settings.serial_port or self._settings.resource.upper().endswith("SOCKET")
        if not in_step and not is_stream:
            with suppress(Exception):  # not every interface has a device clear
                self._resource.clear()
        self._resource.timeout = 1000 * min(self._settings.timeout, longest)
        self._resource.write(query)
        answer = self._answer()
        if not in_step and is_stream:
            answer = self._last_answer(answer)
        self._in_step = True
        return answer

    def close(self) -> None:
        with suppress(Exception):
            self._resource.close()

    def _answer(self) -> str:
        answer: bytes = self._resource.read_bytes(_LONGEST_ANSWER, break_on_termchar=True)
        return answer.decode("ascii", "replace").strip()

    def _last_answer(self, answer: str) -> str:
        """A stream has no device clear, and pyvisa-py's clear() never returns on a socket that the peer has closed."""
        from pyvisa.errors import VisaIOError

        self._resource.timeout = _QUIET_MS
        with suppress(VisaIOError):
            for _ in range(_MOST_STALE_ANSWERS):
                answer = self._answer()
        return answer
