import math
from dataclasses import replace

import numpy as np
import pytest

from core.errors import InputError, UnfitData
from core.methods.analysis import analyze
from tests.support.benches import holds, recorded, typed, value_of

RADII = {"inner_radius": "25 mm", "outer_radius": "50 mm"}
# 1/r₁ − 1/r₂ = 20 per metre, so that 1 W through λ = 0.25 drops 20/π kelvin.
PER_WATT = 20 / math.pi
ALL = "(all runs)"


def rows(powers, offset=0.0):
    return typed(power=powers, hot=18 + PER_WATT * np.array(powers) + offset, cold=[18] * len(powers))


def test_values_alone_give_the_hand_calculation():
    analysis = analyze("sphere", None, RADII | {"power": 2, "hot": 20 + 2 * PER_WATT, "cold": 20})
    assert [each.estimate.value for each in analysis.results] == pytest.approx([0.25, 0.25])
    budget = {term.source: term.u / 0.25 for term in value_of(analysis, "model").budget}
    assert budget["inner radius"] == pytest.approx(1e-4 / 0.025**2 / 20)
    assert budget["sensor offsets"] == pytest.approx(0.1 * math.sqrt(2) / (2 * PER_WATT))


@pytest.mark.parametrize("powers", [[1, 3], [1, 2, 3, 5]])
def test_several_powers_find_an_offset_far_beyond_the_stated_one(powers):
    analysis = analyze("sphere", rows(powers, offset=-1.2), RADII)
    assert value_of(analysis, "model", "sensor_offset").value == pytest.approx(-1.2, abs=1e-3)
    assert [value_of(analysis, "model", run=run).value for run in ("1", ALL)] == pytest.approx([0.25] * 2, rel=1e-4)
    assert value_of(analysis, "textbook", run="1").value == pytest.approx(0.25 / (1 - 1.2 / PER_WATT))


def test_like_powers_are_pooled_without_an_offset():
    analysis = analyze("sphere", rows([2, 2.01, 2.02]), RADII)
    assert not analysis.find("model", "sensor_offset")
    assert value_of(analysis, "model", run=ALL).value == pytest.approx(0.25, rel=1e-4)


def test_a_drop_that_falls_with_power_is_not_pooled():
    analysis = analyze("sphere", typed(power=[1, 2, 3], hot=[50, 40, 30], cold=[20] * 3), RADII)
    assert not analysis.find("model", "conductivity", ALL)
    assert any(each.startswith("No joint value") for each in analysis.warnings)


def test_swapped_radii_are_refused():
    with pytest.raises(InputError, match="not less than"):
        analyze("sphere", rows([2]), {"inner_radius": 0.05, "outer_radius": 0.025})


def test_the_bench_bears_the_model_out_and_its_leads_raise_the_textbook_value():
    table, truth = recorded("sphere-sim", 2400, seed=4)
    analysis = analyze("sphere", table)
    assert holds(value_of(analysis, "model"), truth["conductivity"])
    assert value_of(analysis, "textbook").value > 1.02 * value_of(analysis, "model").value


def test_columns_of_other_names_are_taken_in_the_order_given():
    table = recorded("sphere-sim", 2400)[0]
    table = replace(
        table, columns=tuple(replace(each, name=name) for each, name in zip(table.columns, "AB", strict=True))
    )
    assert value_of(analyze("sphere", table, columns="AB"), "model").value == pytest.approx(0.22, rel=0.04)
    with pytest.raises(UnfitData, match="swapped"):
        analyze("sphere", table, columns="BA")
