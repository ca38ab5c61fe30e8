"""heatlab run and heatlab demo"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from core.errors import HeatlabError, InputError
from tui.commands import flags
from tui.commands.consoles import has_terminal, require_terminal, start_and_show
from tui.printing import print_analysis, print_json, say, use_ascii, warn

if TYPE_CHECKING:
    from core.recorder.plan import Plan

# The exercise's 70 minutes of waiting then take three and a half.
_DEMO_SPEED = 20.0


def demo(
    session: flags.NewSession = None,
    speed: flags.Speed = _DEMO_SPEED,
    seed: flags.Seed = None,
    ascii: flags.Ascii = False,
    plain: flags.Plain = False,
) -> None:
    """Try the cut-bar exercise on the simulated rig, sped up."""

    def planned() -> "Plan":
        from msgspec.structs import replace

        return replace(_plan("cutbar", "cutbar-sim", session, seed, speed, simulated=True), brisk=True)

    use_ascii(ascii)
    if plain or has_terminal():
        start_and_show(planned, plain=plain)
    else:
        _play(planned(), as_json=False)


def run(
    exercise: Annotated[
        str,
        typer.Argument(help="A name from `heatlab list exercises`, or a file.", autocompletion=flags.complete_exercise),
    ],
    rig: flags.RigName = None,
    session: flags.NewSession = None,
    speed: flags.Speed = 1.0,
    seed: flags.Seed = None,
    auto: Annotated[
        bool, typer.Option("--auto", help="On a simulated rig: play the operator, with no screen.")
    ] = False,
    as_json: flags.Json = False,
    ascii: flags.Ascii = False,
    plain: flags.Plain = False,
) -> None:
    """Be led through an exercise, as far as its report."""

    def planned() -> "Plan":
        plan = _plan(exercise, rig, session, seed, speed, simulated=auto or seed is not None or speed != 1)
        if not auto:
            require_terminal(plain, "--auto to play a simulated rig")
        return plan

    use_ascii(ascii)
    if as_json and not auto:
        raise InputError("--json goes with --auto.", "Afterwards, `heatlab export` gives a session's results as JSON.")
    if auto:
        _play(planned(), as_json=as_json)
    else:
        start_and_show(planned, plain=plain)


def _plan(
    exercise: str, rig: str | None, session: Path | None, seed: int | None, speed: float, *, simulated: bool
) -> "Plan":
    from core.clock import SystemClock
    from core.exercises.loading import shipped_exercises
    from core.recorder.plan import make_plan

    plan = make_plan(
        SystemClock(), exercise=exercise, rig=rig, session=session, seed=seed, speed=speed, prefer_simulated=simulated
    )
    if exercise not in shipped_exercises():
        from core.exercises.loading import load_exercise
        from core.exercises.parameters import check_parameters

        check_parameters(load_exercise(exercise))
    return plan


def _play(plan: "Plan", *, as_json: bool) -> None:
    from dataclasses import asdict

    from msgspec.structs import replace

    from core.clock import SystemClock
    from core.evaluation.merging import told_apart
    from core.recorder.player import play

    played = play(replace(plan, brisk=True), SystemClock(), report=not as_json)
    if played.problems and not played.analyses:
        raise HeatlabError(f"The exercise gave no result. {' '.join(played.problems)}")
    if as_json:
        document = played.analysis(plan.exercise_name).as_json()
        warnings = [*played.analysis("").warnings, *played.problems]
        print_json(document | {"warnings": warnings, "truth": list(map(asdict, played.truth)), "session": plan.session})
        return
    for analysis in told_apart(played.analyses):
        print_analysis(analysis)
        say()
    for problem in played.problems:
        warn(problem)
    say(f"Session: {plan.session}")
    if played.report:
        say(f"Report: {played.report}")
