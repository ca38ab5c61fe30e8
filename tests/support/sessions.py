"""Sessions to report on, export and compare."""

import csv
import sqlite3
import tempfile
from contextlib import closing
from functools import cache
from pathlib import Path

import msgspec
import numpy as np

from core.evaluation.sessions import evaluate, keep
from core.session import events as ev
from core.session.reader import Session
from core.session.store import About, read_about
from core.session.writer import Writer, create_session, new_identity
from tests.support.playing import play_exercise

EXAMPLE = Path(__file__).parents[2] / "sessions" / "example-cutbar.heatlab"
AWKWARD = '=1+1, <b>bold</b> [/] *x* "Łódź";=2+2 Dvořák 1.5'
# λ = P (1/r₁ − 1/r₂) / (4π ΔT) = 2π × 25 / (4π × 50) = 0.25
SPHERE = {"power": f"{2 * np.pi!r}", "inner_radius": "20 mm", "outer_radius": "40 mm", "hot": "70", "cold": "20"}


@cache
def _played():
    with tempfile.TemporaryDirectory() as folder:
        play_exercise("cutbar", path := Path(folder, "played.heatlab"))
        return path.read_bytes()


def cutbar(path, **about):
    """The whole exercise on handbook samples. It is played once, and each copy is a session of its own."""
    Path(path).write_bytes(_played())
    changed = msgspec.structs.replace(read_about(Path(path)), identity=new_identity(), **about)
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("UPDATE documents SET content = ? WHERE name = 'about'", (msgspec.json.encode(changed),))
    return Path(path)


def made(path, channels, events=(), requests=(), *, rows=None, simulated=False, exercise="", more=""):
    """A session on a rig with these channels. Each of `rows` is a time and its readings."""
    listed = "".join(f"[[channels]]\nname = '{name}'\ninstrument = 'eye'\n" for name in channels)
    rig = f"title = 'Bench'\n[instruments.eye]\ndriver = '{'hand' if rows is None else 'serial'}'\n{more}\n{listed}"
    about = About(new_identity(), 1.7e9, "0.1.0", "A measurement", "bench", simulated=simulated)
    create_session(Path(path), about, {"rig": rig.encode(), "exercise": exercise.encode()}, events)
    if rows is not None:
        with closing(Writer(Path(path), durable=False)) as writer:
            writer.append(np.array(rows, float), [], [])
            writer.make_single_file()
    session = Session(Path(path))
    for request in requests:
        keep(session, request, evaluate(session, request))
    return Path(path)


def sphere(path, events=(), *, unsettled=False, simulated=False, exercise="", **changes):
    values = SPHERE | changes
    read = [ev.HandReading(1.0, name, 1.0, float(values.pop(name))) for name in ("hot", "cold")]
    request = ev.Request("sphere", "sand", known=values, rows=(ev.Row("sand", 1.0, 1.0),), unsettled=unsettled)
    return made(path, ["hot", "cold"], [*read, *events], [request], simulated=simulated, exercise=exercise)


def steel_class(published):
    """One session for each published steady state of the steel bar."""
    sensors = [f"t{number}" for number in range(1, 9)]
    for row in csv.DictReader((published / "cutbar-steel.csv").read_text("utf-8").splitlines()):
        request = ev.Request("comparative", "steel", known={"ambient": row["ambient"]}, rows=(ev.Row("steel", 1, 1),))
        read = [ev.HandReading(1.0, name, 1.0, float(row[name])) for name in sensors]
        yield made(f"group-{row['run']}.heatlab", sensors, read, [request])


def warming(final=60.0, time_constant=200.0, duration=1500):
    """Rows of time and temperature: 20 °C until 0 s, then one exponential."""
    time = np.arange(-50.0, duration, 5.0)
    noise = np.random.default_rng(1).normal(0, 0.01, len(time))
    return np.column_stack([time, final + (20 - final) * np.exp(-np.maximum(time, 0) / time_constant) + noise])
