"""Values that a rig or an exercise offers to every method. A misspelt one would let a default stand in unseen."""

from collections.abc import Collection
from difflib import get_close_matches

from core.methods.frame.spec import Parameter
from core.methods.registry import METHOD_NAMES, find_method

# How like a parameter's name another must be to count as a slip of the pen.
_ALIKE = 0.85


def every_parameter() -> list[Parameter]:
    return [parameter for name in METHOD_NAMES for parameter in find_method(name).parameters.values()]


def meant_for(name: str, parameters: Collection[str]) -> str | None:
    """The one of `parameters` that `name` looks like, unless some method takes it as it is spelt."""
    if name in parameters:
        return None
    near = get_close_matches(name.lower(), parameters, n=1, cutoff=_ALIKE)
    if not near or any(each.name == name for each in every_parameter()):
        return None
    return near[0]
