import numpy as np
import pytest

from core.rigs.diagnosis import diagnose
from core.rigs.identification import Identifier
from core.rigs.survey import traces
from tests.support.wiring import PT1000, divider_volts, small_rig

TIMES = np.arange(30) / 10
POSITIONS = [-100, -70, -40, -10, 10, 40, 70, 100]
WARM = [80, 70, 60, 50, 42, 39, 36, 33]
BARS = small_rig(
    {"driver": "nidaqmx"},
    [
        {"address": f"ai{i}", "position": f"{mm} mm", "part": "ab"[i // 4], "low": -20, "high": 200, **PT1000}
        for i, mm in enumerate(POSITIONS)
    ],
    parts=[{"name": "a", "start": -0.2, "end": 0, "interchangeable": True}, {"name": "b", "start": 0, "end": 0.2}],
)


def survey(rig, columns, times=TIMES):
    return traces(
        rig, {name: (times, np.zeros(len(times)) + raw) for name, raw in zip(rig.names, columns, strict=True)}
    )


def bars(celsius=(22,) * 8, supply=5.0, seed=0, **replaced):
    """Class B offsets, and the noise of a USB-6001's 100 ms block."""
    random = np.random.default_rng(seed)
    volts = divider_volts(np.array(celsius) + random.uniform(-0.4, 0.4, 8), supply)
    return survey(BARS, [replaced.get(f"t{i}", v) + random.normal(0, 8e-5, 30) for i, v in enumerate(volts, 1)])


def found(seen, rig=BARS, room=None):
    return [(each.kind, " ".join(each.channels), each.is_fault) for each in diagnose(rig, seen, room)]


@pytest.mark.parametrize("celsius", [(22,) * 8, WARM, WARM[::-1], np.linspace(24, 21, 8)])
def test_a_sound_rig_raises_no_alarm(celsius):
    assert not any(found(bars(celsius, seed=seed)) for seed in range(12))


def test_raw_value_and_noise():
    ramp = divider_volts(25 + TIMES) + 3.54e-4 * (-1) ** np.arange(30)  # 3.54 mV is 1 K
    trace = survey(BARS, [ramp] * 8)[0]
    assert (trace.value, trace.noise, trace.change) == pytest.approx((26.45, 0.103, 2.9), abs=0.025)
    assert trace.raw == pytest.approx(1.388, abs=0.001)


@pytest.mark.parametrize(
    ("volts", "kind"),
    [
        (4.93, "open"),
        (0.002, "shorted"),
        (np.nan, "no reading"),
        (-1.2, "floating"),
        (1.38 + np.random.default_rng(1).normal(0, 0.003, 30), "floating"),
        (np.random.default_rng(1).uniform(0.5, 4, 30), "floating"),
        (1.3 + 0.02 * TIMES, "floating"),
        (3.0, "out of range"),
        (np.where(np.arange(30) % 4, 1.372, 5.0), "intermittent"),
    ],
)
def test_one_bad_channel_is_named_alone(volts, kind):
    assert found(bars(t6=volts)) == [(kind, "t6", True)]


def test_an_input_that_floats_quietly_stands_out_from_the_others():
    assert found(bars(t6=1.41)) == [("odd", "t6", False)]
    assert found(bars(t6=1.41), room=22) == [("odd", "t6", True)]


def test_an_unplugged_sample_is_no_fault():
    assert found(bars(t1=5, t2=5, t3=5, t4=5)) == [("unplugged", "t1 t2 t3 t4", False)]


@pytest.mark.parametrize(
    ("supply", "room", "kind", "is_fault"),
    [
        (3.3, None, "wrong supply", True),
        (12, None, "wrong supply", True),
        (0, None, "wrong supply", True),
        (4.7, 22, "wrong supply", True),
        (5.4, None, "wrong supply", False),
        (5.06, 22, "supply", False),
    ],
)
def test_a_wrong_supply(supply, room, kind, is_fault):
    (finding,) = diagnose(BARS, bars(supply=supply), room)
    assert (finding.kind, len(finding.channels), finding.is_fault) == (kind, 8, is_fault)
    assert f"{supply:.2f} V" in finding.text or not supply or f"{supply - 0.01:.2f} V" in finding.text


@pytest.mark.parametrize(("first", "second"), [(1, 2), (0, 1), (1, 4), (5, 6), (2, 7)])
def test_a_swapped_pair_on_a_warm_bar(first, second):
    celsius = list(WARM)
    celsius[first], celsius[second] = celsius[second], celsius[first]
    assert found(bars(celsius)) == [("swapped", f"t{first + 1} t{second + 1}", True)]


def test_of_two_swaps_that_would_cure_a_bar_the_nearer_is_named():
    seen = bars([80, 60, 70, 50, 42, 39, 36, 33], t8=4.97)
    assert found(seen) == [("open", "t8", True), ("swapped", "t2 t3", True)]


def test_sensors_wired_along_the_screws():
    # The n-th sensor is on the n-th screw: ai0, ai4, ai1, ai5...
    (finding,) = diagnose(BARS, bars([WARM[i] for i in (0, 2, 4, 6, 1, 3, 5, 7)]))
    assert finding.kind == "swapped"
    assert "order of the screws" in finding.text


def test_a_coarse_converter_is_not_taken_for_a_floating_input():
    rig = small_rig({"driver": "serial"}, ["1", "2", "3"])
    assert found(survey(rig, [21.0, 21.0, 21 + 0.5 * (np.arange(30) % 2)]), rig) == []


def test_a_thermocouple_blames_its_cold_junction():
    couple = {"sensor": {"type": "thermocouple", "letter": "K", "cold_junction": "t1"}}
    rig = small_rig({"driver": "serial"}, ["1", couple])
    assert found(survey(rig, [np.nan, 0.001]), rig) == [("no reading", "t1", True), ("not converted", "t2", True)]
    assert found(survey(rig, [22, 2.5]), rig) == [("open", "t2", True)]


def warm_in_turn(order, rise=4.0, cooling=0.0):
    """Each is held for 8 s and then cools; its neighbours follow by a third."""
    rig = small_rig({"driver": "serial"}, ["1", "2", "3", "4"])
    identifier, excess, moves = Identifier(survey(rig, [22.0] * 4, TIMES - 3)), np.zeros(4), []
    for tick in range(16 * len(order)):
        held = np.eye(4)[order[tick // 16]]
        excess += 0.12 * (rise * np.convolve(held, [1 / 3, 1, 1 / 3], "same") - excess)
        moves.append(identifier.see(survey(rig, 22 + excess - cooling * tick, np.array([tick / 2]))))
    return identifier, [move for move in moves if move]


def test_sensors_are_identified_in_the_order_warmed():
    identifier, moves = warm_in_turn([0, 2, 1, 3])
    assert [(channel.name, change > 0) for channel, change in moves] == [(f"t{n}", True) for n in (1, 3, 2, 4)]
    assert [(meant.name, seen.name) for meant, seen in identifier.misplaced()] == [("t2", "t3"), ("t3", "t2")]


def test_a_reversed_sensor_falls_and_a_cooling_rig_names_none():
    assert [(channel.name, change < 0) for channel, change in warm_in_turn([1], rise=-4)[1]] == [("t2", True)]
    assert warm_in_turn([0, 0], rise=0, cooling=0.1)[1] == []
