"""Arguments and flags that several commands share, with their shell completion."""

from pathlib import Path
from typing import Annotated

import typer


def complete_rig(incomplete: str) -> list[str]:
    from core.rigs.loading import shipped_rigs

    return _matching(shipped_rigs(), incomplete)


def complete_exercise(incomplete: str) -> list[str]:
    from core.exercises.loading import shipped_exercises

    return _matching(shipped_exercises(), incomplete)


def complete_method(incomplete: str) -> list[str]:
    from core.methods.registry import METHOD_NAMES

    return [name for name in METHOD_NAMES if name.startswith(incomplete)]


def _matching(names: list[str], incomplete: str) -> list[str]:
    return [each for each in (*names, *map(str, Path().glob("*.toml"))) if each.startswith(incomplete)]


RigName = Annotated[
    str | None,
    typer.Option(
        "--rig", metavar="NAME_OR_FILE", help="The rig; see `heatlab list rigs`.", autocompletion=complete_rig
    ),
]
NewSession = Annotated[
    Path | None, typer.Option("--session", metavar="FILE", help="Where to record; by default a new file in sessions/.")
]
SomeSession = Annotated[Path | None, typer.Argument(help="Needed only when several are recording.", show_default=False)]
Speed = Annotated[float, typer.Option(metavar="FACTOR", help="On a simulated rig: how much faster than life.")]
Seed = Annotated[int | None, typer.Option(metavar="N", help="On a simulated rig: draw unknown samples.")]
Heat = Annotated[
    str,
    typer.Option(metavar="PROGRAM", help='Switch the heater: "on", a pulse "60 s", or a square wave "60 s / 90 s".'),
]
HeadStart = Annotated[float, typer.Option(hidden=True)]
Ascii = Annotated[bool, typer.Option("--ascii", help="Send nothing but 7-bit characters.")]
Plain = Annotated[
    bool, typer.Option("--plain", help="A line-by-line dialogue, for a dumb terminal or a screen reader.")
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON and nothing else.")]
