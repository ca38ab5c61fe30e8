"""The sensors as they are now, and have been since the last change."""

import numpy as np
from numpy.typing import NDArray

from core.arrays import Floats
from core.recorder.protocol import ChannelState, ChannelView
from core.recorder.trace import Trace
from core.rigs.conversion import Fault
from core.rigs.definition import Rig
from core.session.corrections import corrected, hand_rows, offsets
from core.session.events import SampleChanged
from core.session.ledger import Ledger
from core.settling import drifts

_RECENT_ROWS = 1024
_DRIFT_WINDOW, _FEWEST_FOR_DRIFT = 120.0, 8
_STATES: dict[int, ChannelState] = {
    Fault.NONE: "ok",
    Fault.MISSING: "unread",
    Fault.OPEN: "open",
    Fault.SHORTED: "shorted",
    Fault.OUT_OF_RANGE: "range",
}


class Readings:
    def __init__(self, rig: Rig, ledger: Ledger, time: float) -> None:
        self._rig, self._ledger, width = rig, ledger, len(rig.channels)
        self.by_hand = np.array([rig.is_read_by_hand(channel) for channel in rig.channels])
        self._interchangeable = [rig.is_interchangeable(channel) for channel in rig.channels]
        self.values, self.raw = np.full(width, np.nan), np.full(width, np.nan)
        self.faults = np.full(width, Fault.MISSING, dtype=np.int8)
        self.seen_at = np.full(width, time)
        # Each a time and the values. Replaced and never changed, so that other threads may read it.
        self.recent = np.empty((0, 1 + width))
        self.forgotten_until = time
        self.restart(time)

    def restart(self, time: float) -> None:
        """What came before a change, or before new offsets, says nothing about the drift after it."""
        self.trace, self._restarted = Trace(len(self.values)), time

    def add(self, times: Floats, raw: Floats, values: Floats, faults: NDArray[np.int8]) -> None:
        self.trace.add(times, values)
        rows = np.concatenate([self.recent, np.column_stack([times, values])])
        if len(rows) > _RECENT_ROWS:
            self.forgotten_until = float(rows[-_RECENT_ROWS - 1, 0])
        self.recent = rows[-_RECENT_ROWS:]
        self._note_last(times, raw, values, faults)

    def note_latest(self, times: Floats, raw: Floats, *, show: bool) -> tuple[Floats, NDArray[np.int8]]:
        """Convert the instruments' very latest samples. They are shown only where rows are too rare to be live."""
        values, faults = (each[0] for each in corrected(self._rig, self._ledger, times.max(keepdims=True), raw[None]))
        self.seen_at = np.where(self.by_hand, self.seen_at, times)
        shown = ~self.by_hand & (show | (faults != self.faults))
        self.raw[shown], self.values[shown], self.faults[shown] = raw[shown], values[shown], faults[shown]
        return values, faults

    def refresh_by_hand(self) -> None:
        times, raw = hand_rows(self._rig, self._ledger)
        self.values[self.by_hand], self.raw[self.by_hand], self.faults[self.by_hand] = np.nan, np.nan, Fault.MISSING
        if len(times):
            self._note_last(times, raw, *corrected(self._rig, self._ledger, times, raw))

    def since(self, start: float, columns: list[int]) -> tuple[Floats, Floats]:
        """These channels from `start`, or from the last change if that is later."""
        if self.by_hand[columns].all():
            times, raw = hand_rows(self._rig, self._ledger)
            values = corrected(self._rig, self._ledger, times, raw)[0]
        else:
            times, values = self.trace.times, self.trace.values
        rows = times >= max(start, self._restarted)
        return times[rows], values[rows][:, columns]

    def views(self, time: float, stale_after: float) -> tuple[ChannelView, ...]:
        first = min(np.searchsorted(self.recent[:, 0], time - _DRIFT_WINDOW), len(self.recent) - _FEWEST_FOR_DRIFT)
        window = self.recent[max(0, first) :]
        window = window[window[:, 0] > self._restarted]
        slopes = drifts(window[:, 0], window[:, 1:])[0] if len(window) >= _FEWEST_FOR_DRIFT else self.values * np.nan
        zero = offsets(self._rig, self._ledger, self._ledger.sample)
        views = []
        for index, row in enumerate(np.column_stack([self.values, self.raw, slopes, zero]).tolist()):
            value, raw, drift, offset = (None if number != number else number for number in row)
            state = self._state(index, time - self.seen_at[index] > stale_after)
            ok = state == "ok"
            views.append(ChannelView(value if ok else None, raw, drift if ok else None, offset, state))
        return tuple(views)

    def is_unplugged(self, index: int) -> bool:
        """Open while the operator changes samples, which may begin before they confirm the step."""
        if not self._interchangeable[index]:
            return False
        plug = self.faults[self._interchangeable]
        between = bool(self._ledger.all(SampleChanged)) and not self._ledger.sample
        return bool(self.faults[index] != Fault.NONE and (between or (len(plug) > 1 and (plug == Fault.OPEN).all())))

    def _state(self, index: int, overdue: bool) -> ChannelState:
        if overdue and not self.by_hand[index]:
            return "stale"
        return "unplugged" if self.is_unplugged(index) else _STATES[int(self.faults[index])]

    def _note_last(self, times: Floats, raw: Floats, values: Floats, faults: NDArray[np.int8]) -> None:
        read = faults != Fault.MISSING
        columns = np.flatnonzero(read.any(axis=0))
        rows = len(times) - 1 - read[::-1, columns].argmax(axis=0)
        self.raw[columns], self.values[columns] = raw[rows, columns], values[rows, columns]
        self.faults[columns] = faults[rows, columns]
        self.seen_at[columns] = np.maximum(self.seen_at[columns], times[rows])
