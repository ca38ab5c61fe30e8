"""One way in which a file may give its time."""

from dataclasses import dataclass, field

import numpy as np

from core.arrays import Floats
from core.tables.draft import Field

DAY = 86400.0


@dataclass
class TimeBase:
    """Seconds for each row, NaN where it has none, and the columns that they came from."""

    seconds: Floats
    fields: list[Field]
    description: str
    # A clock or a date says nothing of when heating began.
    from_first_row: bool = False
    warnings: list[str] = field(default_factory=list)


def known(values: Floats) -> Floats:
    finite = np.isfinite(values)
    return values if finite.all() else values[finite]


def usual_step(values: Floats) -> float:
    """The median rise from row to row, or 0 if there is none. A long log is sampled."""
    steps = values[1::61] - values[:-1:61]
    if np.count_nonzero(steps > 0) < 500:
        steps = np.diff(values)
    rises = np.sort(steps[steps > 0])
    return float(rises[(len(rises) - 1) // 2]) if len(rises) else 0.0
