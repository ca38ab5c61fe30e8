"""The wizard, on the cut-bar's simulated rig."""

import numpy as np
import pytest
from pytest import approx

from core.exercises.definition import Wait
from core.recorder import protocol as say
from core.rigs.loading import load_rig
from core.session import events as ev
from core.session.reader import Session
from tests.support.desk import desk, write

SHORT = """title = "Short"
[[steps]]
type = "enter"
title = "Room"
fields = [{ name = "ambient", label = "Room", unit = "°C", low = 10, high = 40, display = "ambient" }]
[[steps]]
type = "instruct"
title = "Mount"
sample = "steel"
simulate = { clamp = "steel" }
[[steps]]
type = "zero"
title = "Zero"
thermometer = "ambient"
[[steps]]
type = "instruct"
title = "Heat"
run = "steel"
heater = "on"
simulate = { voltage = "20 V", thermostat = "20 °C" }
[[steps]]
type = "wait"
title = "Wait"
run = "steel"
until = "settled"
minimum = "20 min"
[[steps]]
type = "read"
title = "Read"
run = "steel"
[[steps]]
type = "evaluate"
title = "Evaluate"
run = "steel"
method = "comparative"
own_value = { quantity = "conductivity" }
[[steps]]
type = "question"
title = "Why"
text = "Why?"
"""


@pytest.fixture
def short():
    with desk(write("short.toml", SHORT), "cutbar-sim") as opened:
        yield opened


def values(snapshot):
    return np.array([channel.value for channel in snapshot.channels], dtype=float)


def test_an_entry_takes_units_and_refuses_the_implausible(short):
    assert "not a number" in short.confirm(ambient="warm").refusal
    assert "expected 10 to 40" in short.confirm(ambient="250").refusal
    assert (short.step.title, short.step.skip) == ("Room", "Keep it")
    assert not short.confirm(ambient="77 °F").refusal
    assert short.ledger.values("") == {"ambient": "25 °C"}


def test_a_doubled_key_does_not_confirm_the_next_step(short):
    key = say.Confirm(short.step.serial)
    short.send(key)
    short.send(key)
    assert short.step.title == "Mount"


def test_zeroing_brings_the_sensors_together(short):
    short.go_to("Zero")
    short.wait(5)
    before = values(short.snapshot)
    short.go_to("Heat")
    short.wait(5)
    assert np.ptp(before) > 0.2 > 0.06 > np.ptp(values(short.snapshot))
    assert values(short.snapshot).mean() == approx(before.mean(), abs=0.02)


def test_zeroing_is_refused_while_heating_and_while_warm_then_succeeds_by_itself(short):
    short.go_to("Zero")
    short.station.simulation.bench.act("voltage", "20 V")
    short.send(say.HeaterOn())
    short.wait(300)
    assert "The heater is on" in short.step.problem
    short.send(say.HeaterOff())
    short.wait(700)
    assert "warmer than" in short.step.problem
    assert not short.ledger.all(ev.Zeroed)
    short.go_to("Heat")
    assert short.station.time > 1500


def test_zeroing_is_refused_when_the_bars_are_not_at_the_rooms_temperature(short):
    short.confirm(ambient="18")
    short.go_to("Zero")
    short.wait(40)
    assert "the room is at 18" in short.step.problem


def test_an_unmetered_supply_is_found_from_the_rooms_thermometer():
    rig = write("usb.toml", load_rig("cutbar-sim").text.replace("supply_tolerance = 0.0002", "supply_tolerance = 0.03"))
    with desk(write("short.toml", SHORT), rig, seed=3) as opened:
        room = float(opened.step.fields[0].text)
        opened.wait(3)
        assert abs(values(opened.snapshot).mean() - room) > 2
        opened.go_to("Heat")
        opened.wait(3)
        assert values(opened.snapshot) == approx(room, abs=0.05)


def test_the_wait_outlasts_its_minimum_until_the_bars_have_settled(short):
    short.go_to("Wait")
    short.wait(60)
    assert short.step.title == "Wait"
    short.go_to("Read")
    assert short.station.time > 40 * 60
    short.go_to("Evaluate")
    assert not short.ledger.evaluations()[0].request.unsettled


def test_reading_early_marks_the_result(short):
    short.go_to("Wait")
    short.wait(600)
    short.skip()
    short.go_to("Evaluate")
    analysis = short.ledger.evaluations()[0].analysis
    assert all(result.unsettled for result in analysis.results)
    assert "The wait ended at 10:00, before its minimum of 20:00." in analysis.warnings[0]


def test_going_back_over_the_heating_step_keeps_its_time_zero(short):
    short.go_to("Wait")
    zero = short.ledger.time_zero("steel")
    short.wait(100)
    short.send(say.Back())
    short.confirm()
    assert (short.step.title, short.ledger.time_zero("steel")) == ("Wait", zero)


def test_a_repeated_run_keeps_the_earlier_result(short):
    short.go_to("Evaluate")
    short.send(say.RepeatRun())
    assert short.step.title == "Heat"
    short.go_to("Evaluate")
    assert (len(short.ledger.all(ev.Evaluated)), len(short.ledger.evaluations())) == (2, 1)


def test_the_students_value_comes_before_heatlabs(short):
    short.go_to("Evaluate")
    right = short.station.analysis.find("textbook", "conductivity").estimate.value
    assert short.step.shows == "measured"
    assert "upside down" in short.confirm(value=f"{201**2 / right}").refusal
    assert short.step.shows == "measured"
    assert not short.confirm(value=f"{right:.1f}".replace(".", ",")).refusal
    assert short.step.shows == "results"
    short.confirm()
    short.confirm(answer="<b>Because</b>\x1b[2J")
    assert short.recorder.ending.completed
    assert [answer.text for answer in short.ledger.answers()] == ["<b>Because</b>[2J"]


def test_offsets_are_kept_by_sample_and_an_unplugged_sample_is_no_fault():
    with desk("cutbar", "cutbar-sim", brisk=True) as opened:
        opened.go_to("Plug the steel in")
        opened.wait(3)
        first = [channel.offset for channel in opened.snapshot.channels]
        assert [channel.state for channel in opened.snapshot.channels] == ["unplugged"] * 4 + ["ok"] * 4
        assert not opened.snapshot.alarms
        opened.go_to("Clamp the steel")
        opened.wait(3)
        second = [channel.offset for channel in opened.snapshot.channels]
        assert first[:4] == [None] * 4
        assert second[4:] == first[4:]
        assert np.ptp(values(opened.snapshot)[:4]) < 0.06
        opened.go_to("Wait for the steel")
        assert opened.recorder.guide.live_request().start == opened.ledger.last(ev.SampleChanged).time
    aluminium = Session(opened.path).table(5, 25)
    assert np.ptp([column.values.mean() for column in aluminium.columns]) < 0.02


def test_an_interrupted_exercise_resumes_at_the_same_step():
    with desk(write("short.toml", SHORT), "cutbar-sim", crash=True) as first:
        first.go_to("Wait")
        first.wait(700)
        before = values(first.snapshot)
    with desk(resume=True) as second:
        assert (second.step.title, second.snapshot.heater.on) == ("Wait", True)
        second.wait(1)
        assert values(second.snapshot) == approx(before, abs=0.1)
        assert second.snapshot.timer.elapsed == approx(701)
    assert np.diff(Session(second.path).table().time) == approx(1.0)


def test_the_sampling_interval_can_be_changed():
    with desk(rig="cutbar-sim") as opened:
        opened.wait(10)
        assert "not possible" in opened.send(say.SetInterval("0")).refusal
        opened.send(say.SetInterval("5 s"))
        opened.wait(20)
    assert Session(opened.path).table().time[8:].tolist() == [9, 10, 15, 20, 25, 30]


def test_a_hand_switch_is_no_longer_called_once_the_step_says_off():
    with desk("angstrom", "angstrom-sim", brisk=True) as opened:
        steps = opened.recorder.exercise.steps
        opened.go_to(next(step.title for step in steps if isinstance(step, Wait)))
        assert "Switch" in opened.snapshot.heater.call
        opened.go_to(next(step.title for step in steps if getattr(step, "heater", None) == "off"))
        rings = opened.snapshot.rings
        opened.wait(600)
        assert (opened.snapshot.heater.call, opened.snapshot.rings) == ("", rings)


def test_a_sped_up_bench_goes_at_real_speed_while_it_waits_for_a_key_in_mid_run():
    with desk(write("short.toml", SHORT), "cutbar-sim", speed=20.0) as opened:
        speeds = {}
        for title in ("Mount", "Wait", "Evaluate"):
            opened.go_to(title)
            speeds[title] = opened.snapshot.speed
    assert speeds == {"Mount": 20, "Wait": 20, "Evaluate": 1}


def test_the_call_to_switch_off_by_hand_ends_when_that_is_done():
    with desk(rig="cutbar-sim") as opened:
        opened.wait(7300)
        assert "Switch the heater off!" in opened.snapshot.alarms[0]
        opened.send(say.HeaterOff())
        assert opened.snapshot.alarms == ()
