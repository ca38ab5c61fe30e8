"""heatlab, with no command"""

from pathlib import Path
from typing import Annotated

import typer

from core.version import VERSION
from tui.commands import flags
from tui.commands.attach import attach
from tui.commands.consoles import has_terminal
from tui.commands.monitor import monitor
from tui.commands.run import demo, run
from tui.printing import say, use_ascii


def home(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
    ascii: flags.Ascii = False,
    plain: flags.Plain = False,
) -> None:
    if version:
        say(f"heatlab {VERSION}")
        raise typer.Exit
    if context.invoked_subcommand:
        return
    use_ascii(ascii)
    if not plain and not has_terminal():
        say(context.get_help())
        return
    from tui.charset import is_dumb
    from tui.screens.home import run_home, run_plain_home

    choice = run_plain_home() if plain or is_dumb() else run_home()
    if choice is None:
        return
    if choice.action == "attach":
        attach(Path(choice.session) if choice.session else None, ascii=ascii, plain=plain)
    elif choice.action == "demo":
        demo(ascii=ascii, plain=plain)
    elif choice.action == "monitor":
        monitor(rig=choice.rig, ascii=ascii, plain=plain)
    else:
        run(choice.exercise or "", rig=choice.rig, ascii=ascii, plain=plain)
