"""The checks that drivers share on their part of a rig file."""

from collections.abc import Mapping
from typing import Any, TypeVar

from core.definitions import Definition, build
from core.errors import InputError, suggest
from core.instruments.base import Connection
from core.rigs.definition import Channel

T = TypeVar("T")


class Output(Definition, frozen=True):
    """The commands that switch an output. `{level}` stands for the heater's `level`."""

    on: str | tuple[str, ...]
    off: str | tuple[str, ...]

    def __post_init__(self) -> None:
        if not self.on or not self.off:
            raise ValueError("An output needs a command for both `on` and `off`")
        if not all(command.isascii() for command in (*self.commands(0), *self.commands(1))):
            raise ValueError("Commands must be plain ASCII")

    def commands(self, level: float) -> list[str]:
        written = self.on if level else self.off
        return [each.replace("{level}", f"{level:g}") for each in ([written] if isinstance(written, str) else written)]


Switched = TypeVar("Switched", bound=Output)


def channel_origin(connection: Connection, channel: Channel) -> str:
    return f"{connection.origin}, channel '{channel.name}'"


def channel_options(kind: type[T], connection: Connection) -> list[T]:
    return [build(kind, each.options, f"{channel_origin(connection, each)}, `options`") for each in connection.channels]


def refuse_options(connection: Connection) -> None:
    for channel in connection.channels:
        if channel.options:
            raise InputError(f"{channel_origin(connection, channel)}: this driver takes no `options`.", "Remove them.")


def refuse_outputs(connection: Connection) -> None:
    if connection.outputs:
        raise InputError(f"{connection.origin} has no outputs.", "Give the heater another `instrument`.")


def used_outputs(kind: type[Switched], tables: Mapping[str, Any], connection: Connection) -> dict[str, Switched]:
    """The outputs that the rig switches, by address. The others are checked too, but never touched."""
    defined = {name: build(kind, table, f"{connection.origin}, `outputs.{name}`") for name, table in tables.items()}
    for address in connection.outputs:
        if address not in defined:
            example = f'Add a line such as outputs.{address or "heater"} = {{ on = "...", off = "..." }}.'
            cause = f"{connection.origin}: the heater's `address` '{address}' is not among its `outputs`."
            raise InputError(cause, suggest(address, defined) if defined else example)
    return {address: defined[address] for address in connection.outputs}
