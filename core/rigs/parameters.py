"""Whether a rig tells the methods what they can take. Loads the methods, and so scipy."""

from core.errors import InputError, suggest
from core.methods.registry import METHOD_NAMES
from core.methods.spelling import every_parameter
from core.rigs.definition import Rig


def check_rig_parameters(rig: Rig, origin: str) -> None:
    if rig.live and rig.live.method not in METHOD_NAMES:
        cause = f"{origin}, in live.method: '{rig.live.method}' is not a method."
        raise InputError(cause, suggest(rig.live.method, METHOD_NAMES))
    known = every_parameter()
    for name, text in rig.method_parameters().items():
        declared = [each for each in known if each.name == name]
        if not declared:
            cause = f"{origin}, in parameters: no method takes '{name}'."
            raise InputError(cause, suggest(name, (each.name for each in known)))
        refusals = []
        for parameter in declared:
            try:
                parameter.check_text(text)
            except InputError as error:
                refusals.append(error)
        if len(refusals) == len(declared):
            raise InputError(f"{origin}, in parameters: {refusals[0].cause}", refusals[0].remedy)
