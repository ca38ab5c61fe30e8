"""Steps that the operator does with their hands."""

from collections.abc import Mapping

from core.exercises.definition import Instruct, Program
from core.recorder.guide.activity import Activity
from core.session import events as ev


class Instructing(Activity[Instruct]):
    def begin(self) -> None:
        heater, starts = self.station.heater, self.step.heater not in (None, "off")
        self.confirm_label = "Done"
        if heater and not heater.by_hand and self.step.heater is not None:
            self.confirm_label = "Start heating" if starts else "Heater off"
        elif starts or self.step.start:
            self.confirm_label = "Start"
            self.status = "The clock starts when you press Enter, so do it at the same moment."
        if self.station.simulation and (deeds := self._deeds()):
            self.status = f"On the simulated bench, Enter does it: {deeds}."

    @property
    def silences_calls(self) -> bool:
        return self.step.heater == "off"

    def confirm(self, values: Mapping[str, str]) -> None:
        station, step = self.station, self.step
        if step.heater == "off" and station.heater:
            station.heater.stop()
        # Looking back at a step that is still in force must not start its run again.
        if not (self.revisited and self._is_in_force()):
            self._act()
        self.done = True

    def _act(self) -> None:
        station, step = self.station, self.step
        for action, value in step.simulate.items() if station.simulation else ():
            assert station.simulation
            station.simulation.bench.act(action, value)
            station.log(ev.BenchAction(station.time, action, value))
        if step.sample is not None and step.sample != station.ledger.sample:
            station.log(ev.SampleChanged(station.time, step.sample))
        for name, value in step.set.items():
            station.log(ev.Entry(station.time, name, name.replace("_", " ").capitalize(), str(value), step.run))
        if isinstance(step.heater, Program):
            zero = station.require_heater().start(float(step.heater.on), step.heater.off and float(step.heater.off))
            station.log(ev.Changed(zero, step.title, step.run))
        elif step.heater == "on":
            station.log(ev.Changed(station.require_heater().start(), step.title, step.run))
        elif step.start:
            station.log(ev.Changed(station.time, step.title, step.run))
        elif step.heater == "off":
            station.log(ev.Changed(station.time, "heater off"))

    def _is_in_force(self) -> bool:
        heater, change = self.station.heater, self.station.ledger.last(ev.Changed)
        started_it = change is not None and (change.label, change.run) == (self.step.title, self.step.run)
        return started_it and heater is not None and heater.active

    def _deeds(self) -> str:
        deeds = [f"{action.replace('_', ' ')} {value}".strip() for action, value in self.step.simulate.items()]
        if self.step.heater is not None:
            deeds.append("heater off" if self.step.heater == "off" else "heater on")
        return ", ".join(deeds)
