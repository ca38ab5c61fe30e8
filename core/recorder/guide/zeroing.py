"""Shifting sensors that are all at one temperature to their common mean, or saying why not."""

import numpy as np

from core.arrays import Floats
from core.errors import UnfitData
from core.exercises.definition import Zero
from core.quantities import parse_quantity
from core.recorder.guide.activity import Activity
from core.recorder.protocol import TimerView
from core.recorder.trace import Trace, mean_of_present
from core.rigs.conversion import convert_rows
from core.session import events as ev
from core.session.corrections import offsets, supply_factor
from core.settling import drifts
from core.text import rough_duration

# How far the sensors' mean may be from the room's thermometer, besides what the supply's tolerance explains.
_ROOM_MARGIN = 2.5
# Heat that is still on its way to the sensors shows neither as spread nor as drift.
_AFTER_HEATING = 600.0
_FEWEST_ROWS = 5


class Zeroing(Activity[Zero]):
    """Tries again and again, so that it succeeds by itself once the rig has cooled."""

    def begin(self) -> None:
        station = self.station
        self._columns = [index for index in station.columns(self.step.channels) if not station.readings.by_hand[index]]
        self._has_earlier = not np.isnan(
            offsets(station.rig, station.ledger, station.ledger.sample)[self._columns]
        ).any()
        self._duration = max(self.step.duration, _FEWEST_ROWS * station.interval)
        self._start_over()
        self.status = "Averaging the sensors."
        if self._has_earlier:
            self.confirm_label = "Keep the earlier zero"
        self.done = not self._columns and not self.revisited

    def _start_over(self) -> None:
        self._trace, self._ends = Trace(len(self.station.rig.channels)), self.station.time + self._duration

    @property
    def deadline(self) -> float:
        return self._ends

    def timer(self) -> TimerView:
        left, doing = max(0.0, self._ends - self.station.time), "trying again" if self.problem else "zeroing"
        return TimerView(self._duration - left, doing, self._duration, time_left=left)

    def skip(self) -> None:
        self.station.log(ev.Note(self.station.time, f"The sensors were not zeroed. {self.problem}"))
        self.done = True

    def tick(self) -> None:
        self._trace.add(*self.station.fresh)
        if self.station.time < self._ends or not self._columns:
            return
        try:
            self.station.log(self._zeroed())
            self.done = True
        except UnfitData as refusal:
            self.problem, self.status = f"Not zeroed. {refusal}", "It keeps trying, and goes on as soon as it can."
            if not self._has_earlier:
                self.skip_label = "Go on unzeroed"
                self.skip_question = "Without zeroing, each sensor keeps its own error. Go on all the same?"
            self._start_over()

    def _zeroed(self) -> ev.Zeroed:
        station, names = self.station, [self.station.rig.names[index] for index in self._columns]
        self._refuse_after_heating()
        factor = supply_factor(station.ledger) or 1.0
        values = convert_rows(station.rig, self._trace.values, factor)[0][:, self._columns]
        if (silent := np.isfinite(values).sum(axis=0) < max(3, len(values) / 2)).any():
            raise UnfitData(f"{names[silent.argmax()]} gives no steady reading.", "Check its plug and wiring.")
        self._refuse_uneven(names, mean_of_present(values))
        self._refuse_drifting(names, values)
        found = self._supply_from_room()
        means = self._means(found or factor)
        shifts = dict(zip(names, (means.mean() - means).tolist(), strict=True))
        return ev.Zeroed(station.time, station.ledger.sample, shifts, found)

    def _means(self, factor: float) -> Floats:
        return np.asarray(
            convert_rows(self.station.rig, mean_of_present(self._trace.values)[None], factor)[0][0, self._columns]
        )

    def _refuse_after_heating(self) -> None:
        station = self.station
        if station.heater and station.heater.active:
            raise UnfitData("The heater is on.", "Sensors are zeroed before heating begins, never after.")
        switched, plugged = station.ledger.last(ev.Switched), station.ledger.last(ev.SampleChanged)
        if (
            switched
            and station.time - switched.time < _AFTER_HEATING
            and not (plugged and plugged.time >= switched.time)
        ):
            raise UnfitData(f"The heater was on {rough_duration(station.time - switched.time)} ago.", "Let all cool.")

    def _refuse_uneven(self, names: list[str], means: Floats) -> None:
        if (spread := float(np.ptp(means))) > self.step.spread:
            raise UnfitData(
                f"{names[means.argmax()]} is {spread:.1f} K warmer than {names[means.argmin()]}, "
                f"and sensors alone explain {self.step.spread:g} K.",
                "Wait until all is at room temperature.",
            )

    def _refuse_drifting(self, names: list[str], values: Floats) -> None:
        slopes, errors = drifts(self._trace.times, values)
        excess = np.nan_to_num(np.abs(slopes) - 3 * errors) - self.step.drift_per_minute / 60
        if (excess > 0).any():
            rate = 60 * slopes[excess.argmax()]
            cause = f"{names[excess.argmax()]} is {'warming' if rate > 0 else 'cooling'} by {abs(rate):.2f} K/min"
            raise UnfitData(f"{cause}, and the limit is {self.step.drift_per_minute:g}.", "Wait until it is steady.")

    def _supply_from_room(self) -> float | None:
        """Refuses sensors that are evenly warm. An unmetered supply is worked out from the thermometer instead."""
        station, entered = self.station, self.station.ledger.values(self.step.run)
        known = supply_factor(station.ledger)
        if (room_text := entered.get(self.step.thermometer or self._earlier_thermometer())) is None:
            return None
        room = parse_quantity(room_text, "°C").value
        dividers = [station.rig.channels[index].divider for index in self._columns]
        tolerance = min(each.supply_tolerance if each and not each.supply_channel else 0.0 for each in dividers)
        tolerance = tolerance if self.step.thermometer else 0.0
        factors = np.linspace(1 - tolerance, 1 + tolerance, 13) if tolerance else np.array([known or 1.0])
        means = np.array([self._means(float(each)).mean() for each in factors])
        if not means.min() - _ROOM_MARGIN <= room <= means.max() + _ROOM_MARGIN:
            reading = self._means(known or 1.0).mean()
            remedy = "Wait until all is at room temperature, or go back and check the room's."
            raise UnfitData(f"The sensors read {reading:.1f} °C, and the room is at {room:g} °C.", remedy)
        # A supply that was metered is known better than a room thermometer could tell it.
        order = np.argsort(means)
        return float(np.interp(room, means[order], factors[order])) if np.ptp(means) > _ROOM_MARGIN else None

    def _earlier_thermometer(self) -> str:
        """A later sample is checked against the same room, once the first zeroing has shown the scale to be right."""
        return self.context.thermometer if self.station.ledger.all(ev.Zeroed) else ""
