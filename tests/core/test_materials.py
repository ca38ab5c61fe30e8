import csv
import re
from pathlib import Path

import pytest

from core.errors import InputError
from core.materials import all_materials, find, taken_as


def span(name, quantity):
    entry = find(name).properties[quantity]
    return entry.low, entry.high


def rows(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def test_the_published_conductivities_are_there(published):
    for row in rows(published / "table-conductivity.csv"):
        name = "brick (all kinds)" if row["material"] == "brick" else row["material"]
        assert span(name, "conductivity") == (float(row["low"]), float(row["high"]))


def test_the_published_emissivities_are_there(published):
    for row in rows(published / "table-emissivity.csv"):
        surface = "" if row["material"] in ("ice", "marble") else row["surface"]
        low, high = span(f"{surface} {row['material']}", "emissivity")
        assert low <= float(row["low"]) <= float(row["high"]) <= high


def test_the_exercises_own_values():
    assert [span("brick", each) for each in ("conductivity", "density", "heat_capacity")] == [
        (0.7, 1.1),
        (1800, 1800),
        (878, 878),
    ]
    assert span("concrete", "emissivity") == (0.88, 0.93)


@pytest.mark.parametrize(("name", "measured"), [("brass", 33.6e-6), ("stainless steel", 3.97e-6), ("copper", 102.1e-6)])
def test_derived_diffusivities_are_near_what_other_labs_measured(name, measured):
    assert span(name, "diffusivity") == pytest.approx((measured, measured), rel=0.2)


@pytest.mark.parametrize("name", ["copper", "Aluminum", "brass", "steel", "iron", "lead", "glass", "acrylic", "water"])
def test_a_plain_name_has_all_that_turns_diffusivity_into_conductivity(name):
    assert {"conductivity", "density", "heat_capacity", "diffusivity"} <= set(find(name).properties)


def test_every_full_name_finds_its_own_entry():
    assert [find(name.upper()).name for name in all_materials()] == list(all_materials())


def test_a_plain_name_says_which_entry_it_stands_for():
    assert taken_as("sand") == "'sand' was taken as the handbook's 'dry sand'."
    assert taken_as("Oxidized copper") == ""


def test_bronze_is_ambiguous():
    with pytest.raises(InputError, match=r"bronze 75 Cu 25 Sn.*bronze 90 Cu 10 Sn.*CuNi10"):
        find("bronze")


@pytest.mark.parametrize(("typed", "hint"), [("coper", "'copper'"), ("wool", "'glass wool'"), ("", "list materials")])
def test_an_unknown_name_is_not_guessed(typed, hint):
    with pytest.raises(InputError, match=hint):
        find(typed)


def test_every_source_is_in_the_manual():
    page = (Path(__file__).parents[2] / "docs" / "materials.md").read_text(encoding="utf-8")
    entries = [each for material in all_materials().values() for each in material.properties.values()]
    sources = {re.split("[,;]", each.source)[0] for each in entries if not each.source.startswith("λ")}
    assert {source for source in sources if f"| {source} |" not in page} == set()
