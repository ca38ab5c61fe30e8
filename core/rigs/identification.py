"""Which channel answers when the technician warms a sensor."""

import math
from collections import deque
from statistics import median

from core.rigs.conversion import Fault
from core.rigs.definition import Channel
from core.rigs.survey import Trace

# Fingers raise a small sensor by this many kelvin within a few seconds.
_LEAST_RISE, _WINDOW = 0.5, 10.0


class Identifier:
    """Names each sensor once, when it has moved further than any other, since its neighbours on a bar warm too."""

    def __init__(self, at_rest: list[Trace]) -> None:
        sound = [each for each in at_rest if each.channel.is_temperature and each.fault == Fault.NONE]
        self.channels = [each.channel for each in sound]
        self.named: list[Channel] = []
        self._least = {each.channel.name: _threshold(each) for each in sound}
        self._recent = {each.channel.name: deque([(float(each.times[-1]), each.value)]) for each in sound}

    def see(self, traces: list[Trace]) -> tuple[Channel, float] | None:
        """The channel that has newly moved, and by how much. A fall means that it is wired the wrong way round."""
        for trace in traces:
            if trace.count and (recent := self._recent.get(trace.channel.name)):
                recent.append((float(trace.times[-1]), trace.value))
                while len(recent) > 2 and recent[-1][0] - recent[0][0] > _WINDOW:
                    recent.popleft()
        changes = {name: recent[-1][1] - recent[0][1] for name, recent in self._recent.items()}
        shared = median(changes.values()) if len(changes) > 2 else 0.0  # a rig that is cooling as a whole
        moved = [each for each in self.channels if abs(changes[each.name] - shared) > self._least[each.name]]
        most = max(moved, key=lambda each: abs(changes[each.name] - shared), default=None)
        if most is None or most in self.named or abs(changes[most.name]) < self._least[most.name]:
            return None
        self.named.append(most)
        # Only what happens from now on counts, or this rise would hide the next sensor's.
        self._recent = {name: deque([recent[-1]]) for name, recent in self._recent.items()}
        return most, changes[most.name]

    def misplaced(self) -> list[tuple[Channel, Channel]]:
        """If all were warmed in the order of the rig file: each that another channel answered for, with that one."""
        if len(self.named) < len(self.channels):
            return []
        return [(meant, seen) for meant, seen in zip(self.channels, self.named, strict=True) if meant is not seen]


def _threshold(trace: Trace) -> float:
    limits = (_LEAST_RISE, 6 * trace.noise, 1.5 * min(trace.resolution, 1.0))
    return max(each for each in limits if math.isfinite(each))
