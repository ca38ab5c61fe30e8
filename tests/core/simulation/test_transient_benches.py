"""The emissivity, point-source, disc and flash benches, against closed forms and through their exercises."""

import numpy as np
import pytest
from scipy import special

from core.errors import InputError
from core.exercises.checking import check_against_rig
from core.exercises.loading import load_exercise
from core.instruments.simulated import SimulatedRig
from core.rigs.loading import load_rig
from tests.support.responses import shot


def bench(name, seed=None):
    return SimulatedRig(load_rig(f"{name}-sim").rig, seed).bench


@pytest.mark.parametrize("rig", ["emissivity-hand", "point-source-template", "disc-template", "flash-template"])
def test_each_real_rig_suits_its_exercise(rig):
    exercise, real = load_exercise(rig.rpartition("-")[0]), load_rig(rig)
    check_against_rig(exercise, real)
    assert real.rig.names == load_rig(exercise.exercise.simulated_rig).rig.names
    assert not real.rig.simulated


@pytest.mark.parametrize("name", ["emissivity", "point-source", "disc", "flash"])
def test_a_bench_gives_the_same_however_time_is_cut_up(name):
    times, whole, pieces = np.arange(1, 41) * 0.05, bench(name, 3), bench(name, 3)
    whole.heat(True)
    pieces.heat(True)
    address = whole.addresses[0]
    one_by_one = [pieces.advance(times[index : index + 1])[address][0] for index in range(len(times))]
    assert one_by_one == pytest.approx(whole.advance(times)[address], abs=1e-6)


def test_the_block_overshoots_as_the_exercise_says_but_stays_under_the_alarm():
    block, time = bench("emissivity"), 0.0
    block.heat(True)
    while block.advance(np.array([time := time + 20]))["contact"][0] < 65:
        pass
    block.heat(False)
    block.act("place", "tray")
    after = block.advance(time + np.arange(10.0, 3600, 10))
    assert block.display("room") + 45 < after["contact"].max() < load_rig("emissivity-sim").rig.heater.limit - 10
    assert (after["contact"] - after["radiant"])[[20, -1]] == pytest.approx([4.5, 0], abs=1)


def test_the_rise_near_the_tip_is_that_of_a_hemisphere_at_a_fixed_temperature():
    table, truth = shot("point-source-sim", 5, 10)
    rise = table.columns[0].values[-5:].mean() - table.columns[0].values[:50].mean()
    expected = 150 * 0.5 / 11.5 * special.erfc(0.011 / (2 * np.sqrt(truth["diffusivity"] * 9.6)))
    assert rise == pytest.approx(expected, rel=0.015)


def test_the_disc_decays_near_the_rate_of_its_first_mode():
    table, truth = shot("disc-sim", 5, 60)
    at = np.interp([20, 40, 60], table.time, table.columns[0].values)
    rate = np.log((at[0] - at[1]) / (at[1] - at[2])) / 20
    # The film in the hole slows it by about as much as the faces' loss speeds it.
    assert rate == pytest.approx(truth["diffusivity"] / (0.5017 * 0.01**2), rel=0.03)


def test_the_slab_keeps_most_of_the_pulse_and_is_half_way_up_at_about_parkers_time():
    table, truth = shot("flash-sim", 5, 30)
    rise = table.columns[0].values - table.columns[0].values[:50].mean()
    assert 0.85 < rise.max() / (20e3 * 0.5 / (1180 * truth["heat_capacity"] * 0.002)) < 0.92
    half_time = table.time[np.argmax(rise > rise.max() / 2)] - 0.25
    assert half_time == pytest.approx(0.1388 * 0.002**2 / truth["diffusivity"], rel=0.08)


@pytest.mark.parametrize(("name", "action"), [("flash", "mount"), ("emissivity", "place")])
def test_an_unknown_value_of_an_action_is_named(name, action):
    with pytest.raises(InputError, match="floor"):
        bench(name).act(action, "floor")
