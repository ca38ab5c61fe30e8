"""The handbook's table. docs/materials.md gives the sources in full."""

import csv
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path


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
    return {name: Material(name, properties | _diffusivity(properties)) for name, properties in found.items()}


def _diffusivity(properties: Mapping[str, Entry]) -> dict[str, Entry]:
    """k = λ/(ρ c), from end to end of their ranges."""
    parts = [properties[name] for name in ("conductivity", "density", "heat_capacity") if name in properties]
    if len(parts) < 3:
        return {}
    conductivity, density, capacity = parts
    low, high = conductivity.low / (density.high * capacity.high), conductivity.high / (density.low * capacity.low)
    sources = " and ".join(dict.fromkeys(part.source for part in parts))
    return {"diffusivity": Entry(low, high, f"λ/(ρ c) from {sources}")}
