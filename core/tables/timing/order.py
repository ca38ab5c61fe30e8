"""Making time run forward: rows out of order, repeated stamps and gaps."""

import numpy as np

from core.arrays import Floats
from core.errors import InputError
from core.tables.draft import Draft
from core.tables.timing.base import usual_step

_GAP = 5  # times the steps on either side
_MOST_STALE_ROWS = 20


def put_in_order(draft: Draft) -> None:
    """Raises InputError where time starts again, as no order of those rows would be one log."""
    draft.drop(~np.isfinite(_time(draft)), "no time")
    time = _time(draft)
    if not (falls := np.count_nonzero(time[1:] < time[:-1])):
        return
    steps, step = np.diff(time), usual_step(time)
    if falls > 1 and not (steps > 0).any():
        draft.warnings.append("The newest row is first in the file, so the rows were reversed.")
        draft.keep(slice(None, None, -1))
        return
    if np.max(np.maximum.accumulate(time) - time) <= 3 * step and falls <= len(time) / 5 and len(time) > 8:
        draft.warnings.append(f"Rows out of order were sorted by time ({draft.where(np.append(False, steps < 0))}).")
        draft.keep(np.argsort(time, kind="stable"))
        return
    stray = _strays(time)
    if np.count_nonzero(stray) > 1 + len(time) / 20 or (np.diff(time[~stray]) < 0).any():
        row = int((steps < 0).argmax())
        raise InputError(
            f"The time goes back from {time[row]:g} s to {time[row + 1]:g} s in line {draft.lines[row + 1]}.",
            "Keep one run in a file, or name another column with --time. --interval SECONDS reads it all as one run.",
        )
    draft.drop(stray, "a time that is out of step with the rest")


def spread_repeats(draft: Draft) -> None:
    """Where stamps were rounded more coarsely than rows were taken, the rows of each share its time evenly."""
    time = _time(draft)
    repeats = np.append(False, time[1:] == time[:-1])
    if not repeats.any():
        return
    said = f"Time stamps repeat ({draft.where(repeats)})"
    starts = np.flatnonzero(~repeats)
    sizes = np.diff(starts, append=len(time))
    if len(starts) < 3 or np.mean(sizes > 1) < 0.2 or _are_copies(draft, repeats):
        draft.warnings.append(f"{said}. Those rows were kept, with the same time.")
        return
    resolution, full = usual_step(time), np.median(sizes[1:-1])
    shares = sizes.astype(float)
    shares[[0, -1]] = np.maximum(shares[[0, -1]], full)
    places = np.arange(len(time)) - np.repeat(starts, sizes).astype(float)
    places[: sizes[0]] += shares[0] - sizes[0]
    widths = np.minimum(np.diff(time[starts], append=np.inf), resolution)
    spread = time + places * np.repeat(widths / shares, sizes)
    draft.time = spread - (spread[0] - time[0])
    draft.warnings.append(f"{said}, as if rounded to {resolution:g} s. The rows of each were spread evenly over it.")


def find_gaps(time: Floats) -> list[tuple[float, float]]:
    """Readings by hand that slow down as the run goes on have no gap: one is long beside the steps around it."""
    steps = np.diff(time)
    if len(steps) <= 5:
        return []
    rows = np.flatnonzero(steps > _GAP * usual_step(time))
    around = steps.take(rows[:, None] + np.array([-3, -2, -1, 1, 2, 3]), mode="clip")
    rows = rows[steps[rows] > _GAP * np.sort(around)[:, 3]]
    return list(zip(time[rows].tolist(), time[rows + 1].tolist(), strict=True))


def _time(draft: Draft) -> Floats:
    assert draft.time is not None
    return draft.time


def _are_copies(draft: Draft, repeats: np.ndarray) -> bool:
    rows = np.flatnonzero(repeats)
    signals = [each.values for each in draft.fields if each.is_signal]
    return all(np.array_equal(values[rows], values[rows - 1], equal_nan=True) for values in signals)


def _strays(time: Floats) -> np.ndarray:
    """Single garbled times, and the few stale rows that a serial port holds from before its board was reset."""
    stray = np.zeros(len(time), bool)
    for row in np.flatnonzero(np.diff(time) < 0)[:1000]:
        before = time[row - 1] if row else -np.inf
        if before <= time[row + 1]:
            stray[row] = True
        elif row + 2 == len(time) or time[row] <= time[row + 2]:
            stray[row + 1] = True
        elif row < _MOST_STALE_ROWS:
            stray[: row + 1] = True
    return stray
