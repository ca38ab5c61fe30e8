import numpy as np
import pytest
from scipy import special

from core.errors import InputError, UnfitData
from core.methods.analysis import analyze
from tests.support.benches import holds, typed
from tests.support.responses import diffusivity, log, noisy, shot, slip_outcomes, warns

K, R = 24e-6, 0.0115
TIME = np.arange(-50, 401) / 10
AT = {"distance": R}


def rise(time, k=K, distance=R):
    return special.erfc(distance / (2 * np.sqrt(k * np.maximum(time, 1e-12))))


def two_time_formula(ratio, distance=R):
    return distance**2 / (np.pi * 10) * ((1 - ratio * np.sqrt(0.5)) / (1 - ratio)) ** 2


def test_at_the_papers_settings_the_two_time_formula_reads_17_to_31_percent_high():
    excesses = []
    for k in (34.7 / (11300 * 127), 73 / (7870 * 449)):
        for distance in (0.0115, 0.0145):
            values = {"distance": distance, "ratio": rise(10, k, distance) / rise(20, k, distance)}
            analysis = analyze("point-source", None, values)
            assert diffusivity(analysis).value == pytest.approx(k, rel=1e-9)
            excesses.append(100 * (diffusivity(analysis, "textbook").value / k - 1))
    assert (min(excesses), max(excesses)) == pytest.approx((17, 31), abs=1.5)


def test_a_hand_calculation_from_the_listing_matches_the_textbook_value():
    analysis = analyze("point-source", log(TIME, noisy(21 + 5 * rise(TIME), 0.01), unit="°C"), AT)
    first, second = (float(row[1]) for row in analysis.listings[0].rows)
    assert (first, second) == pytest.approx((5 * rise(10), 5 * rise(20)), abs=0.01)
    assert diffusivity(analysis, "textbook").value == pytest.approx(two_time_formula(first / second), rel=1e-3)
    assert "first term of erfc" in analysis.explanations[0]


@pytest.mark.parametrize(("scale", "offset", "first_row"), [(1, 0, 0), (2e-4, 1e-3, 0), (-40, 900, 0), (3, 20, 50)])
def test_any_linear_unit_will_do_with_or_without_a_baseline(scale, offset, first_row):
    readings = log(TIME[first_row:], offset + scale * noisy(rise(TIME), 0.001)[first_row:])
    assert diffusivity(analyze("point-source", readings, AT)).value == pytest.approx(K, rel=0.01)


def test_two_typed_readings_give_both_values():
    analysis = analyze("point-source", log([10, 20], [rise(10), rise(20)]), AT)
    assert diffusivity(analysis).value == pytest.approx(K, rel=1e-6)
    assert diffusivity(analysis, "textbook").value == pytest.approx(two_time_formula(rise(10) / rise(20)))


def test_a_few_typed_rises_are_counted_from_zero():
    time = np.arange(5.0, 31, 5)
    analysis = analyze("point-source", log(time, np.round(200 * rise(time), 1)), AT)
    assert holds(diffusivity(analysis), K)
    assert diffusivity(analysis, "textbook").value == pytest.approx(two_time_formula(rise(10) / rise(20)), rel=0.02)
    assert warns(analysis, "rises from zero")


def test_the_tips_radius_shortens_the_way():
    readings = log(TIME, rise(TIME, distance=R - 0.0015))
    analysis = analyze("point-source", readings, {**AT, "source_radius": "1.5 mm"})
    assert diffusivity(analysis).value == pytest.approx(K, rel=1e-3)


def test_the_power_gives_the_conductivity_and_the_heat_capacity():
    readings = log(TIME, 20 + 8 / (2 * np.pi * 35 * R) * rise(TIME), unit="°C")
    analysis = analyze("point-source", readings, {**AT, "power": 8, "density": 11300})
    found = {each.quantity: each.estimate.value for each in analysis.main_results()}
    assert found == pytest.approx({"diffusivity": K, "conductivity": 35, "heat_capacity": 35 / K / 11300}, rel=1e-3)


def test_millivolts_give_no_conductivity():
    analysis = analyze("point-source", log(TIME, rise(TIME), unit="mV"), {**AT, "power": 8})
    assert analysis.find("model", "conductivity") is None
    assert warns(analysis, "power was not used")


def test_a_thin_sample_is_flagged_and_fitted_as_a_slab():
    # The Green's function of a slab, by its cosine modes rather than by images, summed over time.
    thickness, age = 1.2 * R, np.arange(0.0025, 40, 0.005)
    modes = 1 + 2 * np.exp(-np.outer(age, K * (np.arange(1, 40) * np.pi / thickness) ** 2)).sum(axis=1)
    values = np.interp(TIME, age + 0.0025, np.cumsum(np.exp(-(R**2) / (4 * K * age)) / age * modes), left=0)
    analysis = analyze("point-source", log(TIME, values), {**AT, "thickness": thickness})
    assert diffusivity(analysis).value == pytest.approx(K, rel=0.005)
    assert diffusivity(analysis, "textbook").value < 0.7 * K
    assert warns(analysis, "read low")


def test_a_peak_time_alone():
    analysis = analyze("point-source", None, {"distance": "14.5 mm", "peak_time": 1.75})
    assert diffusivity(analysis, "textbook").value == pytest.approx(0.0145**2 / 10.5)


def test_the_model_allows_for_the_length_of_a_touch():
    time = np.arange(0, 5, 1e-4)
    peak = time[np.argmax(rise(time) - rise(time - 0.8))]
    analysis = analyze("point-source", None, {**AT, "peak_time": peak, "duration": 0.8})
    assert diffusivity(analysis).value == pytest.approx(K, rel=1e-3)


def test_each_row_of_a_table_is_a_run():
    analysis = analyze("point-source", typed(distance=[0.0115, 0.0145], peak_time=[1.0, 2.0]))
    assert [each.estimate.value for each in analysis.main_results()] == pytest.approx([0.0115**2 / 6, 0.0145**2 / 12])


def test_a_log_of_a_brief_touch():
    time = np.arange(-100, 600) / 50
    pulse = np.maximum(time, 1e-9) ** -1.5 * np.exp(-(R**2) / (4 * K * np.maximum(time, 1e-9)))
    analysis = analyze("point-source", log(time, noisy(pulse, 0.0005)), AT)
    assert diffusivity(analysis).value == pytest.approx(K, rel=0.01)
    assert diffusivity(analysis, "textbook").value == pytest.approx(K, rel=0.02)


def test_readings_after_the_tip_comes_off_are_left_out():
    analysis = analyze("point-source", log(TIME, noisy(rise(TIME) - rise(TIME - 25), 0.001)), AT)
    assert warns(analysis, "come off at 25 s")
    assert diffusivity(analysis).value == pytest.approx(K, rel=0.01)


def test_a_late_touch_is_found_and_doubted_until_start_is_given():
    readings = log(TIME, noisy(rise(TIME - 6), 0.001))
    assert analyze("point-source", readings, AT).main_results()[0].doubt == "start is off"
    assert analyze("point-source", readings, {**AT, "start": 6}).main_results()[0].doubt == ""


def test_times_too_early_for_the_formula_fail_its_condition():
    analysis = analyze("point-source", log(TIME, rise(TIME, k=4e-6)), AT)
    assert warns(analysis, "r/√(2kt₁) is 1.3")
    assert diffusivity(analysis).value == pytest.approx(4e-6, rel=0.005)


def test_a_poor_conductor_needs_only_the_first_bend_of_a_clean_curve():
    analysis = analyze("point-source", log(TIME, noisy(rise(TIME, k=8e-7), 0.0003)), AT)
    assert diffusivity(analysis).value == pytest.approx(8e-7, rel=0.03)
    assert warns(analysis, "two-time formula is far off")


def test_a_few_typed_temperatures_after_a_touch_need_no_zero():
    time = np.arange(1, 17) / 5 * R**2 / (6 * K)
    pulse = time**-1.5 * np.exp(-(R**2) / (4 * K * time))
    assert diffusivity(analyze("point-source", log(time, 20 + pulse), AT)).value == pytest.approx(K, rel=0.02)


def test_a_log_short_of_the_second_time_still_gives_the_model():
    analysis = analyze("point-source", log(TIME, rise(TIME)).between(None, 12), AT)
    assert [each.evaluation for each in analysis.results] == ["model"]
    assert warns(analysis, "do not reach from 10 to 20 s")


def test_a_small_block_warming_on_and_on_does_not_bias_the_model():
    table, truth = shot("point-source-sim", 10, 170)
    analysis = analyze("point-source", table)
    assert diffusivity(analysis).value == pytest.approx(truth["diffusivity"], rel=0.02)


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        (np.where(TIME < 0.7, rise(TIME), np.nan), "only just arriving"),
        (np.maximum(TIME, 0), "only just arriving"),
        (np.sin(np.maximum(TIME, 0) / 3), "do not follow"),
    ],
)
def test_unfit_logs_get_the_cause(values, cause):
    with pytest.raises(UnfitData, match=cause):
        analyze("point-source", log(TIME, noisy(values, 0.001)), AT)


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"ratio": 1.18}, "between 0 and 1"),
        ({"ratio": 0.8, "times": "20 10"}, "earlier first"),
        ({"ratio": 0.8, "source_radius": 0.02}, "less than distance"),
        ({"peak_time": 1, "duration": 2}, "after the touch"),
        ({}, "no readings"),
    ],
)
def test_bad_values_are_named(values, cause):
    with pytest.raises(InputError, match=cause):
        analyze("point-source", None, AT | values)


def test_the_slips_give_what_a_student_would_get():
    right = two_time_formula(0.84)
    unsquared = R**2 / (np.pi * 10) * (1 - 0.84 * np.sqrt(0.5)) / 0.16
    expected = [two_time_formula(0.84, 11.5), two_time_formula(1 / 0.84), unsquared, np.pi * right]
    assert list(slip_outcomes("point-source", right, **AT).values()) == pytest.approx(expected)
