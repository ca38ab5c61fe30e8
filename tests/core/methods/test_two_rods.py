import math

import numpy as np
import pytest

from core.errors import InputError, UnfitData
from core.methods.analysis import analyze
from tests.support.benches import holds, recorded, typed, value_of

POSITIONS = np.array([0.02, 0.06, 0.1, 0.15, 0.22])
PROFILES = {"reference": 200, "positions": " ".join(map(str, POSITIONS)), "ambient": 20}


def profiles(length=10.0, change=lambda each: each):
    """m = 10 and 5 per metre, so λ = 50, on bases 70 and 55 K above the room."""
    rods = [base * np.cosh(m * (length - POSITIONS)) / np.cosh(m * length) for base, m in ((70, 10), (55, 5))]
    temperatures = change(20 + np.concatenate(rods))
    return typed(**{f"t{number}": [each] for number, each in enumerate(temperatures, 1)})


def test_distances_give_the_hand_calculation_and_its_uncertainty():
    analysis = analyze(
        "two-rods", None, {"reference": "200±4", "distance": "50±1 mm", "reference_distance": "100±1 mm"}
    )
    textbook, model = value_of(analysis, "textbook"), value_of(analysis, "model")
    assert (textbook.value, model.value) == pytest.approx((50, 50))
    assert textbook.u == pytest.approx(50 * math.hypot(0.02, 0.04, 0.02))
    assert model.u > textbook.u


def test_several_temperatures_take_out_unequal_bases():
    levels = np.array([40, 30, 20, 10])
    table = typed(
        temperature=20 + levels, distance=np.log(70 / levels) / 10, reference_distance=np.log(55 / levels) / 5
    )
    analysis = analyze("two-rods", table, {"reference": 200})
    assert [value_of(analysis, "model", run=run).value for run in ("1", "(all runs)")] == pytest.approx([50, 50])
    assert value_of(analysis, "textbook", run="1").value > 150
    assert len(analysis.warnings) == 1
    assert "not equally warm" in analysis.warnings[0]


def test_profiles_need_neither_equal_bases_nor_long_rods():
    assert value_of(analyze("two-rods", profiles(), PROFILES), "model").value == pytest.approx(50, rel=1e-4)
    short = analyze("two-rods", profiles(0.25), PROFILES | {"length": 0.25})
    assert value_of(short, "model").value == pytest.approx(50, rel=1e-4)
    assert not short.warnings


def test_short_rods_taken_as_endless_are_doubted():
    assert analyze("two-rods", profiles(0.25), PROFILES).find("model", "conductivity").doubt == "poor fit"


def test_the_textbook_reads_between_the_sensors():
    table = typed(t1=[60], t2=[40], t3=[30], t4=[60], t5=[50], t6=[40])
    parameters = PROFILES | {"positions": "0 50 100 mm", "temperature": 45}
    assert value_of(analyze("two-rods", table, parameters), "textbook").value == pytest.approx(200 * (37.5 / 75) ** 2)


def test_a_dead_sensor_is_named_and_the_rest_go_on():
    analysis = analyze("two-rods", profiles(change=lambda each: np.where(np.arange(10) == 2, np.nan, each)), PROFILES)
    assert value_of(analysis, "model").value == pytest.approx(50, rel=1e-4)
    assert analysis.warnings[0].startswith("t3 has no reading")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda each: each[[0, 2, 1, *range(3, 10)]], "t3 is warmer than t2"),
        (lambda each: 0 * each + 20, "hardly warmer"),
    ],
)
def test_profiles_that_do_not_fall_get_the_cause(change, cause):
    with pytest.raises(UnfitData, match=cause):
        analyze("two-rods", profiles(change=change), PROFILES)


def test_positions_must_match_the_columns():
    with pytest.raises(InputError, match=r"10 columns for 3 \+ 3"):
        analyze("two-rods", profiles(), PROFILES | {"positions": "1 2 3 cm"})


def test_the_bench_bears_the_model_out_once_it_has_settled():
    table, truth = recorded("two-rods-sim", 3600, seed=2)
    assert holds(value_of(analyze("two-rods", table), "model"), truth["conductivity"])
    assert analyze("two-rods", table.between(0, 1000)).find("model", "conductivity").unsettled
    with pytest.raises(UnfitData, match="Cannot tell yet"):
        analyze("two-rods", table.between(0, 300))
