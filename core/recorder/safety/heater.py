"""Switching the heater on time, and off at its limits."""

import math
from collections.abc import Callable
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from core.arrays import Floats
from core.errors import HeatlabError, InputError
from core.quantities import parse_quantity
from core.recorder.protocol import HeaterView
from core.recorder.sources.base import Source
from core.rigs.conversion import Fault
from core.rigs.definition import Heater, Rig
from core.session.events import Event, Switched
from core.text import clock_time, rough_duration

SWITCH_OFF = "Switch the heater off!"
NO_ANSWER = "The heater may still be on: cut its power by hand! Its switch does not answer."
_REPEAT_EVERY = 1.0
_CALL_LASTS = 4.0


class Guardian(Protocol):
    def protect(self, heating: bool) -> None:
        """Say that the recorder is alive, and whether the heater may be on. Raises if nobody is watching."""


def parse_program(text: str) -> tuple[float | None, float | None]:
    """The on and off times in "on", "60 s" or "60 s / 90 s"."""
    if text.strip().lower() == "on":
        return None, None
    remedy = 'Write "on", a pulse such as "60 s", or a square wave such as "60 s / 90 s".'
    try:
        times = [parse_quantity(part, "s").value for part in text.split("/")]
    except InputError as error:
        raise InputError(error.cause, remedy) from error
    if len(times) > 2 or min(times) < 1e-3:
        raise InputError(f"'{text}' is no heater program.", remedy)
    return times[0], times[1] if len(times) > 1 else None


class HeaterControl:
    """A heater that is switched by hand gets calls and alarms where a driven one gets switched."""

    def __init__(
        self, rig: Rig, limits: Heater, source: Source, log: Callable[[Event], None], alarm: Callable[[str], None]
    ) -> None:
        self._rig, self._limits, self._source, self._log, self._alarm = rig, limits, source, log, alarm
        self._guards = rig.guard_indices
        self._power_columns = [rig.names.index(name) for name in limits.power_channels]
        self.guardian: Guardian | None = None
        self.by_hand = limits.instrument is None
        self.on = self.locked = False
        self.on_time: float | None = None
        self.off_time: float | None = None
        self.started_at = self._switched_at = self._written_at = -math.inf
        self.next_switch = math.inf
        # Whether the operator is called to switch, and how many times they have been.
        self.calling, self.calls = self.by_hand, 0
        self._called_at = -math.inf
        self._off_unconfirmed = False
        self._hazard = ""
        self._power_sum, self._power_count = 0.0, 0

    @property
    def active(self) -> bool:
        return self.on or self.next_switch < math.inf

    @property
    def may_be_on(self) -> bool:
        return self.on or self._off_unconfirmed

    @property
    def power(self) -> float | None:
        """The mean measured while it was last on."""
        return self._power_sum / self._power_count if self._power_count else None

    @property
    def deadline(self) -> float:
        longest = self._limits.longest_on
        return min(self.next_switch, self._switched_at + longest if self.on and longest else math.inf)

    def start(self, on_time: float | None = None, off_time: float | None = None) -> float:
        """Heat from now on, or in a pulse, or in a square wave. Gives the time at which it really began."""
        if self.locked or self._off_unconfirmed:
            raise InputError("The heater is locked off.", "Check the rig, then reset the alarm.")
        if self._hazard and not self.by_hand:
            raise InputError(f"The heater cannot be switched on: {self._hazard}.", "Put that right first.")
        if on_time and self._limits.longest_on and on_time > self._limits.longest_on:
            longest = rough_duration(self._limits.longest_on)
            raise InputError(f"This rig's heater may be on for {longest} at most.", "Choose a shorter time.")
        self.on_time, self.off_time, self.calling = on_time, off_time, self.by_hand
        # Starting again while on must not wind back the longest time on.
        self.started_at = self._source.time if self.on else self._switch(True)
        if not self.on:
            raise HeatlabError("The heater could not be switched on.", "See the alarm.")
        self.next_switch = self.started_at + on_time if on_time else math.inf
        return self.started_at

    def resume(self, on_since: float) -> None:
        """It was on when the recorder died. A hand switch still is; the watchdog has seen to a driven one."""
        self.on, self.started_at, self._switched_at = True, on_since, on_since
        if not self.by_hand:
            self.trip("The recorder was interrupted while heating")

    def stop(self) -> None:
        self.next_switch = math.inf
        if self.may_be_on:
            self._switch(False)

    def trip(self, cause: str) -> None:
        """Off until it is reset. Where heatlab cannot switch, all it can do is to raise the alarm."""
        if self.by_hand:
            self.calling = False
            self._alarm(f"{cause}. {SWITCH_OFF}")
        else:
            self.locked = True
            self.stop()
            state = "is not switched on again" if self._off_unconfirmed else "is off"
            self._alarm(f"{cause}. The heater {state} until the alarm is reset.")

    def keep_time(self, time: float) -> None:
        if time >= self.next_switch - 1e-9:
            scheduled, rest = self.next_switch, self.off_time if self.on else self.on_time
            self.next_switch = scheduled + rest if rest else math.inf
            self._switch(not self.on)
            self.calls, self._called_at = self.calls + self.calling, time
        longest = self._limits.longest_on
        if self.on and longest and time - self._switched_at >= longest - 1e-9:
            self.trip(f"The heater has been on for its longest time, {rough_duration(longest)}")
        if (self._off_unconfirmed or (self.on and self.guardian)) and time - self._written_at >= _REPEAT_EVERY:
            was_unknown = self._off_unconfirmed
            if self._write(self.on) is not None and was_unknown:
                self._alarm("The heater's switch answers again. It is off until the alarm is reset.")

    def guard(self, values: Floats, faults: NDArray[np.int8], ages: Floats) -> None:
        """Check rows of readings, and how long ago each channel was last heard."""
        self._hazard = self._too_hot(values) or self._blind(faults, ages)
        if self._hazard and (self.active or self._too_hot(values)) and not self.locked:
            self.trip(self._hazard)

    def meter(self, times: Floats, values: Floats) -> None:
        if self.on and self._power_columns:
            # The row that spans the switching is a mixture of off and on.
            watts = values[times > self._switched_at + self._rig.interval / 2][:, self._power_columns].prod(axis=1)
            self._power_sum += float(np.nansum(watts))
            self._power_count += int(np.isfinite(watts).sum())

    def view(self, time: float) -> HeaterView:
        call, word = "", "ON" if self.on else "OFF"
        if self.calling and time - self._called_at < _CALL_LASTS:
            call = f"Switch the heater {word} now"
        elif self.calling and self.next_switch < math.inf:
            call = f"Switch {'OFF' if self.on else 'ON'} in {clock_time(math.ceil(self.next_switch - time))}"
        power = self.power if self.on else None
        return HeaterView(self.on, self.by_hand, self.locked, power, call, self._off_unconfirmed)

    def _too_hot(self, values: Floats) -> str:
        limit = self._limits.limit
        over = (values[:, self._guards] >= limit).any(axis=0) if limit is not None else np.zeros(0, bool)
        return (
            f"{self._rig.names[self._guards[over.argmax()]]} has reached its limit, {limit:g} °C" if over.any() else ""
        )

    def _blind(self, faults: NDArray[np.int8], ages: Floats) -> str:
        worst = faults.max(axis=0, initial=Fault.NONE)
        for index in self._guards:
            if self._rig.is_read_by_hand(self._rig.channels[index]):
                continue
            if worst[index] > Fault.MISSING:
                return f"The guarding sensor {self._rig.names[index]} is {Fault(worst[index]).words}"
            if ages[index] > self._limits.stale_after:
                return f"The guarding sensor {self._rig.names[index]} gives no readings"
        return ""

    def _switch(self, on: bool) -> float:
        power, was_on = self.power, self.on
        moment = self._write(on)
        if moment is not None and on != was_on:
            self.on, self._switched_at = on, moment
            self._log(Switched(moment, on, self.by_hand, None if on else power))
            if on:
                self._power_sum, self._power_count = 0.0, 0
        return self._switched_at

    def _write(self, on: bool) -> float | None:
        """Give the moment at which the output was set. After a failure it may be either way, so "off" is repeated."""
        self._written_at = self._source.time
        try:
            if on and self.guardian:
                self.guardian.protect(True)
            moment = self._source.switch(on)
        except Exception as error:  # a lab's own driver can fail in any way
            self.on, self.locked, self.next_switch, self._off_unconfirmed = False, True, math.inf, True
            if on and self._write(False) is not None:
                self._alarm(f"The heater could not be kept on, and is off until the alarm is reset. {error}")
            else:
                self._alarm(NO_ANSWER)
            return None
        if self._off_unconfirmed and not on:
            self._off_unconfirmed = False
            self._log(Switched(moment, False, self.by_hand, self.power))
        return moment
