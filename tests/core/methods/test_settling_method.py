import numpy as np
import pytest

from core.errors import InputError, UnfitData
from core.methods.analysis import analyze
from core.table import Column, Table
from core.tables.options import ReadOptions
from core.tables.reading import read_file
from tests.support.cutbar import Rig
from tests.support.cutbar import table as bar_table
from tests.support.transients import case, cutbar


def log(time, unit="°C", **columns):
    return Table(tuple(Column(name, values, unit) for name, values in columns.items()), time)


def warming(time, tau=600.0, noise=0.02):
    return 20 - 25 * np.expm1(-np.clip(time, 0, None) / tau) + np.random.default_rng(1).normal(0, noise, len(time))


def final(analysis, run=None):
    return analysis.find("model", "final_temperature", run).estimate


def forecasts(table, **options):
    try:
        return [each for each in analyze("settling", table, **options).results if each.evaluation == "model"]
    except UnfitData as error:
        assert "Cannot tell yet" in str(error)
        return []


@pytest.mark.parametrize("tau", [0.5, 600, 20000])
def test_a_settled_exponential_gives_its_time_constant_both_ways(tau):
    time = np.linspace(-tau, 9 * tau, 2000)
    analysis = analyze("settling", log(time, T=warming(time, tau)))
    for evaluation in ("textbook", "model"):
        assert analysis.find(evaluation, "time_constant").estimate.value == pytest.approx(tau, rel=0.01)
        assert analysis.find(evaluation, "final_temperature").estimate.value == pytest.approx(45, abs=0.02)
    assert not analysis.warnings
    assert not any(each.marks() for each in analysis.results)
    assert analysis.outlook.good_enough


def test_the_forecast_of_the_cut_bar_holds_and_narrows():
    widths = []
    for minutes in (15, 30, 60):
        made = cutbar(3, minutes)
        found = final(analyze("settling", made.table()))
        assert found.low < made.final < found.high
        assert abs(found.value - made.final) < 0.02 * (made.final - made.start)
        widths.append(found.high - found.low)
    assert widths[0] > 1.5 * widths[1] > 2.25 * widths[2]


@pytest.mark.parametrize("family", ["rod", "two bodies"])
def test_intervals_hold_through_ripple(family):
    cases = [case(family, seed, 2.5, ripple=0.1) for seed in range(10)]
    found = [final(analyze("settling", each.table())) for each in cases]
    assert sum(each.low < made.final < each.high for each, made in zip(found, cases, strict=True)) >= 9
    assert np.median([each.u / abs(made.final - made.start) for each, made in zip(found, cases, strict=True)]) < 0.02


def test_an_unsettled_log_is_marked_and_the_difference_explained():
    time = np.arange(900.0)
    analysis = analyze("settling", log(time, T=warming(time)))
    assert analysis.find("model", "final_temperature").forecast
    assert analysis.find("textbook", "time_constant").unsettled
    assert "takes the log's end" in analysis.explanations[0]


@pytest.mark.parametrize("length", [5, 40, 150])
def test_a_short_log_cannot_tell_yet(length):
    time = np.arange(float(length))
    with pytest.raises(UnfitData, match="Cannot tell yet"):
        analyze("settling", log(time, T=warming(time)))


@pytest.mark.parametrize(
    "shape", [lambda t: 20 + 0.01 * t, lambda t: 20 + 1e-5 * t**2, lambda t: 30 + 5 * np.sin(t / 50)]
)
def test_what_does_not_decay_gets_no_forecast(shape):
    time = np.arange(1500.0)
    assert not forecasts(log(time, T=shape(time) + warming(0 * time) - 20))


@pytest.mark.parametrize("second", [-0.4, 0.4])
def test_a_second_step_voids_the_forecast_until_start_names_it(second):
    time = np.arange(3000.0)
    table = log(time, T=warming(time) + second * (warming(time - 1400, noise=0) - 20))
    assert not forecasts(table)
    assert final(analyze("settling", table, {"start": 1400})).value == pytest.approx(45 + 25 * second, abs=0.2)


def test_a_logged_current_that_changes_voids_the_forecast():
    time = np.arange(1500.0)

    def table(current):
        return Table((Column("T", warming(time), "°C"), Column("I", current, "A")), time)

    assert {each.run for each in forecasts(table(np.full(1500, 1.0)))} == {"T"}
    with pytest.raises(UnfitData, match="power kept changing: 'I'"):
        analyze("settling", table(np.where(time < 1450, 1.0, 1.2)))


def test_each_column_is_a_run_and_a_dead_one_is_named():
    time = np.arange(4000.0)
    holed = np.where(time % 7 < 2, np.nan, warming(time))
    holed[1000] = 850
    analysis = analyze("settling", log(time, near=holed, stuck=np.full(4000, 85.0), gone=np.full(4000, np.nan)))
    assert final(analysis, "near").value == pytest.approx(45, abs=0.05)
    assert {each.run for each in analysis.results} == {"near"}
    assert [each.partition(":")[0] for each in analysis.warnings] == ["Run near", "Run stuck", "Run gone"]


def test_kelvin_is_converted_and_millivolts_are_kept():
    time = np.arange(4000.0)
    in_kelvin = analyze("settling", log(time, "K", T=warming(time) + 273.15))
    assert final(in_kelvin).value == pytest.approx(45, abs=0.02)
    raw = analyze("settling", log(time, "mV", U=0.04 * warming(time))).find("model", "final_temperature")
    assert (raw.estimate.value, raw.unit) == (pytest.approx(1.8, abs=0.001), "mV")


def test_readings_by_eye():
    time = np.arange(0, 1500, 60.0)
    found = final(analyze("settling", log(time, T=np.round(warming(time), 1))))
    assert 42 < found.low < 45 < found.high < 49


def test_the_first_seconds_are_too_short_rather_than_flat():
    time = np.arange(0, 9, 0.5)
    with pytest.raises(UnfitData, match="too short to show a step"):
        analyze("settling", log(time, T=warming(time, noise=0.05)))


def test_a_few_readings_that_level_off_give_the_textbook_value():
    time = np.arange(0, 4800, 600.0)
    analysis = analyze("settling", log(time, T=np.round(warming(time), 1)))
    assert analysis.find("textbook", "time_constant").estimate.value == pytest.approx(600, rel=0.02)


def test_a_flat_start_is_given_as_the_reason_for_a_longer_textbook_time():
    time = np.arange(2500.0)
    assert "higher: it includes the delay" in analyze("settling", log(time, T=warming(time - 100))).explanations[0]


def test_values_alone_are_no_log():
    with pytest.raises(InputError, match="no log"):
        analyze("settling")


def test_a_real_cooling_rod_is_forecast_alike_from_part_and_whole(public_data):
    table = read_file(public_data / "cooling-putty-log.csv").table
    part, whole = (final(analyze("settling", table.between(0, end))) for end in (3000, 4000))
    assert part.low < whole.value < part.high < 30
    assert 15 < whole.low < whole.high < 27  # a room, and the log ends at 26.6 °C and falling
    assert not forecasts(table.between(0, 400))


def test_a_real_regulated_rod_gets_no_forecast(public_data):
    table = read_file(public_data / "rod-iso-times.csv").table
    for end in (300, 600, 900, 1300, 1800):
        assert not forecasts(table.between(0, end), columns=["T0", "T1", "T5"])


def test_a_real_warm_up_that_still_creeps_is_not_called_finished(public_data):
    table = read_file(public_data / "step-glx.txt", ReadOptions(interval=0.2)).table
    for result in forecasts(table):
        if result.quantity == "final_temperature":
            assert result.estimate.value > table.select(result.run).values[-1] + 1


def whole_bar(minutes, **how):
    time, readings = Rig(cooler=50).log(60 * minutes, **how)
    return bar_table(readings + np.random.default_rng(1).normal(0, 0.02, readings.shape), time)


def test_sensors_that_dip_before_they_rise_follow_the_one_at_the_heater():
    analysis = analyze("settling", whole_bar(20))
    for number, settled in enumerate(Rig(cooler=50).steady(), 1):
        found = analysis.find("model", "final_temperature", f"t{number}")
        assert found.estimate.low < settled < found.estimate.high
        assert found.estimate.value == pytest.approx(settled, abs=0.5)
        assert not found.doubt
    assert "power" not in " ".join(analysis.warnings)


def test_a_long_settled_log_gives_every_final_temperature():
    analysis = analyze("settling", whole_bar(3000, step=10.0))
    found = [final(analysis, f"t{number}").value for number in range(1, 9)]
    assert found == pytest.approx(Rig(cooler=50).steady(), abs=0.01)


@pytest.mark.parametrize("tau", [100, 300, 1500])
def test_unrelated_columns_keep_their_own_time_constants(tau):
    time = np.arange(0, 2400, 2.0)
    analysis = analyze("settling", log(time, a=2 * warming(time, 700), b=warming(time, tau)))
    assert analysis.find("model", "time_constant", "b").estimate.value == pytest.approx(tau, rel=0.03)
    assert final(analysis, "b").low < 45 < final(analysis, "b").high


def test_the_sensors_own_error_is_added_or_said_to_be_missing():
    time = np.arange(6000.0)
    without, given = (analyze("settling", log(time, T=warming(time)), each) for each in ({}, {"sensor_u": 0.2}))
    assert "Give sensor_u" in without.explanations[-1]
    assert (final(given).u, final(given).high - 45) == pytest.approx((0.2, 0.392), abs=0.01)
    assert "sensor_u" not in " ".join(given.explanations)
