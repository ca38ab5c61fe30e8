"""The live console. The recorder decides and words everything; this shows its snapshots and sends it commands."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from tui.charset import is_dumb

if TYPE_CHECKING:
    from core.recorder.link import Link


def run_console(launch_or_link: Callable[[], "Link"], *, watch: bool = False, plain: bool = False) -> int:
    """Returns the exit status. The link is asked for once all is imported, as a new recorder loads meanwhile."""
    import sys

    from tui.console.farewell import print_farewell
    from tui.console.following import Follower

    if plain := plain or is_dumb() or not (sys.stdin.isatty() and sys.stdout.isatty()):
        from tui.console.plain.dialogue import converse as attend
    else:
        from tui.console.app import show_console as attend
    with launch_or_link() as link:
        follower = Follower(link, watch=watch, with_history=not plain)
        try:
            attend(follower)
        finally:
            status = print_farewell(follower)
    return status
