"""Opening the console on a new or a running recording."""

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING

import typer

from core.errors import InputError

if TYPE_CHECKING:
    from core.recorder.link import Link
    from core.recorder.plan import Plan


def has_terminal() -> bool:
    return all(stream is not None and stream.isatty() for stream in (sys.stdin, sys.stdout))


def require_terminal(plain: bool, otherwise: str) -> None:
    if not plain and not has_terminal():
        raise InputError(
            "This needs a terminal (over SSH, use ssh -t).", f"Add --plain for a dialogue, or {otherwise}."
        )


def start_and_show(make_plan: Callable[[], "Plan"], *, plain: bool, watch: bool = False) -> None:
    from core.recorder.launch import Launch

    show(Launch(make_plan).link, plain=plain, watch=watch)


def show(connect: Callable[[], "Link"], *, plain: bool, watch: bool = False) -> None:
    from tui.console import run_console

    raise typer.Exit(run_console(connect, watch=watch, plain=plain))
