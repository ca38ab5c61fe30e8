"""Whether a folder is on a network drive, where SQLite's write-ahead log does not work."""

import re
import sys
from pathlib import Path

_NETWORK_TYPES = ("nfs", "cifs", "smb", "fuse.", "9p", "afs", "ceph", "davfs", "gpfs", "lustre", "vboxsf", "virtiofs")
_DRIVE_REMOTE = 4
MOUNTS = Path("/proc/mounts")


def is_on_network(path: Path) -> bool:
    if sys.platform == "win32":
        import ctypes

        anchor = path.resolve().anchor
        return anchor.startswith("\\\\") or ctypes.windll.kernel32.GetDriveTypeW(anchor) == _DRIVE_REMOTE
    elif sys.platform == "darwin":  # noqa: RET505 - mypy needs the chain to skip other platforms
        return path.resolve().is_relative_to("/Volumes")
    else:
        return _file_system(path.resolve()).startswith(_NETWORK_TYPES)


def _file_system(path: Path) -> str:
    try:
        lines = MOUNTS.read_text(encoding="utf-8", errors="surrogateescape").splitlines()
    except OSError:
        return ""
    # A space in a mount point is written as \040. A later mount hides an earlier one at the same place.
    mounts = {
        re.sub(r"\\(\d{3})", lambda code: chr(int(code[1], 8)), each.split()[1]): each.split()[2] for each in lines
    }
    return next((mounts[str(folder)] for folder in (path, *path.parents) if str(folder) in mounts), "")
