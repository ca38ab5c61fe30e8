"""`angstrom` and `hot-wire` on simulated logs with a random mix of the troubles that other labs' logs have.

python -m tests.benchmarks.awkward_logs [COUNT]
"""

import sys

import numpy as np

from core.errors import UnfitData
from core.methods.analysis import analyze
from tests.support import needles, rods

STUDIES = (
    ("angstrom", "rods", rods.random_lab),
    ("hot-wire", "solid needles", needles.random_lab),
    ("hot-wire", "layered needles", needles.layered_lab),
    ("hot-wire", "slow probes on a drift", needles.restless_lab),
)


def study(method, lab, count):
    errors, held, doubtful = [], [], []
    for seed in range(count):
        truth, table, parameters = lab(seed)
        try:
            result = analyze(method, table, parameters).main_results()[0]
        except UnfitData:
            continue
        errors.append(abs(result.estimate.value / truth - 1))
        held.append(result.estimate.low < truth < result.estimate.high)
        doubtful.append(bool(result.doubt))
    return 1 - len(errors) / count, np.mean(doubtful), *np.percentile(errors, [50, 90]), np.mean(held)


def main(count):
    print("| method | logs | refused | doubtful | median error | 90th percentile | coverage |")
    print("| --- " * 7 + "|")
    for method, name, lab in STUDIES:
        print(
            f"| {method} | {name} | " + " | ".join(f"{100 * each:.1f} %" for each in study(method, lab, count)) + " |"
        )


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 300)
