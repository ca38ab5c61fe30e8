"""The home screen. Textual is loaded only by `run_home`, so that the plain one does without it."""

from pathlib import Path

from tui.screens.home.choices import Choice
from tui.screens.home.plain import run_plain_home

__all__ = ["Choice", "run_home", "run_plain_home"]


def run_home(start_file: Path | None = None) -> Choice | None:
    """What to do next, or None to quit. `start_file`, a session or a logger's file, is opened at once."""
    from tui.screens.home.app import HomeApp

    return HomeApp(start_file).launch()
