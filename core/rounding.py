"""Numbers for people: a value is rounded to its uncertainty."""

import math

from core.units import convert

# Results are stored in SI, and shown in the unit that handbooks print.
_DISPLAY_UNITS = {"m²/s": "mm²/s"}


def display_unit(unit: str) -> str:
    return _DISPLAY_UNITS.get(unit, unit)


def in_display_unit(value: float, unit: str) -> float:
    return convert(value, unit, display_unit(unit))


def significant(value: float, digits: int = 4) -> str:
    """`value` to so many digits, with an exponent only where zeros would hide them."""
    if value == 0 or not math.isfinite(value):
        return f"{value:g}"
    exponent = math.floor(math.log10(abs(value)))
    if -4 < exponent < 6:
        return f"{value:.{max(0, digits - 1 - exponent)}f}"
    return f"{value / 10.0**exponent:.{digits - 1}f}e{exponent}"


def _at_resolution(values: tuple[float, ...], u: float) -> tuple[list[str], str]:
    """The values, to the second digit of `u` (GUM 7.2.6), and the power of ten that they share."""
    magnitude = math.floor(math.log10(max(u, *map(abs, values))))
    exponent = 0 if -3 < magnitude < 6 else magnitude
    places = 1 - math.floor(math.log10(float(f"{u / 10.0**exponent:.1e}")))
    shown = [f"{round(value / 10.0**exponent, places) + 0.0:.{max(0, places)}f}" for value in values]
    return shown, f"e{exponent}" if exponent else ""


def _usable(u: float | None, *values: float) -> bool:
    return u is not None and u > 0 and all(map(math.isfinite, (u, *values)))


def plus_minus(value: float, u: float | None) -> str:
    """49.4 ± 1.9, or (1.03 ± 0.21)e-4."""
    if u is None or not _usable(u, value):
        return significant(value)
    (shown, spread), power = _at_resolution((value, u), u)
    return f"({shown} ± {spread}){power}" if power else f"{shown} ± {spread}"


def span(low: float, high: float, u: float | None) -> str:
    """An interval's ends, rounded like the value that it surrounds."""
    if u is None or not _usable(u, low, high):
        return f"{significant(low)} to {significant(high)}"
    (first, last), power = _at_resolution((low, high), u)
    return f"{first}{power} to {last}{power}"


def tex(value: float, digits: int = 4) -> str:
    """A number as TeX."""
    mantissa, _, exponent = significant(value, digits).partition("e")
    return rf"{mantissa} \cdot 10^{{{exponent}}}" if exponent else mantissa
