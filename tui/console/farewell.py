"""What to know on leaving: how to rejoin, or the results and where the report is."""

import getpass
import os
import re
import shlex
import sys
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from core.errors import HeatlabError
from core.evaluation.merging import merged
from core.recorder.protocol import Ending
from core.results import Analysis
from core.session.reader import Session
from core.text import rough_duration
from tui.console.following import Follower
from tui.layout.analysis import brief_lines
from tui.layout.lines import Line, line, paragraph, stacked
from tui.printing import output_width, print_lines, warn

# A few words, and a path or a command that is to be copied whole.
Pointer = tuple[str, str]


def print_farewell(follower: Follower) -> int:
    """Returns the exit status."""
    follower.leave()
    ending, width = follower.ending, output_width()
    pointers = [each for words, text in _pointers(follower) for each in (line(words), line("  ", (text, "bold")))]
    with suppress(OSError):  # the terminal may be why the console ends
        if ending and ending.failed:
            warn(ending.reason, prefix="heatlab: ")
            print_lines(pointers)
        else:
            results = stored_results(follower) if ending else None
            headline = paragraph(ending.reason if ending else _going_on(follower), width)
            print_lines(stacked([brief_lines(results, width) if results else [], headline + pointers]))
    return int(bool(ending and ending.failed))


def last_screen(follower: Follower, ending: Ending, results: Analysis | None, width: int) -> list[Line]:
    pointers = [
        each
        for words, text in _pointers(follower)
        for each in (*paragraph(words, width), *paragraph(text, width, "bold", lead=("  ", "")))
    ]
    headline = paragraph(ending.reason, width, "bold red" if ending.failed else "bold")
    return stacked([headline, pointers, brief_lines(results, width) if results else []])


def stored_results(follower: Follower) -> Analysis | None:
    with suppress(HeatlabError):
        if evaluations := Session(follower.link.session).ledger.evaluations():
            return merged(evaluations[-1].request.method, [each.analysis for each in evaluations])
    return None


def abandonment(follower: Follower) -> str:
    if not follower.exercise:
        return "With no exercise, it goes on until it is stopped."
    return f"An exercise that nobody attends to ends by itself after {rough_duration(follower.exercise.abandon_after)}."


def scp_line(path: Path, environment: Mapping[str, str]) -> str:
    """To be typed at the other end of an SSH login; empty if this is none."""
    connection = environment.get("SSH_CONNECTION", "").split()
    if len(connection) != 4:
        return ""
    *_, address, port = connection
    host = f"[{address}]" if ":" in address else address
    with suppress(OSError, KeyError):
        host = f"{getpass.getuser()}@{host}"
    return f"scp {'' if port == '22' else f'-P {port} '}{quoted(f'{host}:{path.as_posix()}')} ."


def quoted(text: str) -> str:
    """Double quotes where they will do, as every shell knows them."""
    if re.fullmatch(r"[-\w@:./+,=]+", text):
        return text
    return f'"{text}"' if sys.platform == "win32" or not re.search(r'[$`"\\!]', text) else shlex.quote(text)


def _from_here(path: Path) -> str:
    """Short enough for one line of the last screen, where a wrapped command cannot be copied."""
    with suppress(OSError, ValueError):
        if not (relative := str(path.relative_to(Path.cwd()))).startswith("-"):
            return relative
    return str(path)


def _going_on(follower: Follower) -> str:
    heater = follower.scene.now.heater
    return f"The recording goes on{', with the heater ON' if heater and heater.on else ''}. {abandonment(follower)}"


def _pointers(follower: Follower) -> list[Pointer]:
    ending, session = follower.ending, follower.link.session
    name = quoted(str(session))
    if ending is None or ending.failed:
        verb = "resume" if ending else "rejoin"
        return [(f"To {verb} it:", f"heatlab attach {name}"), ("To end it:", f"heatlab stop {name}")]
    if not ending.report:
        return [("The session:", str(session)), ("For its report:", f"heatlab report {quoted(_from_here(session))}")]
    copying = scp_line(Path(ending.report), os.environ)
    pointers = [("The session:", str(session)), ("Your report:", ending.report)]
    return pointers + [("To fetch it, type this on your own computer:", copying)] * bool(copying)
