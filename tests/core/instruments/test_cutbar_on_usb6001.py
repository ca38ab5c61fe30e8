"""The whole cut-bar exercise on the real rig's file, through the recorder, the NI driver and the nidaqmx package."""

import math
import threading
from pathlib import Path

import numpy as np
import pytest
from msgspec.structs import replace

from core.clock import ManualClock
from core.evaluation.merging import merged
from core.instruments.simulated import SimulatedRig
from core.recorder import protocol as say
from core.recorder.fitting.fitters import InlineFitter
from core.recorder.guide.evaluating import Evaluating
from core.recorder.opening import exercise_of, open_station, record_ending
from core.recorder.plan import make_plan
from core.recorder.recorder import Recorder
from core.rigs.loading import load_rig
from core.session.reader import Session
from tests.support.ni_standin import NiStandIn


class GatedClock(ManualClock):
    """Moved on by the driver's blocking reads, and only as far as the test lets it."""

    def __init__(self):
        super().__init__(1.7e9)
        self._limit, self._is_waiting, self._turn = 0.0, False, threading.Condition()

    def sleep(self, seconds):
        if self.elapsed + seconds > self._limit:
            with self._turn:
                while self.elapsed + seconds > self._limit:
                    self._is_waiting = True
                    self._turn.notify_all()
                    self._turn.wait()
        super().sleep(seconds)

    def run_to(self, limit):
        with self._turn:
            self._limit, self._is_waiting = limit, False
            self._turn.notify_all()
            assert limit == math.inf or self._turn.wait_for(lambda: self._is_waiting, timeout=60)


class Lab:
    """The simulated bars wired to the stand-in, and a student who does at the bench what each step says."""

    def __init__(self, seed):
        self.clock, self.truth, self.analyses = GatedClock(), {}, []
        self._bars = SimulatedRig(load_rig("cutbar-sim").rig, seed)
        self._time, self._volts = 0, self._bars.sample(np.zeros(1), 1.0)
        self._first = 0

    def volts(self, times, inputs):
        assert inputs == [channel.address for channel in self._bars.rig.channels]
        return self._volts[np.clip(np.ceil(times).astype(int) - self._first, 0, len(self._volts) - 1)]

    def wait(self, seconds):
        coming = self._bars.sample(self._time + np.arange(1.0, seconds + 1), 1.0)
        self._first, self._volts = self._time, np.vstack([self._volts[-1:], coming])
        self._time += seconds
        self.clock.run_to(self._time)

    def move(self, recorder):
        station, guide, bench = recorder.station, recorder.guide, self._bars.bench
        activity, step = guide.activity, guide.activity.step
        is_ready = activity.confirm_label and station.time >= activity.busy_until and activity.deadline == math.inf
        if recorder.fitter.pending:
            recorder.advance(station.time)
        elif isinstance(activity, Evaluating):
            self.analyses.append(activity.result.analysis)
            self.truth[step.run] = bench.truth()["conductivity"]
            assert not recorder.handle(say.Confirm(guide.serial)).refusal
        elif is_ready:
            for action, value in getattr(step, "simulate", {}).items():
                bench.act(action, value)
            if heater := getattr(step, "heater", None):
                bench.heat(heater == "on")
            typed = {each.name: f"{bench.display(each.display):.6g}" for each in getattr(step, "fields", ())}
            assert not recorder.handle(say.Confirm(guide.serial, typed)).refusal
        else:
            self.wait(20)
            recorder.advance(station.source.now())
            assert station.time < 4 * 3600, f"stuck at '{step.title}': {activity.problem}"


def test_three_bars_are_measured(monkeypatch):
    lab = Lab(seed=3)
    device = NiStandIn(lab.clock, lab.volts, clock_error=1e-4).install(monkeypatch.setattr)
    plan = replace(
        make_plan(lab.clock, exercise="cutbar", rig="cutbar-usb6001", session=Path("lab.heatlab")), brisk=True
    )
    with open_station(plan, lab.clock, live=False) as station:
        try:
            recorder = Recorder(plan, station, exercise_of(plan), InlineFitter(station.journal), None)
            recorder.writes_report = False
            while not recorder.ending:
                lab.move(recorder)
            record_ending(station, recorder.ending)
        finally:
            lab.clock.run_to(math.inf)
    assert recorder.ending.completed
    assert not (device.bugs or device.tasks or station.alarms)

    results = merged("cutbar", lab.analyses).results
    found = {each.run: each.estimate for each in results if each.recommended and each.quantity == "conductivity"}
    assert list(found) == ["aluminium", "steel", "bronze"]
    for run, result in found.items():
        assert result.value == pytest.approx(lab.truth[run], abs=3 * result.u)
        assert result.u < 0.06 * result.value

    session = Session(Path("lab.heatlab"))
    steps = np.diff(session.raw()[0])
    assert not session.about.simulated
    assert not session.ledger.gaps()
    assert (np.median(steps), steps.max()) == pytest.approx((1, 1), abs=0.11)
