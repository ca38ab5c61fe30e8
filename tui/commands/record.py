"""heatlab record"""

import signal
from typing import Annotated

import typer

from core.errors import HeatlabError
from tui.commands import flags
from tui.printing import say, warn


def record(
    rig: flags.RigName = None,
    session: flags.NewSession = None,
    duration: Annotated[float | None, typer.Option(metavar="SECONDS", help="End after this much rig time.")] = None,
    speed: flags.Speed = 1.0,
    seed: flags.Seed = None,
    heat: flags.Heat = "",
) -> None:
    """Record a rig in the foreground, with no screen."""
    from core.clock import SystemClock
    from core.recorder.plan import monitoring_plan
    from core.recorder.processes import ending_signals
    from core.recorder.service import Service

    clock = SystemClock()
    plan = monitoring_plan(clock, rig, session, seed, speed, heat, duration=duration)
    service = Service(plan, clock)
    for number in ending_signals():
        # Under nohup a hang-up is ignored, and must stay so.
        if signal.getsignal(number) != signal.SIG_IGN or number.name != "SIGHUP":
            signal.signal(number, lambda *_: service.stop())
    last = service.run(lambda: warn(f"Recording to {plan.session}. Ctrl+C ends it.", prefix=""), warn)
    assert last.ending
    if last.ending.failed:
        raise HeatlabError(last.ending.reason)
    label = " (simulated)" if last.bench else ""
    say(f"{last.ending.reason} {last.samples} rows{label} are in {plan.session}")
