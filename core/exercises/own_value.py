"""Checking a student's own value against the textbook evaluation of their readings."""

import math
from collections.abc import Iterable

# Room for readings and intermediate values rounded as one would by hand.
_TOLERANCE = 0.025
_SCALES = {
    2: "a centimetre taken for a metre, or a percentage for a fraction",
    3: "millimetres taken for metres",
    4: "square centimetres taken for square metres",
    6: "square millimetres taken for square metres",
}


def _near(value: float, target: float) -> bool:
    return abs(value - target) <= _TOLERANCE * abs(target)


def judge(own: float, right: float, slips: Iterable[tuple[str, float]]) -> tuple[bool, str]:
    """Whether it agrees, and what to tell the student. A wrong value never gives the right one away."""
    if _near(own, right):
        return True, "Your value agrees with the textbook evaluation of your readings."
    matching = [(abs(own - value), hint) for hint, value in slips if _near(own, value)]
    if matching:
        hint = min(matching)[1]
        return False, f"Not yet. {hint[:1].upper()}{hint[1:]}{'' if hint.endswith(('.', '?')) else '.'}"
    if _near(-own, right):
        return False, "Not yet: only the sign is wrong."
    if own * right > 0:
        power = round(math.log10(own / right))
        if power and _near(own, right * 10.0**power):
            cause = _SCALES.get(abs(power), "a slip of the decimal point")
            return (
                False,
                f"Not yet: the digits are right, but it is off by a factor of {10 ** abs(power)}. Is it {cause}?",
            )
    return (
        False,
        f"Not yet: it is too {'high' if own > right else 'low'}. Check the formula, and that every value is in SI.",
    )
