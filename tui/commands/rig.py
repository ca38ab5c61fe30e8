"""`heatlab rig`: set up and look after a real rig."""

from pathlib import Path
from typing import Annotated

import typer

from core.errors import InputError

app = typer.Typer(help="Set up and look after a real rig.", no_args_is_help=True, rich_markup_mode=None)

RigArgument = Annotated[str | None, typer.Argument(metavar="RIG", help="A rig's file or name.", show_default=False)]
RigOption = Annotated[str | None, typer.Option("--rig", metavar="RIG", help="The same, as an option.")]


def _duration(help_text: str) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option("--duration", metavar="SECONDS", help=help_text)
    return option


@app.command()
def new(
    file: Annotated[Path, typer.Argument(help="The file to write.")] = Path("rig.toml"),
    source: Annotated[str | None, typer.Option("--from", metavar="RIG", help="Copy this rig, and ask nothing.")] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")] = False,
) -> None:
    """Answer a few questions, and get a commented rig file."""
    from tui.commands.rig_new import write_rig

    write_rig(file, source, overwrite=force)


@app.command()
def check(
    name: RigArgument = None,
    rig: RigOption = None,
    room: Annotated[
        str | None,
        typer.Option(metavar="°C", help="The temperature that all the sensors are at, to check the supply against."),
    ] = None,
    identify: Annotated[bool, typer.Option("--identify", help="Name each sensor as you warm it.")] = False,
    duration: Annotated[str | None, _duration("How long to read: 3 s, or with --identify until all are named.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON and nothing else.")] = False,
) -> None:
    """Show what each channel reads, and name likely faults."""
    from tui.commands.rig_check import check_rig, identify_sensors

    if identify:
        identify_sensors(_required(name, rig), _seconds(duration), as_json=as_json)
    elif not check_rig(_required(name, rig), _seconds(duration) or 3.0, room, as_json=as_json):
        raise typer.Exit(1)


@app.command()
def calibrate(
    name: RigArgument = None,
    rig: RigOption = None,
    reference: Annotated[
        list[str] | None,
        typer.Option(metavar="VALUE", help="A point's true value, as in 0±0.02. Repeatable; asked for if left out."),
    ] = None,
    channel: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Repeatable. Left out, it is every thermometer.")
    ] = None,
    note: Annotated[str, typer.Option(metavar="TEXT", help="What the reference was; kept in the file.")] = "",
    duration: Annotated[str | None, _duration("How long to read at each point: 10 s.")] = None,
) -> None:
    """Calibrate at reference points, into the rig file."""
    from tui.commands.rig_calibrate import calibrate_rig

    calibrate_rig(_required(name, rig), reference or [], channel or [], note, _seconds(duration) or 10.0)


@app.command()
def off(name: RigArgument = None, rig: RigOption = None) -> None:
    """Switch the heater off. With no RIG: that of every rig that is recording."""
    from core.clock import SystemClock
    from core.recorder.safety.emergency import switch_off
    from core.rigs.loading import load_rig
    from tui.printing import say

    for line in switch_off(load_rig(_required(name, rig)) if name or rig else None, SystemClock()):
        say(line)


def _required(argument: str | None, option: str | None) -> str:
    if argument and option and argument != option:
        raise InputError(f"Two rigs are named, {argument} and {option}.", "Name one.")
    if not (name := argument or option):
        raise InputError("No rig is named.", "Give its file, or a name from `heatlab list rigs`.")
    return name


def _seconds(written: str | None) -> float | None:
    from core.quantities import parse_quantity

    if written is None:
        return None
    if not 0 < (seconds := parse_quantity(written, "s").value) <= 3600:
        raise InputError(f"--duration is {written}.", "Give more than 0 s, and an hour at most.")
    return seconds
