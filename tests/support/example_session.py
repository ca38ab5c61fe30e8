"""Makes sessions/example-cutbar.heatlab: `python -m tests.support.example_session FILE`.

The source prints one steady state a sample, with the slopes that its program displayed, and no times.
So the session has three rows of readings, numbered 1 to 3 in place of times, and no transient.
"""

import csv
import sys
from pathlib import Path

import tomlkit

from core.evaluation.sessions import evaluate, keep
from core.exercises.loading import load_exercise
from core.rigs.loading import load_rig
from core.session import events as ev
from core.session.reader import Session
from core.session.store import About
from core.session.writer import create_session
from core.version import VERSION

PUBLISHED = Path(__file__).parents[1] / "fixtures" / "published"
CREDIT = (
    "The readings and slopes are those of the worked exercise in appendix 6 of Š. Svoboda, Stanovení součinitele "
    "tepelné vodivosti kovů – návrh a realizace měření, bachelor's thesis, Czech Technical University in Prague, 2020."
)
LIMITS = (
    "The thesis prints one steady state for each sample and no times, so there is no plot against time. Its "
    "temperatures are rounded to 0.1 K, while its slopes come from the unrounded ones. The textbook values use the "
    "slopes; the model uses the temperatures, at sensor positions inferred from the printed slopes."
)
SLOPES = ("slope_sample", "scatter_sample", "slope_reference", "scatter_reference")
# By run: the handbook's material, then each slope in K/m with its scatter in K².
PRINTED = {
    "aluminium": ("aluminium EN AW-6063 T6", "-149.512", "0.269"),
    "steel": ("steel 0.2 % C", "-309.293", "0.194", "-82.408", "0.004"),
    "bronze": ("copper-nickel CuNi10", "-291.442", "0.295", "-83.697", "0.005"),
}
SETTINGS = {
    "voltage": ("Voltage", "V"),
    "current": ("Current", "A"),
    "thermostat": ("Thermostat", "°C"),
    "ambient": ("Room temperature", "°C"),
}
SENSORS = [f"t{number}" for number in range(1, 9)]


def make(path):
    exercise = load_exercise("cutbar")
    title = f"{exercise.exercise.title}: the published worked exercise"
    about = About("published-cutbar", 0.0, VERSION, title, "cutbar-published", "cutbar")
    events, requests = [ev.Note(0.0, CREDIT), ev.Note(0.0, LIMITS)], []
    for moment, (run, row) in enumerate(zip(PRINTED, _rows(), strict=True), 1):
        entries = [
            ev.Entry(moment, name, label, f"{row[name]} {unit}", run) for name, (label, unit) in SETTINGS.items()
        ]
        events += [*entries, *(ev.HandReading(moment, t, moment, float(row[t])) for t in SENSORS if t in row)]
        requests.append(_request(run, moment, {each.name: each.text for each in entries}))
    events.append(ev.Closed(len(PRINTED), "copied from the source", completed=True))
    create_session(path, about, {"rig": _rig().encode(), "exercise": exercise.text.encode()}, events)
    session = Session(path)
    for request in requests:
        keep(session, request, evaluate(session, request))


def _rows():
    aluminium, others = (
        list(csv.DictReader((PUBLISHED / f"cutbar-{name}.csv").read_text(encoding="utf-8").splitlines()))
        for name in ("absolute", "exercise")
    )
    return [aluminium[0], *others]


def _request(run, moment, values):
    material, *slopes = PRINTED[run]
    known = {"material": material, **values, **dict(zip(SLOPES, slopes, strict=False))}
    rows = (ev.Row(run, moment, moment),)
    if run == "aluminium":
        return ev.Request("absolute", run, columns=tuple(SENSORS[:4]), known=known, rows=rows)
    return ev.Request("comparative", run, known=known, rows=rows, chain={"reference": "aluminium"})


def _rig():
    """The reference rig, with its temperatures typed in."""
    real = load_rig("cutbar-usb6001").rig
    channels = [{"name": each.name, "instrument": "thesis", "position": float(each.position)} for each in real.channels]
    return tomlkit.dumps(
        {
            "title": "Cut-bar rig of the Czech Technical University in Prague",
            "description": "Its readings were copied from the thesis.",
            "instruments": {"thesis": {"driver": "hand"}},
            "parameters": real.parameters,
            "channels": channels,
        }
    )


if __name__ == "__main__":
    make(Path(sys.argv[1]))
