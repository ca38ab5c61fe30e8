"""heatlab exercise new and heatlab exercise check"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from core.errors import InputError
from core.rounding import in_display_unit, significant
from core.text import rough_duration
from tui.commands import flags
from tui.printing import print_table, say, use_ascii, warn

if TYPE_CHECKING:
    from core.exercises.definition import Exercise
    from core.recorder.player import Played

app = typer.Typer(help="Write an exercise of your own.", no_args_is_help=True, rich_markup_mode=None)

_PREFACE = """\
# A heatlab exercise. Edit it in any language, save it as UTF-8, and try it with: heatlab exercise check FILE
#
# Each [[steps]] has a `type`, a `title`, and may have `text` (what to do), `why` and `warning`.
#   instruct   the operator does something, and confirms it. May switch the `heater`, or `set` a parameter.
#   enter      values to type, each with its `unit` and plausible range, `low` to `high`.
#   zero       shift sensors that are all at room temperature to their mean.
#   wait       for a `minimum`, and `until` "settled", "forecast", "periods", "peak", "above" or "below".
#   read       average a reading over a `duration`.
#   evaluate   give the run to a `method`. With `own_value`, the student works it out first.
#   question   its answer goes into the report.
# Steps with the same `run` are one measurement. docs/exercises.md has every key.

"""
# What a student needs at the bench, beyond the waiting that a play measures.
_OPERATOR_SECONDS = {"instruct": 30.0, "enter": 30.0, "evaluate": 30.0, "question": 120.0}
_OWN_VALUE_SECONDS = 180.0
_FAR_OFF = 4.0  # standard uncertainties


@app.command()
def new(
    file: Annotated[Path, typer.Argument(help="The file to write, such as brass.toml.")],
    source: Annotated[
        str, typer.Option("--from", metavar="EXERCISE", help="What to copy.", autocompletion=flags.complete_exercise)
    ] = "cutbar",
    force: Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")] = False,
) -> None:
    """Copy an exercise, to edit."""
    from core.exercises.loading import load_exercise
    from core.files import written_whole

    text = load_exercise(source).text.removeprefix(_PREFACE)
    with written_whole(file, overwrite=force) as scratch:
        scratch.write_bytes((_PREFACE + text).encode())
    say(f'Wrote {file}. Edit it, then: heatlab exercise check "{file}"')


@app.command()
def check(
    file: Annotated[str, typer.Argument(help="A file, or a shipped exercise.", autocompletion=flags.complete_exercise)],
    rig: flags.RigName = None,
    seed: flags.Seed = None,
    ascii: flags.Ascii = False,
) -> None:
    """Validate an exercise, play it on the simulator, and list its steps with their times."""
    from core.exercises.checking import check_against_rig, left_heating
    from core.exercises.loading import load_exercise
    from core.exercises.parameters import check_parameters
    from core.rigs.loading import load_rig
    from core.rigs.parameters import check_rig_parameters

    use_ascii(ascii)
    loaded = load_exercise(file)
    exercise = loaded.exercise
    rigs = {name: load_rig(name) for name in (rig or exercise.rig, exercise.simulated_rig) if name}
    if not rigs:
        raise InputError(f"{file} names no rig.", 'Add simulated_rig = "..." above its steps, or give --rig.')
    simulated = next((name for name, each in rigs.items() if each.rig.simulated), None)
    for name, each in rigs.items():
        check_against_rig(loaded, each)
        check_rig_parameters(each.rig, name)
    check_parameters(loaded)
    played = _play(file, simulated, seed) if simulated else None
    _print_steps(exercise, played)
    if step := left_heating(exercise):
        warn(f"No step after '{step.title}' has the heater switched off. Add one with heater = \"off\".")
    if played is None:
        warn("It was not played, as it has no `simulated_rig`. Waits are listed at their minimum.")
    elif played.problems:
        raise InputError(f"On the simulator: {' '.join(played.problems)}")
    else:
        _print_results(played)
    say(f"{file} is in order.")


def _play(file: str, rig: str, seed: int | None) -> "Played":
    from tempfile import TemporaryDirectory

    from msgspec.structs import replace

    from core.clock import SystemClock
    from core.recorder.plan import make_plan
    from core.recorder.player import play

    with TemporaryDirectory() as folder:
        plan = make_plan(SystemClock(), exercise=file, rig=rig, session=Path(folder, "check.heatlab"), seed=seed)
        return play(replace(plan, brisk=True), SystemClock(), report=False)


def _print_steps(exercise: "Exercise", played: "Played | None") -> None:
    rows, total = [], 0.0
    for index, step in enumerate(exercise.steps):
        kind = str(step.__struct_config__.tag)
        stated = getattr(step, "minimum", 0.0) + getattr(step, "duration", 0.0)
        seconds = (played.durations.get(index, 0.0) if played else stated) + _OPERATOR_SECONDS.get(kind, 0.0)
        seconds += _OWN_VALUE_SECONDS if getattr(step, "own_value", None) else 0.0
        total += seconds
        rows.append((str(index + 1), kind, step.title, step.run, rough_duration(seconds)))
    say(exercise.title)
    print_table(("step", "type", "title", "run", "time"), rows)
    say(f"About {rough_duration(total)} in all. Waits are as simulated; the operator's own time is a guess.")


def _print_results(played: "Played") -> None:
    truth = {(each.run, each.quantity): each.value for each in played.truth}
    latest = {(each.run, each.quantity): each for analysis in played.analyses for each in analysis.main_results()}
    rows = []
    for key, result in latest.items():
        true, estimate = truth.get(key), result.estimate
        if true is not None and estimate.u and abs(estimate.value - true) > _FAR_OFF * estimate.u:
            warn(f"Run {result.run} is far from the simulator's true value. Check its steps' values and waits.")
        shown = "" if true is None else significant(in_display_unit(true, result.unit))
        rows.append((result.run, result.quantity.replace("_", " "), result.shown(), shown, ", ".join(result.marks())))
    if rows:
        say()
        print_table(("run", "quantity", "SIMULATED result", "true", ""), rows)
