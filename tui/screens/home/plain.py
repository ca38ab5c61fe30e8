"""The home screen as numbered lists, for a screen reader or a terminal that cannot draw."""

import sys
from collections.abc import Sequence
from pathlib import Path

from core.errors import HeatlabError
from core.files import unused_path
from tui.printing import print_table, say, warn
from tui.screens.home import choices
from tui.screens.home.choices import Choice, Offer, matching

_FILES = Offer(
    "files",
    ("Evaluate a file or values",),
    "Line by line, commands do that:\n"
    "  heatlab inspect FILE           how a file is understood\n"
    "  heatlab list methods           what there is\n"
    "  heatlab analyze METHOD --help  what a method needs, with an example\n"
    "  heatlab analyze METHOD FILE    the result, for a past session too",
)


def run_plain_home() -> Choice | None:
    """What to do next, or None to quit."""
    while True:
        offers = [*choices.rejoinable(), choices.START, choices.DEMO, choices.MONITOR, choices.PAST]
        offers.append(_FILES)
        if (key := _ask("heatlab", offers, "quit")) is None:
            return None
        try:
            if choice := _follow(key):
                return choice
        except HeatlabError as error:
            warn(str(error), prefix="")


def _follow(key: str) -> Choice | None:
    if key == choices.START.key:
        exercise = _ask("Which exercise?", choices.exercises())
        rig = exercise and _ask("On which rig?", choices.rigs(exercise))
        return Choice("run", exercise, rig) if rig else None
    if key == choices.MONITOR.key:
        rig = _ask("Which rig?", choices.rigs())
        return Choice("monitor", rig=rig) if rig else None
    if key == _FILES.key:
        say(_FILES.about)
        return None
    if key == choices.PAST.key:
        _report_on_past()
        return None
    return Choice("demo") if key == choices.DEMO.key else Choice("attach", session=Path(key))


def _report_on_past() -> None:
    from core.report.writing import write_report
    from tui.screens.home.sessions import past_sessions

    offers, place = past_sessions()
    say(place)
    if offers and (key := _ask("Write the report of which session?", offers)):
        target = unused_path(Path(key).with_suffix(".html"))
        write_report(Path(key), target)
        say(f"The report is {target.resolve()}")


def _ask(question: str, offers: Sequence[Offer], way_out: str = "go back") -> str | None:
    """A number chooses, words narrow the list, and an empty line or the end of input leaves."""
    listed = offers
    while True:
        say(f"\n{question}")
        print_table((), [(str(number), *each.cells) for number, each in enumerate(listed, 1)])
        say(f"Type a number or words to search for, then Enter. Enter alone to {way_out}.")
        if (answer := sys.stdin.readline().strip()) in ("", "q"):
            return None
        by_number = {str(number): each.key for number, each in enumerate(listed, 1)}
        if answer in by_number:
            return by_number[answer]
        if not (listed := matching(offers, answer)):
            say(f"Nothing matches '{answer}'.")
            listed = offers
