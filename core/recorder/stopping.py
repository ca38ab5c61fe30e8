"""Ending a recording from outside, and returning only once its file is closed."""

from pathlib import Path

from core.clock import Clock
from core.errors import HeatlabError
from core.locks import hold_session, session_holder
from core.recorder import directory
from core.recorder.link import Link, RecorderGone
from core.recorder.processes import kill
from core.recorder.protocol import Stop
from core.session.store import live_path
from core.session.summary import read_summary

_ANSWER_WITHIN, _CLOSE_WITHIN = 4.0, 30.0


def stop_recording(session: Path, clock: Clock) -> str:
    """Gives how it ended. A recorder that hangs is killed, and one that was killed has its session closed."""
    if listing := directory.find(session):
        try:
            with Link(listing, console=False, patience=_ANSWER_WITHIN) as link:
                link.send(Stop())
            closed = _released(session, clock, _CLOSE_WITHIN)
        except RecorderGone:
            closed = _released(session, clock, 1.0)
        if not closed:
            kill(listing.pid)
            _released(session, clock, _CLOSE_WITHIN)
    if holder := session_holder(session):
        raise HeatlabError(f"{session} is held by {holder}.", "Only that account can stop it.")
    if ending := read_summary(session).ledger.ending:
        if live_path(session) != session:
            _finish_file(session, clock, None)
            directory.withdraw(session)
        return ending.reason if listing else "It was not recording."
    try:
        return _close_interrupted(session, clock)
    except HeatlabError as error:
        if listing and not read_summary(session).ledger.ending:
            raise HeatlabError(f"{error.cause} Readings that were waiting in memory are lost.", error.remedy) from error
        raise


def _released(session: Path, clock: Clock, patience: float) -> bool:
    deadline = clock.monotonic() + patience
    while session_holder(session):
        if clock.monotonic() > deadline:
            return False
        clock.sleep(0.03)
    return True


def _close_interrupted(path: Path, clock: Clock) -> str:
    from core.recorder.safety.emergency import switch_off_after

    reason = "Its recorder had been interrupted."
    listing = next((each for each in directory.interrupted() if Path(each.session) == path.resolve()), None)
    try:
        _finish_file(path, clock, reason)
    finally:
        # Only this account's own record of the rig is trusted to name a device, never the session file.
        done = switch_off_after(listing, clock) if listing else []
    directory.withdraw(path)
    return " ".join([reason, *done])


def _finish_file(path: Path, clock: Clock, reason: str | None) -> None:
    """Leave one whole file in its place. With a `reason`, it has no ending yet."""
    from core.recorder.journal import Journal
    from core.session.events import Closed
    from core.session.reader import Session

    with hold_session(path, "closing it"):
        journal = Journal(path, clock, background=False)
        if reason:
            journal.add_event(Closed(Session(path).duration(), reason))
        journal.close()
