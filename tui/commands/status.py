"""heatlab status and heatlab stop"""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from core.errors import InputError
from core.text import clock_time
from tui.commands import flags
from tui.printing import print_json, say

if TYPE_CHECKING:
    from core.recorder.directory import Listing
    from core.recorder.protocol import Snapshot

_PATIENCE = 3.0


def chosen_session(named: Path | None) -> Path | None:
    """The one named, else the only one that is recording, else the one last interrupted."""
    from core.recorder import directory

    if named:
        return named
    running = [Path(each.session) for each in directory.running()]
    here = [path for path in running if path.is_relative_to(Path.cwd().resolve())]
    if len(candidates := here or running) > 1:
        raise InputError(f"{len(candidates)} sessions are recording.", f"Name one: {', '.join(map(str, candidates))}")
    return next(iter(candidates or [Path(each.session) for each in directory.interrupted()]), None)


def status(session: flags.SomeSession = None, as_json: flags.Json = False) -> None:
    """Say whether a session is recording, and how far it is."""
    from core.recorder import directory

    running = directory.running() if session is None else []
    # Those under the working folder first, since the first is the one that --json describes.
    running.sort(key=lambda each: not Path(each.session).is_relative_to(Path.cwd().resolve()))
    states = [_state(Path(each.session), each) for each in running]
    if not running and (chosen := chosen_session(session)):
        states = [_state(chosen, directory.find(chosen))]
    if as_json:
        first = states[0] if states else {"recording": False, "recorder_pid": None, "samples": 0, "session": None}
        print_json(first | {"others": states[1:]})
        return
    for state in states:
        _describe(state)
    if not states:
        say("Nothing is recording.")


def stop(session: flags.SomeSession = None) -> None:
    """End a recording. Returns once its file is closed."""
    from core.clock import SystemClock
    from core.recorder.stopping import stop_recording

    if (path := chosen_session(session)) is None:
        say("Nothing is recording.")
    else:
        say(f"{stop_recording(path, SystemClock())} The session is {path}")


def _state(path: Path, listing: "Listing | None") -> dict[str, Any]:
    from core.locks import session_holder
    from core.recorder.link import Link, RecorderGone
    from core.session.summary import read_summary

    state: dict[str, Any] = {"session": str(path.resolve()), "recording": False, "recorder_pid": None}
    if listing:
        state |= {"recording": True, "recorder_pid": listing.pid, "rig": listing.rig, "simulated": listing.simulated}
        try:
            with Link(listing, console=False, patience=_PATIENCE) as link:
                return state | {"title": listing.title} | _live(link.look())
        except RecorderGone:
            state["state"] = "The recorder does not answer. `heatlab stop` ends it."
    summary, holder = read_summary(path), session_holder(path)
    about, ending = summary.about, summary.ledger.ending
    if ending or not holder:
        interrupted = "Interrupted. `heatlab attach` resumes it, and `heatlab stop` closes it."
        state |= {
            "recording": False,
            "recorder_pid": None,
            "state": f"Finished. {ending.reason}" if ending else interrupted,
        }
    elif not listing:
        state |= {"recording": True, "state": f"Held by {holder}."}
    return state | {"title": about.title, "rig": about.rig, "simulated": about.simulated, "samples": summary.samples}


def _live(snapshot: "Snapshot") -> dict[str, Any]:
    step, heater = snapshot.step, snapshot.heater
    return {
        "state": f"Recording, {clock_time(snapshot.time)} so far; {snapshot.timer.verdict}.",
        "samples": snapshot.samples,
        "time": snapshot.time,
        "step": {"number": step.number, "count": step.count, "title": step.title} if step else None,
        "heater": heater and {key: getattr(heater, key) for key in ("on", "by_hand", "locked", "unknown")},
        "alarms": list(snapshot.alarms),
        "notices": list(snapshot.notices),
    }


def _describe(state: dict[str, Any]) -> None:
    say(state["session"])
    say(f"  {state['title']}{' (SIMULATED)' if state['simulated'] else ''}")
    say(f"  {state['state']} {state['samples']} rows are stored.")
    if step := state.get("step"):
        say(f"  Step {step['number']} of {step['count']}: {step['title']}")
    if (heater := state.get("heater")) and not heater["unknown"]:
        say(f"  The heater is {'on' if heater['on'] else 'off'}{', by hand' if heater['by_hand'] else ''}.")
    for alarm in state.get("alarms", ()):
        say(f"  ALARM: {alarm}")
    for notice in state.get("notices", ()):
        say(f"  {notice}")
