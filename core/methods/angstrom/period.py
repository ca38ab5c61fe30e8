"""Finding a wave's period, and the stretch of the log in which it runs.

Both go by the slope of the readings: it follows the heater's switching, and a drift hardly shows in it.
"""

import math
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.errors import UnfitData
from core.methods.frame.traces import evenly, noise_of, running_mean

FEWEST_ROWS_A_PERIOD = 5
_COARSEST_GRID, _FINEST_GRID = 1000, 8000


@dataclass(frozen=True)
class Window:
    """The wave runs from `onset`; from `first` to `last` it is fit to be evaluated."""

    onset: float
    first: float
    last: float
    # True if the wave ended before the log did.
    stopped: bool


def find_period(time: Floats, readings: Floats) -> float:
    """To a per cent or so: the shortest time after which a wave of some size repeats."""
    grid, even = _on_grid(time, readings)
    shortest = (FEWEST_ROWS_A_PERIOD - 1) * max(1.0, len(grid) / len(time))
    trials = [_repetition(even, rows) for rows in np.geomspace(shortest, 0.56 * len(grid), 40)]
    # White noise has a slope too, which shrinks as the root of the readings that it is taken over.
    blur = noise_of(readings) * math.sqrt(20 * len(grid) / len(time))
    trials = [(score, size, rows) for score, size, rows in trials if size > 1.6 * blur / math.sqrt(rows)]
    best = max((score for score, _, _ in trials), default=0.0)
    repeating = [(size, rows) for score, size, rows in trials if score > max(0.35, 0.7 * best)]
    if not repeating:
        raise UnfitData(
            "No repeating wave was found: the log holds less than two periods, or the heater was not switched.",
            "Switch it on and off at a steady pace, and record four periods or more.",
        )
    largest = max(size for size, _ in repeating)
    return min(rows for size, rows in repeating if size > 0.15 * largest) * float(grid[1] - grid[0])


def _on_grid(time: Floats, readings: Floats) -> tuple[Floats, Floats]:
    grid, even = evenly(time, readings, _FINEST_GRID)
    fine = np.linspace(grid[0], grid[-1], max(len(grid), _COARSEST_GRID))
    return fine, np.interp(fine, grid, even)


def _slope(even: Floats, reach: int) -> Floats:
    """The rise from the `reach` rows before each row to those after it."""
    few = max(1, reach // 4)

    def continued(inward: Floats) -> Floats:
        """Mirrored through the end, which is found from several rows lest one row's noise be taken for a slope."""
        return np.asarray(3 * inward[:few].mean() - inward[few : 2 * few].mean() - inward[:reach])

    smooth = running_mean(np.concatenate([continued(even)[::-1], even, continued(even[::-1])]), reach)
    return np.asarray(smooth[reach:] - smooth[:-reach])[: len(even)]


def _repetition(even: Floats, about: float) -> tuple[float, float, float]:
    """How well the slope repeats after about so many rows (1 at best), its size, and after how many exactly."""
    count, width = len(even), round(about)
    slope = _slope(even, max(1, round(about / 10)))
    local_mean = running_mean(slope, width)
    slope = slope - np.pad(local_mean, (width // 2, (width - 1) // 2), mode="edge")
    padded = 1 << (count + 2 * width).bit_length()
    products = np.fft.irfft(np.abs(np.fft.rfft(slope, padded)) ** 2)[:count]
    energy = np.cumsum(slope**2)
    # Each lag compares two stretches. A floor on their energy keeps two quiet ones from seeming alike.
    early, late = energy[::-1], energy[-1] - np.append(0.0, energy[:-1])
    likeness = products / np.maximum(np.sqrt(early * late), 0.4 * energy[-1] or 1.0)
    low, high = math.floor(0.85 * about), math.ceil(1.15 * about)
    lag = low + int(np.argmax(likeness[low : high + 1]))
    if lag in (low, high):
        return 0.0, 0.0, about
    before, peak, after = likeness[lag - 1 : lag + 2]
    score = min(peak, peak - likeness[round(lag / 2)])
    return (
        float(score),
        math.sqrt(energy[-1] / count),
        float(lag + (after - before) / (2 * (2 * peak - before - after))),
    )


def choose_window(time: Floats, readings: Floats, period: float) -> Window:
    """Whole periods, after the start-up and before the heating ends."""
    grid, even = _on_grid(time, readings)
    rows = int(np.clip(round(period / (grid[1] - grid[0])), 2, len(grid) - 1))
    reach = max(1, rows // 10)
    slope = _slope(even, reach)
    begins, ends = _longest_swing(slope, rows)
    onset = _onset(slope, begins, rows, reach)
    # The very last slopes rest on readings that were only continued, which miss a switching at the log's end.
    stop = _stop(slope[:-reach], max(ends - rows // 4, onset + rows + 2 * reach), rows)
    last = time[-1] if stop is None else grid[stop - reach]
    started = grid[onset] if onset else time[0]
    periods = (last - started) / period
    # Two periods are all that some logs have, and the drift cannot be told from the wave within one.
    kept = math.floor(periods - (0.9 if periods < 5.9 else 1.9)) if periods > 2.9 else periods - 0.4
    return Window(float(started), float(last - kept * period), float(last), stop is not None)


def _longest_swing(slope: Floats, rows: int) -> tuple[int, int]:
    """Where the first and the last stretch of one period begin, in the longest run that holds the wave."""
    turn = 2 * np.pi * np.arange(len(slope)) / rows
    height = np.hypot(running_mean(slope * np.cos(turn), rows), running_mean(slope * np.sin(turn), rows))
    usual = np.median(height[height >= 0.5 * np.percentile(height, 97)])
    runs = np.flatnonzero(np.diff(height >= 0.5 * usual, prepend=False, append=False)).reshape(-1, 2)
    first, beyond = runs[np.argmax(runs[:, 1] - runs[:, 0])]
    return int(first), int(beyond) - 1


def _onset(slope: Floats, begins: int, rows: int, reach: int) -> int:
    """The first switching, unless the wave was already running when the log began."""
    stretch = np.abs(slope[begins : begins + rows + reach])
    moves = begins + int(np.argmax(stretch > 0.5 * stretch.max()))
    opening, period_later = np.abs(slope[: max(0, moves - reach)]), np.abs(slope[rows : rows + max(0, moves - reach)])
    idle = begins > 0 or opening[: len(period_later)].sum() < 0.7 * period_later.sum()
    return max(0, moves - reach // 2) if idle else 0


def _stop(slope: Floats, earliest: int, rows: int) -> int | None:
    """The first row from `earliest` on at which the slope is not what it was a period before."""
    if earliest >= len(slope):
        return None
    change = np.abs(slope[rows:] - slope[:-rows])
    usual = np.median(change[max(0, earliest - 3 * rows) : earliest - rows + 1])
    broken = np.flatnonzero(change[earliest - rows :] > 0.3 * np.ptp(slope[earliest - rows : earliest]) + usual)
    return earliest + int(broken[0]) if len(broken) else None
