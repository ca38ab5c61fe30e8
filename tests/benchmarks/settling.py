"""How often the settling forecast's 95 % interval holds the truth: python -m tests.benchmarks.settling [SEEDS]"""

import sys
from functools import partial

import numpy as np

from core.errors import UnfitData
from core.methods.analysis import analyze
from tests.support.transients import FAMILIES, case, cutbar


def score(made):
    try:
        analysis = analyze("settling", made.table())
    except UnfitData:
        return None
    if not analysis.find("model", "final_temperature"):
        return None
    final, tau = (analysis.find("model", each).estimate for each in ("final_temperature", "time_constant"))
    step = abs(made.final - made.start)
    held = tau.low <= made.time_constant <= tau.high if made.time_constant else np.nan
    error, half_width = abs(final.value - made.final) / step, (final.high - final.low) / 2 / step
    return error, half_width, final.low <= made.final <= final.high, held


def main(seeds):
    studies = {
        f"{family}, {length} τ": partial(case, family, length=length, ripple=0.1)
        for family in FAMILIES
        for length in (0.6, 1.25, 2.5, 6)
    } | {f"cut-bar t1, {minutes} min": partial(cutbar, minutes=minutes) for minutes in (8, 15, 30, 60)}
    print(f"Of {seeds} logs each. Error and half-width are the final temperature's medians, in % of the step.")
    print(f"{'':26}{'answered':>9}{'error':>8}{'half-width':>11}{'coverage':>9}{'of τ':>6}")
    for name, make in studies.items():
        scores = 100 * np.array([each for seed in range(1, seeds + 1) if (each := score(make(seed)))]).reshape(-1, 4)
        line = f"{name:26}{len(scores):9}"
        if len(scores):
            (error, half_width), (coverage, of_tau) = np.median(scores[:, :2], axis=0), scores[:, 2:].mean(axis=0)
            line += f"{error:8.2f}{half_width:11.2f}{coverage:9.1f}" + ("" if np.isnan(of_tau) else f"{of_tau:6.1f}")
        print(line, flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 400)
