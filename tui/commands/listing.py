"""heatlab list"""

from collections.abc import Iterator
from datetime import datetime
from enum import StrEnum
from typing import Annotated

import typer

from tui.commands import flags
from tui.printing import print_json, print_table, say, use_ascii, warn

Row = dict[str, str]


class Kind(StrEnum):
    methods = "methods"
    exercises = "exercises"
    rigs = "rigs"
    materials = "materials"
    sessions = "sessions"


def list_things(
    kind: Annotated[Kind, typer.Argument(help="What to list.")] = Kind.sessions,
    as_json: flags.Json = False,
    ascii: flags.Ascii = False,
) -> None:
    """List the methods, exercises, rigs, materials or sessions."""
    use_ascii(ascii)
    makers = {
        "methods": _methods,
        "exercises": _exercises,
        "rigs": _rigs,
        "materials": _materials,
        "sessions": _sessions,
    }
    rows = list(makers[kind]())
    if as_json:
        print_json(rows)
    elif rows:
        print_table([name.replace("_", " ") for name in rows[0]], [list(row.values()) for row in rows])
    else:
        say("There are no sessions here yet. `heatlab demo` makes one.")
    if kind is Kind.materials and not as_json:
        say("In W/(m K), kg/m³ and J/(kg K), near 20 °C. A report names the source of each value that it uses.")


def _methods() -> Iterator[Row]:
    from core.methods.registry import METHOD_NAMES, find_method

    for name in METHOD_NAMES:
        yield {"name": name, "summary": find_method(name).summary}


def _exercises() -> Iterator[Row]:
    from core.exercises.loading import load_exercise, shipped_exercises

    for name in shipped_exercises():
        yield {"name": name, "title": load_exercise(name).exercise.title}


def _rigs() -> Iterator[Row]:
    from core.rigs.loading import load_rig, shipped_rigs

    for name in shipped_rigs():
        yield {"name": name, "title": load_rig(name).rig.title}


def _materials() -> Iterator[Row]:
    from core.materials import all_materials

    for name, material in sorted(all_materials().items(), key=lambda pair: pair[0].casefold()):
        row = {"name": name}
        for quantity in ("conductivity", "density", "heat_capacity", "emissivity"):
            entry = material.properties.get(quantity)
            row[quantity] = "-".join(dict.fromkeys(f"{end:g}" for end in (entry.low, entry.high))) if entry else ""
        yield row


def _sessions() -> Iterator[Row]:
    from pathlib import Path

    from core.errors import HeatlabError
    from core.locks import session_holder
    from core.recorder import directory
    from core.session.summary import read_summary, summaries
    from core.settings import load_settings

    folder = load_settings().session_folder
    found, problems = summaries(folder)
    for path in {Path(each.session) for each in directory.running()} - {each.path.resolve() for each in found}:
        try:
            found.insert(0, read_summary(path))
        except HeatlabError as error:
            problems.append(str(error))
    for problem in problems:
        warn(problem)
    for summary in found:
        state = "finished" if summary.ledger.ending else "recording" if session_holder(summary.path) else "interrupted"
        yield {
            "session": str(summary.path),
            "started": f"{datetime.fromtimestamp(summary.about.created):%Y-%m-%d %H:%M}",
            "state": f"{state}, simulated" if summary.about.simulated else state,
        }
