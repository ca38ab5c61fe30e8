"""The cut bar's steady evaluations on readings from a finite-difference solver, which shares no formula with them."""

import numpy as np
import pytest

from core.errors import InputError, UnfitData
from core.methods.analysis import analyze
from tests.support.cutbar import POSITIONS, Rig, holds, recommended, table

STEEL = Rig().steady()
ALUMINIUM = Rig(conductivity=201.0)
STATED = {"sensor_u": 0.15, "position_u": "0.5 mm", "heat_transfer": "15±4", "ambient": "25±1", "reference": "201±2"}


def compare(readings, **parameters):
    return analyze("comparative", table(readings), parameters)


def budget(analysis):
    return {term.source: term.u for term in recommended(analysis).estimate.budget}


def with_error(sensor, size):
    return STEEL + size * (np.arange(1, 9) == sensor)


def drawn(random, settings):
    """A rig with every imperfection drawn as `STATED`, and its readings at each power and thermostat setting."""
    rig = Rig(
        conductivity=random.uniform(45, 75),
        reference=random.normal(201, 2),
        heat_transfer=max(random.normal(15, 4), 0.0),
        ambient=random.normal(25, 1),
    )
    positions, offsets = POSITIONS + random.normal(0, 5e-4, 8), random.normal(0, 0.15, 8)
    return rig, [rig.steady(*each, positions) + offsets for each in settings]


@pytest.mark.parametrize("conductivity", [16, 59.5, 390])
@pytest.mark.parametrize("setting", [(20, 20), (5, 5), (30, 35)])
def test_the_model_recovers_the_bar_at_any_setting(conductivity, setting):
    analysis = compare(Rig(conductivity=conductivity).steady(*setting))
    found = {each.quantity: each.estimate.value for each in analysis.results if each.evaluation == "model"}
    assert found.pop("conductivity") == pytest.approx(conductivity, rel=0.004)
    assert found == pytest.approx({"heat_transfer": 15, "contact_resistance": 1e-4}, rel=0.04)


def test_side_loss_misleads_the_lines_but_not_the_tangent():
    analysis = compare(STEEL)
    assert analysis.find("linear", "conductivity").estimate.value < 0.9 * 59.5
    assert analysis.find("tangent", "conductivity").estimate.value == pytest.approx(59.5, rel=0.01)
    assert analysis.explanations[0].startswith("The textbook value is 13 % lower: straight lines ignore")


def test_insulated_bars_give_one_value_by_every_evaluation():
    analysis = compare(Rig(heat_transfer=0).steady(), heat_transfer=0)
    values = [each.estimate.value for each in analysis.results if each.quantity == "conductivity"]
    assert values == pytest.approx([59.5] * 4, rel=1e-4)
    assert not analysis.explanations


def test_the_absolute_model_subtracts_what_is_lost_before_the_sensors():
    analysis = analyze("absolute", table(ALUMINIUM.steady(20, 10)[:4]), {"voltage": 20, "current": 1})
    assert recommended(analysis).estimate.value == pytest.approx(201, rel=0.002)
    assert analysis.find("textbook", "conductivity").estimate.value > 1.15 * 201


def test_a_hand_calculation_is_given_the_reference_and_the_slopes_first():
    measured = [each for each in compare(STEEL).listings if each.measured]
    assert [each.title for each in measured] == ["Reference", "Straight lines", "Temperatures"]
    assert measured[0].rows == (("201.000",),)


def test_the_absolute_method_needs_power():
    with pytest.raises(InputError, match="'voltage' is not known"):
        analyze("absolute", table(STEEL))
    with pytest.raises(UnfitData, match="no power"):
        analyze("absolute", table(STEEL), {"voltage": 0, "current": 0})


@pytest.mark.parametrize("millimetres", [[-80, -20, 20, 80], [-150, -120, -80, -45, -15, 12, 50, 110]])
def test_other_sensors(millimetres):
    readings = Rig().steady(positions=np.array(millimetres) / 1000)
    analysis = compare(readings, positions=f"{' '.join(map(str, millimetres))} mm")
    assert recommended(analysis).estimate.value == pytest.approx(59.5, rel=0.003)
    assert any("would go unnoticed" in each for each in analysis.warnings) == (len(millimetres) == 4)


def test_columns_and_positions_must_match():
    with pytest.raises(InputError, match=r"6 temperature columns .* but 8 positions"):
        compare(STEEL[:6])


def test_each_sample_has_a_campaign_of_its_own():
    settings = [(10, 10), (20, 20), (30, 15)]
    rows = [Rig(conductivity=each, heat_transfer=9).steady(*setting) for each in (45, 110) for setting in settings]
    analysis = analyze("comparative", table(rows, sample=["steel"] * 3 + ["brass"] * 3), {"heat_transfer": "15±15"})
    for run, conductivity in (("steel (all runs)", 45), ("brass (all runs)", 110)):
        assert analysis.find("campaign", "conductivity", run).estimate.value == pytest.approx(conductivity, rel=0.003)
        assert analysis.find("campaign", "heat_transfer", run).estimate.value == pytest.approx(9, rel=0.03)


def test_repeats_of_one_run_are_worth_that_run():
    readings = drawn(np.random.default_rng(2), [(20, 20)])[1][0]
    one, many = (recommended(analyze("comparative", table([readings] * each), STATED)).estimate for each in (1, 8))
    assert (many.value, many.u) == pytest.approx((one.value, one.u), rel=0.01)


def test_a_bad_row_is_explained_and_the_others_go_on():
    analysis = analyze("comparative", table([STEEL, STEEL[::-1], Rig().steady(10, 10)]))
    assert [each.run for each in analysis.main_results()] == ["(all runs)", "1", "3"]
    assert analysis.warnings[0].startswith("Run 2: No conductivity value. The temperature rises away")


@pytest.mark.parametrize(
    ("readings", "explanation"),
    [
        (STEEL[::-1], "rises away from the heater"),
        (np.full(8, 25.0), "cannot be told from zero"),
        (Rig().steady(0.5, 25), "cannot be told from zero"),
        (STEEL[[0, 2, 1, 3, 4, 5, 6, 7]], "out of order.*t3 is warmer than t2"),
        (np.where(POSITIONS < -0.02, np.nan, STEEL), "no reading from t1, t2, t3"),
    ],
)
def test_readings_without_a_slope_get_an_explanation_and_no_number(readings, explanation):
    with pytest.raises(UnfitData, match=explanation):
        compare(readings)


@pytest.mark.parametrize(("slopes", "explanation"), [((-300, 80), "opposite signs"), ((0, -80), "told from zero")])
def test_typed_slopes_that_give_no_conductivity(slopes, explanation):
    with pytest.raises(UnfitData, match=explanation):
        analyze("comparative", None, dict(zip(("slope_sample", "slope_reference"), slopes, strict=True)))


@pytest.mark.parametrize(
    ("readings", "doubt"),
    [
        (Rig().steady(1.5, 25), "uncertain slope"),
        (with_error(6, 2.2), "uncertain slope"),
        (STEEL[[0, 1, 2, 4, 3, 5, 6, 7]], "sensors out of order"),
        (STEEL + 273.15, "readings may be in kelvin"),
    ],
)
def test_a_doubtful_number_says_so(readings, doubt):
    analysis = compare(readings)
    assert recommended(analysis).doubt == doubt
    assert analysis.warnings
    assert all(each.estimate.low > 0 for each in analysis.results if each.quantity == "conductivity")


@pytest.mark.parametrize("sensor", range(2, 9))
def test_a_sensor_that_disagrees_is_named_and_kept_and_the_interval_widens(sensor):
    analysis, healthy = compare(with_error(sensor, 1.5)), recommended(compare(STEEL))
    assert f"Sensor t{sensor} disagrees with the rest, and was kept" in " ".join(analysis.warnings)
    assert "the interval was widened" in " ".join(analysis.warnings)
    assert recommended(analysis).estimate.u > 1.7 * healthy.estimate.u
    assert holds(recommended(analysis), 59.5)


def test_a_missing_reading_is_named():
    analysis = compare(with_error(3, 1) * np.where(np.arange(8) == 2, np.nan, 1))
    assert recommended(analysis).estimate.value == pytest.approx(59.5, rel=0.002)
    assert analysis.warnings == ("There is no usable reading from t3, so the other sensors were used alone.",)


@pytest.mark.parametrize(
    ("parameter", "exact", "source"),
    [
        ("sensor_u", 0, "sensors"),
        ("position_u", 0, "sensor positions"),
        ("heat_transfer", "15±0", "heat transfer"),
        ("ambient", "25±0", "ambient"),
        ("reference", "201±0", "reference"),
    ],
)
def test_a_stated_uncertainty_replaces_the_default(parameter, exact, source):
    usual, stated = compare(STEEL), compare(STEEL, **{parameter: exact})
    assert budget(usual)[source] > 0.3
    assert budget(stated).get(source, 0) < 0.001
    assert [each.default for each in (*usual.parameters, *stated.parameters) if each.name == parameter] == [True, False]


def test_the_budget_is_what_moving_each_input_does():
    def value(readings=STEEL, **moved):
        return recommended(compare(readings, **(STATED | moved))).estimate.value

    sensors = np.linalg.norm([value(with_error(each, 0.015)) - value(with_error(each, -0.015)) for each in range(1, 9)])
    expected = {
        "sensors": 5 * sensors,
        "ambient": 5 * abs(value(ambient="25.1±1") - value(ambient="24.9±1")),
        "heat transfer": 5 * abs(value(heat_transfer="15.4±4") - value(heat_transfer="14.6±4")),
        "reference": 5 * abs(value(reference="201.2±2") - value(reference="200.8±2")),
    }
    found = budget(compare(STEEL, **STATED))
    assert {source: found[source] for source in expected} == pytest.approx(expected, rel=0.02)


def test_intervals_hold_the_truth_and_are_tight():
    random, held, widths = np.random.default_rng(1), {"model": [], "tangent": [], "campaign": []}, []
    for _ in range(120):
        rig, rows = drawn(random, [(20, 20), (10, 10), (30, 15)])
        analysis = analyze("comparative", table(rows), STATED)
        for evaluation, outcomes in held.items():
            outcomes.append(holds(analysis.find(evaluation, "conductivity"), rig.conductivity))
        found = analysis.find("model", "conductivity").estimate
        widths.append((found.high - found.low) / 2 / rig.conductivity)
    assert {evaluation: np.mean(each) for evaluation, each in held.items()} == pytest.approx(
        dict.fromkeys(held, 0.95), abs=0.04
    )
    assert np.median(widths) < 0.1


def test_monte_carlo_takes_over_where_the_model_is_far_from_linear():
    """The check refits readings drawn here, with the sensors as the only error."""
    exact = {"position_u": 0, "heat_transfer": "15±0", "ambient": "25±0", "reference": "201±0", "diameter": "30±0 mm"}
    readings, random = Rig(conductivity=390).steady(5, 23), np.random.default_rng(1)
    analysis = compare(readings, **exact)
    draws = table(readings + random.normal(0, 0.15, (300, 8)), sample=list(map(str, range(300))))
    refitted = analyze("comparative", draws, exact)
    values = [each.estimate.value for each in refitted.main_results()]
    found = recommended(analysis).estimate
    assert "Monte Carlo" in analysis.explanations[0]
    assert (found.low, found.high) == pytest.approx(np.percentile(values, [2.5, 97.5]), rel=0.06)
    assert found.high - found.value > 1.4 * (found.value - found.low)
    assert "Monte Carlo" not in " ".join(compare(STEEL).explanations)


@pytest.mark.parametrize(
    ("parameters", "advice"),
    [
        ({}, "Use more power"),
        ({"reference": "201±20"}, "reference whose conductivity is better known"),
        ({"ambient": "25±10"}, "Measure the room's temperature"),
        ({"position_u": "3 mm"}, "Measure where the sensors are"),
    ],
)
def test_the_advice_follows_the_largest_term(parameters, advice):
    assert advice in compare(STEEL, **parameters).advice[0]


def test_following_the_advice_on_the_thermostat_helps():
    before = compare(STEEL, thermostat=20)
    assert "Set the thermostat about 10 K lower" in before.advice[1]
    assert budget(compare(Rig().steady(20, 10)))["heat transfer"] < budget(before)["heat transfer"] / 2
