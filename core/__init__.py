"""heatlab's Python interface. These names are kept from release to release; all else under `core` is private.

docs/python.md shows their use. Each loads on first use, so that the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from core.errors import HeatlabError, InputError
    from core.instruments.base import Connection, Instrument, InstrumentError, Samples
    from core.methods.analysis import analyze
    from core.results import Analysis, Estimate, Result
    from core.table import Column, Table
    from core.tables.reading import read_table

__all__ = [
    "Analysis",
    "Column",
    "Connection",
    "Estimate",
    "HeatlabError",
    "InputError",
    "Instrument",
    "InstrumentError",
    "Result",
    "Samples",
    "Table",
    "analyze",
    "read_table",
]

_HOMES = {
    "errors": ("HeatlabError", "InputError"),
    "instruments.base": ("Connection", "Instrument", "InstrumentError", "Samples"),
    "methods.analysis": ("analyze",),
    "results": ("Analysis", "Estimate", "Result"),
    "table": ("Column", "Table"),
    "tables.reading": ("read_table",),
}


def __getattr__(name: str) -> object:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"core.{module}"), name)
    raise AttributeError(f"module 'core' has no attribute '{name}'")
