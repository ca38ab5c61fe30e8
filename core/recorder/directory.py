"""Which recorders this account has running, and how to reach them."""

import sys
from contextlib import suppress
from pathlib import Path

import msgspec

from core.folders import private_folder, session_key
from core.locks import session_holder
from core.results import Record


class Listing(Record, frozen=True):
    session: str
    pid: int
    address: str
    token: str
    title: str
    rig: str
    # Kept here so that its heater can be switched off without reading the session.
    rig_text: str
    simulated: bool
    started: float
    # The physical devices that it holds.
    devices: tuple[str, ...] = ()


def address_for(session: Path, token: str) -> str:
    if sys.platform == "win32":
        return rf"\\.\pipe\heatlab-{session_key(session)}-{token[:8]}"
    return str(private_folder() / f"{session_key(session)}.sock")


def _path(session: Path) -> Path:
    return private_folder() / f"{session_key(session)}.json"


def announce(listing: Listing) -> None:
    path = _path(Path(listing.session))
    path.with_suffix(".part").write_bytes(msgspec.json.encode(listing))
    path.with_suffix(".part").replace(path)


def withdraw(session: Path) -> None:
    with suppress(OSError):
        _path(session).unlink()


def _read(path: Path) -> Listing | None:
    try:
        return msgspec.json.decode(path.read_bytes(), type=Listing)
    except (OSError, msgspec.DecodeError):
        return None


def _is_alive(listing: Listing) -> bool:
    """By the lock, which names its holder: a process number alone may have been reused."""
    return f"process {listing.pid}," in (session_holder(Path(listing.session)) or "")


def announced(session: Path) -> Listing | None:
    """Whether or not its recorder is alive, which it takes a moment to tell."""
    return _read(_path(session))


def find(session: Path) -> Listing | None:
    listing = announced(session)
    return listing if listing and _is_alive(listing) else None


def _all() -> list[Listing]:
    found = (_read(path) for path in private_folder().glob("*.json"))
    return sorted((each for each in found if each), key=lambda each: -each.started)


def running() -> list[Listing]:
    """Newest first."""
    return [each for each in _all() if _is_alive(each)]


def interrupted() -> list[Listing]:
    """Recorders that were killed or lost their power, whose sessions can be resumed. Newest first."""
    dead = [each for each in _all() if not session_holder(Path(each.session))]
    for gone in (each for each in dead if not Path(each.session).exists()):
        withdraw(Path(gone.session))
    return [each for each in dead if Path(each.session).exists()]
