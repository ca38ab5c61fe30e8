"""What users stored opens whole. The fixtures are never made anew: they stand for their files.

They are a short cut-bar exercise and the emissivity exercise on the simulator, the first one's export, and an
imported log of 50 − 30 × 0.7^minutes.
"""

import json
import math
import shutil
from pathlib import Path

import pytest
from pytest import approx

from core.session import events as ev
from core.session.reader import Session
from tests.support.shell import invoke

FIXTURES = Path(__file__).parents[2] / "fixtures" / "sessions" / "format-1"


@pytest.fixture(autouse=True)
def copies(isolated):
    shutil.copytree(FIXTURES, ".", dirs_exist_ok=True)


def value(name, method, evaluation, quantity):
    found = json.loads(invoke("analyze", method, name, "--json").stdout)["results"]
    return next(each["value"] for each in found if (each["evaluation"], each["quantity"]) == (evaluation, quantity))


@pytest.mark.parametrize(
    ("name", "samples", "events"), [("cutbar", 123, 31), ("by-hand", 57, 138), ("imported", 30, 1)]
)
def test_it_opens_reports_and_exports_and_is_left_as_it_was(name, samples, events):
    path = Path(f"{name}.heatlab")
    assert (Session(path).samples, len(Session(path).ledger.events)) == (samples, events)
    assert invoke("report", path, "--output", "report.md").returncode == 0
    assert invoke("export", path, "--output", "export.json").returncode == 0
    assert len(json.loads(Path("export.json").read_text("utf-8"))["columns"][0]["values"]) == samples
    assert path.read_bytes() == (FIXTURES / path).read_bytes()


def test_its_definitions_readings_words_and_results_are_as_stored():
    session = Session(Path("cutbar.heatlab"))
    assert (session.exercise.title, len(session.rig.channels), session.about.seed) == ("Short", 8, 2)
    assert (session.raw()[1][-1, 0], session.table().columns[0].values[-1]) == approx((1.485131498, 54.704756))
    assert session.ledger.last(ev.Note).text == "Průvan od okna <b>"
    assert session.ledger.answers()[0].text == "Because of the losses."
    assert session.ledger.evaluations()[0].analysis.find("model", "conductivity").estimate.value == approx(51.192282)


@pytest.mark.parametrize(
    ("name", "method", "quantity", "stored"),
    [
        ("cutbar.heatlab", "comparative", "conductivity", 39.365013),
        ("cutbar-export.csv", "comparative", "conductivity", 39.365013),
        ("by-hand.heatlab", "emissivity", "emissivity", 0.9038596),
    ],
)
def test_the_stored_textbook_value_is_derived_again(name, method, quantity, stored):
    assert value(name, method, "textbook", quantity) == approx(stored)


def test_an_imported_file_is_read_with_its_stored_flags():
    assert value("imported.heatlab", "settling", "model", "time_constant") == approx(-60 / math.log(0.7), rel=0.01)
