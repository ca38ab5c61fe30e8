"""Where heatlab keeps what is not a user's document: sockets, locks, logs, and live copies of sessions."""

import getpass
import hashlib
import os
import stat
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

from core.errors import HeatlabError


def _base() -> Path:
    """Local, the same for every login, and kept over a logout and a reboot, unlike XDG_RUNTIME_DIR."""
    if chosen := os.environ.get("HEATLAB_RUNTIME"):
        return Path(chosen)
    lasting = Path(os.environ.get("PROGRAMDATA", "C:/ProgramData") if sys.platform == "win32" else "/var/tmp")
    return lasting if os.access(lasting, os.W_OK) else Path(tempfile.gettempdir())


def user_name() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        return "unknown"


def private_folder() -> Path:
    """Open to this account alone, so that no other can steer its rigs."""
    if sys.platform == "win32":
        folder = Path(os.environ.get("HEATLAB_RUNTIME") or os.environ.get("LOCALAPPDATA") or _base()) / "heatlab"
        folder.mkdir(parents=True, exist_ok=True)
    else:
        folder = _base() / f"heatlab-{os.getuid()}"
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        status = folder.lstat()
        if status.st_uid != os.getuid() or not stat.S_ISDIR(status.st_mode):
            remedy = "Have it removed, or set HEATLAB_RUNTIME to a local folder of your own."
            raise HeatlabError(f"{folder} is not a folder of this account.", remedy)
    return folder


def shared_folder() -> Path:
    """Open to every account, since a device is held against all of them."""
    folder = _base() / "heatlab-locks"
    with suppress(FileExistsError):
        folder.mkdir(parents=True)
        folder.chmod(0o777)
    return folder


def session_key(session: Path) -> str:
    """A short name for a session's file, the same by whichever path it is reached."""
    return digest(os.path.normcase(session.resolve()))


def digest(text: str) -> str:
    return hashlib.sha256(os.fsencode(text)).hexdigest()[:16]


def log_path() -> Path:
    return private_folder() / "heatlab.log"
