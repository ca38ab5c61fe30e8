"""The console's page of help."""

from core.recorder.protocol import Snapshot
from core.results import MEANING_OF_PLUS_MINUS
from tui.console.farewell import abandonment
from tui.console.following import Follower
from tui.dialogues.help import Help

_EXERCISE = [
    ("Enter", "Go on, or accept"),
    ("s", "Skip, or read early"),
    ("b", "Back one step"),
    ("r", "Repeat the run"),
]
_MONITOR = [("h", "Heater on, pulse or wave"), ("m", "Mark a change on the bench")]
_ALWAYS = [
    ("n", "Add a note"),
    ("i", "Change the interval"),
    ("Ctrl+O", "Heater off, at any time"),
    ("x", "Reset the alarms"),
    ("t", "Take control"),
    ("Esc", "Leave a field or a page"),
    ("q", "Quit (Ctrl+C in a field)"),
    ("p", "The other plot"),
    ("f", "Plot on the full screen"),
    ("z", "Zoom the time (also + and -)"),
    ("a", "Smooth the plot"),
    ("c", "Clear the plot, or restore it"),
    ("u", "Plot another unit"),
    ("o", "Plot one sensor at a time"),
    ("v", "All sensors, with raw volts"),
    ("d", "The result, then its details"),
]


def console_help(follower: Follower, now: Snapshot) -> Help:
    keys = [*(_EXERCISE if now.step else _MONITOR), *[("e", "Correct a typed reading")] * bool(now.hand), *_ALWAYS]
    sentences = [
        f"If the terminal closes, recording goes on, and `heatlab attach` brings you back. {abandonment(follower)}",
        f"Smoothing and clearing change only the view. {MEANING_OF_PLUS_MINUS}",
        f"A reading every {now.interval:g} s goes to {follower.link.session}",
    ]
    return Help(keys, "\n".join(sentences), "\n".join([*(f"ALARM: {alarm}" for alarm in now.alarms), *now.notices]))
