"""The console at a recorder's desk, with no process, thread, terminal or real time between them."""

import math
from contextlib import contextmanager
from types import SimpleNamespace

from core.recorder import protocol as say
from core.recorder.server import Publication
from tests.support.desk import desk
from tui.console.arrangement import arrange
from tui.console.desk import Desk
from tui.console.following import Follower
from tui.layout.lines import filled, plain

_NAMED_KEYS = {"\r": "enter", "\x1b": "escape", "\t": "tab", "\b": "backspace"}


class DirectLink:
    def __init__(self, rig_side):
        self._rig_side, self.session, self.steering = rig_side, rig_side.path, True
        self.listing = SimpleNamespace(title=(rig_side.recorder.exercise or rig_side.station.rig).title)

    def send(self, command):
        if isinstance(command, say.TakeControl):
            self.steering = True
            return say.Reply()
        return self._rig_side.send(command)

    def look(self, look):
        station = self._rig_side.station
        station.journal.flush()
        gaps = tuple((gap.start, gap.end if gap.end < math.inf else None) for gap in station.ledger.gaps())
        readings, marks = station.readings, tuple(station.ledger.marks())
        known = (self._rig_side.snapshot, readings.recent, readings.forgotten_until, marks, gaps, station.analysis)
        return Publication(*known).for_console(look, steering=self.steering and look.wants_control)


class Console:
    def __init__(self, rig_side, size=(80, 24), **options):
        self.rig_side, self.size, self.left = rig_side, size, False
        self.link = DirectLink(rig_side)
        self.follower = Follower(self.link, **options)
        self.desk = Desk(self.follower, self._send, lambda: setattr(self, "left", True))

    @property
    def lines(self):
        lines = arrange(self.desk, *self.size)
        assert len(lines) == self.size[1]
        return filled(lines, *self.size)

    @property
    def text(self):
        return "\n".join(plain(each).rstrip() for each in self.lines)

    def type(self, keys):
        """Returns the screen after the last of them."""
        for key in keys:
            self.desk.press(_NAMED_KEYS.get(key, key), "" if key in _NAMED_KEYS else key)
            self.look()
        return self.text

    def wait(self, seconds):
        self.rig_side.wait(seconds)
        return self.look()

    def go_to(self, title):
        self.rig_side.go_to(title)
        return self.look()

    def look(self):
        self.follower.look()
        self.desk.catch_up()
        return self.text

    def _send(self, command, then):
        self.desk.obeyed(self.follower.send(command), then)


@contextmanager
def console(exercise=None, rig=None, size=(80, 24), **changes):
    with desk(exercise, rig, **changes) as rig_side:
        yield Console(rig_side, size)
