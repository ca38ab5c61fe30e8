"""A console's or a command's line to a recorder."""

import secrets
import threading
from multiprocessing.connection import Client
from pathlib import Path
from typing import Any, Self

import msgspec

from core.errors import HeatlabError
from core.recorder.directory import Listing
from core.recorder.protocol import AnyCommand, Look, Message, Reply, Snapshot

_decode = msgspec.json.Decoder(Reply).decode


class RecorderGone(HeatlabError):
    """It has ended, or does not answer."""


class Link:
    """Both calls block. `look` has a connection of its own, so one thread can wait in it while another sends."""

    def __init__(self, listing: Listing, *, console: bool = True, patience: float = 10.0) -> None:
        self.listing, self.session = listing, Path(listing.session)
        self._console = secrets.token_hex(4) if console else ""
        self._patience = patience
        self._connections: dict[bool, Any] = {}
        self._turns = {True: threading.Lock(), False: threading.Lock()}

    def send(self, command: AnyCommand) -> Reply:
        looking = isinstance(command, Look)
        with self._turns[looking]:
            try:
                if looking not in self._connections:
                    self._connections[looking] = Client(self.listing.address)
                connection = self._connections[looking]
                connection.send_bytes(msgspec.json.encode(Message(self.listing.token, self._console, command)))
                if not connection.poll(self._patience):
                    raise TimeoutError
                return _decode(connection.recv_bytes())
            except (OSError, EOFError, msgspec.DecodeError) as error:
                self._drop(looking)
                cause = f"The recorder of {self.session.name} does not answer."
                raise RecorderGone(cause, "`heatlab attach` rejoins or resumes it; `heatlab stop` ends it.") from error

    def look(self, look: Look | None = None) -> Snapshot:
        reply = self.send(look or Look())
        if reply.snapshot is None:
            raise RecorderGone(reply.refusal)
        return reply.snapshot

    def close(self) -> None:
        for looking in (False, True):
            # A connection that another thread is waiting on goes with the process.
            if self._turns[looking].acquire(blocking=False):
                self._drop(looking)
                self._turns[looking].release()

    def _drop(self, looking: bool) -> None:
        if connection := self._connections.pop(looking, None):
            connection.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
