"""Meters, scanners and supplies that speak SCPI, with their commands in the rig file."""

import math
import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Annotated, Any

from msgspec import Meta

from core.definitions import Definition, Seconds, build
from core.errors import InputError
from core.instruments.base import Connection, Instrument, InstrumentError, Samples
from core.instruments.serial_lines import port_identity
from core.instruments.settings import Output, channel_options, channel_origin, used_outputs
from core.instruments.timing import LONGEST_POLL, Pacer, no_samples, one_sample, poll_period
from core.instruments.visa import Link, LinkSettings
from core.text import one_line

# A number, perhaps with its unit behind it, as in +2.15E+01VDC.
_READING = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?) ?[A-Za-z_#]*\d?[A-Za-z]*")
# SCPI's "not a number". Its overload, 9.9e37, is passed on, and shows as an open sensor.
_NOT_A_NUMBER = 9.91e37
# Set aside for documentation by RFC 5737. A template that was not filled in sends nothing to the network.
_EXAMPLE_NETWORKS = re.compile(r"::(?:192\.0\.2|198\.51\.100|203\.0\.113)\.\d")
# Switching holds the recorder up, and its watchdog is waiting: so long for the link, and as long to confirm.
_PATIENCE, _LONGEST_SWITCH = 0.3, 1.0
_STATES = {"0": False, "OFF": False, "1": True, "ON": True}


class ConfirmedOutput(Output, frozen=True):
    # A query that answers 1 or ON while the output is on.
    state: str | None = None


class Settings(LinkSettings, frozen=True, kw_only=True):
    # Asked to see that someone is listening, as opening succeeds even with nobody there. Empty, it is not asked.
    identify: str = "*IDN?"
    setup: tuple[str, ...] = ()
    # Between two rounds of queries. Left out: half the rig's interval, and a second at most.
    poll: Seconds | None = None
    outputs: dict[str, dict[str, Any]] = {}


class Options(Definition, frozen=True):
    # Which of the answer's comma-separated numbers it is.
    field: Annotated[int, Meta(ge=1)] = 1


class Scpi(Instrument):
    def __init__(self, connection: Connection) -> None:
        super().__init__(connection)
        self._settings = settings = build(Settings, connection.settings, connection.origin)
        self._outputs = used_outputs(ConfirmedOutput, settings.outputs, connection)
        self._options = channel_options(Options, connection)
        for channel in connection.channels:
            if not channel.address or not channel.address.isascii():
                cause = f"{channel_origin(connection, channel)}: `address` must be its query."
                raise InputError(cause, 'Write it as address = "MEAS:VOLT?".')
        usual = poll_period(connection.interval) if connection.channels else LONGEST_POLL
        self._pacer = Pacer(connection.clock, settings.poll or usual)
        self._link: Link | None = None
        self._is_set_up = self._has_failed = False
        self._confirmed: dict[str, float] = {}
        # A writer waits at the door, so the reader cannot take the link again straight after its last query.
        self._door, self._talking = threading.Lock(), threading.Lock()

    @property
    def device(self) -> str:
        port = self._settings.serial_port
        address = re.sub(r"^(TCPIP|USB|GPIB)0?::", r"\1::", self._settings.resource.upper())
        return port_identity(port) if port else address.removesuffix("::INSTR").removesuffix("::INST0")

    def open(self) -> None:
        if _EXAMPLE_NETWORKS.search(self._settings.resource):
            cause = f"{self.connection.origin}: {self._settings.resource} is only an example."
            raise InstrumentError(cause, "Write the instrument's own address as `resource`.")
        try:
            link = Link(self._settings)
        except Exception as error:
            cause = f"{self.connection.origin}: {self._settings.resource} does not open ({one_line(str(error))})."
            raise InstrumentError(cause, "Switch it on, and check its cable and `resource`.") from error
        self._link, self._is_set_up, self._has_failed, self._confirmed = link, False, False, {}
        with self._turn() as link:
            self._switch_off(link)
            # With no channels it may be open only to be switched off, which nothing must delay.
            if self.connection.channels:
                self._set_up(link)

    def read(self) -> Samples:
        channels, clock = self.connection.channels, self.connection.clock
        if not self._pacer.wait():
            return no_samples(len(channels))
        if not channels:
            with self._turn() as link:
                self._identify(link)
            return no_samples(0)
        began, answers = clock.monotonic(), {}
        for query in dict.fromkeys(channel.address for channel in channels):
            with self._turn(query) as link:
                answers[query] = link.ask(query)
        fields = zip((channel.address for channel in channels), self._options, strict=True)
        values = [self._number(query, answers[query], options.field) for query, options in fields]
        return one_sample((began + clock.monotonic()) / 2, values)

    def write(self, address: str, level: float) -> None:
        output = self._outputs[address]
        if level and level == self._confirmed.get(address) and self._talking.locked():
            return  # a supply stays as it is, so a repeat need not wait for a slow query
        self._confirmed.pop(address, None)
        proof = output.state or self._settings.identify
        with self._turn(proof, urgent=[] if level else output.commands(0)) as link:
            if level and not self._is_set_up:
                self._set_up(link)
            link.send(output.commands(level))
            answer = link.ask(proof, _LONGEST_SWITCH) if proof else ""
            if output.state and _state(answer) is not bool(level):
                cause = f"{self.connection.origin} did not switch {'on' if level else 'off'}"
                remedy = "Look at its display, and check the output's commands."
                raise InstrumentError(f"{cause}: {output.state} gave '{one_line(answer)[:40]}'.", remedy)
            self._confirmed[address] = level

    def close(self) -> None:
        link, self._link, self._confirmed = self._link, None, {}
        if link:
            with self._talking:
                with suppress(Exception):
                    self._switch_off(link)
                link.close()

    def _switch_off(self, link: Link) -> None:
        for output in self._outputs.values():
            link.send(output.commands(0))

    def _send_unconfirmed(self, commands: list[str] | None) -> None:
        if commands and (link := self._link):
            with suppress(Exception):
                link.send(commands)

    def _identify(self, link: Link) -> None:
        if self._settings.identify:
            link.ask(self._settings.identify)

    def _set_up(self, link: Link) -> None:
        self._identify(link)
        if self._settings.setup:
            link.send(list(self._settings.setup))
            self._switch_off(link)
        self._is_set_up = True

    def _number(self, query: str, answer: str, field: int) -> float:
        fields = re.split("[,;]", answer)
        if field > len(fields) or not (match := _READING.fullmatch(fields[field - 1].strip())):
            cause = f"{self.connection.origin} answered '{one_line(answer)[:60]}' to {query}, with no number {field}."
            raise InstrumentError(cause, "Check the channel's `address` and `field` against the instrument's manual.")
        value = float(match[1])
        return value if math.isfinite(value) and value != _NOT_A_NUMBER else math.nan

    @contextmanager
    def _turn(self, query: str = "", urgent: list[str] | None = None) -> Iterator[Link]:
        """The link, to oneself. A writer gives `urgent`: commands that go out even if it is blocked or has failed."""
        with self._door:
            if not self._talking.acquire(timeout=-1 if urgent is None else _PATIENCE):
                self._send_unconfirmed(urgent)
                if not self._talking.acquire(timeout=_LONGEST_SWITCH - _PATIENCE):
                    cause = f"{self.connection.origin} is too busy with a query to confirm its output."
                    raise InstrumentError(cause, "Read slow channels with another instrument.")
        try:
            if not self._link or self._has_failed:  # nobody sits out a second timeout
                self._send_unconfirmed(urgent)
                raise ConnectionError
            yield self._link
        except InstrumentError:
            raise
        except Exception as error:
            self._has_failed, self._confirmed = True, {}
            cause = f"{self.connection.origin}: {self._settings.resource} does not answer {query}".strip()
            remedy = "Switch it on; check its cable, `resource` and the commands; if it is slow, raise `timeout`."
            raise InstrumentError(cause if cause.endswith("?") else f"{cause}.", remedy) from error
        finally:
            self._talking.release()


def _state(answer: str) -> bool | None:
    return _STATES.get(answer.upper().removeprefix("+"))
