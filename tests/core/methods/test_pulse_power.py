import math

import numpy as np
import pytest
from scipy import signal

from core.errors import UnfitData
from core.methods.analysis import analyze
from core.table import Column, Table
from tests.support.benches import holds, recorded, typed, value_of

PULSES = {"power": 2, "half_period": 60, "thermal_mass": 15}


def log(periods=6, conductance=0.25, begins=0.0, lag=0.1, drift=0.0, ends=math.inf, with_power=False):
    """The block and its sensor, stepped by scipy's linear-system solver."""
    time = np.arange(0, 120 * periods + begins, 0.5)
    power = 2.0 * ((time >= begins) & ((time - begins) % 120 < 60) & (time < ends))
    system = signal.lti([1], np.polymul([15, conductance], [lag, 1]))
    rise = signal.lsim(system, power + conductance * drift * time, time, interp=False)[1]
    temperature = 21 + rise + np.random.default_rng(0).normal(0, 0.02, len(time))
    return Table((Column("temperature", temperature, "°C"), *[Column("power", power, "W")] * with_power), time)


def conductance(analysis, evaluation="model"):
    return value_of(analysis, evaluation, "conductance")


@pytest.mark.parametrize("wanted", [0.05, 0.25, 5.0])
def test_the_swing_is_solved_for_the_conductance(wanted):
    swing = 2 / wanted * math.tanh(wanted * 60 / 30)
    analysis = analyze("pulse-power", None, PULSES | {"swing": swing, "length": "20 mm", "area": "1 cm2"})
    assert conductance(analysis, "textbook").value == pytest.approx(wanted)
    assert value_of(analysis, "model").value == pytest.approx(200 * wanted)


def test_near_the_largest_swing_the_interval_reaches_down_to_nothing():
    analysis = analyze("pulse-power", None, PULSES | {"swing": 3.95})
    assert conductance(analysis).low < 1e-3
    assert analysis.find("model", "conductance").doubt
    assert "Lengthen half_period" in analysis.warnings[0]


def test_a_swing_with_no_root_gets_the_cause():
    with pytest.raises(UnfitData, match="Pτ/2C = 4 K"):
        analyze("pulse-power", None, PULSES | {"swing": 4.1})


def test_each_row_is_a_run():
    table = typed(half_period=[60, 240], swing=[8 * math.tanh(0.5), 8 * math.tanh(2)])
    analysis = analyze("pulse-power", table, {"power": 2, "thermal_mass": 15})
    assert [each.estimate.value for each in analysis.main_results()] == pytest.approx([0.25, 0.25])


def test_a_clean_log_gives_the_conductance_both_ways():
    analysis = analyze("pulse-power", log(), PULSES)
    assert conductance(analysis).value == pytest.approx(0.25, rel=0.003)
    assert conductance(analysis, "textbook").value == pytest.approx(0.25, rel=0.1)
    assert value_of(analysis, "model", "thermal_mass").value == pytest.approx(15, rel=0.005)
    assert not analysis.warnings


@pytest.mark.parametrize(
    ("options", "window"),
    [
        ({"drift": 0.004}, None),
        ({"lag": 6}, None),
        ({"begins": 200}, None),
        ({"periods": 8}, 415),
        ({"periods": 2}, None),
        ({"periods": 60}, None),
        ({"conductance": 0.04}, None),
        ({"conductance": 2.5}, None),
    ],
)
def test_the_model_holds_through_what_real_logs_have(options, window):
    found = conductance(analyze("pulse-power", log(**options).between(window, None), PULSES))
    wanted = options.get("conductance", 0.25)
    assert holds(found, wanted)
    assert found.value == pytest.approx(wanted, rel=0.02)


def test_a_log_needs_no_thermal_mass_and_may_hold_the_power():
    analysis = analyze("pulse-power", log(with_power=True), {"half_period": 60})
    assert conductance(analysis).value == pytest.approx(0.25, rel=0.003)


def test_a_thermal_mass_that_the_log_contradicts_is_a_doubt():
    assert analyze("pulse-power", log(), PULSES | {"thermal_mass": 8}).find("model", "conductance").doubt


@pytest.mark.parametrize(
    ("options", "half_period", "cause"),
    [
        ({"periods": 1.5}, 60, "fewer than 2 periods"),
        ({"ends": 0}, 60, "does not rise and fall"),
        ({"ends": 400}, 60, "steady pulses"),
        ({}, 120, "half_period"),
        ({}, 55, "half_period"),
    ],
)
def test_a_log_that_does_not_fit_gets_the_cause(options, half_period, cause):
    with pytest.raises(UnfitData, match=cause):
        analyze("pulse-power", log(**options), PULSES | {"half_period": half_period})


def test_the_bench_bears_the_model_out_and_its_stored_heat_raises_the_textbook_value():
    table, truth = recorded("pulse-power-sim", 2000)
    analysis = analyze("pulse-power", table)
    assert value_of(analysis, "model").value == pytest.approx(truth["conductivity"], rel=0.005)
    assert value_of(analysis, "textbook").value > 1.08 * truth["conductivity"]
    assert "stores" in analysis.explanations[0]
