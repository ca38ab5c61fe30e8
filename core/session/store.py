"""The session file's format, and opening it safely. docs/sessions.md describes the same for users."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import msgspec

from core.errors import HeatlabError, InputError
from core.folders import private_folder, session_key
from core.results import Record

SUFFIX = ".heatlab"
FORMAT_VERSION = 1
APPLICATION_ID = int.from_bytes(b"HEAT")
SCHEMA = """
CREATE TABLE documents (name TEXT PRIMARY KEY, content BLOB NOT NULL);
CREATE TABLE events (id INTEGER PRIMARY KEY, json TEXT NOT NULL);
CREATE TABLE readings (
    start_us INTEGER PRIMARY KEY, rows_so_far INTEGER NOT NULL, crc INTEGER NOT NULL, data BLOB NOT NULL);
CREATE TABLE overview (
    rows INTEGER NOT NULL, start_us INTEGER NOT NULL, data BLOB NOT NULL, PRIMARY KEY (rows, start_us)) WITHOUT ROWID;
"""
_TABLES = {"documents", "events", "readings", "overview"}
# How many rows each level of the overview sums up. A week then opens as fast as an hour.
OVERVIEW_LEVELS = (16, 256, 4096)


class About(Record, frozen=True):
    """The document `about`."""

    identity: str
    created: float  # seconds since 1970
    version: str
    title: str
    rig: str = ""
    exercise: str = ""
    simulated: bool = False
    seed: int | None = None
    speed: float = 1.0
    brisk: bool = False
    # The name of the file that was imported or replayed.
    original: str = ""
    imported_rows: int = 0


def damaged(path: Path, detail: object) -> InputError:
    return InputError(f"{path} is damaged ({detail}), and was left untouched.", "Restore it from a copy.")


def is_session(path: Path) -> bool:
    """By its first bytes, whatever its name."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(16) == b"SQLite format 3\0"


def spool_path(session: Path) -> Path:
    """Where a session that belongs on a network drive is written while it is live."""
    return private_folder() / f"{session_key(session)}{SUFFIX}"


def live_path(session: Path) -> Path:
    """The file with the newest content: the local one of a session whose copy on a network drive lags behind."""
    try:
        spool = spool_path(session)
        return spool if spool.exists() and read_about(spool).identity == read_about(session).identity else session
    except (OSError, HeatlabError):
        return session


@contextmanager
def reading(path: Path) -> Iterator[sqlite3.Connection]:
    """A short, read-only look. A connection that stayed open would keep the recorder from closing the file."""
    if not path.is_file():
        raise InputError(f"The session {path} does not exist.", "`heatlab list sessions` shows those there are.")
    try:
        with closing(sqlite3.connect(f"{_uri(path)}?mode=ro", uri=True, timeout=10)) as database:
            database.execute("PRAGMA trusted_schema = OFF")
            database.execute("BEGIN")
            _check_format(database, path)
            yield database
    except sqlite3.Error as error:
        raise _unreadable(path, error) from error
    except (msgspec.DecodeError, UnicodeError, TypeError) as error:
        raise damaged(path, error) from error


def _uri(path: Path) -> str:
    """SQLite takes a Windows share only as file:////server/share."""
    uri = path.resolve().as_uri()
    return uri if uri.startswith("file:///") else uri.replace("file://", "file:////", 1)


def _unreadable(path: Path, error: sqlite3.Error) -> HeatlabError:
    kind = getattr(error, "sqlite_errorname", "")
    if kind == "SQLITE_NOTADB":
        return _not_a_session(path)
    if kind.startswith(("SQLITE_BUSY", "SQLITE_CANTOPEN", "SQLITE_READONLY", "SQLITE_IOERR", "SQLITE_PERM")):
        return HeatlabError(f"{path} cannot be read just now ({error}).", "Check its permissions and the free space.")
    return damaged(path, error)


def _not_a_session(path: Path) -> InputError:
    remedy = "It was left untouched. A logger's file becomes a session with `heatlab import`."
    return InputError(f"{path} is not a heatlab session, or its start is damaged.", remedy)


def _check_format(database: sqlite3.Connection, path: Path) -> None:
    if database.execute("PRAGMA application_id").fetchone()[0] != APPLICATION_ID:
        raise _not_a_session(path)
    if (version := database.execute("PRAGMA user_version").fetchone()[0]) > FORMAT_VERSION:
        cause = f"{path} is from a newer heatlab (format {version}; this one reads up to {FORMAT_VERSION})."
        raise InputError(cause, "It was left untouched. Upgrade heatlab to open it.")
    # A view or a trigger would be somebody else's SQL, run on this PC.
    found = database.execute("SELECT type, name FROM sqlite_master WHERE type != 'index'").fetchall()
    if any(kind != "table" for kind, _ in found) or not {name for _, name in found} >= _TABLES:
        raise damaged(path, "its tables are not heatlab's")


def document(database: sqlite3.Connection, name: str) -> bytes | None:
    found = database.execute("SELECT content FROM documents WHERE name = ?", (name,)).fetchone()
    return bytes(found[0]) if found else None


def read_about(path: Path) -> About:
    with reading(path) as database:
        return msgspec.json.decode(document(database, "about") or b"", type=About)


def stored_rows(database: sqlite3.Connection) -> int:
    """Rows from instruments."""
    found = database.execute("SELECT rows_so_far FROM readings ORDER BY start_us DESC LIMIT 1").fetchone()
    return int(found[0]) if found else 0


def microseconds(seconds: float) -> int:
    return round(max(-1e12, min(1e12, seconds)) * 1e6)
