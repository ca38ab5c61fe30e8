"""Two ways through a table: each row as a run of its own, or all rows as one log."""

from collections.abc import Iterator

import numpy as np

from core.arrays import Floats
from core.methods.frame.findings import Findings
from core.methods.frame.inputs import Inputs
from core.methods.frame.traces import strays


def runs(inputs: Inputs, findings: Findings) -> Iterator[tuple[Inputs, Findings]]:
    """Each run's inputs and findings. Where there are several, warnings name their run."""
    rows = list(inputs.rows())
    return ((row, findings.for_run(row.run, named=len(rows) > 1)) for row in rows)


def log_without_strays(inputs: Inputs, findings: Findings, *names: str) -> tuple[Floats, ...]:
    """As `Inputs.log`, less the rows in which any of the signals has a glitch, and with a warning if so."""
    time, *columns = inputs.log(*names)
    if (stray := np.any([strays(column) for column in columns], axis=0)).any():
        findings.warn(f"Stray readings were left out: {stray.sum()}, the first at {time[stray][0]:.5g} s.")
    return tuple(each[~stray] for each in (time, *columns))
