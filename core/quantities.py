"""Values as people type them: 30 mm, 0,03, 30±0.3 mm, 30+-0.5mm limit, 35 70 150 mm."""

import math
import re
from dataclasses import dataclass

from core.errors import InputError
from core.units import convert

_NUMBER = r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d+)?"
_UNIT = r"(?:(?!limit)[^\s\d±.,;+-][^±;]*?)?"
_ITEM = re.compile(
    rf"(?P<value>{_NUMBER})\s*(?P<unit>{_UNIT})"
    rf"(?:\s*±\s*(?P<u>{_NUMBER})\s*(?P<percent>%)?\s*(?P<u_unit>{_UNIT}))?(?P<limit>\s*\blimit)?"
)
_NEXT_ITEM = re.compile(r"(?<![±\s])(?:\s*;\s*|,?\s+)(?=[-+]?[.,]?\d)")


@dataclass(frozen=True)
class Measured:
    """A value with its standard uncertainty, which is None where none was stated."""

    value: float
    u: float | None = None


def _number(text: str) -> float:
    value = float(text.replace(",", "."))
    if not math.isfinite(value):
        raise InputError(f"'{text}' is too large a number.", "Check the exponent.")
    return value


def _items(text: str, unit: str) -> list[re.Match[str]]:
    plain = re.sub(r"\+/?-", "±", text.replace("−", "-").replace("–", "-")).strip()
    matches = [_ITEM.fullmatch(item) for item in _NEXT_ITEM.split(plain[:2000])]
    if not all(matches):
        example = f"1.5 {unit}".strip()
        raise InputError(f"'{text}' is not a number.", f"Write it as {example}, or with a ± as 1.5±0.1 {unit}".strip())
    return [match for match in matches if match]


def _measured(item: re.Match[str], implied: str, unit: str) -> Measured:
    written = item["unit"] or item["u_unit"] or implied
    value = convert(_number(item["value"]), written, unit)
    if item["u"] is None:
        return Measured(value)
    if (spread := _number(item["u"])) < 0:
        raise InputError(f"The uncertainty in '{item[0]}' is negative.", "Leave out its sign.")
    if item["percent"] and written != "%":
        spread = abs(value) * spread / 100
    else:
        spread = convert(spread, item["u_unit"] or written, unit, difference=True)
    return Measured(value, spread / math.sqrt(3) if item["limit"] else spread)


def parse_list(text: str, unit: str, *, bare: str | None = None) -> tuple[Measured, ...]:
    """Values separated by spaces, in `unit`. A unit after the last holds for all; with none they are in `bare`."""
    items = _items(text, bare or unit)
    implied = items[-1]["unit"] or items[-1]["u_unit"] or bare or unit
    return tuple(_measured(item, implied, unit) for item in items)


def parse_quantity(text: str, unit: str, *, bare: str | None = None) -> Measured:
    """One value in `unit`. ± gives a standard uncertainty, or a tolerance limit if the word `limit` follows."""
    values = parse_list(text, unit, bare=bare)
    if len(values) != 1:
        raise InputError(f"'{text}' holds {len(values)} numbers.", "Give one, with no spaces between its digits.")
    return values[0]
