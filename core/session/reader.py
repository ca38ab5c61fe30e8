"""Reading a session, live or finished."""

import math
import sqlite3
import zlib
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from core.arrays import Floats
from core.errors import InputError
from core.exercises.definition import Exercise
from core.exercises.loading import parse_exercise
from core.quantities import parse_quantity
from core.rigs.conversion import Fault
from core.rigs.definition import Channel, Rig
from core.rigs.loading import parse_rig
from core.session import store
from core.session.corrections import corrected, hand_rows
from core.session.summary import read_summary
from core.table import Column, Table


@dataclass(frozen=True, eq=False)
class Envelope:
    """The lowest and highest value of each channel from each time to the next. For single rows they are equal."""

    times: Floats
    low: Floats
    high: Floats


class Session:
    """Its events are those at the moment of opening. It holds no file open."""

    def __init__(self, path: Path) -> None:
        summary = read_summary(path)
        self.path, self.about, self.ledger, self.samples = path, summary.about, summary.ledger, summary.samples

    def document(self, name: str) -> bytes | None:
        """`rig` and `exercise` as they were; for an imported file, `original` and `read-options`."""
        with self._reading() as database:
            return store.document(database, name)

    def text(self, name: str) -> str:
        return (self.document(name) or b"").decode(errors="replace")

    @cached_property
    def rig(self) -> Rig | None:
        """None for an imported file."""
        return parse_rig(text, f"The rig stored in {self.path}") if (text := self.text("rig")) else None

    @cached_property
    def exercise(self) -> Exercise | None:
        text = self.text("exercise")
        return parse_exercise(text, f"The exercise stored in {self.path}") if text else None

    def duration(self) -> float:
        """The time of the last reading or event."""
        with self._reading() as database:
            last = database.execute("SELECT max(start_us) FROM readings").fetchone()[0]
        times = self._stored(last / 1e6, math.inf)[0] if last is not None else np.empty(0)
        return float(max([0.0, *times[-1:], *(event.time for event in self.ledger.events)]))

    def raw(self, start: float | None = None, end: float | None = None) -> tuple[Floats, Floats]:
        """Times, and raw readings with a column a channel, those read by hand among them."""
        first, last = -math.inf if start is None else start, math.inf if end is None else end
        times, raw = self._stored(first, last)
        hand_times, hand_raw = self._by_hand(first, last)
        if not len(hand_times):
            return times, raw
        order = np.argsort(np.concatenate([times, hand_times]), kind="stable")
        return np.concatenate([times, hand_times])[order], np.concatenate([raw, hand_raw])[order]

    def table(self, start: float | None = None, end: float | None = None, *, with_raw: bool = False) -> Table:
        """The log, converted and zeroed. A faulty reading is NaN."""
        rig, (times, raw) = self._require_rig(), self.raw(start, end)
        values, faults = corrected(rig, self.ledger, times, raw)
        columns = [_column(each, values[:, i], faults[:, i].astype(int)) for i, each in enumerate(rig.channels)]
        if with_raw:
            named = enumerate(rig.channels)
            columns += [Column(f"{each.name} raw", raw[:, i], each.raw_unit, is_signal=False) for i, each in named]
        first, last = -math.inf if start is None else start, self.duration() if end is None else end
        gaps = [(max(gap.start, first), min(gap.end, last)) for gap in self.ledger.gaps()]
        return Table(
            tuple(columns),
            times,
            parameters=rig.method_parameters() | _calibrated_sensor_u(rig),
            gaps=tuple(gap for gap in gaps if gap[0] < gap[1]),
            simulated=self.about.simulated,
        )

    def envelope(self, start: float, end: float, most: int = 4096) -> Envelope:
        """For plots: about `most` rows at most, and at least a sixteenth of that, however long the stretch is."""
        rig = self._require_rig()
        summed = self._overview(start, end, most)
        # The overview is the writer's summary of whole stretches, so the latest rows come from the readings.
        times, raw = self._stored(summed[-1, 1] + 1e-7 if len(summed) else start, end)
        hand_times, hand_raw = self._by_hand(start, end)
        times = np.concatenate([summed[:, 0], times, hand_times])
        order, width = np.argsort(times, kind="stable"), len(rig.channels)
        first, second = (
            corrected(rig, self.ledger, times, np.concatenate([summed[:, offset : offset + width], raw, hand_raw]))[0]
            for offset in (2, 2 + width)
        )
        return Envelope(times[order], np.fmin(first, second)[order], np.fmax(first, second)[order])

    def after_overview(self) -> tuple[Floats, Floats]:
        """The rows that the coarsest level of the overview has yet to sum up, for a recorder that resumes."""
        with self._reading() as database:
            latest = self._leading(database, store.OVERVIEW_LEVELS[-1], store.microseconds(math.inf))
        width = 2 + 2 * len(self._require_rig().channels)
        return self._stored(self._rows(latest[0], width)[0, 1] + 1e-7 if latest else -math.inf, math.inf)

    def _reading(self) -> AbstractContextManager[sqlite3.Connection]:
        return store.reading(store.live_path(self.path))

    def _require_rig(self) -> Rig:
        if self.rig is None:
            raise InputError(f"{self.path} holds an imported file, not a rig's recording.", "Use `heatlab analyze`.")
        return self.rig

    def _by_hand(self, start: float, end: float) -> tuple[Floats, Floats]:
        times, raw = hand_rows(self._require_rig(), self.ledger)
        inside = (times >= start) & (times <= end)
        return times[inside], raw[inside]

    def _stored(self, start: float, end: float) -> tuple[Floats, Floats]:
        query = """SELECT crc, data FROM readings WHERE start_us <= ?2 AND start_us >=
                   coalesce((SELECT max(start_us) FROM readings WHERE start_us <= ?1), ?1) ORDER BY start_us"""
        content = bytearray()
        with self._reading() as database:
            for crc, data in database.execute(query, (store.microseconds(start), store.microseconds(end))):
                if zlib.crc32(data) != crc:
                    raise store.damaged(self.path, "a block of readings fails its checksum")
                content += data
        rows = self._rows(content, 1 + len(self._require_rig().channels))
        rows = rows[np.searchsorted(rows[:, 0], start) : np.searchsorted(rows[:, 0], end, side="right")]
        return rows[:, 0], rows[:, 1:]

    def _overview(self, start: float, end: float, most: int) -> Floats:
        """Rows of first time, last time, lows and highs; none if the readings themselves are few enough."""
        limits, blobs = (store.microseconds(start), store.microseconds(end)), list[bytes]()
        counted = "SELECT coalesce((SELECT rows_so_far FROM readings WHERE start_us <= ? ORDER BY start_us DESC), 0)"
        query = "SELECT data FROM overview WHERE rows = ? AND start_us BETWEEN ? AND ? ORDER BY start_us"
        width, since = 2 + 2 * len(self._require_rig().channels), limits[0]
        with self._reading() as database:
            before, until = (database.execute(counted, (limit,)).fetchone()[0] for limit in limits)
            # From the coarsest level that is needed down to the finest, each going on where the last ended.
            for level in reversed(store.OVERVIEW_LEVELS):
                if until - before > most * level // store.OVERVIEW_LEVELS[0]:
                    blobs += self._leading(database, level, since) if not blobs else []
                    blobs += [data for (data,) in database.execute(query, (level, since, limits[1]))]
                    since = store.microseconds(self._rows(blobs[-1], width)[0, 1]) + 1 if blobs else since
        return self._rows(b"".join(blobs), width)

    @staticmethod
    def _leading(database: sqlite3.Connection, level: int, since: int) -> list[bytes]:
        """The stretch that `since` falls within."""
        query = "SELECT data FROM overview WHERE rows = ? AND start_us < ? ORDER BY start_us DESC LIMIT 1"
        return [data for (data,) in database.execute(query, (level, since))]

    def _rows(self, content: bytes | bytearray, width: int) -> Floats:
        if len(content) % (8 * width):
            raise store.damaged(self.path, "its readings do not match its rig")
        return np.frombuffer(content, "<f8").reshape(-1, width)


def _column(channel: Channel, values: Floats, faults: np.ndarray) -> Column:
    counts = np.bincount(faults, minlength=len(Fault))
    warnings = tuple(
        f"{channel.name} was {fault.words} for {counts[fault]} of {len(values)} readings, which were left out."
        for fault in (Fault.OPEN, Fault.SHORTED, Fault.OUT_OF_RANGE)
        if counts[fault]
    )
    u = np.full(len(values), channel.calibration.u) if channel.calibration and channel.calibration.u else None
    return Column(channel.name, values, channel.unit, u=u, warnings=warnings)


def _calibrated_sensor_u(rig: Rig) -> dict[str, str]:
    """A calibration's uncertainty enters the budget. While some sensors have none, it can only raise the rig's own."""
    thermometers = [channel for channel in rig.channels if channel.is_temperature]
    stated = [each.calibration.u for each in thermometers if each.calibration and each.calibration.u]
    if not stated or (len(stated) < len(thermometers) and max(stated) <= _stated_sensor_u(rig)):
        return {}
    return {"sensor_u": f"{max(stated):g}"}


def _stated_sensor_u(rig: Rig) -> float:
    stated = rig.method_parameters().get("sensor_u")
    return parse_quantity(stated, "K").value if stated else math.inf
