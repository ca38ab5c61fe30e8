"""The units that a heat lab writes, and conversion between them. Inside heatlab all is SI, or °C."""

import math
import re
import unicodedata
from difflib import get_close_matches
from functools import cache
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from core.errors import InputError

if TYPE_CHECKING:
    from core.arrays import Floats

Number = TypeVar("Number", float, "Floats")


class Unit(NamedTuple):
    """SI value = factor × value + offset. Dimensions are powers of (m, kg, s, K, A)."""

    dimensions: tuple[int, ...]
    factor: float = 1.0
    offset: float = 0.0


_TEMPERATURE = (0, 0, 0, 1, 0)
_TIME = (0, 0, 1, 0, 0)
_NONE = (0, 0, 0, 0, 0)
_PREFIXES = {"": 1.0, "n": 1e-9, "u": 1e-6, "m": 1e-3, "c": 1e-2, "d": 0.1, "k": 1e3, "M": 1e6}
_PREFIXED = {
    "m": Unit((1, 0, 0, 0, 0)),
    "g": Unit((0, 1, 0, 0, 0), 1e-3),
    "s": Unit(_TIME),
    "K": Unit(_TEMPERATURE),
    "A": Unit((0, 0, 0, 0, 1)),
    "W": Unit((2, 1, -3, 0, 0)),
    "J": Unit((2, 1, -2, 0, 0)),
    "V": Unit((2, 1, -3, 0, -1)),
    "Ω": Unit((2, 1, -3, 0, -2)),
    "Hz": Unit((0, 0, -1, 0, 0)),
}
_SYMBOLS = {
    prefix + symbol: Unit(unit.dimensions, unit.factor * scale)
    for symbol, unit in _PREFIXED.items()
    for prefix, scale in _PREFIXES.items()
} | {
    "°C": Unit(_TEMPERATURE, 1.0, 273.15),
    "°F": Unit(_TEMPERATURE, 5 / 9, 273.15 - 32 * 5 / 9),
    "min": Unit(_TIME, 60.0),
    "h": Unit(_TIME, 3600.0),
    "d": Unit(_TIME, 86400.0),
    "in": Unit((1, 0, 0, 0, 0), 0.0254),
    "1": Unit(_NONE),
    "%": Unit(_NONE, 0.01),
    "rad": Unit(_NONE),
}
_SPELLINGS = {
    "°C": "c °c oc degc celsius °celsius",
    "°F": "f °f of degf fahrenheit",
    "K": "k °k kelvin kelvins",
    "s": "s sec secs second seconds",
    "ms": "ms msec millis millisecond milliseconds",
    "us": "us usec micros microsecond microseconds",
    "min": "min mins minute minutes",
    "h": "h hr hrs hour hours",
    "d": "day days",
    "V": "v volt volts",
    "mV": "mv millivolt millivolts",
    "uV": "uv",
    "A": "a amp amps ampere amperes",
    "mA": "ma",
    "W": "w watt watts",
    "Ω": "ω ohm ohms",
    "kΩ": "kω kohm kohms",
    "m": "m metre metres meter meters",
    "mm": "mm",
    "cm": "cm",
}
_ALIASES = {spelling: symbol for symbol, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_FACTOR = re.compile(r"(1|[^\d^-]+)\^?(-?\d)?")


def _factor(word: str, *, below_line: bool) -> Unit | None:
    if not (match := _FACTOR.fullmatch(word)):
        return None
    name, power = match[1], int(match[2] or 1)
    if below_line and name == "mK":  # W/mK is per metre and kelvin, never per millikelvin
        return Unit((power, 0, 0, power, 0))
    unit = _SYMBOLS.get(name) or _SYMBOLS.get(_ALIASES.get(name.lower(), ""))
    if unit is None or power == 1:
        return unit
    return Unit(tuple(each * power for each in unit.dimensions), unit.factor**power)


@cache
def parse_unit(text: str) -> Unit | None:
    """The unit that `text` spells, or None. Everything after the first slash divides: W/m K is W/(m K)."""
    plain = unicodedata.normalize("NFKC", text.replace("º", "°").replace("˚", "°")).replace("μ", "u").replace("−", "-")
    plain = re.sub(r"(?i)\b(deg(rees?)?\.?|grad)[ _]?(?=[CFK])|° ", "°", plain).replace("**", "^")
    plain = re.sub(r"(?<=\d)(?=K)|(?<=kg)(?=K)|(?<=g)(?=K)", " ", plain)
    factors: list[tuple[Unit, int]] = []
    for index, side in enumerate(plain.split("/")):
        for word in re.sub(r"[()\[\]·⋅*.]", " ", side).split():
            if (unit := _factor(word, below_line=index > 0)) is None:
                return None
            factors.append((unit, -1 if index else 1))
    if len(factors) == 1 and factors[0][1] == 1:
        return factors[0][0]
    dimensions = tuple(sum(unit.dimensions[axis] * sign for unit, sign in factors) for axis in range(5))
    return Unit(dimensions, math.prod(unit.factor**sign for unit, sign in factors))


def compatible(first: str, second: str) -> bool:
    one, other = parse_unit(first), parse_unit(second)
    return one is not None and other is not None and one.dimensions == other.dimensions


def convert(value: Number, source: str, target: str, *, difference: bool = False) -> Number:
    """Express `value` in another unit. A target of °C is a temperature, and one of K a temperature difference."""
    if source == target:
        return value
    given, wanted = parse_unit(source), parse_unit(target)
    if given is None:
        suited = [spelling for spelling, symbol in _ALIASES.items() if compatible(symbol, target)]
        like = get_close_matches(source.lower(), suited, n=1, cutoff=0.75)
        remedy = f"Did you mean '{_ALIASES[like[0]]}'?" if like else f"Use {target or 'a bare number'}."
        raise InputError(f"The unit '{source}' is not known.", remedy)
    if wanted is None or given.dimensions != wanted.dimensions:
        raise InputError(f"'{source}' cannot be converted to {target or 'a bare number'}.", "Check the unit.")
    shift = 0.0 if difference or not wanted.offset else (given.offset - wanted.offset) / wanted.factor
    return value * (given.factor / wanted.factor) + shift


def from_si(value: float, unit: str) -> float:
    """An SI value, or a temperature in °C, expressed in `unit`."""
    wanted = parse_unit(unit)
    if wanted is None:
        raise InputError(f"The unit '{unit}' is not known.", "Use one such as mm or V.")
    return convert(value, "°C", unit) if wanted.offset else value / wanted.factor
