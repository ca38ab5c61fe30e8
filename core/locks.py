"""One holder at a time for a session or a physical device. The system frees a lock however its holder ends."""

import os
import secrets
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path

import filelock

from core.errors import HeatlabError, InputError
from core.folders import digest, session_key, shared_folder, user_name
from core.text import one_line

# Long enough to outlast another process that is only looking whether the lock is held.
_PATIENCE = 0.5


class Busy(HeatlabError):
    """Another process holds it."""


class SessionBusy(Busy, InputError):
    """The name that the user gave is taken."""


def hold_device(device: str, purpose: str) -> AbstractContextManager[None]:
    remedy = "Rejoin with `heatlab attach`, or end that recording with `heatlab stop`."
    return _hold(f"device-{digest(device)}", device, purpose, remedy, Busy)


def hold_session(session: Path, purpose: str) -> AbstractContextManager[None]:
    remedy = f'Rejoin with `heatlab attach "{session}"`, or choose another name with --session.'
    return _hold(f"session-{session_key(session)}", f"The session {session}", purpose, remedy, SessionBusy)


def session_holder(session: Path) -> str | None:
    """Who holds the session, or None if nobody does."""
    name = f"session-{session_key(session)}"
    if not (shared_folder() / f"{name}.holder").exists():
        return None
    try:
        with _lock(name).acquire(timeout=0.03, poll_interval=0.01):
            return None
    except filelock.Timeout:
        return _holder(name)


def _lock(name: str) -> filelock.BaseFileLock:
    return filelock.FileLock(shared_folder() / f"{name}.lock", mode=0o666, thread_local=False)


@contextmanager
def _hold(name: str, what: str, purpose: str, remedy: str, refusal: type[Busy]) -> Iterator[None]:
    lock, note = _lock(name), shared_folder() / f"{name}.holder"
    try:
        lock.acquire(timeout=_PATIENCE)
    except filelock.Timeout:
        raise refusal(f"{what} is held by {_holder(name)}.", remedy) from None
    try:
        _sign(note, f"{user_name()}, process {os.getpid()}, for {purpose}")
        yield
    finally:
        lock.release()


def _sign(note: Path, text: str) -> None:
    """Written beside and renamed, as another account's file or link may lie in the way."""
    scratch = note.with_suffix(f".{secrets.token_hex(4)}")
    with suppress(OSError):
        with scratch.open("x", encoding="utf-8", errors="replace") as file:
            file.write(text)
        scratch.chmod(0o644)
        scratch.replace(note)


def _holder(name: str) -> str:
    try:
        with (shared_folder() / f"{name}.holder").open(encoding="utf-8", errors="replace") as file:
            return one_line(file.read(500))
    except OSError:
        return "another process"
