"""When the next reading by hand is due."""

import math
from collections.abc import Sequence

from core.exercises.definition import Reading


def next_due(schedule: Sequence[Reading], began: float, last_read: float | None) -> float | None:
    """Times are from the run's time zero. A reading up to half a step early counts for the one that it precedes."""
    start = 0.0
    for stretch in schedule:
        half = stretch.every / 2
        after = began - half if last_read is None or last_read < began - half else last_read + half
        due = start + max(0, math.ceil((after - start) / stretch.every - 1e-9)) * stretch.every
        if stretch.until is None or due <= stretch.until + 1e-9:
            return due
        start = stretch.until
    return None
