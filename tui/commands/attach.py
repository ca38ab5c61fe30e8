"""heatlab attach"""

from pathlib import Path
from typing import Annotated

import typer

from core.errors import HeatlabError, InputError
from tui.commands import flags
from tui.commands.consoles import require_terminal, show, start_and_show
from tui.commands.status import chosen_session
from tui.printing import say, use_ascii


def attach(
    session: flags.SomeSession = None,
    watch: Annotated[bool, typer.Option("--watch", help="Only look. The heater's off key still works.")] = False,
    resume: Annotated[bool, typer.Option("--resume", help="Resume an interrupted session without asking.")] = False,
    ascii: flags.Ascii = False,
    plain: flags.Plain = False,
) -> None:
    """Rejoin a recording, or resume one that was interrupted."""
    from core.locks import session_holder
    from core.recorder import directory
    from core.recorder.link import Link

    use_ascii(ascii)
    if (path := chosen_session(session)) is None:
        raise InputError("Nothing is recording.", "Start with `heatlab`, or name an interrupted session.")
    if listing := directory.find(path):
        require_terminal(plain, "use `heatlab status`")
        show(lambda: Link(listing), plain=plain, watch=watch)
    elif holder := session_holder(path):
        raise HeatlabError(f"{path} is held by {holder}.", "Only that account can rejoin it.")
    else:
        _resume(path, ask=not resume, watch=watch, plain=plain)


def _resume(path: Path, *, ask: bool, watch: bool, plain: bool) -> None:
    from core.recorder.plan import resume_plan
    from core.session.events import StepEntered
    from core.session.summary import read_summary

    plan, summary = resume_plan(path), read_summary(path)
    if watch:
        raise InputError(f"{path} was interrupted, so there is nothing to watch.", "Leave --watch out to resume it.")
    require_terminal(plain, "close it with `heatlab stop`")
    step = summary.ledger.last(StepEntered)
    where = f" at step {step.number}, {step.title}" if step else ""
    say(f"{path.name} was interrupted{where}. Its {summary.samples} rows are safe.")
    if not ask or typer.confirm(f"Resume it on the rig {plan.rig_name!a}?", default=True):
        start_and_show(lambda: plan, plain=plain)
    say(f'Left as it is. `heatlab stop "{path}"` closes it.')
