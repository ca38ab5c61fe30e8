import numpy as np
import pytest

from core.errors import InputError, UnfitData
from core.methods.analysis import analyze
from core.methods.flash.slab import eigenvalues, rear_rise
from tests.support.benches import holds, typed
from tests.support.responses import diffusivity, log, noisy, slip_outcomes, stepped, warns

K, THICKNESS, INTERVAL = 1e-5, 0.002, 0.001
TIME = np.arange(-100, 700) * INTERVAL
SLAB = {"thickness": THICKNESS}


def rear_face(biot=0.0, pulse_rows=0):
    """At TIME, by finite differences with a mirror node at each face. With no loss it ends at 1."""
    count = 61
    operator = np.eye(count, k=1) - 2 * np.eye(count) + np.eye(count, k=-1)
    operator[0, 1] = operator[-1, -2] = 2
    operator[[0, -1], [0, -1]] -= 2 * biot / (count - 1)
    operator *= K * ((count - 1) / THICKNESS) ** 2
    instant = np.append(np.zeros(100), stepped(operator, 2 * (count - 1) * np.eye(count)[0], INTERVAL, 700)[:, -1])
    weights = np.convolve(np.ones(pulse_rows), [0.5, 0.5]) / pulse_rows if pulse_rows else [1.0]
    return np.convolve(instant, weights)[: len(TIME)]


IDEAL = rear_face()


def flash(values, time=TIME, unit="", **parameters):
    return analyze("flash", log(time, values, unit=unit), SLAB | parameters)


def test_the_roots_are_those_of_a_plane_wall():
    """Those of the symmetric modes are twice the roots of ζ tan ζ = Bi/2, which heat transfer texts tabulate."""
    assert eigenvalues(2.0)[[0, 2, 4, 6]] / 2 == pytest.approx([0.8603, 3.4256, 6.4373, 9.5293], abs=6e-5)
    assert eigenvalues(10.0)[0] / 2 == pytest.approx(1.3138, abs=6e-5)


def test_with_no_loss_the_rear_face_is_half_way_up_at_parkers_time():
    assert rear_rise(np.array([-1, 0, 0.1388, 5]), 0.0, 0.0) == pytest.approx([0, 0, 0.5, 1], abs=2e-4)


def test_a_half_time_alone():
    analysis = analyze("flash", None, {"thickness": "2 mm", "half_time": "140 ms", "duration": "10 ms"})
    assert diffusivity(analysis, "textbook").value == pytest.approx(0.1388 * 4e-6 / 0.14)
    # A short pulse acts as an instant one at its middle.
    assert diffusivity(analysis).value == pytest.approx(0.1388 * 4e-6 / 0.135, rel=1e-3)
    assert warns(analysis, "cannot show heat loss")


def test_each_row_of_a_table_is_a_run():
    analysis = analyze("flash", typed(thickness=[0.001, 0.002], half_time=[0.1, 0.2]))
    assert [each.estimate.value for each in analysis.main_results()] == pytest.approx([1.388e-6, 2.776e-6], rel=2e-4)


@pytest.mark.parametrize(("scale", "offset", "first_row"), [(1, 0, 0), (2e-5, 1e-3, 0), (-4, 9, 0), (3, 20, 100)])
def test_an_ideal_shot_in_any_linear_unit(scale, offset, first_row):
    analysis = flash(offset + scale * noisy(IDEAL, 0.002)[first_row:], TIME[first_row:])
    assert [diffusivity(analysis, each).value for each in ("model", "textbook")] == pytest.approx([K, K], rel=0.006)
    assert all(each.holds for each in analysis.conditions)


def test_a_hand_calculation_from_the_listing_matches_the_textbook_value():
    analysis = flash(noisy(IDEAL, 0.01))
    thickness, _, half_time = (float(row[1]) for row in analysis.listings[0].rows)
    assert diffusivity(analysis, "textbook").value == pytest.approx(0.1388e-6 * thickness**2 / half_time, rel=1e-3)


@pytest.mark.parametrize(("biot", "pulse_rows", "textbook"), [(0.3, 0, (1.1, 1.3)), (0, 20, (0.8, 0.87))])
def test_loss_makes_parker_high_and_a_long_pulse_low(biot, pulse_rows, textbook):
    analysis = flash(rear_face(biot, pulse_rows), duration=pulse_rows * INTERVAL)
    assert diffusivity(analysis).value == pytest.approx(K, rel=0.002)
    assert analysis.find("model", "biot_number").estimate.value == pytest.approx(biot, abs=0.002)
    assert textbook[0] < diffusivity(analysis, "textbook").value / K < textbook[1]
    assert "Parker's formula" in analysis.explanations[0]


def test_a_pulse_length_that_is_not_given_shows_as_a_delay():
    analysis = flash(noisy(rear_face(pulse_rows=20), 0.001))
    assert warns(analysis, "late for the pulse")
    assert holds(diffusivity(analysis), K)


def test_twenty_typed_readings():
    rows = slice(100, 500, 20)
    assert diffusivity(flash(np.round(IDEAL[rows], 2), TIME[rows])).value == pytest.approx(K, rel=0.02)


def test_a_spike_from_the_lamp_is_left_out():
    analysis = flash(noisy(IDEAL + 3 * (TIME >= 0) * np.exp(-np.abs(TIME) / 0.002), 0.003))
    assert warns(analysis, "disturbed the sensor")
    assert [diffusivity(analysis, each).value for each in ("model", "textbook")] == pytest.approx([K, K], rel=0.01)


def test_a_reference_shot_gives_the_heat_capacity_and_the_conductivity():
    energy = 6000.0
    shots = [log(TIME, 21 + energy / (per_volume * THICKNESS) * rear_face(0.1), unit="°C") for per_volume in (3e6, 2e6)]
    reference = analyze("flash", shots[0], SLAB | {"density": 6000, "heat_capacity": 500})
    assert reference.find("model", "energy").estimate.value == pytest.approx(energy, rel=0.002)
    chained = analyze("flash", shots[1], SLAB | {"density": 2500}, earlier={"energy": reference})
    given = analyze("flash", shots[1], SLAB | {"density": 2500, "energy": energy})
    for analysis in (chained, given):
        found = {each.quantity: each.estimate.value for each in analysis.main_results()}
        assert found == pytest.approx({"diffusivity": K, "conductivity": 20, "heat_capacity": 800}, rel=0.003)


def test_the_density_cancels_in_the_conductivity():
    analysis = flash(IDEAL, energy=4000, density="2500±250")
    assert "density" not in [term.source for term in analysis.find("model", "conductivity").estimate.budget]


def test_a_late_pulse_needs_start():
    with pytest.raises(UnfitData, match=r"suits one at about 0\.2"):
        flash(IDEAL, TIME + 0.203)
    assert diffusivity(flash(IDEAL, TIME + 0.203, start=0.203)).value == pytest.approx(K, rel=0.002)


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        (np.where(TIME < 0.03, IDEAL, np.nan), "before the rear face has reached its peak"),
        (np.where(TIME < 0.1, IDEAL, np.nan), "before the rear face has reached its peak"),
        (np.where(np.arange(len(TIME)) % 50 == 0, IDEAL, np.nan), "within the first few readings"),
        (-np.expm1(-np.maximum(TIME, 0) / 0.1), "already moving at time 0"),
        (IDEAL * (1 + 0.3 * np.sin(TIME * 40)), "do not follow"),
    ],
)
def test_unfit_logs_get_the_cause(values, cause):
    with pytest.raises(UnfitData, match=cause):
        flash(noisy(values, 0.001))


def test_a_half_time_within_the_pulse_is_refused():
    with pytest.raises(InputError, match="shorter pulse"):
        analyze("flash", None, SLAB | {"half_time": 0.1, "duration": 0.5})


def test_the_slips_give_what_a_student_would_get():
    expected = [0.1388 * 2**2 / 0.14, 0.1388 * 0.002 / 0.14, 0.1388 * 4e-6 / 140, 4e-6 / 0.14]
    assert list(slip_outcomes("flash", 0.1388 * 4e-6 / 0.14, **SLAB).values()) == pytest.approx(expected)
