"""The fault campaign: is a stored reading ever lost, a file unreadable, or a heater left on?

python -m tests.benchmarks.faults [--kills 200] [--faults 200] [--jobs 4] [--seed 1]

A real `heatlab record` heats through a board on a pseudo-terminal. The board has no time-out of its own, so only
heatlab can switch it off, and it prints the time with each line, so that the age of the last stored row is known.
"""

import argparse
import os
import random
import signal
import sqlite3
import subprocess
import sys
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from core.clock import SystemClock
from core.errors import HeatlabError
from core.recorder import protocol as say
from core.recorder.stopping import stop_recording
from core.session.reader import Session
from tests.support.board import Board
from tests.support.shell import HEATLAB, board_rig, eventually, recording

OFF_WITHIN, STORED_WITHIN = 5.0, 2.0
KILLS = {"kill -9": 6, "kill -9 while starting": 1, "hang": 2, "SIGTERM": 1}
LINES = {
    "silence": None,
    "garbage": "\x00?#,",
    "open sensor": "9.9e37,{}",
    "not a number": "nan,{}",
    "too hot": "75,{}",
}
SECOND_INSTRUMENT = """[instruments.other]
driver = "serial"
port = "{}"
[[channels]]
name = "room"
instrument = "other"
address = "1"
"""
FAULTS_A_SESSION = 10


@dataclass
class Trial:
    kind: str
    off_after: float = 0.0
    unstored: float = 0.0
    failures: list = field(default_factory=list)

    def expect(self, holds, failure):
        if not holds:
            self.failures.append(failure)

    def await_off(self, board, since):
        with suppress(AssertionError):
            eventually(lambda: not board.heater, patience=15)
        self.off_after = time.monotonic() - since
        self.expect(self.off_after <= OFF_WITHIN, f"heater on for {self.off_after:.1f} s")

    def expect_kept(self, session, before):
        """Gives the raw rows now, which must begin with those seen before."""
        try:
            after = Session(session).raw()[1]
            with closing(sqlite3.connect(session)) as database:
                self.expect(database.execute("PRAGMA integrity_check").fetchone()[0] == "ok", "file damaged")
        except (HeatlabError, sqlite3.Error) as error:
            self.failures.append(f"file unreadable: {error}")
            return before
        self.expect(not len(before) or np.array_equal(after[: len(before)], before, equal_nan=True), "stored row lost")
        return after


def healthy():
    return f"25,{time.monotonic():.3f}"


def kill_once(seed):
    chance = random.Random(seed)
    trial = Trial(chance.choices(list(KILLS), list(KILLS.values()))[0])
    with TemporaryDirectory() as folder, Board(Path(folder, "port"), healthy) as board:
        session, rig = (
            Path(folder, "s.heatlab"),
            board_rig(Path(folder, "rig.toml"), board.port, interval=chance.choice([0.1, 1])),
        )
        command = [
            *HEATLAB,
            "record",
            "--rig",
            rig,
            "--session",
            session,
            "--heat",
            chance.choice(["on", "0.7 s / 0.3 s"]),
        ]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
            starting = "starting" in trial.kind
            eventually(lambda: board.commands if starting else board.heater)
            time.sleep(chance.uniform(0, 0.7) if starting else chance.uniform(2, 4))
            before = Session(session).raw()[1] if session.exists() else np.empty((0, 2))
            eventually(lambda: starting or board.heater)
            process.send_signal({"hang": signal.SIGSTOP, "SIGTERM": signal.SIGTERM}.get(trial.kind, signal.SIGKILL))
            killed = time.monotonic()
            trial.await_off(board, killed)
            with suppress(subprocess.TimeoutExpired):
                process.wait(OFF_WITHIN)
            process.kill()
        time.sleep(1.0)
        trial.expect(not board.heater, "heater came on again")
        if session.exists():
            after = trial.expect_kept(session, before)
            trial.unstored = max(0.0, killed - after[-1, 1]) if len(after) else 0.0
            trial.expect(trial.unstored <= STORED_WITHIN, f"the last {trial.unstored:.1f} s were not stored")
            stop_recording(session, SystemClock())
            trial.expect_kept(session, after)
    return [trial]


def fault_once(chance, board, link, session):
    trial = Trial(chance.choice(["unplugged", *LINES]))
    eventually(lambda: link.send(say.ResetAlarms()) and not link.send(say.HeaterOn()).refusal and board.heater)
    time.sleep(chance.uniform(0.2, 1))
    before, gaps = Session(session).raw()[1], len(Session(session).ledger.gaps())
    if trial.kind == "unplugged":
        board.unplug()
        time.sleep(chance.uniform(0.3, 2))
        board.plug()  # with its output still on; until now nothing could reach it
    else:
        form = LINES[trial.kind]
        board.line = form and (lambda: form.format(time.monotonic()))
    trial.await_off(board, time.monotonic())
    board.line, mended = healthy, time.monotonic()
    with suppress(AssertionError):
        eventually(lambda: time.sleep(0.2) or np.nanmax(Session(session).raw()[1][:, 1]) > mended + 0.5, patience=15)
    after = trial.expect_kept(session, before)
    trial.expect(np.nanmax(after[:, 1]) > mended, "did not rejoin")
    trial.expect(np.isfinite(after[len(before) :, 2]).any(), "the other instrument stopped")
    trial.expect(not board.heater and link.look().heater.locked, "heater not locked off")
    trial.expect(trial.kind != "unplugged" or len(Session(session).ledger.gaps()) > gaps, "gap not marked")
    return trial


def fault_session(seed, count):
    chance = random.Random(seed)
    with (
        TemporaryDirectory() as folder,
        Board(Path(folder, "a"), healthy, 0.05) as board,
        Board(Path(folder, "b"), healthy, 0.05) as other,
    ):
        session = Path(folder, "s.heatlab")
        rig = board_rig(
            Path(folder, "rig.toml"), board.port, interval=0.2, stale_after=2, more=SECOND_INSTRUMENT.format(other.port)
        )
        with recording(session, "--rig", rig) as (_, link):
            trials = [fault_once(chance, board, link, session) for _ in range(count)]
            stop_recording(session, SystemClock())
    return trials


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    for name, default in (("kills", 200), ("faults", 200), ("jobs", 4), ("seed", 1)):
        parser.add_argument(f"--{name}", type=int, default=default)
    arguments, by_kind = parser.parse_args(), defaultdict(list)
    with TemporaryDirectory() as runtime, ThreadPoolExecutor(arguments.jobs) as pool:
        os.environ["HEATLAB_RUNTIME"], base = runtime, 10_000 * arguments.seed
        jobs = [
            pool.submit(fault_session, -base - first, min(FAULTS_A_SESSION, arguments.faults - first))
            for first in range(0, arguments.faults, FAULTS_A_SESSION)
        ] + [pool.submit(kill_once, base + number) for number in range(arguments.kills)]
        for trial in (trial for job in jobs for trial in job.result()):
            by_kind[trial.kind].append(trial)
    print(
        "| fault | trials | heater off after, median | at worst | not stored, at worst | failures |\n"
        + "| --- " * 6
        + "|"
    )
    for kind, trials in sorted(by_kind.items()):
        off, failures = [each.off_after for each in trials], [text for each in trials for text in each.failures]
        unstored = f"{max(each.unstored for each in trials):.1f} s" if kind in KILLS else "-"
        cells = [kind, len(trials), f"{np.median(off):.1f} s", f"{max(off):.1f} s", unstored, "; ".join(failures) or 0]
        print("|", " | ".join(map(str, cells)), "|")
    return int(any(trial.failures for trials in by_kind.values() for trial in trials))


if __name__ == "__main__":
    sys.exit(main())
