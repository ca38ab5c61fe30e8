"""Writing a file whole or not at all."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from core.errors import HeatlabError, InputError


def check_target(target: Path, *, overwrite: bool = False) -> None:
    """Refuse a place that cannot be written, before any work is spent on the content."""
    if target.is_dir():
        raise InputError(f"{target} is a folder.", "Give the name of a file.")
    if not target.parent.is_dir():
        raise InputError(f"The folder {target.parent} does not exist.", "Create it, or choose another place.")
    if target.exists() and not overwrite:
        raise InputError(f"{target} already exists.", "Choose another name, or add --force to replace it.")


@contextmanager
def written_whole(target: Path, *, overwrite: bool = False) -> Iterator[Path]:
    """Yield a scratch path to write to. It becomes `target` only if the block succeeds."""
    check_target(target, overwrite=overwrite)
    scratch = target.with_name(f".{secrets.token_hex(4)}.part{target.suffix}")
    try:
        yield scratch
        with scratch.open("rb+") as file:
            os.fsync(file.fileno())
        check_target(target, overwrite=overwrite)
        scratch.replace(target)
    except OSError as error:
        raise HeatlabError(
            f"{target} could not be written: {error.strerror or error}.",
            "Check that the folder is writable and has room, and that no other program has the file open.",
        ) from error
    finally:
        if scratch.exists():
            scratch.unlink()


def unused_path(wanted: Path) -> Path:
    """`wanted`, or the first of `wanted-2`, `wanted-3`... that does not exist."""
    numbered = (wanted if number == 1 else wanted.with_stem(f"{wanted.stem}-{number}") for number in count(1))
    return next(path for path in numbered if not path.exists())
