import math
from dataclasses import replace

import numpy as np
import pytest

from core.errors import InputError, UnfitData
from core.methods.analysis import analyze
from core.table import Column, Table
from core.tables.options import ReadOptions
from core.tables.reading import read_file
from tests.support.rods import random_lab, wave_log

PAIR = {"positions": "20 50 mm"}
BRASS = 35e-6


def model(analysis):
    return analysis.find("model", "diffusivity")


def with_column(table, index, values):
    columns = list(table.columns)
    columns[index] = replace(columns[index], values=values)
    return replace(table, columns=tuple(columns))


def sine_wave(loss, positions=(0.0, 0.04)):
    """The closed form for an endless rod of k = 1e-4 m²/s, with a period of 200 s."""
    time, omega = np.arange(0, 1000, 0.5), 2 * math.pi / 200
    wavenumber = np.sqrt((loss + 1j * omega) / 1e-4)
    waves = [30 + 8 * np.exp(1j * omega * time - wavenumber * x).real for x in positions]
    return Table(tuple(Column(f"t{number}", each) for number, each in enumerate(waves, 1)), time)


@pytest.mark.parametrize("loss", [0.0, 0.03])
def test_both_evaluations_recover_a_sine_wave_whatever_the_side_loss(loss):
    analysis = analyze("angstrom", sine_wave(loss), {"positions": "0 40 mm", "density": 8000, "heat_capacity": 400})
    assert model(analysis).estimate.value == pytest.approx(1e-4, rel=1e-3)
    assert analysis.find("model", "period").estimate.value == pytest.approx(200, rel=1e-3)
    assert analysis.find("model", "conductivity").estimate.value == pytest.approx(320, rel=1e-3)
    assert analysis.find("textbook", "diffusivity").estimate.value == pytest.approx(1e-4, rel=0.05)
    assert not analysis.warnings


def test_the_spacing_counts_twice_in_the_budget():
    estimate = model(analyze("angstrom", sine_wave(0.0), {"positions": "0±0 40±1 mm", "mismatch": 0})).estimate
    assert estimate.u / estimate.value == pytest.approx(2 * 1 / 40, rel=0.01)


def test_the_textbook_value_follows_by_hand_from_the_listed_extremes():
    analysis = analyze("angstrom", wave_log(), PAIR | {"period": 100})
    (listing,) = (each for each in analysis.listings if each.measured)
    highs = np.array([row[0] == "maximum" for row in listing.rows])
    near_time, near, far_time, far = np.array([row[1:] for row in listing.rows], dtype=float).T
    lag = 2 * math.pi * np.mean(far_time - near_time) / 100
    ratio = (near[highs].mean() - near[~highs].mean()) / (far[highs].mean() - far[~highs].mean())
    by_hand = math.pi * 0.03**2 / (lag * 100 * math.log(ratio))
    assert analysis.find("textbook", "diffusivity").estimate.value == pytest.approx(by_hand)


@pytest.mark.parametrize(
    "trouble",
    [
        {"drift": 3.0},
        {"on_share": 0.2},
        {"on_share": 0.75, "jitter": 0.02},
        {"uneven": 0.9, "rows_a_period": 25},
        {"step": 0.25, "noise": 0.1},
        {"before": 2.6},
        {"after": 6},
        {"after": 0.5, "periods": 3},
        {"after": 3, "left_on": True},
        {"periods": 2},
        {"periods": 100, "rows_a_period": 200},
        {"loss": 0.03},
    ],
    ids=str,
)
def test_it_finds_its_own_period_and_window(trouble):
    analysis = analyze("angstrom", wave_log(**trouble), PAIR)
    assert model(analysis).estimate.value == pytest.approx(BRASS, rel=0.025)
    assert analysis.find("model", "period").estimate.value == pytest.approx(100, rel=0.015)
    assert any("wave stops" in each for each in analysis.warnings) == ("after" in trouble)


@pytest.mark.parametrize("seed", range(12))
def test_mixed_troubles_stay_within_the_interval(seed):
    truth, table, parameters = random_lab(seed)
    estimate = model(analyze("angstrom", table, parameters)).estimate
    assert estimate.value == pytest.approx(truth, rel=0.08)
    assert estimate.low < truth < estimate.high


def test_a_short_rod_needs_its_length_or_enough_sensors_to_show_it():
    pair = wave_log(positions=(0.005, 0.035), length=0.04)
    known = analyze("angstrom", pair, {"positions": "5 35 mm", "length": "40 mm"})
    assert model(known).estimate.value == pytest.approx(BRASS, rel=0.01)
    assert model(analyze("angstrom", pair, {"positions": "5 35 mm"})).doubt == "reflected wave"
    four = analyze(
        "angstrom", wave_log(positions=(0.005, 0.015, 0.025, 0.035), length=0.04), {"positions": "5 15 25 35 mm"}
    )
    assert model(four).estimate.value == pytest.approx(BRASS, rel=0.02)
    assert any("at 40 mm" in each for each in four.warnings)


def test_a_misplaced_sensor_widens_the_interval():
    log = wave_log(positions=(0.02, 0.035, 0.05, 0.065))
    right, wrong = (model(analyze("angstrom", log, {"positions": f"20 35 50 {last} mm"})) for last in (65, 70))
    assert wrong.estimate.budget[0].source == "disagreement between sensor pairs"
    assert wrong.estimate.u > 3 * right.estimate.u
    assert wrong.estimate.low < BRASS < wrong.estimate.high


def test_a_half_period_given_as_the_period_is_overruled():
    analysis = analyze("angstrom", wave_log(), PAIR | {"period": 50})
    assert model(analysis).estimate.value == pytest.approx(BRASS, rel=0.01)
    assert any("not every 50 s" in each for each in analysis.warnings)


@pytest.mark.parametrize("rows_a_period", [12, 100])
def test_a_log_that_ends_at_a_switching_has_not_stopped(rows_a_period):
    analysis = analyze("angstrom", wave_log(on_share=0.3, rows_a_period=rows_a_period), PAIR)
    assert not any("stops" in each for each in analysis.warnings)


def test_holes_glitches_and_a_dead_sensor_are_left_out():
    log = wave_log(positions=(0.02, 0.05, 0.08))
    far = log.columns[1].values.copy()
    far[300:330], far[[410, 500, 501]] = np.nan, -127
    log = with_column(with_column(log, 1, far), 2, np.full(len(log), 85.0))
    analysis = analyze("angstrom", log, {"positions": "20 50 80 mm"})
    assert model(analysis).estimate.value == pytest.approx(BRASS, rel=0.01)
    assert any("stuck at 85" in each for each in analysis.warnings)
    assert any("Stray" in each for each in analysis.warnings)


def test_raw_volts_with_an_offset_will_do():
    log = wave_log()
    volts = Table(tuple(Column(each.name, 0.002 + 4e-5 * each.values, "V") for each in log.columns), log.time)
    assert model(analyze("angstrom", volts, PAIR)).estimate.value == pytest.approx(BRASS, rel=0.01)


def noise(seed):
    return np.random.default_rng(seed).normal(22, 0.05, 600)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda log: log.between(0, 160), "less than two periods"),
        (lambda log: log.between(0, 70), "less than two periods"),
        (lambda log: log.between(0, 5), "too few"),
        (lambda log: with_column(log, 1, np.full(600, 22.0)), "flat line"),
        (lambda log: with_column(log, 1, noise(1)), "no clear wave"),
        (lambda log: with_column(with_column(log, 0, noise(1)), 1, noise(2)), "flat line"),
        (lambda log: with_column(with_column(log, 0, log.columns[1].values), 1, log.columns[0].values), "swapped"),
        (lambda log: with_column(log, 1, log.columns[0].values), "same at every sensor"),
    ],
)
def test_unfit_data_gets_its_cause(spoil, cause):
    with pytest.raises(UnfitData, match=cause):
        analyze("angstrom", spoil(wave_log()), PAIR)


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [
        ({"positions": "20 50 80 mm"}, "3 positions for 2 columns"),
        ({"positions": "20 20 mm"}, "same position"),
        ({"positions": "20 50"}, "outside its range"),
        (PAIR | {"length": "40 mm"}, "beyond the rod"),
    ],
)
def test_impossible_geometry_is_refused(parameters, cause):
    with pytest.raises(InputError, match=cause):
        analyze("angstrom", wave_log(), parameters)


@pytest.mark.parametrize(
    ("file", "options", "columns", "parameters", "period", "expected"),
    [
        ("wave-copper-500s.csv", {"time": "1"}, "5678", {"positions": "35 70 150 310 mm"}, 500, 107),
        ("wave-aluminium-1000s.csv", {"time": "1"}, "5678", {"positions": "27.5 70 150 310 mm"}, 1000, 58),
        ("wave-glx-80s.txt", {"interval": 0.5}, "32", {"positions": "0 30 mm"}, 80, 28.8),
        ("wave-glx-80s.txt", {"interval": 0.5}, "76", {"positions": "0 30 mm"}, 80, 59.9),
        ("wave-glx-steel-200s.txt", {}, "23", {"positions": "0 30 mm"}, 200, 3.97),
        (
            "wave-short-brass-60s.csv",
            {},
            [str(number) for number in range(4, 12)],
            {"positions": "3 8 13 18 23 28 33 38 mm", "length": "41 mm"},
            60,
            33.0,
        ),
        ("wave-clock-times.txt", {}, "24", {"positions": "10 150 mm"}, 1224, 62),
    ],
)
def test_other_labs_logs(public_data, file, options, columns, parameters, period, expected):
    table = read_file(public_data / file, ReadOptions(**options)).table
    analysis = analyze("angstrom", table, parameters, columns=list(columns))
    print(file, model(analysis).shown())
    assert model(analysis).estimate.value * 1e6 == pytest.approx(expected, rel=0.08)
    assert analysis.find("model", "period").estimate.value == pytest.approx(period, rel=0.01)
    assert not model(analysis).doubt
