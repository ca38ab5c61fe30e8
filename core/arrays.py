"""The array type that readings travel in, and what the recorder and the methods both do to one."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]


def median_of_three(values: Floats) -> Floats:
    """Each reading's median with its two neighbours, which a lone odd one does not move. The ends stay as they are."""
    padded = np.pad(values, 1, mode="edge")
    return np.asarray(np.median([padded[:-2], values, padded[2:]], axis=0))
