import math

import numpy as np
import pytest

from core.errors import InputError
from core.rigs.loading import load_rig
from core.simulation.bench import Draws, Setup, make_bench


def bench(seed=None, **options):
    return make_bench("cutbar", Setup(load_rig("cutbar-sim").rig, options, Draws(seed), "test"))


def sensed(bench, times):
    return np.array(list(bench.advance(np.array(times, dtype=float)).values()))


def heating_steel(seed=None, **options):
    made = bench(seed, **options)
    made.usual_program()
    made.heat(True)
    return made


@pytest.mark.parametrize("conductivity", [{}, {"steel": 59.5}])
def test_it_meets_the_published_steady_states(published, conductivity):
    rows = np.genfromtxt(published / "cutbar-steel.csv", delimiter=",", skip_header=1)
    rig, misses = heating_steel(conductivity=conductivity), []
    for number, row in enumerate(rows, 1):
        rig.act("voltage", row[2])
        rig.act("thermostat", row[4])
        misses.append(sensed(rig, [6000 * number])[:, 0] - row[6:])
    assert np.sqrt(np.mean(np.square(misses))) < 1.5


@pytest.mark.parametrize("conductivity", [{}, {"steel": 59.5}])
def test_it_takes_the_published_time_to_63_percent_of_a_step(conductivity):
    rig = heating_steel(conductivity=conductivity)
    rig.act("voltage", 10)
    sensed(rig, [9000])
    rig.act("voltage", 15)
    hottest = sensed(rig, 9000 + np.arange(9000))[0]
    rise = hottest - hottest[0]
    assert 600 < np.argmax(rise > 0.632 * rise[-1]) < 840


def test_the_settled_rise_solves_the_fin_equation():
    rig = bench(ripple=0)
    zero = sensed(rig, [0])[:, 0]
    rig.act("voltage", 20)
    rig.heat(True)
    rise = sensed(rig, [20000])[:, 0] - zero
    spacing = math.sqrt(4 * 15 / (201 * 0.03)) * 0.03
    assert (rise[0] + rise[2]) / (2 * rise[1]) - 1 == pytest.approx(math.cosh(spacing) - 1, rel=0.1)


def test_the_thermostat_ripples_by_about_what_is_set():
    rig = heating_steel(ripple="0.5 K", cooler=200)
    assert 0.6 < np.ptp(sensed(rig, 9000 + np.arange(1200))[7]) < 1.2


def test_readings_do_not_depend_on_how_time_is_cut_up():
    times = np.arange(0, 600, 0.5)
    pieces = heating_steel(3)
    joined = np.hstack([sensed(pieces, piece) for piece in np.array_split(times, 37)])
    assert joined == pytest.approx(sensed(heating_steel(3), times), abs=1e-6)


def test_a_new_sample_is_unplugged_then_at_room_temperature_then_drawn_to_the_reference():
    rig = bench()
    old_offsets = sensed(rig, [0])[:4, 0] - 25
    rig.act("thermostat", "10 °C")
    rig.act("unplug", "aluminium")
    assert np.isnan(sensed(rig, [900])[:, 0]).tolist() == [True] * 4 + [False] * 4
    rig.act("plug", "steel")
    loose = sensed(rig, [901, 1200])[:4]
    assert loose[:, 0] == pytest.approx(loose[:, 1], abs=1e-6)
    assert loose[:, 0] == pytest.approx(25, abs=0.3)
    assert np.abs(loose[:, 0] - 25 - old_offsets).max() > 0.05
    rig.act("clamp", "steel")
    assert sensed(rig, [1300])[3, 0] < 20


def test_displays_stay_within_their_limits_and_show_nothing_when_off():
    currents = [heating_steel(seed).display("current") for seed in range(20)]
    assert 0.005 < np.std(currents) < 0.02
    assert currents == pytest.approx([20 / 19.3] * 20, abs=0.3 / 19.3 + 0.026)
    assert bench().display("current") == 0


def test_a_seed_makes_the_sample_unknown_and_aluminium_stays_near_the_reference():
    assert heating_steel().truth()["conductivity"] == 50
    assert np.std([heating_steel(seed).truth()["conductivity"] for seed in range(20)]) > 4
    assert bench(1).truth()["conductivity"] == pytest.approx(201, abs=8)


def test_mistakes_are_named():
    with pytest.raises(InputError, match="Did you mean 'steel'"):
        bench().act("plug", "steal")
    with pytest.raises(InputError, match="does not hold its sensors"):
        bench(reference_length="80 mm")
