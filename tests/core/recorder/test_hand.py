"""Readings by eye: when they are due, queried and corrected."""

import pytest
from pytest import approx

from core.exercises.definition import Reading
from core.recorder import protocol as say
from core.recorder.guide.schedule import next_due
from core.session.reader import Session
from tests.support.desk import desk, write

RIG = """title = "By eye"
[instruments.eye]
driver = "hand"
[[channels]]
name = "temperature"
instrument = "eye"
low = 0
high = 120
"""


def test_the_schedule_of_the_concrete_exercise():
    schedule, due = (Reading(60, 840), Reading(120, 1560), Reading(240, 1800), Reading(600, 3000)), [0.0]
    while (following := next_due(schedule, 0.0, due[-1] + 4)) is not None:
        due.append(following)
    assert [each / 60 for each in due] == [*range(15), *range(16, 27, 2), 30, 40, 50]


@pytest.mark.parametrize(("last_read", "due"), [(None, 0), (58, 120), (95, 180), (-200, 0)])
def test_an_early_reading_counts_and_a_late_one_skips_what_it_missed(last_read, due):
    assert next_due([Reading(60)], 0.0, last_read) == due


def test_a_value_keeps_its_own_time_is_queried_and_can_be_corrected():
    with desk(rig=write("eye.toml", RIG)) as opened:

        def type_in(text, moment, **more):
            opened.station.time = max(opened.station.time, moment + 7)
            return opened.recorder.handle(say.TypeReading({"temperature": text}, moment, **more))

        for minute, text in enumerate(["50,2", "49.1", "48.0"]):
            assert not type_in(text, 60 * minute).refusal
        assert type_in("470", 180).query
        assert type_in("74", 180).query
        assert not type_in("74", 180, insist=True).refusal
        assert not type_in("47", 180).refusal
        assert not type_in("", 60).refusal
    table = Session(opened.path).table()
    assert (table.time.tolist(), table.columns[0].values) == ([0, 120, 180], approx([50.2, 48, 47]))


def read_the_block(opened):
    """Type what the simulated meters show until the exercise asks for the student's own value."""
    while not opened.ledger.evaluations():
        if opened.recorder.awaits_reading:
            opened.send(say.TypeReading(opened.recorder.hand.meters(), opened.station.time, insist=True))
        elif opened.step.confirm:
            opened.confirm()
        else:
            opened.recorder.advance(opened.recorder.next_stop())


@pytest.mark.parametrize("keys", [0, 2])
def test_a_correction_after_the_evaluation_reaches_the_result(keys):
    with desk("emissivity", "emissivity-sim") as opened:
        read_the_block(opened)
        for press in (opened.skip, opened.confirm)[:keys]:
            press()
        shows, (first,) = opened.step.shows, opened.ledger.evaluations()
        moment, raw = next(
            (moment, raw)
            for (moment, name), raw in opened.ledger.hand_readings().items()
            if name == "radiant" and moment > first.request.zero + 100
        )
        opened.send(say.TypeReading({"radiant": f"{raw + 3}"}, moment, insist=True))
        (second,) = opened.ledger.evaluations()
        assert (opened.step.shows, opened.station.analysis) == (shows, second.analysis)
    before, after = (each.analysis.find("textbook", "emissivity").estimate.value for each in (first, second))
    assert after > before + 0.002


def test_one_mistyped_reading_is_not_the_peak():
    exercise = 'title = "Peak"\n[[steps]]\ntype = "wait"\ntitle = "Watch"\nuntil = "peak"\n'
    with desk(write("peak.toml", exercise), write("eye.toml", RIG)) as opened:
        for minute, value in enumerate([20, 20.2, 21, 72, 23, 23.8, 24.4, 24.8, 25, 24.9, 24.8, 24.5]):
            assert not opened.recorder.ending
            opened.station.time = 60.0 * minute
            opened.send(say.TypeReading({"temperature": str(value)}, 60 * minute, insist=True))
        assert opened.recorder.ending.completed
