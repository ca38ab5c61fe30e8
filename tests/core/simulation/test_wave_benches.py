"""The benches of Ångström's method, the line pulse and the hot wire, against closed forms."""

import math

import numpy as np
import pytest
from scipy import special

from core.errors import InputError
from core.instruments.simulated import SimulatedRig
from core.rigs.loading import load_rig


def bench(name, seed=None):
    return SimulatedRig(load_rig(f"{name}-sim").rig, seed).bench


@pytest.mark.parametrize(("metal", "diffusivity"), [("copper", 114.8e-6), ("aluminium", 94.55e-6)])
def test_the_rods_wave_shrinks_and_lags_as_its_diffusivity_says(metal, diffusivity):
    rod = bench("angstrom")
    rod.act("mount", metal)
    halves = []
    for half in range(80):
        rod.heat(half % 2 == 0)
        halves.append(rod.advance(90.0 * half + np.arange(1.0, 91.0)))
    near, far = (np.fft.rfft(np.concatenate([each[name] for each in halves[-2:]]))[1] for name in ("t1", "t3"))
    change = np.log(near / far)
    assert math.pi * 0.08**2 / (180 * change.real * change.imag) == pytest.approx(diffusivity, rel=0.005)
    assert rod.truth()["diffusivity"] == pytest.approx(diffusivity, rel=1e-3)


def test_the_brick_warms_like_a_half_space_less_its_losses():
    brick, time = bench("line-pulse"), np.array([200.0, 450.0, 700.0])
    start = brick.advance(np.array([0.0]))["temperature"]
    brick.heat(True)
    brick.advance(np.array([60.0]))
    brick.heat(False)
    rise = brick.advance(time)["temperature"] - start
    on, off = (special.exp1(0.03**2 * 1800 * 878 / (4 * 0.85 * age)) for age in (time, time - 60))
    lossless = 30 / 0.14 / (2 * math.pi * 0.85) * (on - off)
    assert rise / lossless == pytest.approx([0.96] * 3, abs=0.025)
    brick.act("mount", "second brick")
    assert brick.advance(np.array([701.0]))["temperature"] == pytest.approx(start)


def test_the_needle_warms_as_the_logarithm_of_time():
    needle = bench("hot-wire")
    needle.heat(True)
    early, late = needle.advance(np.array([700.0, 1400.0]))["temperature"]
    assert (late - early) / math.log(2) == pytest.approx(2 / (4 * math.pi * 0.2), rel=0.02)


@pytest.mark.parametrize("name", ["angstrom", "line-pulse", "hot-wire"])
def test_a_seed_gives_an_unknown_sample_and_always_the_same(name):
    assert bench(name, 1).truth() == bench(name, 1).truth() != bench(name, 2).truth()


@pytest.mark.parametrize("name", ["angstrom", "line-pulse"])
def test_a_sample_that_the_bench_lacks_is_refused(name):
    with pytest.raises(InputError, match="has no"):
        bench(name).act("mount", "gold")
