import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import special

from core.errors import InputError, UnfitData
from core.methods.analysis import analyze
from core.table import Column, Table
from tests.support.needles import needle_log

# needle_log's usual sample and power.
CONDUCTIVITY, POWER = 0.6, {"power_per_length": 6}


def model(analysis):
    return analysis.find("model", "conductivity")


def log(time, temperature):
    return Table((Column("temperature", temperature),), time)


def changed(table, change):
    return replace(table, columns=(replace(table.columns[0], values=change(table.columns[0].values.copy())),))


def line_source(time, radius, duration=100.0):
    """The closed form, for k = 0.3 mm²/s."""
    on, off = (special.exp1(radius**2 / (4 * 3e-7 * np.maximum(age, 1e-9))) for age in (time, time - duration))
    return log(time, 20 + 6 / (4 * math.pi * CONDUCTIVITY) * (on - off))


@pytest.mark.parametrize(("radius", "first", "last"), [(2e-5, 0.5, 100), (1e-3, -20, 200), (4e-3, -20, 200)])
def test_the_closed_form_of_a_line_source(radius, first, last):
    analysis = analyze("hot-wire", line_source(np.arange(first, last, 0.5), radius), POWER)
    assert model(analysis).estimate.value == pytest.approx(CONDUCTIVITY, rel=0.01)


def test_the_textbook_value_is_the_slope_between_two_readings():
    time = np.arange(1.0, 101.0)
    analysis = analyze("hot-wire", log(time, 20 + 0.5 * np.log(time)), POWER | {"times": "10 80"})
    (listing,) = (each for each in analysis.listings if each.measured)
    assert [row[1:] for row in listing.rows] == [("10", "21.1513"), ("80", "22.191")]
    for evaluation in ("textbook", "model"):
        assert analysis.find(evaluation, "conductivity").estimate.value == pytest.approx(
            6 / (4 * math.pi * 0.5), rel=3e-3
        )


@pytest.mark.parametrize(
    "trouble",
    [
        {"contact": 0.5, "inner_lag": 1.0},
        {"drift": 0.3},
        {"drift": -0.2, "after": 0},
        {"before": 0, "after": 0},
        {"before": 0, "after": 0.02},
        {"before": 3, "origin": 360, "after": 4},
        {"origin": 5e4},
        {"step": 0.0625, "noise": 0.02},
        {"interval": 3.0},
        {"interval": 0.01},
    ],
    ids=str,
)
def test_a_real_needle_needs_only_its_power(trouble):
    result = model(analyze("hot-wire", needle_log(**trouble), POWER))
    assert result.estimate.value == pytest.approx(CONDUCTIVITY, rel=0.05)
    assert result.estimate.low < CONDUCTIVITY < result.estimate.high
    assert not result.doubt


def test_a_needles_heat_capacity_misleads_the_textbook_formula_and_it_says_so():
    analysis = analyze("hot-wire", needle_log(radius=1.2e-3, contact=0.5), POWER)
    assert analysis.find("textbook", "conductivity").estimate.value < 0.85 * CONDUCTIVITY
    assert model(analysis).estimate.value == pytest.approx(CONDUCTIVITY, rel=0.02)
    assert "heat capacity" in analysis.explanations[0]


@pytest.mark.parametrize("cooled_edge", [False, True])
def test_the_window_ends_before_the_edge_matters(cooled_edge):
    analysis = analyze("hot-wire", needle_log(edge=0.013, duration=600, cooled_edge=cooled_edge), POWER)
    assert model(analysis).estimate.value == pytest.approx(CONDUCTIVITY, rel=0.03)
    assert any("edge" in each for each in analysis.warnings)


def test_a_short_noisy_log_of_a_line_source_is_not_taken_for_a_needles():
    table = changed(line_source(np.arange(1.0, 61.0), 1e-3, duration=30), lambda values: values.round(2))
    assert model(analyze("hot-wire", table, POWER)).estimate.value == pytest.approx(CONDUCTIVITY, rel=0.02)


@pytest.mark.parametrize(
    ("first", "last", "extra", "tolerance"),
    [
        pytest.param(-60, 200, lambda time: 0.4 * np.exp(-(time + 60) / 30), 0.02, id="still settling"),
        pytest.param(-40, 200, lambda time: -0.012 * time, 0.02, id="a drift that outweighs the late rise"),
        pytest.param(0, 100, lambda time: 0.007 * time, 0.05, id="a drift and no baseline"),
        pytest.param(0, 100, lambda time: -1.2 * np.expm1(-time / 5), 0.04, id="a slow start"),
        pytest.param(40, 100, lambda time: 0.0, 0.02, id="the first part missing"),
    ],
)
def test_what_else_moves_the_probe_is_told_from_the_heating(first, last, extra, tolerance):
    table = line_source(np.arange(first, last, 0.5), 5e-4)
    noise = np.random.default_rng(0).normal(0, 0.001, len(table))
    found = model(analyze("hot-wire", changed(table, lambda values: values + extra(table.time) + noise), POWER))
    assert found.estimate.value == pytest.approx(CONDUCTIVITY, rel=tolerance)
    assert found.estimate.low < CONDUCTIVITY < found.estimate.high


def test_two_typed_readings_give_the_textbook_value_as_a_doubtful_one():
    (result,) = analyze("hot-wire", log(np.array([20.0, 200.0]), np.array([23.0, 25.0])), POWER).results
    assert (result.evaluation, result.doubt) == ("textbook", "few readings")
    assert result.estimate.value == pytest.approx(6 * math.log(10) / (8 * math.pi))


def test_a_wrong_duration_is_overruled():
    analysis = analyze("hot-wire", needle_log(), POWER | {"duration": 180})
    assert model(analysis).estimate.value == pytest.approx(CONDUCTIVITY, rel=0.01)
    assert any("not 180 s" in each for each in analysis.warnings)


def test_of_several_heatings_the_first_is_used():
    first = needle_log(after=4)
    again = np.interp(first.time - 300, first.time, first.columns[0].values)
    analysis = analyze("hot-wire", changed(first, lambda values: values + again - 20), POWER)
    assert model(analysis).estimate.value == pytest.approx(CONDUCTIVITY, rel=0.01)


def test_heating_and_cooling_that_disagree_widen_the_interval():
    table = needle_log()
    sound = analyze("hot-wire", table, POWER)
    faster = changed(
        table, lambda values: np.where(table.time > 120, values[360] + 1.2 * (values - values[360]), values)
    )
    unsound = analyze("hot-wire", faster, POWER)
    assert [each.holds for each in sound.conditions if "cooling agree" in each.text] == [True]
    assert [each.holds for each in unsound.conditions if "cooling agree" in each.text] == [False]
    assert model(unsound).estimate.u > 2 * model(sound).estimate.u


def test_holes_and_glitches_are_left_out():
    def spoil(values):
        values[200:220], values[[150, 400]] = np.nan, 85.0
        return values

    analysis = analyze("hot-wire", changed(needle_log(), spoil), POWER)
    assert model(analysis).estimate.value == pytest.approx(CONDUCTIVITY, rel=0.01)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda values: np.full(len(values), 20.0), "flat line"),
        (lambda values: np.random.default_rng(0).normal(20, 0.01, len(values)), "flat line"),
        (lambda values: 40 - values, "falls"),
        (lambda values: np.linspace(20, 25, len(values)), "shape|straight"),
        (lambda values: 20 + (np.arange(len(values)) > 120) - np.linspace(0, 0.01, len(values)), "stops rising"),
    ],
)
def test_unfit_data_gets_its_cause(change, cause):
    with pytest.raises(UnfitData, match=cause):
        analyze("hot-wire", changed(needle_log(), change), POWER)


def test_a_heating_that_has_just_begun_gives_no_number():
    with pytest.raises(UnfitData, match="few"):
        analyze("hot-wire", needle_log().between(None, 3), POWER)


def test_the_power_is_asked_for():
    with pytest.raises(InputError, match="power_per_length"):
        analyze("hot-wire", needle_log())
