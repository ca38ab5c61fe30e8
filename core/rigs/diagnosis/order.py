"""Swapped sensors, which show only on a warm rig: along a part, temperature should fall one way."""

from itertools import combinations

import numpy as np

from core.rigs.conversion import Fault
from core.rigs.definition import Rig
from core.rigs.diagnosis.finding import Finding, names_of
from core.rigs.survey import Trace

# In kelvin: a step the wrong way that the sensors' own offsets cannot explain.
_BEYOND_OFFSETS = 1.0
_CONFIRM = "Confirm it with --identify, then correct the wires or each `address`."
# The inputs of an NI USB-600x in the order of its screws.
_SCREWS = ("ai0", "ai4", "ai1", "ai5", "ai2", "ai6", "ai3", "ai7")


def swapped_sensors(rig: Rig, traces: list[Trace]) -> list[Finding]:
    straight = [part.name for part in rig.parts if part.fit_line] if rig.parts else [None]
    placed = [each for each in traces if each.channel.is_temperature and each.fault == Fault.NONE]
    placed = [each for each in placed if each.channel.position is not None and each.channel.part in straight]
    placed.sort(key=lambda each: each.channel.position or 0.0)
    lines = [line for part in straight if len(line := [each for each in placed if each.channel.part == part]) >= 3]
    read = {each: each.value for each in placed}
    # One sensor apart from the rest is no gradient, and moving it to an end would only look like a cure.
    values = sorted(read.values())
    if not lines or min(values[-2] - values[0], values[-1] - values[1]) < 2 * _BEYOND_OFFSETS:
        return []
    if moved := _wired_along_the_screws(placed, read):
        text = f"They seem wired in the order of the screws, which is {', '.join(_SCREWS)}. {_CONFIRM}"
        return [Finding("swapped", names_of(moved), text)]
    if not (disordered := [each for line in lines if _is_disordered(line, read) for each in line]):
        return []
    swaps = {(a, b): read | {a: read[b], b: read[a]} for a, b in combinations(placed, 2)}
    if cures := [pair for pair, swapped in swaps.items() if _is_cured(lines, swapped)]:
        # Swapping a line's ends can straighten it as well as swapping its middle does, so neighbours are preferred.
        apart = {(a, b): placed.index(b) - placed.index(a) for a, b in cures}
        best = min(cures, key=lambda pair: apart[pair] * sum(_bend(line, swaps[pair]) + 0.01 for line in lines))
        text = f"The temperatures fall in order only if these two change places. {_CONFIRM}"
        # With no parts to say so, the sensors need not lie on one slope: the heater may be among them.
        return [Finding("swapped", names_of(best), text, is_fault=bool(rig.parts))]
    text = f"The temperatures do not fall in order of position, so some may be swapped. {_CONFIRM}"
    return [Finding("out of order", names_of(disordered), text, is_fault=False)]


def _wired_along_the_screws(placed: list[Trace], read: dict[Trace, float]) -> list[Trace]:
    """This mistake leaves each half of a bar in order, and shows only along the whole."""
    by_input = {each.channel.source.lower(): each for each in placed}
    if len(placed) != len(_SCREWS) or set(by_input) != set(_SCREWS) or not _is_disordered(placed, read):
        return []
    rewired = {by_input[f"ai{number}"]: by_input[screw].value for number, screw in enumerate(_SCREWS)}
    return [] if _is_disordered(placed, rewired) else [each for each in placed if rewired[each] != read[each]]


def _is_disordered(line: list[Trace], values: dict[Trace, float]) -> bool:
    steps = np.diff([values[each] for each in line])
    return bool(steps.max() > _BEYOND_OFFSETS and steps.min() < -_BEYOND_OFFSETS)


def _is_cured(lines: list[list[Trace]], values: dict[Trace, float]) -> bool:
    return not any(_is_disordered(line, values) for line in lines)


def _bend(line: list[Trace], values: dict[Trace, float]) -> float:
    """The sum of squares about a straight line."""
    design = np.array([[1.0, each.channel.position or 0.0] for each in line])
    temperatures = np.array([values[each] for each in line])
    return float(np.sum((temperatures - design @ np.linalg.lstsq(design, temperatures, rcond=None)[0]) ** 2))
