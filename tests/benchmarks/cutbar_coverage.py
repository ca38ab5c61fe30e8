"""The cut-bar exercise's coverage with its waits changed: read early on the forecast, and read once settled.

python -m tests.benchmarks.cutbar_coverage [SEEDS [MINUTES...]]
"""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.benchmarks.coverage import print_study, score
from tests.support.cutbar import exercise_waiting


def main(seeds=400, *minutes):
    with TemporaryDirectory() as folder:
        exercise = Path(folder, "cutbar.toml")
        for each in minutes or (15, 100):
            # The reading that follows takes the last minute.
            exercise.write_text(exercise_waiting(f'until = "time"\nminimum = "{each - 1} min"'), encoding="utf-8")
            print_study(f"read at {each} min", [score(str(exercise), None, seed) for seed in range(1, seeds + 1)])


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
