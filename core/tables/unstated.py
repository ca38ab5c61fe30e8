"""Names and units that a column's own header lacks: from the column beside it, a line above, or --unit."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from core.errors import InputError
from core.tables.draft import Draft, Field
from core.tables.headings import as_unit, name_and_unit
from core.tables.names import names_counter, names_label, names_time, names_units
from core.units import compatible

_IS_TEMPERATURE = re.compile(r"(?i)te[mp]|^t[ _]?\d*$|^(hot|cold|contact|radiant|ambient|room|column \d+)$")
_IS_ELECTRICAL = re.compile(r"(?i)voltage|current|power|resistance")
_COLDEST = 150.0  # K; below it, a remark about kelvins is about differences
_ROOM = (268.0, 350.0)  # K; the coldest that a sensor in a class usually reads


def take_from_neighbours(draft: Draft) -> None:
    """`20.5,F` has its unit beside it, and `T1,20.5` its name."""
    for before, after in pairwise(draft.fields):
        if _is_bare(before) and (unit := _unit_in(after)):
            before.unit = unit
        elif _is_bare(after) and before.heading and (unit := _unit_in(before)) and before.number == _first_unit(draft):
            after.unit = unit
        elif not after.heading and after.is_numeric and (label := _label_in(before)):
            after.name, unit = name_and_unit(label)
            after.heading, after.unit = label, after.unit or unit


def _is_bare(field: Field) -> bool:
    return field.is_numeric and not field.unit and not names_label(field.name)


def _first_unit(draft: Draft) -> int:
    """The column of units that stands before any number, and so must belong to the one after it."""
    return next((each.number for each in draft.fields if each.is_numeric and not names_counter(each.name)), 0) - 1


def _only_text(field: Field) -> str:
    texts = set(field.text or ()) - {""}
    return texts.pop() if len(texts) == 1 and not field.is_numeric else ""


def _unit_in(field: Field) -> str:
    if not field.text or (field.heading and not names_units(field.name)):
        return ""
    if field.heading and len(set(field.text) - {""}) > 1:
        return " or ".join(sorted(set(field.text) - {""})[:3])  # no method will take that
    text = _only_text(field)
    unit = as_unit(text) or (field.heading and as_unit(text.rpartition(" ")[2])) or ""
    return unit if field.heading or any(compatible(unit, each) for each in ("K", "V", "s", "Ω")) else ""


def _label_in(field: Field) -> str:
    label = "" if field.heading else _only_text(field).rstrip(":=")
    return label if label[:1].isalpha() and (names_time(label) or re.match(r"(?i)t$|t\d|temp", label)) else ""


def give_units(draft: Draft, given: Sequence[str]) -> None:
    """Those that --unit gives to a named column, which may be the time's."""
    for reference, sign, unit in (each.rpartition("=") for each in given):
        if sign:
            draft.select(reference).unit = _known(unit)


def fill_units(draft: Draft, given: Sequence[str]) -> None:
    """For the sensors that still have none."""
    for_all = [_known(each) for each in given if "=" not in each]
    if len(for_all) > 1:
        raise InputError("--unit is given twice with no column.", "Write COL=UNIT, as in --unit 3=mV.")
    for field in [each for each in draft.fields if each.is_signal and not each.unit]:
        if _IS_ELECTRICAL.search(field.name):
            continue
        lowest = np.fmin.reduce(field.values)
        if for_all:
            field.unit = for_all[0]
        elif list(draft.units_above) in (["°F"], ["mV"]) or (list(draft.units_above) == ["K"] and lowest > _COLDEST):
            ((field.unit, line),) = draft.units_above.items()
            field.warnings.append(f"The readings were taken in {field.unit}, as line {line} says. --unit changes that.")
        elif _IS_TEMPERATURE.search(field.name) and _ROOM[0] < lowest < _ROOM[1]:
            field.warnings.append(
                f"There is no unit for {field.title}, so a temperature is in °C. If it is in kelvin, give --unit K."
            )
        elif field.name.strip() in ("F", "K"):
            meant = field.name.strip()
            field.warnings.append(f"{field.title} was taken for a name. If it is a unit, give --unit {meant}={meant}.")


def _known(text: str) -> str:
    if not (unit := as_unit(text)):
        raise InputError(f"--unit cannot be '{text}'.", "Use one such as K, degF or mV, or COL=UNIT for one column.")
    return unit
