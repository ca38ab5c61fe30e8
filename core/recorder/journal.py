"""The recorder's way to the session file. A slow or full disk delays what is stored, and nothing else."""

import sqlite3
import threading
from contextlib import suppress
from pathlib import Path

import numpy as np

from core.arrays import Floats
from core.clock import Clock
from core.errors import HeatlabError
from core.recorder.drives import is_on_network
from core.session import store
from core.session.events import Event
from core.session.writer import Writer, copy_session, remove_side_files

_COPY_EVERY = 60.0
_MOST_WAITING_BYTES = 64 << 20


class Journal:
    """With `background`, a thread stores each reading at once. Without, all waits for `flush`."""

    def __init__(self, session: Path, clock: Clock, *, background: bool) -> None:
        self._session, self._clock = session, clock
        self._live = store.live_path(session)
        try:
            if self._live == session and is_on_network(session):
                self._live = store.spool_path(session)
                copy_session(session, self._live)
            self._writer = Writer(self._live, durable=background)
        except (sqlite3.Error, OSError) as error:
            raise HeatlabError(
                f"{session} cannot be written: {error}.", "Check its folder and the free space."
            ) from error
        self.rows = self._writer.rows
        # Why nothing can be stored, or why the copy on a network drive lags.
        self.problem = self.copy_problem = ""
        self._rows: list[Floats] = []
        self._overview: list[tuple[int, Floats]] = []
        self._events: list[Event] = []
        self._waiting_bytes = 0
        self._adding, self._writing = threading.Lock(), threading.Lock()
        self._wake, self._closing = threading.Event(), threading.Event()
        jobs = (self._keep_storing, self._keep_copying)[: 1 + (self._live != session)] if background else ()
        self._threads = [threading.Thread(target=job, daemon=True) for job in jobs]
        for thread in self._threads:
            thread.start()

    @property
    def stored_rows(self) -> int:
        return self._writer.rows

    @property
    def has_room(self) -> bool:
        return self._waiting_bytes < _MOST_WAITING_BYTES

    def add_rows(self, rows: Floats, overview: list[tuple[int, Floats]]) -> None:
        with self._adding:
            self._rows.append(rows)
            self._overview += overview
            self._waiting_bytes += rows.nbytes
        self.rows += len(rows)

    def add_event(self, event: Event) -> None:
        with self._adding:
            self._events.append(event)

    def store_soon(self) -> None:
        if self._rows or self._events:
            self._wake.set()

    def flush(self) -> bool:
        """Store all that waits. What cannot be stored keeps waiting."""
        with self._writing:
            with self._adding:
                rows, overview, events = self._rows[:], self._overview[:], self._events[:]
            if not rows and not events:
                return True
            try:
                self._writer.append(np.concatenate(rows) if rows else np.empty((0, 0)), overview, events)
            except sqlite3.Error as error:
                self.problem = f"{self._live} cannot be written: {error}."
                return False
            with self._adding:
                del self._rows[: len(rows)], self._overview[: len(overview)], self._events[: len(events)]
                self._waiting_bytes -= sum(block.nbytes for block in rows)
            self.problem = ""
            return True

    def close(self) -> None:
        """Leave one whole file, or raise saying what is missing from it."""
        self._closing.set()
        self._wake.set()
        for thread in self._threads:
            thread.join()
        try:
            if not self.flush() and not self._store_elsewhere():
                unsaved = self.rows - self.stored_rows
                lost = f"The last {unsaved} rows could not be saved. " if unsaved else ""
                raise HeatlabError(self.problem, f"{lost}All that was stored is safe. {self._how_to_finish}")
            self._fold_side_files()
        finally:
            self._writer.close()
        if self._live != self._session:
            if not any(self._copy() for _ in range(3)):  # Windows refuses while a reader has the copy open
                raise HeatlabError(self.copy_problem, f"The whole session is at {self._live}. {self._how_to_finish}")
            with suppress(OSError):
                remove_side_files(self._live)
                self._live.unlink()

    @property
    def _how_to_finish(self) -> str:
        return f'Once its folder can be written, run: heatlab stop "{self._session}"'

    def _store_elsewhere(self) -> bool:
        """Rather than lose what waits in memory, go on in heatlab's own folder, whose disk may have room."""
        spool = store.spool_path(self._session)
        if self._live == spool:
            return False
        try:
            copy_session(self._live, spool)
            writer = Writer(spool)
        except (sqlite3.Error, OSError, HeatlabError):
            return False
        self._writer.close()
        self._live, self._writer = spool, writer
        return self.flush()

    def _fold_side_files(self) -> None:
        for _ in range(40):
            with suppress(sqlite3.Error):
                return self._writer.make_single_file()
            self._clock.sleep(0.05)  # a reader is looking
        return None

    def _keep_storing(self) -> None:
        while not self._closing.is_set():
            self._wake.wait()
            self._wake.clear()
            if not self.flush():
                self._closing.wait(0.5)
                self._wake.set()

    def _keep_copying(self) -> None:
        while not self._closing.wait(_COPY_EVERY):
            self._copy()

    def _copy(self) -> bool:
        try:
            copy_session(self._live, self._session)
        except (OSError, HeatlabError) as error:
            detail = getattr(error, "strerror", None) or error
            self.copy_problem = f"{self._session} cannot be brought up to date: {detail}."
            return False
        self.copy_problem = ""
        return True
