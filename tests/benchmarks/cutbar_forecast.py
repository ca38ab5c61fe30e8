"""How far the cut bar's forecast is from what the same evaluation gives on the settled log.

python -m tests.benchmarks.cutbar_forecast [SEEDS [MINUTES...]]

Every log has only the time and t1 to t8, and the method gets no parameter but U, I and unusual positions. "Bench" is
the shipped simulator. "Other" is the solver in tests/support, which has a heater with a lag of its own, a sinusoidal
ripple, eight times the noise, and readings rounded to 0.01 K.
"""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import sys
import time as clock
from functools import partial
from typing import NamedTuple

import numpy as np

from core.errors import InputError
from core.methods.analysis import analyze
from tests.support.cutbar import POSITIONS, Rig, bench, holds, recommended, record, table

SETTLED = 9000
LEGEND = """`own` is the forecast's own 95 % half-width, and `held` how often that held the settled value.
`true` is how often the whole interval held the true λ. `silent` counts errors over 10 % that neither it nor a doubt
admitted."""


class Made(NamedTuple):
    time: np.ndarray
    readings: np.ndarray
    # When the heating begins.
    onset: float
    conductivity: float
    parameters: dict


def off_by_a_third(random, **nominal):
    """The reference bar is only ever longer, as a shorter one would not hold its sensors."""
    return {
        name: value * (4 / 3 if name == "reference_length" else float(random.choice([2 / 3, 4 / 3])))
        for name, value in nominal.items()
    }


def on_bench(seed, *, start="cold", differs=False, sample="steel", **options):
    if differs:
        nominal = {"sample_length": 0.17, "reference_length": 0.115, "holder": 0.03, "cooler": 10.0}
        options |= off_by_a_third(np.random.default_rng(seed), **nominal)
    rig = bench(seed, **options)
    rig.bench.act("thermostat", 20 if sample == "steel" else 10)
    rig.bench.act("voltage", 12 if start == "power" else 20)
    rig.bench.act("clamp", sample if start == "power" else "aluminium")
    rig.bench.heat(True)
    zero = 0 if start == "cold" else 6000
    rig.bench.advance(np.array([float(zero)]))
    rig.bench.act("clamp", sample)
    rig.bench.act("voltage", 20)
    time, readings = record(rig, zero, zero + SETTLED)
    return Made(time - zero, readings, 0.0, rig.bench.truth()["conductivity"], {})


def on_other(seed, *, idle=0.0, offsets=0.15, differs=False, noise=0.05, rounding=0.01, memory=0.0, rig=(), **how):
    """`how` may have `late`, the seconds of heating that the log misses, and other `positions`."""
    late, positions = how.pop("late", 0.0), how.pop("positions", POSITIONS)
    random = np.random.default_rng(seed)
    nominal = {"sample_length": 0.17, "reference_length": 0.13, "holder": 0.03, "cooler": 5.0, "heater_capacity": 25.0}
    properties = {
        "conductivity": random.uniform(40, 80),
        "heat_transfer": random.normal(15, 4),
        "ambient": random.uniform(21, 27),
        **(off_by_a_third(random, **nominal) if differs else {}),
        **dict(rig),
    }
    how.setdefault("period", random.uniform(60, 400))
    power, thermostat = how.pop("power", 20.0), how.pop("thermostat", 20.0)
    time, readings = Rig(**properties).log(
        SETTLED + idle,
        lambda time: power * (time >= idle),
        lambda time: np.where(time >= idle, thermostat, np.nan),
        positions=positions + random.normal(0, 5e-4, len(positions)),
        **how,
    )
    errors = random.normal(0, noise, readings.shape)
    for row in range(1, len(errors) if memory else 0):
        errors[row] = memory * errors[row - 1] + np.sqrt(1 - memory**2) * errors[row]
    readings = np.round((readings + errors + random.normal(0, offsets, len(positions))) / rounding) * rounding
    given = {} if positions is POSITIONS else {"positions": " ".join(map(str, positions))}
    return Made(time[time >= late] - late, readings[time >= late], idle - late, properties["conductivity"], given)


CASES = {
    "bench, cold start": on_bench,
    "bench, new sample on the used reference": partial(on_bench, start="sample"),
    "bench, change of power": partial(on_bench, start="power"),
    "bench, rig off by a third": partial(on_bench, differs=True),
    "bench, off by a third, new sample": partial(on_bench, differs=True, start="sample"),
    "bench, 0.5 K of ripple": partial(on_bench, ripple=0.5),
    "bench, absolute": partial(on_bench, sample="aluminium"),
    "bench, absolute, off by a third": partial(on_bench, sample="aluminium", differs=True),
    "other, cold start": on_other,
    "other, new sample on the used reference": partial(on_other, before=20.0, fresh=True),
    "other, power up": partial(on_other, before=8.0),
    "other, power down": partial(on_other, before=30.0, power=15.0),
    "other, rig off by a third": partial(on_other, differs=True),
    "other, heating 5 min in, offsets 0.4 K": partial(on_other, idle=300.0, offsets=0.4),
    "other, log begins 3 min late": partial(on_other, late=180.0),
    "other, three sensors a bar": partial(on_other, positions=np.array([-0.07, -0.04, -0.01, 0.01, 0.05, 0.09])),
    "other, 5 W": partial(on_other, power=5.0, thermostat=10.0),
    "other, stainless steel": partial(on_other, power=8.0, thermostat=10.0, rig={"conductivity": 16.0}),
    "other, copper": partial(on_other, rig={"conductivity": 390.0}),
    "other, h grows with temperature": partial(on_other, rig={"convection": 0.01}),
    "other, rounded to 0.1 K, every 10 s": partial(on_other, noise=0.02, rounding=0.1, step=10.0),
    "other, autocorrelated noise": partial(on_other, memory=0.9),
    "other, absolute": partial(on_other, thermostat=10.0, rig={"conductivity": 201.0, "capacity": 2.43e6}),
}


def study(name, seeds, minutes):
    method, supply = ("absolute", {"voltage": 20, "current": 1.03}) if "absolute" in name else ("comparative", {})
    outcomes = {each: [] for each in minutes}
    for seed in range(1, seeds + 1):
        time, readings, onset, conductivity, given = CASES[name](seed)
        settled = recommended(analyze(method, table(readings, time), supply | given))
        assert settled.evaluation == "model"
        assert not settled.forecast
        for each, found in outcomes.items():
            rows, began = time <= onset + 60 * each, clock.process_time()
            try:
                analysis = analyze(method, table(readings[rows], time[rows]), supply | given)
            except InputError:
                continue
            cost, result, truth = clock.process_time() - began, recommended(analysis), settled.estimate.value
            if result.evaluation == "model":
                own = sum(term.u for term in result.estimate.budget if term.source in ("forecast", "drift"))
                error = abs(result.estimate.value - truth)
                silent = error > 0.1 * truth and not holds(result, truth) and not result.doubt
                found.append(
                    (error / truth, 1.96 * own / truth, error < 1.96 * own, holds(result, conductivity), silent, cost)
                )
    for each, found in outcomes.items():
        error, reach, held, true, silent, cost = np.array(found or [[np.nan] * 6]).T
        print(
            f"{name:42}{each:4g}{len(found):6}{np.median(error):8.2%}{error.max():8.1%}{np.median(reach):8.1%}"
            f"{held.mean():6.0%}{true.mean():6.0%}{silent.sum():7.0f}{1000 * np.median(cost):6.0f}",
            flush=True,
        )


def main(seeds=40, *minutes):
    print(f"Seeds 1 to {seeds}. {LEGEND}")
    print(f"{'case':42} min given  median   worst     own  held  true silent    ms")
    for name in CASES:
        study(name, seeds, minutes or (15,))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
