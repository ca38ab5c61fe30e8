"""Ending an exercise that its operator has abandoned, so that the next class can start."""

from core.clock import Clock
from core.recorder.recorder import Recorder
from core.text import rough_duration

_WARNING_TIME = 600.0


class Attendance:
    """Counts in real time from the last command, or from the end of the wait that the step states."""

    def __init__(self, recorder: Recorder, clock: Clock) -> None:
        self._recorder, self._clock = recorder, clock
        self.attend()

    def attend(self) -> None:
        self._attended, self.warning = self._clock.monotonic(), ""

    def check(self) -> None:
        recorder = self._recorder
        if not (recorder.guide and recorder.exercise):
            return
        if recorder.station.time < recorder.guide.activity.busy_until:
            self.attend()
        limit = recorder.exercise.abandon_after
        left, notice = limit - (self._clock.monotonic() - self._attended), min(_WARNING_TIME, limit / 4)
        if left <= 0:
            recorder.end(f"Nobody attended to the exercise for {rough_duration(limit)}, so it was ended.")
        elif left < notice and not self.warning:
            self.warning = f"Unattended, this exercise ends within {rough_duration(notice)}. Add a note to keep it."
            recorder.station.rings += 1
