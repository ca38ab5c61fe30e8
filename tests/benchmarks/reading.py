"""What `heatlab inspect` costs beside `numpy.loadtxt`, how that grows, and how soon a hopeless file is refused.

python -m tests.benchmarks.reading [--rows N]
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

import numpy as np

MOST_RATIO, MOST_MEMORY = 2.0, 400
WEEK = 7 * 86400
LOADTXT = "import sys, numpy; numpy.loadtxt(sys.argv[1], delimiter=',', skiprows=1)"


def cost(*arguments, status=0):
    """Seconds of processor time, and peak MiB."""
    started = time.perf_counter()
    # With its bytecode cached, as an installed program has it.
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "PYTHONDONTWRITEBYTECODE": ""}
    child = subprocess.Popen(
        [sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, env=environment
    )
    if not hasattr(os, "wait4"):
        assert child.wait() == status
        return time.perf_counter() - started, float("nan")
    _, code, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(code)
    assert child.returncode == status, f"{arguments} ended with {child.returncode}"
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def inspect(path, status=0):
    return cost("-m", "tui", "inspect", path, status=status)


def write_log(path, rows, sensors, *, stamps=False, signs=",.", line_end="\n"):
    """In pieces, as a child's peak memory starts from its parent's."""
    random = np.random.default_rng(1)
    spelling = str.maketrans(",.", signs)
    with path.open("w", encoding="utf-8", newline=line_end) as file:
        file.write(signs[0].join(["time", *(f"t{number} (°C)" for number in range(1, sensors + 1))]) + "\n")
        for start in range(0, rows, 10_000):
            seconds = np.arange(start, min(rows, start + 10_000))
            values = 30 + 10 * np.sin(seconds[:, None] / 5000) + random.normal(0, 0.05, (len(seconds), sensors))
            times = (np.datetime64("2024-03-04T00:00:00") + seconds).astype(str) if stamps else seconds
            form = "%s" + ",%.3f" * sensors + "\n"
            lines = (form % (moment, *row) for moment, row in zip(times.tolist(), values.tolist(), strict=True))
            file.write("".join(lines).translate(spelling))
    return path


def hopeless_files(folder):
    with (folder / "large.csv").open("wb") as file:
        file.truncate(600 << 20)
    with (folder / "line.csv").open("wb") as file:
        file.writelines(b"1," * 2**19 for _ in range(100))
    with (
        zipfile.ZipFile(folder / "bomb.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/worksheets/sheet1.xml", "w") as part,
    ):
        part.writelines(b" " * 2**20 for _ in range(2000))
    return {"a file of 600 MiB": "large.csv", "a line of 100 MiB": "line.csv", "a workbook of 2 GiB": "bomb.xlsx"}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    rows = parser.parse_args().rows
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        clean = write_log(folder / "clean.csv", rows, 8)
        pairs = [(cost("-c", LOADTXT, clean), inspect(clean)) for _ in range(5)]
        baseline, (seconds, memory) = min(pair[0] for pair in pairs)[0], min(pair[1] for pair in pairs)
        print(f"{'numpy.loadtxt on the clean file':<48}{baseline:6.2f} s")

        def show(label, measured):
            print(f"{label:<48}{measured[0]:6.2f} s {measured[0] / baseline:6.2f} x {measured[1]:5.0f} MiB", flush=True)

        show(f"{rows} clean rows of 9 columns", (seconds, memory))
        other = folder / "other.csv"
        show("three times as many", inspect(write_log(other, 3 * rows, 8)))
        show("semicolons, decimal commas, CRLF", inspect(write_log(other, rows, 8, signs=";,", line_end="\r\n")))
        show("a week of 16 channels at 1 Hz, with ISO times", inspect(write_log(other, WEEK, 16, stamps=True)))
        for label, file in hopeless_files(folder).items():
            show(f"refusing {label}", inspect(folder / file, status=2))
    if seconds > MOST_RATIO * baseline or memory > MOST_MEMORY:
        sys.exit(f"Missed: at most {MOST_RATIO:g} times loadtxt, and {MOST_MEMORY} MiB.")


if __name__ == "__main__":
    main()
