"""From what people type to an entry of the handbook."""

import re

from core.errors import InputError, suggest
from core.materials.handbook import Material, all_materials

_PLAIN_NAMES = {
    "acrylic": "acrylic glass",
    "aluminium": "aluminium 99.75 %",
    "aluminium 6063": "aluminium EN AW-6063 T6",
    "carbon steel": "steel 0.2 % C",
    "copper": "copper (electrolytic)",
    "CuNi10": "copper-nickel CuNi10",
    "EPS": "expanded polystyrene",
    "epoxy": "epoxy resin",
    "glass": "sheet glass",
    "glycerin": "glycerol",
    "glycerine": "glycerol",
    "ice": "ice (0 °C)",
    "iron": "iron 99.92 %",
    "low-carbon steel": "steel 0.2 % C",
    "mild steel": "steel 0.2 % C",
    "perspex": "acrylic glass",
    "plexiglass": "acrylic glass",
    "PMMA": "acrylic glass",
    "red brick": "brick",
    "sand": "dry sand",
    "silver": "silver 99.98 %",
    "stainless": "stainless steel",
    "steel": "steel 0.2 % C",
    "teflon": "PTFE",
}
_SPELLINGS = {"aluminum": "aluminium", "ized": "ised", "fiber": "fibre", "gray": "grey", "color": "colour"}
# The cut-bar exercise calls its copper-nickel bar bronze.
_ALSO_CALLED = {"bronze": "copper-nickel CuNi10"}


def find(name: str) -> Material:
    """By its full or plain name, in any case and word order. A name that several entries share is refused."""
    materials, words = all_materials(), _words(name)
    known = {_words(plain): full for plain, full in _PLAIN_NAMES.items()} | {_words(full): full for full in materials}
    if words in known:
        return materials[known[words]]
    choices = [full for full in materials if words and words <= _words(full)]
    choices += [full for plain, full in _ALSO_CALLED.items() if words == _words(plain)]
    if len(choices) > 1:
        raise InputError(f"'{name}' could be several materials.", f"Choose from: {_quoted(choices)}.")
    remedy = suggest(name, [*_PLAIN_NAMES, *materials]) if not choices else f"Did you mean {_quoted(choices)}?"
    raise InputError(f"The handbook has no material '{name}'.", f"{remedy} `heatlab list materials` shows them all.")


def taken_as(name: str) -> str:
    """A sentence that says which entry a plain name stands for; empty for a full name."""
    full = find(name).name
    return "" if _words(name) == _words(full) else f"'{name}' was taken as the handbook's '{full}'."


def _words(name: str) -> frozenset[str]:
    text = name.casefold()
    for variant, usual in _SPELLINGS.items():
        text = text.replace(variant, usual)
    return frozenset(re.findall(r"\d+(?:\.\d+)?|[^\W\d_]+", text))


def _quoted(names: list[str]) -> str:
    return ", ".join(f"'{name}'" for name in names)
