"""Playing exercises inside the test's own process."""

from pathlib import Path

from msgspec.structs import replace

from core.clock import SystemClock
from core.recorder.plan import make_plan
from core.recorder.player import play


def play_exercise(exercise, session, *, rig=None, seed=None, report=False):
    """As `heatlab run --auto` does."""
    plan = make_plan(SystemClock(), exercise=exercise, rig=rig, session=Path(session), seed=seed, prefer_simulated=True)
    return play(replace(plan, brisk=True), SystemClock(), report=report)
