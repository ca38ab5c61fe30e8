"""The methods there are. A new one is a module with a METHOD, and a line here."""

import importlib

from core.errors import InputError, suggest
from core.methods.frame.spec import Method

_MODULES = {
    "absolute": "cutbar.absolute",
    "comparative": "cutbar.comparative",
    "settling": "settling",
    "angstrom": "angstrom",
    "line-pulse": "line_pulse",
    "emissivity": "emissivity",
    "point-source": "point_source",
    "disc": "disc",
    "hot-wire": "hot_wire",
    "flash": "flash",
    "pulse-power": "pulse_power",
    "plate": "plate",
    "sphere": "sphere",
    "two-rods": "two_rods",
}
METHOD_NAMES = tuple(_MODULES)


def find_method(name: str) -> Method:
    """Imports scipy, which the recorder and the live console must not do."""
    if name not in _MODULES:
        raise InputError(f"There is no method named '{name}'.", suggest(name, _MODULES))
    method: Method = importlib.import_module(f"core.methods.{_MODULES[name]}").METHOD
    return method
