"""heatlab monitor"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from core.errors import InputError
from core.tables.options import AS_WRITTEN, ReadOptions
from tui.commands import flags
from tui.commands.consoles import require_terminal, start_and_show
from tui.commands.reading_options import with_reading_flags
from tui.printing import use_ascii, warn

if TYPE_CHECKING:
    from core.recorder.plan import Plan


@with_reading_flags
def monitor(
    rig: flags.RigName = None,
    session: flags.NewSession = None,
    speed: flags.Speed = 1.0,
    seed: flags.Seed = None,
    heat: flags.Heat = "",
    replay: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Play a log in place of a rig, at any --speed.")
    ] = None,
    head_start: flags.HeadStart = 0.0,
    ascii: flags.Ascii = False,
    plain: flags.Plain = False,
    reading: ReadOptions = AS_WRITTEN,
) -> None:
    """Watch a rig live, and record it, with no exercise."""

    def planned() -> "Plan":
        from core.clock import SystemClock
        from core.recorder.plan import monitoring_plan

        if replay:
            plan = _replay_plan(replay, reading, rig, session, speed)
        elif reading != AS_WRITTEN:
            raise InputError(
                "The flags for reading a file go with --replay.", "The console sets the sampling interval."
            )
        else:
            plan = monitoring_plan(SystemClock(), rig, session, seed, speed, heat, head_start=head_start)
        require_terminal(plain, "use `heatlab record`")
        return plan

    use_ascii(ascii)
    start_and_show(planned, plain=plain)


def _replay_plan(log: Path, reading: ReadOptions, rig: str | None, session: Path | None, speed: float) -> "Plan":
    import msgspec

    from core.clock import SystemClock
    from core.recorder.plan import make_plan
    from core.recorder.sources.replayed import rig_for_replay
    from core.rigs.loading import load_rig
    from core.tables.reading import read_file

    if (log.exists() and not log.is_file()) or str(log) == "-":
        raise InputError("--replay needs a file, as the console reads the keyboard.", "Save the log first.")
    table = read_file(log, reading).table
    for warning in table.all_warnings():
        warn(warning)
    replayed = rig_for_replay(table, log.name, load_rig(rig) if rig else None)
    plan = make_plan(SystemClock(), rig=replayed, session=session, speed=speed)
    return msgspec.structs.replace(plan, replay=str(log.resolve()), read_options=msgspec.json.encode(reading).decode())
