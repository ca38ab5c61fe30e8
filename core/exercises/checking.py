"""Whether an exercise holds together, and suits a rig. Mistakes are found before a class starts, not an hour in."""

from collections.abc import Iterable

from core.errors import InputError, suggest
from core.exercises.definition import AnyStep, Enter, Evaluate, Exercise, Instruct, Program, Read, Wait, Zero
from core.exercises.loading import ExerciseFile
from core.methods.registry import METHOD_NAMES
from core.rigs.loading import RigFile
from core.units import parse_unit


def _require(where: str, key: str, names: Iterable[str], choices: Iterable[str], what: str) -> None:
    valid = list(choices)
    for name in names:
        if name not in valid:
            raise InputError(f"{where}.{key}: '{name}' is not {what}.", suggest(name, valid))


def check_against_rig(exercise: ExerciseFile, rig: RigFile) -> None:
    steps = exercise.exercise.steps
    for index, step in enumerate(steps):
        where, channel = exercise.place(index), f"a channel of the rig {rig.name}"
        _check_step(where, step, steps, index)
        if isinstance(step, Zero | Wait):
            _require(where, "channels", step.channels, rig.rig.names, channel)
        elif isinstance(step, Evaluate):
            _require(where, "columns", step.columns, rig.rig.names, channel)
        elif isinstance(step, Instruct) and step.heater not in (None, "off") and rig.rig.heater is None:
            raise InputError(f"{where}.heater: the rig {rig.name} has no heater.", "Add a [heater] table to the rig.")


def left_heating(exercise: Exercise) -> Instruct | None:
    """The step whose heating goes on past the exercise's end, if there is one. A single pulse ends by itself."""
    last = next((each for each in reversed(exercise.steps) if isinstance(each, Instruct) and each.heater), None)
    if last is None or last.heater == "off" or (isinstance(last.heater, Program) and not last.heater.off):
        return None
    return last


def _check_step(where: str, step: AnyStep, steps: tuple[AnyStep, ...], index: int) -> None:
    before = steps[:index]
    if isinstance(step, Enter):
        for field in step.fields:
            if field.unit and parse_unit(field.unit) is None:
                raise InputError(f"{where}.fields: the unit '{field.unit}' is not known.", "Use one such as mm or V.")
    elif isinstance(step, Zero) and step.thermometer:
        entered = [field.name for each in before if isinstance(each, Enter) for field in each.fields]
        entered += [name for each in before if isinstance(each, Instruct) for name in each.set]
        _require(where, "thermometer", [step.thermometer], entered, "a value from an earlier step")
    elif isinstance(step, Wait) and step.until == "forecast":
        if not any(isinstance(each, Evaluate) and each.run == step.run for each in steps[index:]):
            raise InputError(f"{where}: there is nothing to forecast.", "Add an evaluate step with the same `run`.")
    elif isinstance(step, Evaluate):
        _require(where, "method", [step.method], METHOD_NAMES, "a method")
        _require(
            where, "rows", step.rows, [each.run for each in before if isinstance(each, Read)], "a run that was read"
        )
        evaluated = [each.run for each in before if isinstance(each, Evaluate)]
        _require(where, "chain", step.chain.values(), evaluated, "a run that was evaluated earlier")
