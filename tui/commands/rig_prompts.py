"""Questions asked a line at a time, which a pipe can answer as well as a person."""

import sys
from collections.abc import Callable, Sequence
from typing import TypeVar

from core.errors import InputError, suggest
from core.text import one_line
from tui.charset import shown
from tui.printing import say, warn

T = TypeVar("T")


def is_interactive() -> bool:
    return sys.stdin is not None and sys.stdin.isatty()


def read_answer(prompt: str) -> str | None:
    """None once the input has ended."""
    sys.stdout.write(f"{shown(one_line(prompt))} ")
    sys.stdout.flush()
    line = sys.stdin.readline() if sys.stdin else ""
    if not (line and is_interactive()):
        say(one_line(line))  # no terminal has echoed it
    return one_line(line.removeprefix("\ufeff")) if line else None


def ask(question: str, understand: Callable[[str], T], default: str | None = None) -> T:
    """An empty answer takes the default. A person is asked again after a mistake; a pipe would get out of step."""
    while True:
        answer = read_answer(f"{question} [{default}]:" if default else f"{question}:")
        if answer is None and is_interactive():
            raise InputError("The questions were broken off.", "Nothing was written.")
        try:
            if not answer and default is None:
                raise InputError(f"'{question}' has no answer.", "It needs one.")
            return understand(answer or default or "")
        except InputError as error:
            if not is_interactive():
                raise
            warn(str(error))


def choose(question: str, choices: Sequence[tuple[str, str]], default: str | None, *, other: bool = False) -> str:
    """One of the (name, description) `choices`, by its name or number. With `other`, any text will do too."""
    names = [name for name, _ in choices]
    for number, (name, description) in enumerate(choices, 1):
        say(f"  {number}  {name:{max(map(len, names))}}  {one_line(description)}".rstrip())
    known = {name.lower(): name for name in names} | {str(number): name for number, name in enumerate(names, 1)}

    def understand(answer: str) -> str:
        if answer.lower() not in known and not other:
            raise InputError(f"'{answer}' is not one of the choices.", suggest(answer, names))
        return known.get(answer.lower(), answer)

    return ask(question, understand, default)


def confirm(question: str) -> bool:
    def understand(answer: str) -> bool:
        if answer.lower() not in ("y", "yes", "n", "no"):
            raise InputError(f"'{answer}' is neither yes nor no.", "Answer y or n.")
        return answer.lower().startswith("y")

    return ask(f"{question} (yes or no)", understand, "no")
