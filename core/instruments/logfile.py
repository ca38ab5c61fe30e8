"""Readings from the end of a text file that another program is still writing."""

import codecs
import os
from contextlib import suppress
from pathlib import Path
from typing import Annotated, BinaryIO

from msgspec import Meta

from core.definitions import build
from core.errors import suggest
from core.instruments.base import Connection, Instrument, InstrumentError, Samples
from core.instruments.lines import LineFormat, LineReader, LineSplitter
from core.instruments.settings import refuse_outputs
from core.instruments.timing import Pacer, poll_period

_SHORTEST_POLL, _LONGEST_POLL = 0.02, 0.2
# A writer may lock the file, or be between two files, for this long.
_GRACE = 2.0
_GLANCE, _LARGEST_READ, _MARK = 1 << 16, 1 << 20, 256
_UTF16 = {codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}


class Settings(LineFormat, frozen=True, kw_only=True):
    # With * or ? in the file's name, it is the match that was written last.
    path: Annotated[str, Meta(min_length=1, pattern=r"^[^\x00]*$")]
    # Of a file that is not UTF-16, which marks itself.
    encoding: str = "utf-8"

    def __post_init__(self) -> None:
        try:
            "".encode(self.encoding)
        except LookupError:
            raise ValueError(f"The encoding '{self.encoding}' is not known. Give one such as cp1250") from None


class _Place:
    """How far one file has been read. The bytes before that place tell whether a file is still the same one."""

    def __init__(self, file: BinaryIO, offset: int, encoding: str) -> None:
        self.inode, self.offset = os.fstat(file.fileno()).st_ino, offset
        self._decoder = codecs.getincrementaldecoder(_UTF16.get(_bytes_at(file, 0, 2), encoding))("replace")
        self._mark = _bytes_at(file, max(0, offset - _MARK), min(offset, _MARK))
        self._splitter = LineSplitter(mid_line=offset > 0)

    def continues_in(self, file: BinaryIO) -> bool:
        return self.offset > 0 and _bytes_at(file, self.offset - len(self._mark), len(self._mark)) == self._mark

    def lines(self, file: BinaryIO, most: int = _LARGEST_READ) -> list[str]:
        new = _bytes_at(file, self.offset, most)
        self.offset, self._mark = self.offset + len(new), (self._mark + new)[-_MARK:]
        self.inode = os.fstat(file.fileno()).st_ino
        return self._splitter.split(self._decoder.decode(new).replace("\ufeff", ""))


def _bytes_at(file: BinaryIO, offset: int, count: int) -> bytes:
    file.seek(offset)
    return file.read(count)


class LogFile(Instrument):
    """The file is open only for a moment at each poll: on Windows an open file could not be renamed by its writer."""

    def __init__(self, connection: Connection) -> None:
        super().__init__(connection)
        refuse_outputs(connection)
        self._settings = build(Settings, connection.settings, connection.origin)
        self._reader = LineReader(connection, self._settings)
        period = min(max(poll_period(connection.interval), _SHORTEST_POLL), _LONGEST_POLL)
        self._pacer, self._last_seen = Pacer(connection.clock, period), 0.0
        self._place: _Place | None = None

    def open(self) -> None:
        self._reader = LineReader(self.connection, self._settings)
        try:
            with self._current().open("rb") as file:
                self._skip_history(file)
        except OSError as error:
            raise self._unreadable(error) from error
        self._last_seen = self.connection.clock.monotonic()
        missing, headings = self._reader.unplaced, self._reader.headings
        if missing and len(headings) > 1 and not self._reader.has_seen_labels:
            cause = f"{self.connection.origin}: {self._settings.path} has no column '{missing[0]}'."
            garbled = any("\ufffd" in heading for heading in headings)
            remedy = 'Its headings are not UTF-8: set `encoding`, as in encoding = "cp1250".'
            raise InstrumentError(cause, remedy if garbled else suggest(missing[0], headings))

    def read(self) -> Samples:
        self._pacer.wait()
        lines, now = [], self.connection.clock.monotonic()
        try:
            lines, self._last_seen = self._new_lines(), now
        except OSError as error:
            if now - self._last_seen > _GRACE:
                raise self._unreadable(error) from error
        return self._reader.samples(lines, self.connection.clock.monotonic())

    def close(self) -> None:
        self._place = None

    def _current(self) -> Path:
        path = Path(os.path.expanduser(self._settings.path))  # noqa: PTH111 (Path's own raises on an unknown user)
        if set(path.name) & set("*?"):
            path = max(path.parent.glob(path.name.replace("**", "*")), key=_written, default=path)
        if path.exists() and not path.is_file():  # opening a pipe would wait for ever
            raise OSError(0, "it is not a plain file")
        return path

    def _skip_history(self, file: BinaryIO) -> None:
        """What is there already has no time on our clock. It shows the headings and the layout."""
        self._place = _Place(file, 0, self._settings.encoding)
        self._reader.learn(self._place.lines(file, _GLANCE))
        if (tail := os.fstat(file.fileno()).st_size - _GLANCE) > self._place.offset:
            self._place = _Place(file, tail - tail % 2, self._settings.encoding)
        self._reader.learn(self._place.lines(file))

    def _new_lines(self) -> list[str]:
        path, place = self._current(), self._place
        with path.open("rb") as file:
            if place and place.continues_in(file):
                return place.lines(file)
            if os.fstat(file.fileno()).st_size > _GLANCE:  # too much to have been written since the last poll
                self._skip_history(file)
                return []
            self._place = _Place(file, 0, self._settings.encoding)
            return (_last_lines(place, path.parent) if place else []) + self._place.lines(file)

    def _unreadable(self, error: OSError) -> InstrumentError:
        cause = f"{self.connection.origin}: {Path(self._settings.path).absolute()} cannot be read: {error.strerror}."
        return InstrumentError(cause, "Start the program that writes it, or correct `path`.")


def _written(path: Path) -> tuple[int, str]:
    return path.stat().st_mtime_ns, path.name


def _last_lines(place: _Place, folder: Path) -> list[str]:
    """What a file got between the last poll and its rotation, if it is still in the folder under any name."""
    with suppress(OSError), os.scandir(folder) as entries:
        for entry in entries:
            if entry.inode() == place.inode and entry.is_file():
                with Path(entry).open("rb") as file:
                    return place.lines(file) if place.continues_in(file) else []
    return []
