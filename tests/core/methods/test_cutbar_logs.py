"""The cut bar's forecast, on logs from a finite-difference solver that shares no formula with it."""

import numpy as np
import pytest
from scipy import signal

from core.errors import UnfitData
from core.methods.analysis import analyze
from core.table import Column, Table
from core.tables.reading import read_file
from tests.support.cutbar import POSITIONS, Rig, exercise_waiting, holds, recommended, table
from tests.support.playing import play_exercise

ALUMINIUM = {"conductivity": 201.0, "capacity": 2.43e6}
SUPPLY = {"voltage": 20, "current": 1}


def logged(minutes, rig=None, noise=0.02, **how):
    time, readings = (rig or Rig()).log(60 * minutes, **how)
    return time, readings + np.random.default_rng(1).normal(0, noise, readings.shape)


def compare(time, readings, **parameters):
    return analyze("comparative", table(readings, time), parameters)


def term(analysis, source):
    return sum(each.u for each in recommended(analysis).estimate.budget if each.source == source)


def assert_foreseen(analysis, conductivity=59.5):
    result = recommended(analysis)
    assert (result.evaluation, result.marks()) == ("model", ("forecast",))
    assert result.estimate.value == pytest.approx(conductivity, rel=0.02)


def assert_cannot_tell(analysis):
    assert not analysis.find("model", "conductivity")
    assert "cannot tell yet" in " ".join(analysis.warnings)
    assert all(each.unsettled and each.doubt for each in analysis.results if each.quantity == "conductivity")
    assert not analysis.outlook.good_enough


def test_a_settled_log_gives_what_its_steady_state_gives():
    analysis = compare(*logged(120, step=5.0))
    assert recommended(analysis).estimate.value == pytest.approx(59.5, rel=0.003)
    assert not any(each.marks() for each in analysis.results)
    assert not analysis.warnings
    assert analysis.outlook.good_enough


@pytest.mark.parametrize("minutes", [1, 3, 20])
def test_noise_does_not_make_a_steady_log_unsettled(minutes):
    result = recommended(compare(*logged(minutes, noise=0.08, before=5.0, power=5.0)))
    assert (result.evaluation, result.marks()) == ("model", ())
    assert holds(result, 59.5)


def test_noise_that_wanders_does_not_either():
    time, marked = np.arange(0, 1800, 2.0), 0
    for seed in range(20):
        wander = signal.lfilter([0.03], [1, -0.95], np.random.default_rng(seed).normal(size=(len(time), 8)), axis=0)
        marked += bool(recommended(compare(time, Rig().steady(10) + wander)).marks())
    assert marked <= 2


def test_the_budget_of_a_nearly_settled_log_has_what_is_still_to_come():
    early, late = (compare(*logged(each, step=5.0, noise=0.002, ripple=0)) for each in (62, 150))
    assert not recommended(early).forecast
    shortfall = recommended(late).estimate.value - recommended(early).estimate.value
    assert 0.5 < term(early, "drift") / shortfall < 2


def test_a_cold_start_is_foreseen_while_the_lines_fall_short():
    analysis, settled = compare(*logged(15)), analyze("comparative", table(Rig().steady()))
    assert_foreseen(analysis)
    now, later = (each.find("linear", "conductivity") for each in (analysis, settled))
    assert now.unsettled
    assert now.estimate.value < 0.9 * later.estimate.value
    assert [analysis.steady[f"t{number}"].value for number in range(1, 9)] == pytest.approx(Rig().steady(), abs=0.6)


@pytest.mark.parametrize(
    ("rig", "how"),
    [
        ({}, {"before": 20.0, "fresh": True}),
        ({}, {"before": 8.0}),
        ({}, {"before": 30.0, "power": 15.0}),
        ({"sample_length": 0.113, "holder": 0.04, "cooler": 3.3}, {}),
        ({"sample_length": 0.227, "reference_length": 0.173, "holder": 0.02, "cooler": 6.7}, {}),
        ({}, {"ripple": 0.5, "period": 400.0}),
        ({}, {"step": 0.2}),
        ({}, {"step": 20.0}),
        ({"ambient": 20.0}, {"thermostat": 15.0}),
    ],
    ids=["new sample", "power up", "power down", "short", "long", "ripple", "fast rows", "slow rows", "cool room"],
)
def test_other_starts_and_other_rigs(rig, how):
    assert_foreseen(compare(*logged(15, Rig(**rig), **how)))


def test_a_forecast_keeps_its_uncertainty_as_a_row_for_pooling():
    analysis = compare(*logged(9))
    row = Table(tuple(Column(name, np.array([e.value]), u=np.array([e.u])) for name, e in analysis.steady.items()))
    again, first = (recommended(each).estimate for each in (analyze("comparative", row), analysis))
    assert (again.value, again.u) == pytest.approx((first.value, first.u), rel=0.01)


def test_a_log_that_begins_after_the_heating():
    time, readings = logged(18)
    assert_foreseen(compare(time[90:] - time[90], readings[90:]))


def test_sensors_near_the_joint_of_a_long_bar():
    assert_foreseen(compare(*logged(15, positions=POSITIONS / 2), positions="-50 -35 -20 -5 5 20 35 50 mm"))


def test_a_rest_before_the_heating_gives_the_room_and_the_offsets():
    time, readings = logged(
        20, Rig(ambient=21), power=lambda t: 20.0 * (t >= 300), thermostat=lambda t: np.where(t >= 300, 20, np.nan)
    )
    analysis = compare(time, readings + np.array([0.5, -0.4, 0.3, -0.5, 0.6, 0, -0.2, -0.3]))
    assert_foreseen(analysis)
    assert next(each.text for each in analysis.parameters if each.name == "ambient").startswith("21.0±")


def test_bars_that_the_thermostat_has_cooled_do_not_pass_for_the_room():
    logs = (logged(15, before=each) for each in (None, 0.0))
    cold, cooled = (compare(time[10:], readings[10:]).steady["ambient"] for time, readings in logs)
    assert (cold.value, cold.u) == pytest.approx((25, 1), abs=0.1)
    assert (cooled.value, cooled.u) == (25, 2)


def test_the_interval_narrows_and_the_time_left_comes_true():
    time, readings = logged(30)
    early, later, last = (compare(time[time <= 60 * each], readings[time <= 60 * each]) for each in (9, 15, 30))
    assert term(early, "forecast") > 1.5 * term(later, "forecast") > 2.25 * term(last, "forecast")
    assert all(holds(recommended(each), 59.5) for each in (early, later, last))
    assert not early.outlook.good_enough
    assert early.advice[-1].startswith("Wait longer")
    promised = time <= 540 + 1.5 * early.outlook.time_left
    assert promised.sum() < len(time) * 0.7
    assert compare(time[promised], readings[promised]).outlook.good_enough
    assert not compare(time[promised], readings[promised], good_enough="0.2 %").outlook.good_enough


@pytest.mark.parametrize(("length", "warned"), [(0.17, False), (0.113, True), (0.227, True)])
def test_the_absolute_forecast_and_its_check_of_the_length(length, warned):
    time, readings = logged(15, Rig(**ALUMINIUM, sample_length=length, heater_capacity=5), thermostat=10.0)
    assumed, measured = (
        analyze("absolute", table(readings[:, :4], time), SUPPLY | each) for each in ({}, {"sample_length": length})
    )
    assert_foreseen(measured, 201)
    assert holds(recommended(assumed), 201)
    assert ("but sample_length is 170 mm" in " ".join(assumed.warnings)) == warned


def test_the_flat_start_after_a_change_of_power_does_not_end_a_wait():
    time, readings = logged(2, before=20.0, power=lambda t: np.where(t >= 100, 30.0, 20.0))
    assert not compare(time - 100, readings).outlook.good_enough


def test_a_short_log_cannot_tell_yet():
    analysis = compare(*logged(5))
    assert_cannot_tell(analysis)
    assert analysis.advice[0].startswith("Wait longer")
    with pytest.raises(UnfitData, match="cannot tell yet"):
        compare(*logged(0.3, thermostat=np.nan))


@pytest.mark.parametrize(
    "power",
    [
        lambda t: np.where(t > 600, 30.0, 20.0),
        lambda t: np.where(t > 720, 17.0, 20.0),
        lambda t: 10 + t / 45,
        lambda t: 20 + 6 * np.sin(t / 48),
    ],
    ids=["step up", "step down", "ramp", "swings"],
)
def test_a_power_that_kept_changing_cannot_tell_yet(power):
    assert_cannot_tell(compare(*logged(15, power=power)))


def test_a_change_of_power_long_ago_is_left_behind():
    assert_foreseen(compare(*logged(25, power=lambda t: np.where(t > 600, 30.0, 20.0))))


def test_a_logged_voltage_shows_a_change_that_the_sensors_do_not_yet():
    time, readings = logged(15)
    assert_cannot_tell(analyze("comparative", table(readings, time, voltage=np.where(time < 880, 20, 25))))


def test_a_real_regulated_rod_gets_no_forecast(public_data):
    log = read_file(public_data / "rod-iso-times.csv").table
    rod = {"positions": "-100 -76 -52 -28 -4 mm", "diameter": "9.5 mm", "voltage": 40, "current": 0.34}
    for end in (300, 600, 900, 1300, 1800):
        assert_cannot_tell(analyze("absolute", log.between(0, end), rod, columns=["T1", "T2", "T3", "T4", "T5"]))


def test_stray_stuck_and_dead_sensors_are_named():
    time, readings = logged(15)
    readings[200, 1], readings[:, 2], readings[300:, 5] = 850.0, 25.0, np.nan
    analysis = compare(time, readings)
    assert holds(recommended(analysis), 59.5)
    for words in ("t2 has stray readings", "t3 is stuck", "no usable reading from t3, t6"):
        assert words in " ".join(analysis.warnings)


def test_an_average_allows_for_autocorrelation():
    """Readings repeated ten times over hold no more than the readings themselves."""
    noise = np.random.default_rng(1).normal(0, 0.1, (90, 8))
    once, repeated = (
        term(compare(np.arange(0, 900, 10 / times), Rig().steady() + noise.repeat(times, axis=0)), "noise and ripple")
        for times in (1, 10)
    )
    assert repeated == pytest.approx(once, rel=0.3)


def test_a_teacher_can_end_the_waits_on_the_forecast(tmp_path):
    exercise = tmp_path / "sooner.toml"
    exercise.write_text(exercise_waiting('until = "forecast"\nmaximum = "60 min"'), encoding="utf-8")
    played = play_exercise(str(exercise), tmp_path / "s.heatlab", seed=1)
    waits = sorted(played.durations.values())[-3:]
    assert 300 < waits[0] <= waits[-1] < 1000
    truth = {each.run: each.value for each in played.truth if each.quantity == "conductivity"}
    results = played.analysis("cutbar").main_results()
    assert [each.run for each in results] == ["aluminium", "steel", "bronze"]
    assert all(each.forecast and holds(each, truth[each.run]) for each in results)
