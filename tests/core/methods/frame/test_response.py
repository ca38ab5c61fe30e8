"""A sensor's faults, through the simplest method that reads a response."""

import contextlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special

from core.errors import InputError, UnfitData
from core.methods.analysis import analyze
from tests.support.responses import diffusivity, log, noisy, warns

K = 24e-6
TIME = np.arange(-200, 401) / 10
RISE = noisy(special.erfc(0.0115 / (2 * np.sqrt(K * np.maximum(TIME, 1e-12)))), 0.001)
SIZES = {"point-source": {"distance": 0.0115}, "flash": {"thickness": 0.002}, "disc": {"constant": 1e-4}}


def evaluated(values, unit=""):
    return analyze("point-source", log(TIME, values, unit=unit), SIZES["point-source"])


@pytest.mark.parametrize(
    ("values", "warning"),
    [
        (RISE + 0.002 * TIME, None),
        (RISE + 0.02 * TIME, "drifts strongly"),
        (np.where((TIME > 3) & (TIME < 7), np.nan, RISE), None),
        (np.where(TIME == 12, 85, RISE), "Stray readings were left out: 1, the first at 12 s"),
        (np.minimum(RISE, 0.68), "sticks at 1"),
    ],
)
def test_what_can_be_mended_leaves_the_result(values, warning):
    analysis = evaluated(values)
    assert diffusivity(analysis).value == pytest.approx(K, rel=0.015)
    assert warns(analysis, warning) if warning else not analysis.warnings


def test_fahrenheit_is_scaled_to_kelvin():
    first_rise = float(evaluated(70 + 9 * RISE, "°F").listings[0].rows[0][1])
    assert first_rise == pytest.approx(5 * RISE[300], rel=0.005)


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        (np.full(len(TIME), 21.0), "flat"),
        (noisy(np.full(len(TIME), 21.0), 0.05), "flat"),
        (np.where(np.sin(TIME) > 0, 21.0, 21.0625), "flat"),
        (21 - RISE, "polarity"),
        (np.where(TIME < 0, RISE, np.nan), "hardly any readings after time 0"),
        (np.where(TIME < 1.5, RISE, RISE[215]), "sticks at 1.5 s"),
    ],
)
def test_what_cannot_gets_the_cause(values, cause):
    with pytest.raises(UnfitData, match=cause):
        evaluated(values, "°C")


@pytest.mark.parametrize("method", SIZES)
@given(
    steps=st.lists(st.sampled_from([0.0, 0.5, 1.0, 7.0]), min_size=1, max_size=30),
    first=st.sampled_from([-3.0, 0.0, 2.0]),
    seed=st.integers(0, 1000),
    order=st.sampled_from([0, 1, -1]),
)
def test_any_readings_give_a_finite_result_or_a_message(method, steps, first, seed, order):
    values = np.random.default_rng(seed).integers(0, 40, len(steps))
    table = log(first + np.cumsum(steps), np.sort(values)[::order] if order else values, "signal")
    with contextlib.suppress(InputError):
        assert all(0 < each.estimate.value < np.inf for each in analyze(method, table, SIZES[method]).main_results())
