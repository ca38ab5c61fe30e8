"""The heater's programs and limits, against a source that a test scripts."""

from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from core.clock import ManualClock
from core.errors import InputError
from core.instruments.base import InstrumentError
from core.recorder.journal import Journal
from core.recorder.safety.heater import parse_program
from core.recorder.sources.base import Collected, Source
from core.recorder.station import Station
from core.rigs.loading import parse_rig
from core.session import events as ev
from core.session.ledger import Ledger
from core.session.store import About
from core.session.writer import create_session

RIG = """title = "Block"
[instruments.board]
driver = "serial"
[heater]
instrument = "board"
limit = 60
longest_on = "100 s"
guards = ["block"]
power_channels = ["watts"]
[[channels]]
name = "block"
instrument = "board"
high = 150
[[channels]]
name = "watts"
instrument = "board"
unit = "W"
"""


class Scripted(Source):
    def __init__(self):
        self.time = self.heard = 0.0
        self.block, self.output, self.silent, self.broken = 20.0, False, False, False

    def collect(self, until, interval):
        self.time, row = until, np.array([self.block, 12.0 * self.output])
        self.heard = self.heard if self.silent else until
        rows = 0 if self.silent else 1
        return Collected(np.array([until])[:rows], row[None][:rows], (np.full(2, self.heard), row))

    def switch(self, on):
        if self.broken:
            raise InstrumentError("It is unplugged.")
        self.output = on
        return self.time


def make_station(rig=RIG):
    create_session(Path("s.heatlab"), About("x", 0.0, "0", "Block"), {})
    journal = Journal(Path("s.heatlab"), ManualClock(), background=False)
    return Station(parse_rig(rig, "rig"), Scripted(), journal, Ledger(), 0.0)


@pytest.fixture
def station():
    made = make_station()
    with closing(made.journal):
        run(made, 1)
        yield made


def run(station, seconds):
    for _ in range(seconds):
        station.advance(station.time + 1)


def test_a_square_wave_records_each_switch_and_the_power(station):
    station.heater.start(*parse_program("10 s / 20 s"))
    run(station, 45)
    switches = [(each.time, each.on, each.power) for each in station.ledger.all(ev.Switched)]
    assert switches == [(1, True, None), (11, False, 12), (31, True, None), (41, False, 12)]


def test_a_pulse_does_not_come_again(station):
    station.heater.start(*parse_program("5"))
    run(station, 200)
    assert [each.on for each in station.ledger.all(ev.Switched)] == [True, False]
    assert not station.alarms


@pytest.mark.parametrize(
    ("fault", "seconds", "words"),
    [
        ({"block": 60.0}, 1, "reached its limit"),
        ({"block": 9.9e37}, 1, "is open"),
        ({"block": 400.0}, 1, "is out of range"),
        ({"silent": True}, 6, "gives no readings"),
        ({}, 100, "longest time"),
    ],
)
def test_it_goes_off_and_stays_off_until_reset(station, fault, seconds, words):
    station.heater.start()
    vars(station.source).update(fault)
    run(station, seconds - 1)
    assert station.source.output
    run(station, 1)
    assert not station.source.output
    assert words in station.alarms[0]
    vars(station.source).update(block=20.0, silent=False)
    run(station, 3)
    with pytest.raises(InputError, match="locked"):
        station.heater.start()
    station.reset_alarms()
    run(station, 3)
    assert not station.source.output
    station.heater.start()
    assert station.source.output


def test_a_fault_in_the_off_half_of_a_wave_ends_the_wave(station):
    station.heater.start(2, 10)
    run(station, 4)
    station.source.block = 9.9e37
    run(station, 1)
    station.source.block = 20.0
    run(station, 30)
    assert [each.on for each in station.ledger.all(ev.Switched)] == [True, False]


def test_it_will_not_start_with_a_blind_guard(station):
    station.source.silent = True
    run(station, 6)
    with pytest.raises(InputError, match="gives no readings"):
        station.heater.start()


def test_starting_again_does_not_wind_back_the_longest_time(station):
    for _ in range(2):
        station.heater.start()
        run(station, 55)
    assert not station.source.output


def test_a_switch_that_does_not_answer_raises_the_alarm_and_is_tried_again(station):
    station.heater.start()
    station.source.broken = True
    station.heater.stop()
    assert "cut its power by hand" in station.alarms[0]
    assert station.heater.view(station.time).unknown
    run(station, 3)
    station.source.broken = False
    run(station, 2)
    assert (station.source.output, station.heater.view(station.time).unknown) == (False, False)
    assert station.alarms == ["The heater's switch answers again. It is off until the alarm is reset."]


def test_on_a_hand_set_supply_the_limit_raises_an_alarm_and_switches_are_called():
    station = make_station(RIG.replace('[heater]\ninstrument = "board"', "[heater]"))
    with closing(station.journal):
        station.heater.start(10, 10)
        run(station, 7)
        assert station.heater.view(station.time).call == "Switch OFF in 0:03"
        run(station, 3)
        assert station.heater.view(station.time).call == "Switch the heater OFF now"
        station.source.block = 61.0
        run(station, 1)
        assert station.alarms == ["block has reached its limit, 60 °C. Switch the heater off!"]


def test_a_driven_heater_must_state_its_limits():
    with pytest.raises(InputError, match="must state both"):
        parse_rig(RIG.replace("limit = 60\n", ""), "rig")
