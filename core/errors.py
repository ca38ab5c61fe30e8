"""Errors that a user can act on. Each names its cause and its remedy."""

import difflib
from collections.abc import Iterable


class HeatlabError(Exception):
    """A failure that is not the input's fault: no device, no disk space, a recorder that is gone."""

    def __init__(self, cause: str, remedy: str = "") -> None:
        super().__init__(f"{cause} {remedy}".strip())
        self.cause = cause
        self.remedy = remedy


class InputError(HeatlabError):
    """A file, value or name that the user must correct."""


class MissingInput(InputError):
    """A parameter or column that one evaluation needs. The other evaluations go on without it."""


class UnfitData(InputError):
    """Readings that cannot give a number by this method."""


def suggest(word: str, choices: Iterable[str]) -> str:
    """A remedy for an unknown name: the nearest valid spelling, else the valid ones."""
    by_lower_case = {choice.lower(): choice for choice in choices}
    if nearest := difflib.get_close_matches(word.lower(), by_lower_case, n=1):
        return f"Did you mean '{by_lower_case[nearest[0]]}'?"
    listed = list(by_lower_case.values())
    if not listed:
        return "There are none to choose from."
    return f"Choose from: {', '.join(listed[:24])}{', ...' if len(listed) > 24 else '.'}"
