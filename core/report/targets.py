"""Checking where an output is to go, before any work is spent on it."""

from collections.abc import Sequence
from pathlib import Path

from core.errors import InputError
from core.files import check_target
from core.session.store import is_session

_SPELLINGS = {".htm": ".html", ".markdown": ".md"}


def checked_suffix(output: Path, suffixes: Sequence[str], *, overwrite: bool, semicolons: bool = False) -> str:
    """Which of `suffixes` the name ends in."""
    suffix = _SPELLINGS.get(output.suffix.lower(), output.suffix.lower())
    if suffix not in suffixes:
        listed = f"{', '.join(suffixes[:-1])} or {suffixes[-1]}"
        raise InputError(f"The name '{output.name}' is not that of a format written here.", f"End it in {listed}.")
    if semicolons and suffix != ".csv":
        raise InputError("--semicolons is for CSV only.", "Leave it out, or end the name in .csv.")
    check_output(output, overwrite=overwrite)
    return suffix


def check_output(output: Path, *, overwrite: bool) -> None:
    if is_session(output):
        raise InputError(f"{output} is a session, and a session is never replaced.", "Choose another name.")
    check_target(output, overwrite=overwrite)
