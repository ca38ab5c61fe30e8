"""A log played through the recorder, as `heatlab monitor --replay` does, with no process or real time."""

from pathlib import Path

import msgspec

from core.recorder.sources.replayed import rig_for_replay
from core.tables.reading import ReadOptions, read_file
from tests.support.desk import desk, write


def replay(path, **options):
    """What a console is shown at its end."""
    reading = ReadOptions(**options)
    rig = write("replay.toml", rig_for_replay(read_file(path, reading).table, Path(path).name, None).text)
    with desk(rig=rig, replay=str(path), read_options=msgspec.json.encode(reading).decode()) as at:
        at.wait(1e6)
        return at.snapshot
