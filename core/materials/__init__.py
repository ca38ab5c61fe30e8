"""Handbook values, with their sources."""

import csv
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from core.errors import InputError, suggest


@dataclass(frozen=True)
class Entry:
    low: float
    high: float
    source: str


@dataclass(frozen=True)
class Material:
    name: str
    # By quantity, in SI: conductivity, density, heat_capacity, diffusivity, emissivity.
    properties: Mapping[str, Entry]


@cache
def all_materials() -> dict[str, Material]:
    found: dict[str, dict[str, Entry]] = {}
    with Path(__file__).with_name("handbook.csv").open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            entry = Entry(float(row["low"]), float(row["high"]), row["source"])
            found.setdefault(row["material"], {})[row["quantity"]] = entry
    return {name: Material(name, properties) for name, properties in found.items()}


def find(name: str) -> Material:
    by_name = {key.casefold(): material for key, material in all_materials().items()}
    if material := by_name.get(name.strip().casefold()):
        return material
    raise InputError(f"The handbook has no material '{name}'.", suggest(name, all_materials()))
