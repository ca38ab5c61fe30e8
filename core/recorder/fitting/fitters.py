"""Handing jobs to the worker, and their outcomes back to the recorder's own thread."""

import queue
import subprocess
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress

import msgspec

from core.recorder.fitting.jobs import Job, Outcome
from core.recorder.journal import Journal
from core.recorder.processes import spawn

Receiver = Callable[[Outcome], None]
_LONGEST_JOB = 300.0


class Fitter(ABC):
    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self._done: queue.SimpleQueue[tuple[Receiver, Outcome]] = queue.SimpleQueue()
        self.pending = 0

    @abstractmethod
    def submit(self, job: Job, receiver: Receiver) -> None: ...

    def deliver(self) -> None:
        while not self._done.empty():
            receiver, outcome = self._done.get()
            self.pending -= 1
            receiver(outcome)

    def close(self) -> None:  # noqa: B027 - only the worker needs it
        """Abandon whatever is under way."""

    def _when_stored(self, perform: Callable[[Job], Outcome], job: Job) -> Outcome:
        """A job reads the session file, so all must be in it first."""
        return perform(job) if self._journal.flush() else Outcome(problem=f"{self._journal.problem} Make room.")


class InlineFitter(Fitter):
    """For an exercise that plays itself, where nothing is live."""

    def submit(self, job: Job, receiver: Receiver) -> None:
        from core.recorder.fitting.worker import perform

        self.pending += 1
        self._done.put((receiver, self._when_stored(perform, job)))


class WorkerFitter(Fitter):
    def __init__(self, journal: Journal, wake: Callable[[], None]) -> None:
        super().__init__(journal)
        self._wake = wake
        self._jobs: queue.SimpleQueue[tuple[Job, Receiver] | None] = queue.SimpleQueue()
        self._process: subprocess.Popen[bytes] | None = None
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    def submit(self, job: Job, receiver: Receiver) -> None:
        self.pending += 1
        self._jobs.put((job, receiver))

    def close(self) -> None:
        with suppress(queue.Empty):
            while True:
                self._jobs.get_nowait()
        self._jobs.put(None)
        while self._thread.is_alive():
            if process := self._process:
                process.kill()
            self._thread.join(0.05)

    def _serve(self) -> None:
        while order := self._jobs.get():
            self._done.put((order[1], self._when_stored(self._ask, order[0])))
            self._wake()
        self._end_worker()

    def _ask(self, job: Job) -> Outcome:
        try:
            if self._process is None or self._process.poll() is not None:
                self._end_worker()
                self._process = spawn("core.recorder.fitting.worker", subprocess.PIPE, low_priority=True)
            return self._exchange(self._process, job)
        except (OSError, msgspec.DecodeError):
            self._end_worker()
            return Outcome(problem="The evaluation broke off. Try it again.")

    @staticmethod
    def _exchange(process: "subprocess.Popen[bytes]", job: Job) -> Outcome:
        assert process.stdin and process.stdout
        overdue = threading.Timer(_LONGEST_JOB, process.kill)
        overdue.daemon = True
        overdue.start()
        try:
            process.stdin.write(msgspec.json.encode(job) + b"\n")
            process.stdin.flush()
            return msgspec.json.decode(process.stdout.readline(), type=Outcome)
        finally:
            overdue.cancel()

    def _end_worker(self) -> None:
        process, self._process = self._process, None
        if process:
            process.kill()
            with suppress(OSError), process:
                pass
