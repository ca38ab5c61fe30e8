"""Whether an exercise gives its methods values that they can take. Loads the methods, and so scipy."""

from core.errors import InputError, suggest
from core.exercises.definition import Enter, Evaluate, Instruct
from core.exercises.loading import ExerciseFile
from core.materials import find
from core.methods.frame.spec import Method, Parameter
from core.methods.registry import find_method
from core.units import compatible


def check_parameters(exercise: ExerciseFile) -> None:
    steps = exercise.exercise.steps
    for index, evaluation in enumerate(steps):
        if not isinstance(evaluation, Evaluate):
            continue
        method = find_method(evaluation.method)
        _check_evaluation(f"{exercise.name}, in steps[{index + 1}]", evaluation, method)
        for place, step in enumerate(steps[:index]):
            where = f"{exercise.name}, in steps[{place + 1}]"
            if step.run not in ("", evaluation.run, *evaluation.rows):
                continue
            if isinstance(step, Instruct):
                for name in step.set.keys() & method.parameters.keys():
                    _check_value(f"{where}.set", method.parameters[name], str(step.set[name]))
            elif isinstance(step, Enter) and not step.heading:
                _check_units(f"{where}.fields", step, method)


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
        if parameter.name == "material":
            find(text)
        elif parameter.kind != "text":
            parameter.parse(text)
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
