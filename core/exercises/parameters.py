"""Whether an exercise gives its methods values that they can take. Loads the methods, and so scipy."""

from core.errors import InputError, suggest
from core.exercises.definition import Enter, Evaluate, Instruct
from core.exercises.loading import ExerciseFile
from core.methods.frame.spec import Method, Parameter
from core.methods.registry import find_method
from core.methods.spelling import meant_for
from core.units import compatible


def check_parameters(exercise: ExerciseFile) -> None:
    _check_spelling(exercise)
    steps = exercise.exercise.steps
    for index, evaluation in enumerate(steps):
        if not isinstance(evaluation, Evaluate):
            continue
        method = find_method(evaluation.method)
        _check_evaluation(exercise.place(index), evaluation, method)
        for place, step in enumerate(steps[:index]):
            where = exercise.place(place)
            if step.run not in ("", evaluation.run, *evaluation.rows):
                continue
            if isinstance(step, Instruct):
                for name in step.set.keys() & method.parameters.keys():
                    _check_value(f"{where}.set", method.parameters[name], str(step.set[name]))
            elif isinstance(step, Enter) and not step.heading:
                _check_units(f"{where}.fields", step, method)


def _check_spelling(exercise: ExerciseFile) -> None:
    """A value that no method takes is only for the report, unless it is a misspelt one."""
    steps = exercise.exercise.steps
    known = {name for step in steps if isinstance(step, Evaluate) for name in find_method(step.method).parameters}
    for index, step in enumerate(steps):
        if isinstance(step, Instruct):
            key, names = "set", list(step.set)
        elif isinstance(step, Enter) and not step.heading:
            key, names = "fields", [field.name for field in step.fields]
        else:
            continue
        for name in names:
            if near := meant_for(name, known):
                cause = f"{exercise.place(index)}.{key}: no method of this exercise takes '{name}'."
                raise InputError(cause, f"Did you mean '{near}'? If it is only for the report, name it otherwise.")


def _check_evaluation(where: str, step: Evaluate, method: Method) -> None:
    for key, names in (("parameters", step.parameters), ("chain", step.chain)):
        if unknown := [name for name in names if name not in method.parameters]:
            cause = f"{where}.{key}: {method.name} has no parameter '{unknown[0]}'."
            raise InputError(cause, suggest(unknown[0], method.parameters))
    for name, value in step.parameters.items():
        _check_value(f"{where}.parameters", method.parameters[name], str(value))
    if step.own_value and step.own_value.quantity not in method.quantities:
        cause = f"{where}.own_value: {method.name} gives no '{step.own_value.quantity}'."
        raise InputError(cause, suggest(step.own_value.quantity, method.quantities))


def _check_value(where: str, parameter: Parameter, text: str) -> None:
    try:
        parameter.check_text(text)
    except InputError as error:
        raise InputError(f"{where}: {error.cause}", error.remedy) from error


def _check_units(where: str, step: Enter, method: Method) -> None:
    for field in step.fields:
        parameter = method.parameters.get(field.name)
        if (
            parameter
            and field.unit is not None
            and parameter.kind != "text"
            and not compatible(field.unit, parameter.unit)
        ):
            raise InputError(
                f"{where}: '{field.name}' cannot be in '{field.unit}'.", f"Use a unit like {parameter.unit}."
            )
