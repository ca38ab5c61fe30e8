"""Writing a session file. Whoever calls these holds the session's lock."""

import os
import secrets
import sqlite3
import zlib
from collections.abc import Iterable, Mapping, Sequence
from contextlib import closing, suppress
from pathlib import Path

import msgspec
import numpy as np

from core.arrays import Floats
from core.errors import HeatlabError, InputError
from core.locks import hold_session
from core.results import plain_number
from core.session import store
from core.session.events import Event

_ROWS_A_BLOCK = 1024


def new_identity() -> str:
    return secrets.token_hex(8)


def refuse_existing(path: Path) -> None:
    if os.path.lexists(path):
        remedy = "A session is never overwritten: choose another name with --session."
        raise InputError(f"{path} already exists.", remedy)


def create_session(
    path: Path, about: store.About, documents: Mapping[str, bytes], events: Sequence[Event] = ()
) -> None:
    """The file appears complete or not at all, so a crash cannot leave one that does not open."""
    refuse_existing(path)
    scratch = path.with_name(f".{secrets.token_hex(4)}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with closing(sqlite3.connect(scratch)) as database:
            database.executescript(
                f"PRAGMA journal_mode = MEMORY; BEGIN; PRAGMA application_id = {store.APPLICATION_ID};"
                f"PRAGMA user_version = {store.FORMAT_VERSION}; {store.SCHEMA}"
            )
            contents = {"about": msgspec.json.encode(about), **documents}
            database.executemany("INSERT INTO documents VALUES (?, ?)", contents.items())
            _insert_events(database, events)
            database.commit()
        refuse_existing(path)
        remove_side_files(path)
        scratch.replace(path)
    except (OSError, sqlite3.Error) as error:
        cause = f"The session {path} cannot be created: {getattr(error, 'strerror', None) or error}."
        raise InputError(cause, "Choose a writable folder with room, with --session.") from error
    finally:
        with suppress(OSError):
            scratch.unlink()


def remove_side_files(path: Path) -> None:
    """SQLite would play those of an earlier file into the one that takes its name."""
    for side in ("-wal", "-shm", "-journal"):
        Path(f"{path}{side}").unlink(missing_ok=True)


def append_events(path: Path, events: Sequence[Event]) -> None:
    """Add to a session that is not recording, as when it is evaluated again."""
    with hold_session(path, "adding a result"):
        store.read_about(path)
        try:
            with closing(sqlite3.connect(store.live_path(path), timeout=10)) as database, database:
                _insert_events(database, events)
        except sqlite3.Error as error:
            raise HeatlabError(f"{path} cannot be added to: {error}.", "Copy it to a writable folder.") from error


def _insert_events(database: sqlite3.Connection, events: Iterable[Event]) -> None:
    database.executemany(
        "INSERT INTO events (json) VALUES (?)",
        [(msgspec.json.encode(e, enc_hook=plain_number).decode(),) for e in events],
    )


class Writer:
    """Appends to a live session. Methods raise sqlite3.Error, after which the same call can be made again."""

    def __init__(self, path: Path, *, durable: bool = True) -> None:
        self._database = sqlite3.connect(path, timeout=1.0, check_same_thread=False)
        self._database.execute("PRAGMA journal_mode = WAL")
        self._database.execute(f"PRAGMA synchronous = {'FULL' if durable else 'OFF'}")
        self._database.execute("PRAGMA cache_size = -256")  # KiB; it only ever appends
        self._database.execute("PRAGMA wal_autocheckpoint = 200")
        self.rows = store.stored_rows(self._database)

    def append(self, rows: Floats, overview: Sequence[tuple[int, Floats]], events: Sequence[Event]) -> None:
        """In one transaction. Each of `rows` is a time and the raw readings; `overview` has levels and their rows."""
        with self._database:
            for first in range(0, len(rows), _ROWS_A_BLOCK):
                block = rows[first : first + _ROWS_A_BLOCK]
                data = _packed(block)
                record = (store.microseconds(block[0, 0]), self.rows + first + len(block), zlib.crc32(data), data)
                self._database.execute("INSERT INTO readings VALUES (?, ?, ?, ?)", record)
            summed = [(level, store.microseconds(row[0]), _packed(row)) for level, row in overview]
            self._database.executemany("INSERT OR REPLACE INTO overview VALUES (?, ?, ?)", summed)
            _insert_events(self._database, events)
        self.rows += len(rows)

    def make_single_file(self) -> None:
        """Fold the side files in. Fails while a reader is looking."""
        self._database.execute("PRAGMA journal_mode = DELETE")

    def close(self) -> None:
        self._database.close()


def _packed(values: Floats) -> bytes:
    return np.ascontiguousarray(values, "<f8").tobytes()


def copy_session(source: Path, target: Path) -> None:
    """A whole, single-file copy of a session that may be live."""
    scratch = target.with_name(f".{secrets.token_hex(4)}.part")
    try:
        with store.reading(source) as live, closing(sqlite3.connect(":memory:")) as copy:
            live.backup(copy)
            content = bytearray(copy.serialize())
        content[18:20] = b"\x01\x01"  # the header's mark of a rollback journal: WAL fails on a network drive
        with scratch.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        remove_side_files(target)
        scratch.replace(target)
    finally:
        with suppress(OSError):
            scratch.unlink()
