"""What heatlab costs, beside a plain Textual console and an empty Textual app in the same run (Linux only).

    python -m tests.benchmarks.lightness [--window SECONDS] [live] [start] [keys] [week] [flat] [disk] [analyze]

Every heatlab process counts. This script loads no numpy, so that it takes no share of their libraries' memory.
"""

import argparse
import compileall
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import count, cycle, islice
from pathlib import Path
from statistics import median, quantiles

import psutil

from tests.support.terminal import HEATLAB, Terminal

BASELINE = [sys.executable, Path(__file__).with_name("baselines.py")]
ROOT = Path(__file__).parents[2]
STEEL = ROOT / "tests" / "fixtures" / "published" / "cutbar-steel.csv"
HEATING, HOUR, DAY, WEEK = 900, 3600, 86400, 7 * 86400
REPEATS, SETTLE = 15, 5.0
# Each key, and words that are on the screen only once it has been answered.
KEYS = [
    ("v", "drift/min"),
    ("v", "Timer"),
    ("f", "All panes"),
    ("z", "last 15 min"),
    ("-", "whole session"),
    ("f", "Timer"),
    ("?", "Heater off, at"),
    ("?", "z Zoom"),
    ("a", "smoothed"),
    ("a", "─ whole session\n"),
]
_numbers = count()


@dataclass
class Cost:
    cpu: float  # % of a core
    memory: float  # MiB, the highest PSS
    sent: float  # bytes a second
    by_process: str


def heatlab(*arguments):
    return subprocess.run([*HEATLAB, *map(str, arguments)], check=True, capture_output=True, text=True).stdout


@contextmanager
def monitor(head_start, size=(80, 24), speed=1):
    """The terminal, and the session."""
    session = f"{next(_numbers)}.heatlab"
    flags = ["--rig", "cutbar-sim", "--session", session, "--head-start", head_start, "--speed", speed]
    try:
        with Terminal([*HEATLAB, "monitor", *flags], size) as terminal:
            yield terminal, session
    finally:
        heatlab("stop", session)


def family(terminal, session=None):
    """The recorder is no child of a console that has rejoined it."""
    roots = [terminal.process.pid]
    roots += [json.loads(heatlab("status", session, "--json"))["recorder_pid"]] if session else []
    processes = [psutil.Process(pid) for pid in roots]
    return lambda: list(dict.fromkeys([*processes, *(c for each in processes for c in each.children(recursive=True))]))


def role(process):
    module = process.cmdline()[3] if process.cmdline()[1:3] == ["-P", "-m"] else process.name()
    return {"tui": "console", "core.recorder": "recorder"}.get(module, module.rpartition(".")[2])


def cpu_seconds(process):
    """Its own and its ended children's."""
    return sum(process.cpu_times()[:4])


def cost(terminal, window, session=None):
    members = family(terminal, session)
    terminal.watch(SETTLE)
    before = {each: cpu_seconds(each) for each in members()}
    began, sent, memory = time.monotonic(), len(terminal.received), {}
    while time.monotonic() - began < window:
        terminal.watch(1.0)
        with suppress(psutil.NoSuchProcess):
            sizes = {each: each.memory_full_info().pss / 2**20 for each in members()}
            memory = max(memory, sizes, key=lambda found: sum(found.values()))
    elapsed = time.monotonic() - began
    cpu = {each: 100 * (cpu_seconds(each) - before.get(each, 0.0)) / elapsed for each in members()}
    parts = ", ".join(f"{role(each)} {cpu[each]:.2f} % {memory.get(each, 0):.0f} MiB" for each in cpu)
    return Cost(sum(cpu.values()), sum(memory.values()), (len(terminal.received) - sent) / elapsed, parts)


def timed(*command):
    began = time.monotonic()
    subprocess.run(list(map(str, command)), check=True, capture_output=True)
    return time.monotonic() - began


def medians(*measures):
    """Taken in turns, so that a busy moment weighs on all alike."""
    return [median(times) for times in zip(*([measure() for measure in measures] for _ in range(REPEATS)), strict=True)]


def first_screen(command, text):
    with Terminal(command) as terminal:
        return terminal.wait_for(text)


def live(window):
    with Terminal([*BASELINE, "plain"]) as terminal:
        terminal.wait_for("CH8")
        plain = cost(terminal, min(window, 30))
    costs = []
    for size in ((80, 24), (120, 40)):
        with monitor(HEATING, size) as (terminal, session):
            for sign in ("whole session", "by position", "(forecast)"):
                terminal.wait_for(sign)
            costs.append(cost(terminal, window, session))
    small, large = costs
    yield (
        "CPU at 80x24, to the plain console's",
        small.cpu / plain.cpu,
        1 / 20,
        f"{small.cpu:.2f} % and {plain.cpu:.1f} %",
    )
    yield "CPU at 120x40, to that at 80x24", large.cpu / small.cpu, 1.5, f"{large.cpu:.2f} %"
    yield "bytes a second at 80x24", small.sent, 960, f"the plain console: {plain.sent:.0f}"
    yield "memory, MiB", small.memory, 160, small.by_process


def start(window):
    def launch():
        with monitor(0) as (terminal, _):
            return terminal.wait_for("t8")

    empty, launched = medians(lambda: first_screen([*BASELINE, "empty"], "ready"), launch)
    yield "launch, to the empty app's", launched / empty, 2.5, f"{launched:.2f} s and {empty:.2f} s"
    with monitor(HEATING) as (terminal, _):
        terminal.wait_for("so far")
        empty, helped, asked = medians(
            lambda: first_screen([*BASELINE, "empty"], "ready"),
            lambda: timed(*HEATLAB, "--help"),
            lambda: timed(*HEATLAB, "status"),
        )
    yield "--help, to the empty app", helped / empty, 1, f"{helped:.2f} s"
    yield "status, to the empty app", asked / empty, 1, f"{asked:.2f} s"


def keys(window):
    """At a speed at which one fit follows another."""
    with monitor(HEATING + 60, speed=30) as (terminal, session):
        terminal.wait_for("so far")
        (worker,) = (each for each in family(terminal, session)() if role(each) == "worker")
        delays, during_fit = [], []
        for key, expected in islice(cycle(KEYS), 400):
            terminal.watch(0.1)
            fitting = worker.status() == psutil.STATUS_RUNNING
            delays.append(1e3 * terminal.press(key, expected))
            during_fit += delays[-1:] * fitting
    yield "key to response, 95th percentile, ms", quantiles(delays, n=20)[-1], 50, f"median {median(delays):.0f} ms"
    slowest = quantiles(during_fit, n=20, method="inclusive")[-1]
    yield "the same during a fit, ms", slowest, 50, f"{len(during_fit)} of {len(delays)} keys"


def week(window):
    found = []
    for length in (HOUR, WEEK):
        with monitor(length) as (first, session):
            first.wait_for("t8", patience=1800)
            first.hang_up()
            attach = [*HEATLAB, "attach", session]
            (rejoining,) = medians(lambda attach=attach: first_screen(attach, "whole session"))
            with Terminal(attach) as terminal:
                terminal.wait_for("so far")
                found.append((rejoining, cost(terminal, window, session)))
    (hour_s, hour), (week_s, whole) = found
    yield "a week to an hour: rejoining", week_s / hour_s, 1.5, f"{week_s:.2f} s and {hour_s:.2f} s"
    yield "a week to an hour: CPU", whole.cpu / hour.cpu, 1.5, f"{whole.by_process}; {hour.by_process}"
    yield "a week to an hour: memory", whole.memory / hour.memory, 1.5, f"{whole.memory:.0f} and {hour.memory:.0f} MiB"


def flat(window):
    """A week passes with the console open and the forecast running."""
    sizes = []
    with monitor(0, speed=WEEK / 180) as (terminal, session):
        terminal.wait_for("so far")
        members = family(terminal, session)
        while (hours := re.search(r"REC (\d+):\d\d:", terminal.text)) is None or int(hours[1]) < WEEK / HOUR:
            terminal.watch(1.0)
            # What is a process's own, as its share of the libraries changes with whatever else runs.
            own = sum(each.memory_info().rss - each.memory_info().shared for each in members()) / 2**20
            sizes.append((int(hours[1]) // 24 if hours else 0, own))
    second, seventh = (max(own for day, own in sizes if day == wanted) for wanted in (1, 6))
    yield "memory on day 7, to that on day 2", seventh / second, 1.1, f"{seventh:.1f} and {second:.1f} MiB unshared"


def disk(window):
    heatlab("record", "--rig", "cutbar-sim", "--session", "day.heatlab", "--speed", 1e6, "--duration", DAY)
    timed(sys.executable, Path(__file__).with_name("row_by_row.py"), "day.heatlab", "real.heatlab")
    yield "a day on disk, MB", Path("real.heatlab").stat().st_size / 1e6, 12, ""


def analyze(window):
    scipy, analyzed = medians(
        lambda: timed(sys.executable, "-c", "import scipy.optimize"),
        lambda: timed(*HEATLAB, "analyze", "comparative", STEEL),
    )
    yield "analyze, to importing scipy.optimize", analyzed / scipy, 2, f"{analyzed:.2f} s and {scipy:.2f} s"


def main():
    parts = {each.__name__: each for each in (live, start, keys, week, flat, disk, analyze)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(parts)}; all if none is named")
    parser.add_argument("--window", type=float, default=120, help="seconds over which CPU and bytes are metered")
    arguments, missed = parser.parse_args(), 0
    for package in ("core", "tui"):  # as an installation does, even where Python is told to write no bytecode
        compileall.compile_dir(ROOT / package, quiet=1)
    with tempfile.TemporaryDirectory(prefix="hl") as folder:
        os.environ |= {"HEATLAB_RUNTIME": folder, "HEATLAB_SETTINGS": f"{folder}/none", "OPENBLAS_NUM_THREADS": "1"}
        os.chdir(folder)
        print(f"{'':40}{'measured':>9}{'at most':>9}")
        for name in arguments.parts or parts:
            for label, value, target, detail in parts[name](arguments.window):
                missed += value > target
                print(
                    f"{label:40}{value:9.3g}{target:9.3g}  {'MISSED' if value > target else 'met':7}{detail}",
                    flush=True,
                )
    return int(missed > 0)


if __name__ == "__main__":
    raise SystemExit(main())
