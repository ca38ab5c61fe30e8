import numpy as np
import pytest

from core.errors import InputError, UnfitData
from core.methods.analysis import analyze
from core.methods.disc.modes import first_root
from tests.support.benches import holds
from tests.support.responses import diffusivity, log, noisy, slip_outcomes, stepped, warns

K, RADIUS = 2e-5, 0.025
SIZES = {"radius": RADIUS, "source_radius": 0.1 * RADIUS}
TIME = np.arange(-20, 241) / 2


def differences(loss=0.0, film=0.0):
    """Source minus rim at TIME for b = 0.1, by finite differences in ln r. `film` is λ R_c/r₀."""
    count = 60
    pitch = np.log(10) / (count - 0.5)
    radii = 0.1 * RADIUS * np.exp(pitch * (np.arange(count) + 0.5))
    operator = np.eye(count + 1, k=1) - 2 * np.eye(count + 1) + np.eye(count + 1, k=-1)
    inward = pitch / (pitch / 2 + film)
    operator[0], operator[1, :2], operator[-1, -2] = 0, (inward, -1 - inward), 2
    operator[1:] *= K / (pitch * radii[:, None]) ** 2
    operator[1:, 1:] -= loss * np.eye(count)
    return np.append(np.zeros(20), 1 - stepped(operator, np.eye(count + 1)[0], 0.5, 241)[:, -1])


IDEAL = differences()


def disc(values, time=TIME, **parameters):
    return analyze("disc", log(time, values, "difference"), SIZES | parameters)


@pytest.mark.parametrize(("ratio", "constant", "excess"), [(0.05, 1.1558, 5.3), (0.1, 0.8224, 3.4), (0.2, 0.5017, 2.3)])
def test_the_bessel_roots_and_the_printed_formulas_excess(ratio, constant, excess):
    assert round(first_root(ratio) ** -2, 4) == constant
    time = np.arange(10.0, 61, 5)
    analysis = disc(np.exp(-K * time / (constant * RADIUS**2)), time, source_radius=ratio * RADIUS)
    assert diffusivity(analysis).value == pytest.approx(K, rel=2e-4)
    assert round(diffusivity(analysis, "textbook").value / K, 1) == excess
    assert "sphere" in analysis.explanations[0]


def test_the_root_is_the_first_for_any_hole():
    """A narrow ring is a straight strip, and a pinhole has x² = 2/(ln(1/b) − ¾)."""
    assert first_root(0.95) == pytest.approx(np.pi / 2 / 0.05, rel=0.02)
    assert first_root(1e-4) ** 2 == pytest.approx(2 / (np.log(1e4) - 0.75), rel=0.005)


@pytest.mark.parametrize(("scale", "offset", "first_row"), [(1, 0, 0), (1e-3, 2e-4, 0), (-40, 0, 0), (3, 20, 20)])
def test_finite_differences_in_any_linear_unit(scale, offset, first_row):
    analysis = disc(offset + scale * noisy(IDEAL, 0.001)[first_row:], TIME[first_row:])
    assert diffusivity(analysis).value == pytest.approx(K, rel=0.005)
    assert diffusivity(analysis, "textbook").value == pytest.approx(3.445 * K, rel=0.01)


def test_a_hand_calculation_from_the_listing_matches_the_textbook_value():
    analysis = disc(noisy(IDEAL, 0.003))
    time, values = np.array(analysis.listings[0].rows, dtype=float).T
    assert np.ptp(np.diff(time)) == 0
    by_hand = RADIUS**2 * 0.85 / 0.3 * np.mean(np.log(values[:-1] / values[1:]) / np.diff(time))
    assert diffusivity(analysis, "textbook").value == pytest.approx(by_hand)


def test_with_a_baseline_the_loss_from_the_faces_is_taken_out():
    assert diffusivity(disc(0.3 + differences(loss=0.004))).value == pytest.approx(K, rel=0.005)


def test_without_a_baseline_the_loss_widens_the_interval():
    analysis = disc(differences(loss=0.002)[20:], TIME[20:])
    assert diffusivity(analysis).value > 1.04 * K
    assert holds(diffusivity(analysis), K)
    assert warns(analysis, "levels off at 5.")


def test_a_contact_resistance_is_allowed_for():
    values = differences(film=K * 2e6 * 1e-5 / (0.1 * RADIUS))
    assert diffusivity(disc(values)).value < 0.93 * K
    analysis = disc(values, contact_resistance=1e-5, density=2000, heat_capacity=1000)
    assert diffusivity(analysis).value == pytest.approx(K, rel=0.003)
    assert analysis.find("model", "conductivity").estimate.value == pytest.approx(40, rel=0.003)


@pytest.mark.parametrize(
    ("parameters", "cause"), [({}, "needs the density"), ({"material": "lead"}, "alone would make the decay")]
)
def test_a_contact_resistance_that_cannot_be_used_skips_the_model(parameters, cause):
    analysis = disc(IDEAL, contact_resistance=1e-3, **parameters)
    assert analysis.find("model", "diffusivity") is None
    assert warns(analysis, cause)


def test_a_constant_from_a_standard_replaces_the_radii():
    analysis = analyze("disc", log(TIME, IDEAL, "difference"), {"constant": "514 mm²"})
    assert [diffusivity(analysis, each).value for each in ("model", "textbook")] == pytest.approx([K, K], rel=0.003)


def test_two_typed_readings():
    analysis = disc([8.0, 4.0], [15, 33])
    assert diffusivity(analysis).value == pytest.approx(0.8224 * RADIUS**2 * np.log(2) / 18, rel=1e-3)


@pytest.mark.parametrize("time", [np.linspace(0, 15, 100), np.arange(1, 12) * 30.0])
def test_a_short_stretch_or_a_coarse_table_of_a_pure_decay(time):
    values = np.round(30 * np.exp(-K * time / (0.8224 * RADIUS**2)), 3)
    assert diffusivity(disc(values, time)).value == pytest.approx(K, rel=0.01)


def test_a_source_that_comes_on_late_or_goes_off_early():
    late = np.append(np.zeros(30), IDEAL[:-30])
    assert diffusivity(disc(noisy(late, 0.001))).value == pytest.approx(K, rel=0.01)
    analysis = disc(noisy(IDEAL - np.append(np.zeros(150), IDEAL[:-150]), 0.001))
    assert warns(analysis, "seems to go off")
    assert diffusivity(analysis).value == pytest.approx(K, rel=0.01)


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        (np.where(TIME < 12, IDEAL, np.nan), "log ends at 11.5 s"),
        (-np.expm1(-np.maximum(TIME, 0) / 20), "grows from zero"),
        (np.where(TIME < 0, 0, 1 - TIME / 150), "no decay that levels off"),
        (np.where(TIME < 0, 0, np.exp(-TIME / 40) * np.cos(TIME / 5) ** 2), "do not follow"),
    ],
)
def test_unfit_logs_get_the_cause(values, cause):
    with pytest.raises(UnfitData, match=cause):
        disc(noisy(values, 0.001))


def test_swapped_radii_are_named():
    with pytest.raises(InputError, match="swapped"):
        disc(IDEAL, radius=0.0025, source_radius=0.025)


def test_the_slips_give_what_a_student_would_get():
    def by_hand(radius, hole, rate=0.04):
        return radius**2 * (1 - 1.5 * hole / radius) / (3 * hole / radius) * rate

    expected = [(25, 2.5), (0.05, 0.005), (0.05, 0.0025), (0.025, 0.0025, -0.04), (0.025, 0.0025, 0.04 / np.log(10))]
    outcomes = slip_outcomes("disc", by_hand(0.025, 0.0025), **SIZES)
    assert list(outcomes.values()) == pytest.approx([by_hand(*each) for each in expected])
