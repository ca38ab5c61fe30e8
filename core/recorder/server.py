"""The recorder's end of the line: a thread a connection, so that a stalled console holds up only itself."""

import math
import queue
import secrets
import sys
import threading
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Client, Listener
from pathlib import Path
from typing import Any

import msgspec
from msgspec.structs import replace

from core.arrays import Floats
from core.clock import Clock
from core.errors import HeatlabError
from core.recorder import protocol as say
from core.results import Analysis, plain_number

_LONGEST_LOOK = 2.0
# A console that has not looked for this long has lost its link, and with it the control.
_STALLED = 8.0
_LARGEST_MESSAGE = 1 << 18
_ENDING = say.Reply("The recording is ending.")
_decode = msgspec.json.Decoder(say.Message).decode

Order = tuple[say.AnyCommand, "queue.SimpleQueue[say.Reply]"]


@dataclass(frozen=True, eq=False)
class Publication:
    """A snapshot, with the bulkier things that each console gets only as far as it lacks them."""

    snapshot: say.Snapshot
    rows: Floats
    rows_begin_after: float
    marks: tuple[tuple[float, str], ...]
    gaps: tuple[tuple[float, float | None], ...]
    analysis: Analysis | None

    def for_console(self, look: say.Look, *, steering: bool) -> say.Snapshot:
        snapshot, since = self.snapshot, math.inf if look.since is None else look.since
        new_marks = look.marks_version != snapshot.marks_version
        return replace(
            snapshot,
            steering=steering,
            rows=tuple(map(tuple, self.rows[self.rows[:, 0] > since].tolist())),
            rows_missed=since < self.rows_begin_after,
            marks=self.marks if new_marks else (),
            gaps=self.gaps if new_marks else (),
            analysis=self.analysis if look.analysis_version != snapshot.analysis_version else None,
        )


class Server:
    def __init__(self, address: str, token: str, orders: "queue.SimpleQueue[Order | None]", clock: Clock) -> None:
        self._address, self._token, self._orders, self._clock = address, token, orders, clock
        self._news = threading.Condition()
        self._publication: Publication | None = None
        # By console: when it last looked, and the version that it was given.
        self._consoles: dict[str, tuple[float, int]] = {}
        self._steering = ""
        self._closing = self._ending = False
        try:
            if sys.platform != "win32":
                Path(address).unlink(missing_ok=True)  # left by a recorder that was killed
            self._listener = Listener(address, backlog=16)
        except OSError as error:
            remedy = "Set HEATLAB_RUNTIME to a local folder with a short path."
            raise HeatlabError(f"The recorder cannot listen at {address}: {error}.", remedy) from error
        self._accepting = threading.Thread(target=self._accept, daemon=True)
        self._accepting.start()

    @property
    def is_watched(self) -> bool:
        return bool(self._consoles)

    def publish(self, publication: Publication) -> None:
        with self._news:
            self._publication = publication
            self._news.notify_all()

    def take_no_more_orders(self) -> None:
        """A recorder that is closing its file must still answer, or it would be taken for hung and killed."""
        with self._news, suppress(queue.Empty):
            self._ending = True
            while True:
                if order := self._orders.get_nowait():
                    order[1].put(_ENDING)

    def close(self) -> None:
        """Give the consoles a moment to fetch the last snapshot."""
        with self._news:
            last = self._publication.snapshot.version if self._publication else -1
            self._news.wait_for(lambda: all(version >= last for _, version in self._consoles.values()), timeout=2.0)
        self._closing = True
        with suppress(OSError):
            Client(self._address).close()  # wakes the thread that waits in accept
        self._accepting.join(1.0)
        with suppress(OSError):
            self._listener.close()

    def _accept(self) -> None:
        while not self._closing:
            try:
                threading.Thread(target=self._serve, args=(self._listener.accept(),), daemon=True).start()
            except (OSError, RuntimeError):
                self._clock.sleep(0.1)

    def _serve(self, connection: Any) -> None:
        looker = ""
        with suppress(OSError, EOFError, msgspec.DecodeError), connection:
            while True:
                message = _decode(connection.recv_bytes(_LARGEST_MESSAGE))
                if not secrets.compare_digest(message.token.encode(), self._token.encode()):
                    break
                if isinstance(message.command, say.Look):
                    looker, reply = message.console, self._look(message.console, message.command)
                else:
                    reply = self._order(message.console, message.command)
                connection.send_bytes(msgspec.json.encode(reply, enc_hook=plain_number))
                if looker and reply.snapshot:
                    self._seen(looker, reply.snapshot.version)
        self._seen(looker, None)

    def _seen(self, console: str, version: int | None) -> None:
        with self._news:
            if version is None:
                self._consoles.pop(console, None)
            else:
                self._consoles[console] = (self._clock.monotonic(), version)
            if self._publication and self._publication.snapshot.ending:
                self._news.notify_all()

    def _may_steer(self, console: str) -> bool:
        """Takes the control if nobody has it."""
        with self._news:
            last_seen = self._consoles.get(self._steering, (-math.inf, 0))[0]
            if self._clock.monotonic() - last_seen > _STALLED:
                self._steering = console
            return self._steering == console

    def _look(self, console: str, look: say.Look) -> say.Reply:
        with self._news:
            if console:
                self._seen(console, look.version)
            steered = self._steering == console
            if look.wants_control and console:
                self._may_steer(console)

            def is_news() -> bool:
                newer = self._publication is not None and self._publication.snapshot.version > look.version
                return self._publication is not None and (newer or steered != (self._steering == console))

            self._news.wait_for(is_news, timeout=_LONGEST_LOOK)
            publication, steering = self._publication, bool(console) and self._steering == console
        if publication is None:
            return say.Reply("The recorder is still starting.")
        return say.Reply(snapshot=publication.for_console(look, steering=steering))

    def _order(self, console: str, command: say.AnyCommand) -> say.Reply:
        if isinstance(command, say.TakeControl):
            with self._news:
                self._steering = console
                self._news.notify_all()
            return say.Reply()
        if console and not isinstance(command, say.HeaterOff) and not self._may_steer(console):
            return say.Reply("Another console is steering. Take control first.")
        answer: queue.SimpleQueue[say.Reply] = queue.SimpleQueue()
        with self._news:
            if self._ending:
                return _ENDING
            self._orders.put((command, answer))
        return answer.get()
