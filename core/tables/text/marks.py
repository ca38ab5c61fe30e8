"""The comment lines in which `heatlab export` says what a table cannot."""

import csv
import re
from contextlib import suppress

from core.tables.draft import Draft

_MARK = re.compile(
    r"# heatlab (?:parameter (\w+) = (.*)|gap (\S+) (\S+)|(simulated)|event (.*)|no sensor ([\d ]{1,5000})|.*)\s*"
)

# What keeps a spreadsheet from taking the rest of a line for a formula.
_GUARD = re.compile(r"(?<=[,;])'(?=\s*[=+@-])")


def read_mark(line: str, draft: Draft) -> None:
    """A spreadsheet that saves the file again may quote such a line, and pads it with separators."""
    text = line.strip().rstrip(",;\t")
    if text.startswith('"'):
        with suppress(csv.Error):
            text = ",".join(next(csv.reader([text])))
    if not (match := _MARK.fullmatch(_GUARD.sub("", text))):
        return
    draft.is_export = True
    if match[1]:
        draft.parameters[match[1]] = match[2].strip()
    elif match[3]:
        with suppress(ValueError):
            draft.gaps.append((float(match[3].replace(",", ".")), float(match[4].replace(",", "."))))
    elif match[5]:
        draft.simulated = True
    elif match[6]:
        draft.events.append(match[6])
    elif match[7]:
        draft.no_sensors.update(int(number[:9]) for number in match[7].split())
