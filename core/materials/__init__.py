"""Handbook values, with their sources."""

from core.materials.handbook import Entry, Material, all_materials
from core.materials.names import find, taken_as

__all__ = ["Entry", "Material", "all_materials", "find", "taken_as"]
