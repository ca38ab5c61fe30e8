"""A recorder worked by a test, with no process, thread or real time."""

from contextlib import contextmanager
from pathlib import Path

from msgspec.structs import replace

from core.clock import ManualClock
from core.recorder import protocol as say
from core.recorder.fitting.fitters import InlineFitter
from core.recorder.opening import exercise_of, open_station, record_ending
from core.recorder.plan import make_plan, resume_plan
from core.recorder.recorder import Recorder


class Desk:
    def __init__(self, recorder):
        self.recorder, self.station, self.ledger = recorder, recorder.station, recorder.station.ledger
        self.path = Path(recorder.plan.session)

    @property
    def snapshot(self):
        return self.recorder.snapshot(0)

    @property
    def step(self):
        return self.snapshot.step

    def send(self, command):
        reply = self.recorder.handle(command)
        self.recorder.advance(self.station.time)
        return reply

    def confirm(self, **values):
        return self.send(say.Confirm(self.step.serial, values))

    def skip(self):
        return self.send(say.Skip(self.step.serial))

    def wait(self, seconds):
        until = self.station.time + seconds
        while self.station.time < until and not self.recorder.ending:
            self.recorder.advance(min(until, self.recorder.next_stop()))

    def go_to(self, title):
        """Accept what is offered, and sit out each wait."""
        for _ in range(2000):
            if self.step.title == title:
                return self.recorder.advance(self.station.time)
            if self.step.confirm:
                assert not self.confirm().refusal
            else:
                self.recorder.advance(self.recorder.next_stop())
        raise AssertionError(f"never reached '{title}', and stuck at {self.step}")


@contextmanager
def desk(exercise=None, rig=None, *, session="s.heatlab", resume=False, crash=False, **changes):
    """With `crash` the session is left as a killed recorder leaves it: with no ending."""
    clock = ManualClock(1.8e9)
    plan = resume_plan(Path(session)) if resume else make_plan(clock, exercise=exercise, rig=rig, session=Path(session))
    plan = replace(plan, **changes)
    with open_station(plan, clock, live=False) as station:
        recorder = Recorder(plan, station, exercise_of(plan), InlineFitter(station.journal), None)
        recorder.writes_report = False
        yield Desk(recorder)
        if crash:
            station.heater = None
        else:
            record_ending(station, recorder.ending or say.Ending("The test is over."))


def write(name, text):
    Path(name).write_text(text, encoding="utf-8")
    return name
