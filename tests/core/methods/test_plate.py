import math

import numpy as np
import pytest

from core.errors import InputError, UnfitData
from core.methods.analysis import analyze
from tests.support.benches import holds, recorded, typed, value_of

VALUES = {"power": 4.5, "area": 0.0225, "thickness": "20 mm", "hot": 42, "cold": 20}
ALL = "(all runs)"


def slabs(thicknesses, powers, conductivity=1.1, contact=0.002, offset=0.0, **more):
    drops = np.array(powers) / 0.01 * (np.array(thicknesses) / conductivity + contact) + offset
    return typed(thickness=thicknesses, power=powers, hot=15 + drops, cold=[15] * len(drops), **more)


def test_values_alone_give_the_hand_calculation_and_its_uncertainty():
    stated = {"power": "4.5±0.09", "area": "225±2.25 cm2", "thickness": "20±0.2 mm", "hot": "42±0.3", "cold": "20±0.4"}
    analysis = analyze("plate", None, stated)
    textbook = value_of(analysis, "textbook")
    assert textbook.value == pytest.approx(2 / 11)
    assert textbook.u == pytest.approx(2 / 11 * math.hypot(0.02, 0.01, 0.01, 0.5 / 22))
    assert value_of(analysis, "model").value == pytest.approx(2 / 11)
    assert not analysis.warnings


def test_a_cold_guard_takes_power_from_the_sample():
    analysis = analyze("plate", None, VALUES | {"guard": 41, "gap_conductance": 0.45})
    assert value_of(analysis, "model").value == pytest.approx(0.9 * 2 / 11)
    assert "Balance the guard" in analysis.warnings[0]
    assert "11 % higher" in analysis.explanations[0]


def test_several_thicknesses_part_the_contacts_from_the_sample():
    analysis = analyze("plate", slabs([0.003, 0.006, 0.012], [20, 20, 20]), {"area": 0.01})
    assert analysis.main_results()[0].run == ALL
    assert value_of(analysis, "model", "contact_resistance", ALL).value == pytest.approx(0.002, rel=1e-4)
    assert [value_of(analysis, "model", run=run).value for run in ("1", "3", ALL)] == pytest.approx([1.1] * 3, rel=1e-4)
    assert value_of(analysis, "textbook", run="1").value == pytest.approx(0.003 / (0.003 / 1.1 + 0.002))


def test_several_powers_on_one_slab_find_the_offset_too():
    table = slabs([0.003, 0.003, 0.012, 0.012], [10, 30, 10, 30], offset=0.8)
    analysis = analyze("plate", table, {"area": 0.01})
    assert value_of(analysis, "model", "sensor_offset").value == pytest.approx(0.8, abs=1e-3)
    assert value_of(analysis, "model", run=ALL).value == pytest.approx(1.1, rel=1e-3)


def test_an_error_that_rows_share_does_not_average_out():
    table = slabs([0.02] * 12, [10] * 12, contact=0, area=[0.01] * 12)
    budget = {term.source: term.u for term in value_of(analyze("plate", table), "model", run=ALL).budget}
    assert (budget["area"], budget["power"]) == pytest.approx((0.005 * 1.1, 0.005 * 1.1), rel=1e-3)


def test_scatter_beyond_the_stated_uncertainties_widens_the_interval():
    held = 0
    for seed in range(30):
        table = slabs(np.linspace(0.003, 0.015, 6), [20] * 6, offset=np.random.default_rng(seed).normal(0, 0.8, 6))
        held += holds(value_of(analyze("plate", table, {"area": 0.01}), "model", run=ALL), 1.1)
    assert held >= 26


def test_samples_are_pooled_apart_and_a_mixture_is_not_pooled():
    table = {"thicknesses": [0.004, 0.012] * 2, "powers": [5] * 4, "conductivity": np.array([1.1, 1.1, 0.2, 0.2])}
    named = analyze("plate", slabs(**table, sample=["a", "a", "b", "b"]), {"area": 0.01})
    assert value_of(named, "model", run="b (all runs)").value == pytest.approx(0.2, rel=1e-3)
    mixed = analyze("plate", slabs(**table), {"area": 0.01})
    assert not mixed.find("model", "conductivity", ALL)
    assert any("one sample" in each for each in mixed.warnings)


def test_a_bad_row_costs_only_itself():
    table = typed(thickness=[0.01] * 3, power=[10] * 3, hot=[30, np.nan, 10], cold=[20] * 3)
    analysis = analyze("plate", table, {"area": 0.01})
    assert {each.run for each in analysis.results} == {"1"}
    assert any(each.startswith("Run 3") and "swapped" in each for each in analysis.warnings)


@pytest.mark.parametrize(("hot", "cause"), [(10, "swapped"), (20, "differ by 0 K"), (20.2, "errors could explain")])
def test_no_drop_gets_its_cause(hot, cause):
    with pytest.raises(UnfitData, match=cause):
        analyze("plate", None, VALUES | {"hot": hot})


def test_a_thickness_in_bare_millimetres_is_refused():
    with pytest.raises(InputError, match="thickness = 20 m"):
        analyze("plate", None, VALUES | {"thickness": 20})


@pytest.mark.parametrize(("duration", "forecast"), [(200, True), (1500, False)])
def test_a_log_gives_the_settled_value_even_before_it_has_settled(duration, forecast):
    table, truth = recorded("plate-sim", duration)
    analysis = analyze("plate", table)
    assert value_of(analysis, "model").value == pytest.approx(truth["conductivity"], rel=0.015)
    assert analysis.find("model", "conductivity").forecast == forecast
    assert analysis.find("textbook", "conductivity").unsettled == forecast


def test_a_log_that_has_hardly_begun_has_no_model_value():
    analysis = analyze("plate", recorded("plate-sim", 40)[0])
    assert [(each.evaluation, each.unsettled, bool(each.doubt)) for each in analysis.results] == [
        ("textbook", True, True)
    ]
    assert any("Cannot tell yet" in each for each in analysis.warnings)


def test_rows_that_cannot_be_pooled_are_each_doubtful():
    slabs = typed(thickness=[0.003, 0.003, 0.01], hot=[24.0, 28.0, 32.0])
    analysis = analyze("plate", slabs, {"power": 20, "area": 0.0225, "cold": 20})
    assert {each.doubt for each in analysis.results} == {"no joint result"}
    assert any(each.startswith("No joint value") for each in analysis.warnings)


def test_the_headline_alone_is_set_against_the_handbook():
    slabs = typed(thickness=[0.003, 0.006, 0.01], hot=[26.0, 32.0, 40.0])
    analysis = analyze("plate", slabs, {"power": 20, "area": 0.0225, "cold": 20, "material": "sheet glass"})
    assert sum("handbook" in each for each in analysis.explanations) == 1
