"""Finding drivers, and the examples in the manual."""

import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from core.clock import ManualClock
from core.errors import HeatlabError, InputError
from core.instruments.registry import connect_all
from core.rigs.loading import load_rig, parse_rig, shipped_rigs
from tests.support.scpi_server import Supply
from tests.support.wiring import driver, opened

PAGES = [Path(__file__).parents[3] / "docs" / f"{name}.md" for name in ("rigs", "drivers", "own-driver")]
DOCS = "".join(page.read_text(encoding="utf-8") for page in PAGES)
# Just enough of an Arduino to run the sketch: A0 and A1 are at a quarter and a half of the supply.
ARDUINO = """
#include <cstdio>
#include <cstring>
enum { LOW, HIGH, OUTPUT, A0, A1 };
unsigned long now; int pin; const char *pending = "";
unsigned long millis() { return now; }
void pinMode(int, int) {}
void digitalWrite(int, int level) { pin = level; }
int analogRead(int input) { return input == A0 ? 256 : 512; }
struct {
  void begin(long) {}
  int available() { return *pending; }
  int read() { return *pending++; }
  void print(const char *text) { printf("%s", text); }
  void print(double value, int digits) { printf("%.*f", digits, value); }
  void println() { puts(""); }
} Serial;
#include "sketch.h"
void step(const char *sent, long wait) { pending = sent; loop(); now += wait; loop(); fprintf(stderr, "%d", pin); }
int main() {
  setup();
  step("", 10); step("H 1\\n", 2900); step("H 1\\r\\n", 2900); step("", 200);
  step("H 1\\n", 10); step("\\nH 0\\n", 10); step("H 1 and much more noise\\n", 10);
}
"""


def blocks(language):
    return re.findall(rf"^```{language}\n(.*?)^```", DOCS, re.MULTILINE | re.DOTALL)


def install(folder, monkeypatch, entry_points):
    (about := folder / "lab-1.0.dist-info").mkdir()
    (about / "METADATA").write_text("Metadata-Version: 2.1\nName: lab\nVersion: 1.0\n")
    sections = (
        f"[{group}]\n" + "".join(f"{k} = {v}\n" for k, v in each.items()) for group, each in entry_points.items()
    )
    (about / "entry_points.txt").write_text("".join(sections))
    monkeypatch.syspath_prepend(folder)


def test_every_rig_in_the_docs_is_valid():
    texts = [text if "title =" in text else f'title = "T"\n{text}' for text in blocks("toml") if "[[channels]]" in text]
    found = [each for text in texts for each in connect_all(parse_rig(text, "docs"), "docs", ManualClock()).values()]
    assert {type(each).__name__ for each in found} == {"SerialLines", "NiDaq", "Scpi", "Ds18b20", "LogFile"}


@pytest.mark.parametrize("name", shipped_rigs())
def test_a_shipped_rig_has_valid_settings(name):
    rig = load_rig(name).rig
    assert bool(connect_all(rig, name, ManualClock())) != (name.endswith(("-sim", "-hand")))


@pytest.mark.filterwarnings("ignore::FutureWarning:pymeasure")
def test_the_documented_pymeasure_driver(tmp_path, monkeypatch):
    (project,) = (tomllib.loads(text)["project"] for text in blocks("toml") if "[project]" in text)
    (tmp_path / "lab_keithley.py").write_text(blocks("python")[0])
    install(tmp_path, monkeypatch, project["entry-points"])
    with Supply({":READ?": "+2.15E+01"}) as meter:
        with opened({"driver": "keithley2000", "resource": meter.resource}, ["1"], clock=ManualClock()) as own:
            assert own.read().values.tolist() == [[21.5]]
        assert meter.commands == [":CONF:TEMP", ":READ?"]


@pytest.mark.skipif(not shutil.which("g++"), reason="needs a C++ compiler")
def test_the_documented_sketch_switches_off_when_the_pc_falls_silent(tmp_path):
    (tmp_path / "sketch.h").write_text(blocks("cpp")[0], encoding="utf-8")
    (tmp_path / "main.cpp").write_text(ARDUINO)
    subprocess.run(["g++", "-Wall", "-Werror", "main.cpp", "-o", "board"], check=True)
    ran = subprocess.run([tmp_path / "board"], capture_output=True, text=True, check=True)
    assert ran.stderr == "0110100"
    assert set(ran.stdout.split()) == {"1.2524,2.5024"}


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"driver": "nidaq"}, "rig.toml, instrument 'box'.*Did you mean 'nidaqmx'"),
        ({"driver": "os:system"}, "not known"),
        ({"driver": "serial", "port": "COM3", "buad": 9600}, "rig.toml, instrument 'box'.*'buad'.*Did you mean 'baud'"),
        ({"driver": "serial"}, "'port' is missing"),
        ({"driver": "hand"}, "no device"),
    ],
)
def test_a_mistake_gets_its_place_and_the_nearest_spelling(settings, message):
    with pytest.raises(InputError, match=message):
        driver(settings, ["1"])


@pytest.mark.parametrize(
    ("target", "message"), [("absent:Driver", "does not load"), ("os:getcwd", "not an Instrument")]
)
def test_a_broken_package_is_named(tmp_path, monkeypatch, target, message):
    install(tmp_path, monkeypatch, {"heatlab.instruments": {"mine": target}})
    with pytest.raises(HeatlabError, match=f"{message}.*{target}"):
        driver({"driver": "mine"}, ["1"])


def test_a_library_is_imported_only_on_opening():
    code = """
import sys
import core.instruments.ni.driver, core.instruments.scpi, core.instruments.serial_lines, core.instruments.probe
print(*sorted({"nidaqmx", "pyvisa", "serial", "scipy"} & set(sys.modules)))
"""
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "\n"
