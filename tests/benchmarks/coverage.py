"""How often the 95 % interval holds the truth, over whole exercises played on unknown samples.

python -m tests.benchmarks.coverage [EXERCISE...] [--seeds 1-400] [--rig RIG] [--jobs 2]
"""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import argparse
import time
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from core.errors import HeatlabError
from core.exercises.loading import shipped_exercises
from tests.support.playing import play_exercise


def score(exercise, rig, seed):
    """For each result: what it is, its relative error and half-width, and whether its interval holds the truth."""
    with TemporaryDirectory() as folder:
        os.environ["HEATLAB_RUNTIME"] = folder
        try:
            played = play_exercise(exercise, Path(folder, "s.heatlab"), rig=rig, seed=seed)
        except HeatlabError as error:
            return [], [f"seed {seed}: {error}"]
    truth = {(each.run, each.quantity): each.value for each in played.truth}
    scores = []
    for result in played.analysis(exercise).results:
        if (true := truth.get((result.run, result.quantity))) is None:
            continue
        found = result.estimate
        width = np.nan if found.low is None else (found.high - found.low) / 2 / abs(true)
        holds = np.nan if found.low is None else found.low <= true <= found.high
        row = (found.value / true - 1, width, holds, bool(result.doubt))
        scores.append(((result.quantity, result.run, result.evaluation), row))
        if result.recommended:
            scores.append(((result.quantity, result.run, "recommended"), row))
    return scores, [f"seed {seed}: {problem}" for problem in played.problems]


def print_study(exercise, outcomes):
    by_kind = defaultdict(list)
    for kind, row in (each for scores, _ in outcomes for each in scores):
        by_kind[kind].append(row)
    print(
        "| exercise | quantity | run | evaluation | n | median error | bias | median half-width | coverage | doubtful |"
    )
    print("| --- " * 10 + "|")
    for kind, rows in sorted(by_kind.items()):
        errors, widths, holds, doubts = 100 * np.array(rows, dtype=float).T
        stated = ~np.isnan(widths)
        interval = (
            [f"{np.median(widths[stated]):.1f} %", f"{holds[stated].mean():.1f} %"] if stated.any() else ["none", "-"]
        )
        figures = [len(rows), f"{np.median(np.abs(errors)):.1f} %", f"{np.median(errors):+.1f} %", *interval]
        print("|", " | ".join(map(str, [exercise, *kind, *figures, f"{doubts.mean():.0f} %"])), "|")
    problems = [problem for _, found in outcomes for problem in found]
    for text, count in Counter(problem.partition(": ")[2][:60] for problem in problems).most_common(5):
        print(f"{count} like {next(problem for problem in problems if text in problem)}")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("exercises", nargs="*", default=shipped_exercises())
    parser.add_argument("--seeds", default="1-400")
    parser.add_argument("--rig")
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_args()
    first, last = map(int, arguments.seeds.split("-"))
    with ProcessPoolExecutor(arguments.jobs) as pool:
        for exercise in arguments.exercises:
            began = time.monotonic()
            print_study(exercise, list(pool.map(partial(score, exercise, arguments.rig), range(first, last + 1))))
            print(f"{exercise}: seeds {arguments.seeds} in {time.monotonic() - began:.0f} s\n", flush=True)


if __name__ == "__main__":
    main()
