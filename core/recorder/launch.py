"""Starting a recorder that outlives the console and the login."""

import subprocess
import threading
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

import msgspec

from core.errors import HeatlabError, InputError
from core.recorder import directory
from core.recorder.link import Link
from core.recorder.processes import spawn
from core.results import Record

if TYPE_CHECKING:
    from core.recorder.plan import Plan


class Verdict(Record, frozen=True):
    """The one line that a new recorder writes: empty if it is recording."""

    refusal: str = ""
    bad_input: bool = False


class Launch:
    """Starts the process at once, so that it loads while the caller makes its plan, and then loads its screen."""

    def __init__(self, make_plan: Callable[[], "Plan"]) -> None:
        self._process = spawn("core.recorder", subprocess.PIPE)
        try:
            plan = make_plan()
        except BaseException:
            with self._process:
                self._process.kill()
            raise
        self._session = Path(plan.session)
        assert self._process.stdin
        with self._process.stdin as pipe:
            pipe.write(msgspec.json.encode(plan))

    def link(self) -> Link:
        """Wait until it records. Raises what kept it from starting."""
        assert self._process.stdout
        with self._process.stdout as pipe:
            line = pipe.readline()
        threading.Thread(target=self._process.wait, daemon=True).start()
        verdict = msgspec.json.decode(line or b'{"refusal": "The recorder ended as it started."}', type=Verdict)
        if verdict.refusal:
            raise (InputError if verdict.bad_input else HeatlabError)(verdict.refusal)
        if listing := directory.announced(self._session):
            return Link(listing)
        raise HeatlabError("The recording has already ended.", f"Its session is {self._session}.")
