"""A user never sees a traceback. It goes to a log file."""

import traceback
from pathlib import Path

from core.errors import HeatlabError
from core.folders import log_path
from core.version import VERSION

_LARGEST_LOG = 1 << 20


def explain(error: BaseException) -> str:
    """What to tell the user about any error. One that heatlab did not foresee is logged."""
    if isinstance(error, HeatlabError):
        return str(error)
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}. Check the path, its permissions and the free space."
    where = _log(error)
    details = f" The details are in {where}; please report them." if where else ""
    return f"heatlab met an error of its own ({type(error).__name__}: {error}).{details}"


def _log(error: BaseException) -> Path | None:
    try:
        path = log_path()
        mode = "w" if path.exists() and path.stat().st_size > _LARGEST_LOG else "a"
        with path.open(mode, encoding="utf-8", errors="replace") as file:
            file.write(f"heatlab {VERSION}\n{''.join(traceback.format_exception(error))}\n")
    except (OSError, HeatlabError):
        return None
    return path
