import math

import numpy as np
import pytest
from scipy import stats

from core.settling import assess, drifts

LIMIT = 0.02 / 60


def noise(times, size, seed=1, channels=1):
    return np.random.default_rng(seed).normal(0, size, (len(times), channels))


def first_settled(times, values, limit=LIMIT, every=7):
    ends = range(0, len(times), every)
    return next((times[end] for end in ends if assess(times[: end + 1], values[: end + 1], limit).settled), math.inf)


@pytest.mark.parametrize("time_constant", [3.0, 60.0, 720.0, 10800.0])
def test_an_exponential_settles_soon_after_its_drift_meets_the_limit(time_constant):
    times = np.linspace(0, 10 * time_constant, 1200)
    values = 20 - 30 * np.expm1(-times / time_constant)[:, None] + noise(times, 0.02)
    limit = 30 / time_constant * math.exp(-5)
    assert 5 <= first_settled(times, values, limit) / time_constant < 6.5


@pytest.mark.parametrize("period", [60, 170, 300])
@pytest.mark.parametrize("ripple", [0.1, 0.4])
def test_ripple_neither_ends_the_wait_early_nor_holds_it_up(period, ripple):
    times = np.arange(0, 6000, 5.0)
    values = (-8 * np.exp(-times / 720) + ripple * np.sin(2 * np.pi * times / period))[:, None] + noise(times, 0.02)
    due = 720 * math.log(8 / 720 / LIMIT)
    assert due <= first_settled(times, values) < 1.7 * due


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    ("scatter", "ripple", "step"), [(0, 0, 1e-9), (0.02, 0, 1e-9), (0, 0.2, 1e-9), (0.01, 0, 0.0625)]
)
def test_the_flat_start_is_not_settled(seed, scatter, ripple, step):
    times = np.arange(0, 400, 2.0)
    rise = 20 * np.expm1(-np.clip(times - 150, 0, None) / 400) ** 2 + ripple * np.sin(times / 30 + seed)
    values = step * np.round((20.02 + rise[:, None] + noise(times, scatter, seed)) / step)
    assert first_settled(times, values, 3 * LIMIT, every=1) == math.inf


def test_the_crest_of_an_overshoot_is_not_settled():
    times = np.arange(0, 3000, 3.0)
    values = 30 * (np.exp(-times / 1500) - np.exp(-times / 500))[:, None]
    assert first_settled(times, values, every=2) == math.inf


def test_a_rig_that_nothing_disturbs_settles_after_ten_minutes():
    times = np.arange(0, 900.0)
    assert 600 <= first_settled(times, 21 + noise(times, 0.02, channels=8)) < 650


def test_a_slow_drift_under_heavy_noise_is_not_settled():
    times = np.arange(0, 3000, 3.0)
    assert first_settled(times, 2 * LIMIT * times[:, None] + noise(times, 0.3)) == math.inf


def test_the_time_left_comes_true():
    times = np.arange(0, 7000, 5.0)
    values = np.outer(np.exp(-times / 720), [40, 20, -3]) + noise(times, 0.02, channels=3)
    state = assess(times[:240], values[:240], LIMIT)
    assert (state.reason, state.drift) == ("still cooling", pytest.approx(-40 / 720 * math.exp(-1045 / 720), rel=0.02))
    assert times[239] + state.time_left == pytest.approx(first_settled(times, values), rel=0.07)


def test_a_steady_ramp_has_no_time_left():
    times = np.arange(900.0)
    state = assess(times, 0.01 * times[:, None], LIMIT)
    assert (state.drift, state.time_left) == (pytest.approx(0.01), None)


def test_holes_dead_channels_and_uneven_times_change_little():
    random = np.random.default_rng(2)
    times = np.sort(random.uniform(0, 7000, 900))
    values = np.outer(np.exp(-times / 720), [40, 20, 5]) + noise(times, 0.02, channels=3)
    whole = first_settled(times, values)
    values[random.random(values.shape) < 0.3], values[:, 2] = np.nan, np.nan
    assert first_settled(times, values) == pytest.approx(whole, rel=0.05)


def test_readings_by_eye_once_a_minute_settle():
    times = np.arange(0, 5400, 60.0)
    values = np.round(50 - 30 * np.exp(-times / 400), 1)[:, None]
    assert 400 * math.log(30 / 400 / LIMIT) <= first_settled(times, values, every=1) < 3600


@pytest.mark.parametrize("values", [np.empty((0, 2)), np.ones((3, 2)), np.full((50, 2), np.nan), np.empty((50, 0))])
def test_with_nothing_to_judge_the_drift_is_unknown(values):
    state = assess(np.arange(float(len(values))), values, LIMIT)
    assert (state.drift, state.settled, state.time_left) == (None, False, None)


def test_drifts_are_least_squares_slopes_of_the_readings_present():
    times = 1e6 + np.arange(40.0)
    values = 0.01 * times[:, None] + noise(times, 0.1, channels=3)
    values[5:9, 0], values[:, 1], values[2:, 2] = np.nan, np.nan, np.nan
    slopes, errors = drifts(times, values)
    kept = np.isfinite(values[:, 0])
    expected = stats.linregress(times[kept], values[kept, 0])
    assert (slopes[0], errors[0]) == pytest.approx((expected.slope, expected.stderr))
    assert np.isnan([slopes[1], errors[1], errors[2]]).all()
    assert np.isnan(drifts(np.empty(0), np.empty((0, 2)))).all()


def test_one_end_warming_while_the_other_cools_is_neither():
    times = np.arange(300.0)
    rise = -np.expm1(-times / 400)
    assert assess(times, np.column_stack([25 + 10 * rise, 25 - 14 * rise]), 0.05 / 60).reason == "still changing"
