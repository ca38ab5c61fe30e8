"""The cut bar's methods against the figures that the source printed, and against separate fits of its readings."""

import numpy as np
import pytest
from scipy import stats

from core.methods.analysis import analyze
from core.tables.reading import read_file
from tests.support.cutbar import POSITIONS, recommended, table

ALUMINIUM = {"slope_sample": -149.512, "scatter_sample": 0.269, "voltage": 20, "current": 1.06}
STEEL = {"slope_sample": -309.293, "scatter_sample": 0.194, "slope_reference": -82.408, "scatter_reference": 0.004}
BRONZE = {"slope_sample": -291.442, "scatter_sample": 0.295, "slope_reference": -83.697, "scatter_reference": 0.005}


@pytest.fixture(scope="module")
def steel_table(published):
    return read_file(published / "cutbar-steel.csv").table


@pytest.fixture(scope="module")
def steel(steel_table):
    return analyze("comparative", steel_table)


def estimate(analysis, evaluation, run=None, quantity="conductivity"):
    return analysis.find(evaluation, quantity, run).estimate


def over_runs(analysis, evaluation):
    return [estimate(analysis, evaluation, str(run)) for run in range(1, 18)]


def test_the_worked_absolute_run():
    found = estimate(analyze("absolute", None, ALUMINIUM), "textbook")
    assert (found.value, found.u) == pytest.approx((200.598, 5.068), abs=0.001)
    assert {term.source: term.u for term in found.budget} == pytest.approx({"type A": 0.361, "type B": 5.055}, abs=1e-3)


@pytest.mark.parametrize(("slopes", "printed"), [(STEEL, (53.447, 1.351)), (BRONZE, (57.608, 1.457))])
def test_the_worked_comparisons_chained_by_hand_and_by_the_exercise(slopes, printed):
    by_hand = analyze("comparative", None, slopes | {"reference": "200.598±5.068"})
    chained = analyze("comparative", None, slopes, earlier={"reference": analyze("absolute", None, ALUMINIUM)})
    for found in (estimate(by_hand, "textbook"), estimate(chained, "textbook")):
        assert (found.value, found.u) == pytest.approx(printed, abs=0.001)


def test_the_printed_slopes_give_the_printed_conductivities(published):
    printed = read_file(published / "cutbar-steel-printed.csv").table
    found = over_runs(analyze("comparative", printed), "textbook")
    assert [each.value for each in found] == pytest.approx(printed.select("conductivity").values, abs=0.01)
    assert found[16].u == pytest.approx(0.064, abs=0.001)


def test_straight_lines_through_the_steel_readings(steel):
    found = over_runs(steel, "linear")
    assert [found[run - 1].value for run in (1, 16, 17)] == pytest.approx([109.64, 53.89, 49.45], abs=0.006)
    # Slopes good to 3.7 and 1.25 %, with two degrees of freedom each, have 2.45 together.
    assert found[16].u == pytest.approx(1.9, abs=0.05)
    assert (found[16].low, found[16].high) == pytest.approx(stats.t.interval(0.95, 2.45, 49.45, 1.93), abs=0.05)
    assert [each.value for each in over_runs(steel, "textbook")] == pytest.approx([each.value for each in found])


def test_what_the_lines_give_on_the_way(steel):
    readings = np.array([82.2, 68, 53, 41.4, 34.5, 31, 27.8, 24.3])
    sample, reference = (stats.linregress(POSITIONS[bar], readings[bar]) for bar in (slice(4), slice(4, 8)))
    expected = {
        "slope_sample": sample.slope,
        "slope_reference": reference.slope,
        "joint_drop": sample.intercept - reference.intercept,
        "end_to_end": 57.9,
        "sample_above_ambient": 36.8,
        "reference_above_ambient": 4.4,
    }
    found = {quantity: estimate(steel, "linear", "17", quantity) for quantity in expected}
    assert {quantity: each.value for quantity, each in found.items()} == pytest.approx(expected)
    assert (found["slope_sample"].u, found["slope_reference"].u) == pytest.approx((sample.stderr, reference.stderr))
    assert found["joint_drop"].u == pytest.approx(np.hypot(sample.intercept_stderr, reference.intercept_stderr))


def test_the_model_takes_the_spread_out_of_the_steel_runs(steel):
    found = over_runs(steel, "model")
    values, uncertainties = [each.value for each in found], [each.u for each in found]
    assert (min(values), max(values)) == pytest.approx((55, 69), abs=0.6)
    assert np.std(values, ddof=1) == pytest.approx(3.8, abs=0.2)
    assert (min(uncertainties), max(uncertainties)) == pytest.approx((1.6, 13), rel=0.15)


def test_the_campaign_is_the_headline(steel):
    headline = recommended(steel)
    assert (headline.run, headline.evaluation) == ("steel (all runs)", "campaign")
    assert headline.estimate.value == pytest.approx(59.5, abs=0.5)
    assert estimate(steel, "campaign", quantity="heat_transfer").value == pytest.approx(15.4, abs=0.7)
    assert estimate(steel, "campaign", quantity="contact_resistance").value == pytest.approx(1e-4, abs=1e-5)
    assert [each.evaluation for each in steel.main_results()[1:]] == ["model"] * 17


@pytest.mark.parametrize(("ambient", "shift"), [(23, 2), (27, -2)])
def test_the_campaign_moves_with_the_room(steel, steel_table, ambient, shift):
    moved = analyze("comparative", steel_table, {"ambient": ambient})
    assert estimate(moved, "campaign").value - estimate(steel, "campaign").value == pytest.approx(shift, abs=0.6)


def test_many_runs_are_plotted_against_their_settings_and_explained(steel):
    figures = {figure.title: figure for figure in steel.figures}
    for setting in ("power", "t1 − t8", "sample above ambient", "reference above ambient"):
        series = figures[f"Conductivity against {setting}"].series
        assert [(each.name, len(each.x)) for each in series] == [("textbook", 17), ("model", 17)]
    assert figures["Conductivity against power"].series[0].x[16] == pytest.approx(33.0)
    assert len(figures["Residuals of the model, steel (all runs)"].series[0].x) == 17 * 8
    assert steel.figures[0].title.startswith("Temperature against position")
    assert any("from 49 to 110, the model's from 55 to 69" in each for each in steel.explanations)


def test_the_absolute_runs_on_aluminium(published):
    analysis = analyze("absolute", read_file(published / "cutbar-absolute.csv").table)
    for run, slope, u, conductivity in (("1", -148.33, 10.6, 202.2), ("2", -147.67, 19.8, 203.1)):
        found = estimate(analysis, "linear", run, "slope_sample")
        assert (found.value, found.u) == pytest.approx((slope, u), abs=0.05)
        assert estimate(analysis, "textbook", run).value == pytest.approx(conductivity, abs=0.05)
        assert analysis.find("model", "conductivity", run).doubt == "poor fit"


def test_samples_with_one_run_each_have_no_campaign(published):
    analysis = analyze("comparative", read_file(published / "cutbar-exercise.csv").table)
    assert [(each.run, each.evaluation) for each in analysis.main_results()] == [
        ("steel", "model"),
        ("bronze", "model"),
    ]


def test_the_model_keeps_the_rigs_reference_and_checks_it_against_the_absolute_run():
    readings = table([62.4, 53, 43, 34.9, 30, 27.4, 25.1, 22.5])
    absolute = analyze("absolute", table([40.5, 36.7, 33.0, 29.4]), {"voltage": 20, "current": 0.7})
    alone, chained = analyze("comparative", readings), analyze("comparative", readings, earlier={"reference": absolute})
    assert estimate(chained, "model") == estimate(alone, "model")
    ratio = estimate(absolute, "textbook").value / 201
    assert estimate(chained, "textbook").value == pytest.approx(53.89 * ratio, abs=0.01)
    assert any("disagree on λ_R" in each for each in chained.warnings)
