"""A cell as a number, however it is written: 1.5, 1,5, −1 234,5, 23.4 °C, 23.4±0.1."""

import math
import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from core.tables.headings import as_unit

_NUMBER = re.compile(
    r"(?P<sign>[-+]?) ?"
    r"(?P<digits>[1-9]\d{0,2}(?P<group>[ ',.])\d{3}(?:(?P=group)\d{3})*(?:(?!(?P=group))[.,]\d+)?(?!\d)|"
    r"\d+(?:[.,]\d+|\.)?|[.,]\d+)(?P<exponent>[eED][-+]?\d+)?"
    r"(?: ?(?:±|\+/?-) ?(?P<u>\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?))? ?(?P<unit>[^\d\s.,:;/+(\[<-][^,;]*)?",
    re.ASCII,
)
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_MISSING = re.compile(
    r"(?i)[-+]?(nan|inf|infinity|∞|1\.#\w+)|n/?a|n\.a\.|null|none|nil|[-–—?*.x#]+|#[\w/]+[!?]?|err(or)?\S{0,4}|ovf|"
    r"[-+]?(o\.?l\.?|ovld|over(load|flow|range)?|under(range)?)|open|burnout|fault|no ?data"
)
_TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "‐": "-", "‑": "-", "’": "'", "º": "°"})


class Number(NamedTuple):
    value: float
    unit: str = ""
    u: float | None = None
    # The sign in a number like 1,234, where nothing in the cell tells whether it marks decimals or thousands.
    doubtful_sign: str = ""


def _match(cell: str) -> re.Match[str] | None:
    plain = cell if cell.isascii() else unicodedata.normalize("NFKC", cell.translate(_TYPOGRAPHY))
    match = _NUMBER.fullmatch(plain.strip().removeprefix("'")) if len(plain) < 80 else None
    return None if match and match["unit"] and match["unit"] != "RDNG#" and not as_unit(match["unit"]) else match


def is_number(cell: str) -> bool:
    return _match(cell) is not None


def is_missing(cell: str) -> bool:
    """Whether this is what a program or a person writes for no reading."""
    return bool(_MISSING.fullmatch(cell.strip()))


def read_number(cell: str, decimal: str) -> Number | None:
    """`decimal` decides only a doubtful cell: one that can be read in just one way is read in that way."""
    if not (match := _match(cell)):
        return None
    digits, group = match["digits"], match["group"]
    doubtful = group if _EITHER.fullmatch(digits) and not match["exponent"] else ""
    if group and (doubtful not in ("", decimal or doubtful) or not _EITHER.fullmatch(digits)):
        digits = digits.replace(group, "")
    value = float(f"{match['sign']}{digits.replace(',', '.')}{(match['exponent'] or '').replace('D', 'e')}")
    u = float(match["u"].replace(",", ".")) if match["u"] else None
    return Number(value if math.isfinite(value) else math.inf, as_unit(match["unit"] or "") or "", u, doubtful)


def decimal_signs(cells: Iterable[str]) -> set[str]:
    """The decimal signs that these cells prove to be in use."""
    signs = set()
    for cell in set(cells):
        if ("." in cell or "," in cell) and (match := _match(cell)):
            digits, group = match["digits"], match["group"]
            if not _EITHER.fullmatch(digits) or match["exponent"]:
                is_grouped = group and not _EITHER.fullmatch(digits)
                own = {sign for sign in ".," if sign in digits and not (is_grouped and sign == group)}
                signs |= own or {".": {","}, ",": {"."}}.get(group, set())
    return signs
