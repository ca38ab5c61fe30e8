"""Store a recording again as real time does, one row to a transaction: `python row_by_row.py IN OUT`.

A fast simulation stores a thousand rows at once, which takes less room than a real day would.
"""

import sys
from contextlib import closing
from pathlib import Path

import numpy as np

from core.session.overview import Overview
from core.session.reader import Session
from core.session.writer import Writer, create_session


def main(source, target):
    session = Session(source)
    times, raw = session.raw()
    create_session(target, session.about, {"rig": session.document("rig")}, session.ledger.events)
    overview = Overview(raw.shape[1])
    with closing(Writer(target, durable=False)) as writer:
        for row in np.column_stack([times, raw])[:, None]:
            writer.append(row, overview.add(row[:, 0], row[:, 1:]), [])
        writer.make_single_file()


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
