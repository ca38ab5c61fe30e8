import math

import numpy as np
import pytest
from scipy import integrate, special

from core.errors import InputError, UnfitData
from core.methods.analysis import analyze
from core.table import Column, Table

BRICK = {"distance": "3 cm", "density": "1800±0", "heat_capacity": "878±0"}
DIFFUSIVITY = 0.54e-6
MINUTES = np.arange(0.0, 1201.0, 30.0)


def rises(time, duration=60.0, length=math.inf):
    """A 4 K pulse. For an endless wire it is a difference of exponential integrals, else a sum over point sources."""

    def left_on(age):
        if age <= 0:
            return 0.0
        if length == math.inf:
            return special.exp1(0.03**2 / (4 * DIFFUSIVITY * age))
        spread = 2 * math.sqrt(DIFFUSIVITY * age)
        return integrate.quad(lambda z: math.erfc(math.hypot(0.03, z) / spread) / math.hypot(0.03, z), 0, length / 2)[0]

    pulse = np.array([left_on(each) - left_on(each - duration) for each in time])
    return 4 * pulse / pulse.max()


def log(temperature, time=MINUTES, name="temperature"):
    return Table((Column(name, np.asarray(temperature, dtype=float)),), time)


def diffusivity(table, **parameters):
    return analyze("line-pulse", table, BRICK | {"duration": 60} | parameters).find("model", "diffusivity").estimate


@pytest.mark.parametrize(
    ("duration", "peak_time", "textbook", "exact", "cut_short", "reading"),
    [(1, 7.5, 0.849, 0.850, 0.001, 6.7), (3, 8.75, 0.827, 0.842, 0.021, 5.7), (6, 11, 0.753, 0.820, 0.096, 4.5)],
)
def test_the_published_brick(duration, peak_time, textbook, exact, cut_short, reading):
    """Ficker and Pazdera 1998."""
    analysis = analyze("line-pulse", None, BRICK | {"duration": f"{duration} min", "peak_time": f"{peak_time} min"})
    printed = analysis.find("textbook", "conductivity").estimate
    errors = {term.source: term.u for term in printed.budget}
    assert printed.value == pytest.approx(textbook, abs=5e-4)
    assert errors["series cut short"] == pytest.approx(cut_short, abs=1e-3)
    assert 100 * errors["reading step"] / printed.value == pytest.approx(reading, abs=0.05)
    assert analysis.find("model", "conductivity").estimate.value == pytest.approx(exact, abs=5e-4)
    assert analysis.find("model", "conductivity").recommended
    assert any("longer than 3 min" in each for each in analysis.warnings) == (duration > 3)


def test_a_typed_table_of_peak_times_gives_a_result_a_row():
    columns = Column("duration", np.array([1.0, 3, 6]), "min"), Column("peak_time", np.array([7.5, 8.75, 11]), "min")
    analysis = analyze("line-pulse", Table(columns), BRICK)
    found = [analysis.find("textbook", "conductivity", run).estimate.value for run in "123"]
    assert found == pytest.approx([0.849, 0.827, 0.753], abs=5e-4)


@pytest.mark.parametrize("duration", [10, 60, 360])
def test_the_curve_of_an_endless_wire(duration):
    assert diffusivity(log(18 + rises(MINUTES, duration)), duration=duration).value == pytest.approx(
        DIFFUSIVITY, rel=1e-3
    )


def bare_brick(heat_transfer):
    """A 2 K pulse under an endless wire, by the modes of 1 mm cells across and down a brick of λ = 0.85."""

    def modes(count, loss):
        links = np.diag([1 + loss, *[2] * (count - 2), 1]) - np.eye(count, k=1) - np.eye(count, k=-1)
        return np.linalg.eigh(links * DIFFUSIVITY / 1e-6)

    (across, shapes), (down, depths) = modes(140, 0.0), modes(65, heat_transfer * 1e-3 / 0.85)
    rates, heights = (across[:, None] + down).ravel(), np.outer(shapes[0] * shapes[29:31].sum(axis=0), depths[0] ** 2)
    on, off = (np.exp(-np.outer(np.maximum(age, 0), rates)) for age in (MINUTES, MINUTES - 60))
    pulse = (off - on) / rates @ heights.ravel()
    return 18 + 2 * pulse / pulse.max()


def test_a_bare_faces_loss_is_found_where_the_readings_show_it():
    assert diffusivity(log(bare_brick(8).round(3))).value == pytest.approx(DIFFUSIVITY, rel=0.015)


def test_a_loss_that_noise_hides_is_in_the_interval():
    noise = np.random.default_rng(0).normal(0, 0.04, len(MINUTES))
    found = diffusivity(log(bare_brick(8) + noise), distance="30±0 mm")
    assert found.low < DIFFUSIVITY < found.high
    assert "loss from the face" in [term.source for term in found.budget]


def test_a_short_wire_is_allowed_for_and_warned_of():
    analysis = analyze("line-pulse", log(18 + rises(MINUTES, length=0.05)), BRICK | {"duration": 60, "length": "5 cm"})
    assert analysis.find("model", "diffusivity").estimate.value == pytest.approx(DIFFUSIVITY, rel=1e-3)
    assert analysis.find("textbook", "diffusivity").estimate.value > 1.2 * DIFFUSIVITY
    assert any("too short" in each for each in analysis.warnings)


@pytest.mark.parametrize(("beta", "parameters"), [(1500, {}), (3950, {"beta": 3950})])
def test_an_ohmmeters_readings(beta, parameters):
    ohms = np.round(1400 * np.exp(beta * (1 / (291.15 + rises(MINUTES)) - 1 / 291.15)))
    assert diffusivity(log(ohms, name="resistance"), **parameters).value == pytest.approx(DIFFUSIVITY, rel=0.005)


def test_the_textbook_peak_is_the_middle_of_the_highest_readings():
    temperature = np.round(18 + rises(MINUTES), 1)
    analysis = analyze("line-pulse", log(temperature), BRICK | {"duration": 60})
    highest = MINUTES[temperature == 22.0]
    assert len(highest) > 1
    assert analysis.find("textbook", "peak_time").estimate.value == highest.mean()


def test_a_fast_log_with_noise_drift_and_a_late_start():
    time = np.arange(0.0, 1500.0, 0.5)
    noise = np.random.default_rng(1).normal(0, 0.05, len(time))
    estimate = diffusivity(log(18 + 3e-4 * time + rises(time - 300) + noise, time), start=300)
    assert estimate.value == pytest.approx(DIFFUSIVITY, rel=0.01)


def test_a_slow_sensor_is_allowed_for():
    assert diffusivity(log(18 + rises(MINUTES - 15)), sensor_lag=15).value == pytest.approx(DIFFUSIVITY, rel=1e-3)


@pytest.mark.parametrize("slip", [0.7, -0.7, 30])
def test_one_mistyped_reading_is_left_out(slip):
    temperature = np.round(18 + rises(MINUTES), 2)
    temperature[7] += slip
    analysis = analyze("line-pulse", log(temperature), BRICK | {"duration": 60})
    assert analysis.find("model", "diffusivity").estimate.value == pytest.approx(DIFFUSIVITY, rel=0.003)
    assert any("210 s" in each for each in analysis.warnings)


def test_a_thin_sample_is_doubted():
    analysis = analyze("line-pulse", None, BRICK | {"duration": 60, "peak_time": 450, "thickness": "4 cm"})
    assert {result.doubt for result in analysis.main_results()} == {"thin sample"}


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (log(18 + rises(MINUTES)).between(0, 400), "no peak yet"),
        (log(18 + rises(MINUTES)).between(0, 60), "Too few"),
        (log(18 + MINUTES / 100), "no peak yet"),
        (log(np.full(len(MINUTES), 18.0)), "flat line"),
        (log(np.random.default_rng(0).normal(18, 0.05, len(MINUTES))), "flat line"),
        (log(1400 - 20 * rises(MINUTES)), "falls instead"),
        (log(18 + np.sin(MINUTES / 100) ** 2), "shape"),
    ],
)
def test_unfit_data_gets_its_cause(table, cause):
    with pytest.raises(UnfitData, match=cause):
        diffusivity(table)


def test_minutes_typed_as_seconds_are_refused():
    with pytest.raises(UnfitData, match="does not come after the pulse"):
        analyze("line-pulse", None, BRICK | {"duration": "1 min", "peak_time": 7.5})


def test_with_nothing_to_go_on_it_asks_for_a_log_or_a_peak_time():
    with pytest.raises(InputError, match="peak_time"):
        analyze("line-pulse", None, BRICK | {"duration": 60})


def test_a_mistyped_reading_among_the_first_few_is_pointed_out():
    early = (18 + rises(MINUTES))[:8]
    early[5] += 9
    with pytest.raises(UnfitData, match="150 s lies far"):
        diffusivity(log(early, MINUTES[:8]))
