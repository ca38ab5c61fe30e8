"""The GUM's own examples (JCGM 100:2008, annex H), and closed forms."""

import math

import numpy as np
import pytest
from pytest import approx

from core.fitting import Free, fit_line, fit_model, mean_of
from core.uncertainty import checked_by_monte_carlo, correlated, correlation, draws, through, uncertain


def test_gum_h3_calibration_line():
    t = np.array([21.521, 22.012, 22.512, 23.003, 23.507, 23.999, 24.513, 25.002, 25.503, 26.010, 26.511])
    b = np.array([-0.171, -0.169, -0.166, -0.159, -0.164, -0.165, -0.156, -0.157, -0.159, -0.161, -0.160])
    line = fit_line(t - 20, b)
    assert (line.intercept.value, line.intercept.u) == approx((-0.171204, 0.002878), abs=1e-6)
    assert (line.slope.value, line.slope.u) == approx((0.0021827, 0.0006679), abs=1e-7)
    assert correlation(line.intercept, line.slope) == approx(-0.9304, abs=1e-4)
    assert (line.at(10).value, line.at(10).u, line.at(10).dof) == approx((-0.149377, 0.004139, 9), abs=1e-6)


def test_gum_h2_correlated_inputs():
    readings = np.array(
        [
            [5.007, 4.994, 5.005, 4.990, 4.999],
            [19.663e-3, 19.639e-3, 19.640e-3, 19.685e-3, 19.678e-3],
            [1.0456, 1.0438, 1.0468, 1.0428, 1.0433],
        ]
    )
    voltage, current, phase = correlated(readings.mean(axis=1), np.cov(readings) / 5, "readings", dof=4)
    resistance = voltage / current * through(math.cos, phase)
    assert (resistance.value, resistance.u, resistance.dof) == approx((127.7322, 0.07107, 4), abs=5e-5)
    estimate = resistance.estimate()
    assert estimate.high - estimate.value == approx(2.776 * 0.07107, rel=1e-3)


def test_budget_pools_by_source_and_names_the_largest_first():
    total = uncertain(1, 3, "sensors") + uncertain(1, 4, "sensors") + 2 * uncertain(1, 6, "diameter")
    assert [(term.source, term.u) for term in total.budget()] == [("diameter", approx(12)), ("sensors", approx(5))]
    assert total.u == approx(13)


def test_a_shared_error_cancels():
    shared = uncertain(0, 4, "supply")
    assert ((uncertain(30, 0.3, "a") + shared) - (uncertain(20, 0.4, "b") + shared)).u == approx(0.5)


def test_identical_readings_keep_their_resolution():
    assert mean_of(np.full(10, 21.5), "scatter", resolution=0.1).u == approx(0.1 / math.sqrt(12))


def test_mean_allows_for_autocorrelation():
    noise, readings = np.random.default_rng(1).standard_normal(20_000), [0.0]
    for each in noise:
        readings.append(0.9 * readings[-1] + each)
    assert mean_of(np.array(readings), "scatter").u == approx(1 / (1 - 0.9) / math.sqrt(20_000), rel=0.15)


def test_fit_carries_the_uncertainty_of_what_it_was_given():
    time = np.linspace(0, 5, 50)
    fit = fit_model(
        lambda rate, scale: np.exp(-rate * scale * time),
        np.exp(-0.6 * time),
        {"rate": Free(1.0, low=0)},
        {"scale": uncertain(2.0, 0.1, "scale")},
    )
    assert (fit["rate"].value, fit["rate"].u) == approx((0.3, 0.015), rel=1e-3)


@pytest.mark.parametrize(("u", "replaced"), [(0.01, False), (0.5, True)])
def test_monte_carlo_replaces_only_an_interval_that_it_contradicts(u, replaced):
    exponent = uncertain(0.0, u, "x")
    linear = through(math.exp, exponent).estimate()
    checked = checked_by_monte_carlo(linear, np.exp(draws([exponent])[0]))
    assert (checked is not linear) == replaced
    assert (checked.low, checked.high) == approx((math.exp(-1.96 * u), math.exp(1.96 * u)), rel=0.03)
