"""The cut-bar exercise's coverage with its waits changed: read early on the forecast, and read once settled.

python -m tests.benchmarks.cutbar_coverage [SEEDS [MINUTES...]]
"""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import sys
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.benchmarks.coverage import print_study, score

SHIPPED_WAIT = 'until = "forecast"\nminimum = "20 min"\nmaximum = "25 min"'


def read_after(minutes):
    """The shipped exercise, with each minute's reading ending so long after the heater went on."""
    text = (files("core.exercises") / "shipped" / "cutbar.toml").read_text(encoding="utf-8")
    assert text.count(SHIPPED_WAIT) == 3
    return text.replace(SHIPPED_WAIT, f'until = "time"\nminimum = "{minutes - 1} min"')


def main(seeds=400, *minutes):
    with TemporaryDirectory() as folder:
        exercise = Path(folder, "cutbar.toml")
        for each in minutes or (15, 100):
            exercise.write_text(read_after(each), encoding="utf-8")
            print_study(f"read at {each} min", [score(str(exercise), None, seed) for seed in range(1, seeds + 1)])


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
