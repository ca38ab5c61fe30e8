"""How often the settling forecast's 95 % interval holds the truth: python -m tests.benchmarks.settling [SEEDS]"""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import sys
from functools import partial

import numpy as np

from core.errors import UnfitData
from core.methods.analysis import analyze
from core.table import Column, Table
from tests.support.transients import FAMILIES, case, cutbar


def score(made, beside=None):
    """`beside` is another sensor's log of the same rig. The error and half-width are shares of its step, if given."""
    others = (Column("other", beside.values, "°C"),) if beside else ()
    try:
        analysis = analyze("settling", Table((*made.table().columns, *others), made.time))
    except UnfitData:
        return None
    final, tau = (analysis.find("model", each, "T") for each in ("final_temperature", "time_constant"))
    if not final or final.doubt:
        return None
    final, step = final.estimate, abs((beside or made).final - (beside or made).start)
    held = tau.estimate.low <= made.time_constant <= tau.estimate.high if made.time_constant else np.nan
    error, half_width = abs(final.value - made.final) / step, (final.high - final.low) / 2 / step
    return error, half_width, final.low <= made.final <= final.high, held


def alone(family, length, seed):
    return score(case(family, seed, length, ripple=0.1))


def on_the_cut_bar(sensor, minutes, seed):
    return score(cutbar(seed, minutes, sensor), cutbar(seed, minutes) if sensor > 1 else None)


def main(seeds):
    studies = {
        f"{family}, {length} τ": partial(alone, family, length) for family in FAMILIES for length in (0.6, 1.25, 2.5, 6)
    }
    for sensor, name in ((1, "t1"), (7, "t7 with t1")):
        studies |= {f"cut-bar {name}, {each} min": partial(on_the_cut_bar, sensor, each) for each in (8, 15, 30, 60)}
    print(f"Of {seeds} logs each. Error and half-width are the final temperature's medians, in % of the step.")
    print(f"{'':28}{'answered':>9}{'error':>8}{'half-width':>11}{'coverage':>9}{'of τ':>6}")
    for name, study in studies.items():
        scores = 100 * np.array([each for seed in range(1, seeds + 1) if (each := study(seed))]).reshape(-1, 4)
        line = f"{name:28}{len(scores):9}"
        if len(scores):
            (error, half_width), (coverage, of_tau) = np.median(scores[:, :2], axis=0), scores[:, 2:].mean(axis=0)
            line += f"{error:8.2f}{half_width:11.2f}{coverage:9.1f}" + ("" if np.isnan(of_tau) else f"{of_tau:6.1f}")
        print(line, flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 200)
