"""From a stream of text to samples, for instruments that write a line of numbers for each reading."""

import math
import re
from typing import Annotated, Literal, NamedTuple

import numpy as np
from msgspec import Meta

from core.definitions import Definition
from core.errors import InputError
from core.instruments.base import Connection, Samples
from core.instruments.settings import channel_origin, refuse_options
from core.instruments.timing import DeviceClock, no_samples

_LONGEST_LINE = 1 << 14
# An Arduino's ceramic resonator is good to about 0.5 %.
_WORST_DRIFT = 0.01
# What Arduino's usual DS18B20 library gives for a sensor that is not there. A guard must not pass for cold.
_DISCONNECTED = -127.0
_SECONDS = {"s": 1.0, "ms": 1e-3, "us": 1e-6}
_NUMBER = r"[-+]?(?:\d+(?:[.,]\d*)?|\.\d+)(?:[eE][-+]?\d+)?"
_LABEL = r"[^\W\d][\w.-]*"
_FIELD = re.compile(rf"(?:{_LABEL}\s*[=:]\s*)?({_NUMBER})\s*(?:[°\ufffd]*[CFK]|[mµu]?[VAW]|%)?")
_LABELS = re.compile(rf"(?<![\w.-])({_LABEL})\"?\s*[=:]\s*")
_DECIMAL_COMMA = re.compile(rf"(?:{_LABEL}[=:])?[-+]?\d+,\d+")
_TIME_OF_DAY = re.compile(r"(\d{1,2}):(\d\d):(\d\d(?:[.,]\d+)?)")


class LineFormat(Definition, frozen=True, kw_only=True):
    # Left out, it is a semicolon, a tab, a comma or spaces: the first of these that a line has.
    separator: Annotated[str, Meta(min_length=1)] | None = None
    # The field with the writer's own time. Left out, a line's time is when it arrives.
    time_field: Annotated[int, Meta(ge=1)] | None = None
    time_unit: Literal["s", "ms", "us"] = "s"


class LineSplitter:
    """Gives a line only once it has ended. One that began before we listened can look whole, and is dropped."""

    def __init__(self, *, mid_line: bool) -> None:
        self.mid_line, self._rest = mid_line, ""

    def split(self, text: str) -> list[str]:
        *lines, self._rest = re.split(r"[\r\n]", self._rest + text)
        if lines and self.mid_line:
            lines, self.mid_line = lines[1:], False
        if len(self._rest) > _LONGEST_LINE:
            self._rest, self.mid_line = "", True
        return [line for line in lines if line.strip() and len(line) <= _LONGEST_LINE]


class _Row(NamedTuple):
    arrived: float
    own_time: float
    values: list[float]


class LineReader:
    """Picks the channels' numbers from lines. A channel's address is a field's number, a label or a heading.

    Banners, messages and lines with bytes missing hold numbers too. So where fields are found by position, a line
    counts only if it is laid out like the one before; a new layout counts once it has come twice.
    """

    def __init__(self, connection: Connection, layout: LineFormat) -> None:
        refuse_options(connection)
        for channel in connection.channels:
            if channel.source.isdecimal() and not int(channel.source):
                raise InputError(f"{channel_origin(connection, channel)}: `address` is 0.", "Fields count from 1.")
        self._layout, self._addresses = layout, [channel.source for channel in connection.channels]
        self._in_celsius = np.array([channel.raw_unit == "°C" for channel in connection.channels], dtype=bool)
        self._clock = DeviceClock(_WORST_DRIFT, connection.clock.monotonic())
        self._columns = {each: int(each) - 1 for each in self._addresses if each.isdecimal()}
        self._usual: object = None
        self._unconfirmed: dict[object, _Row] = {}
        self.headings: list[str] = []
        self.has_seen_labels = False

    @property
    def unplaced(self) -> list[str]:
        """The addresses that are neither a number nor a heading that has been seen."""
        return [address for address in self._addresses if address not in self._columns]

    def learn(self, lines: list[str]) -> None:
        """Note the headings and the layout of lines that are too old to be readings."""
        for line in lines:
            self._rows(line, math.nan)
        self._usual = self._usual or next(reversed(self._unconfirmed), None)
        self._unconfirmed.clear()

    def samples(self, lines: list[str], now: float) -> Samples:
        rows = [row for line in lines for row in self._rows(line, now)]
        if not rows:
            return no_samples(len(self._addresses))
        arrived, own, values = (np.array(column, dtype=np.float64) for column in zip(*rows, strict=True))
        values[(values == _DISCONNECTED) & self._in_celsius] = np.nan
        return Samples(self._clock.place(own, float(own[-1]), now) if self._layout.time_field else arrived, values)

    def _rows(self, line: str, now: float) -> list[_Row]:
        if line.lstrip().startswith("#"):
            self._note_headings(self._fields(line.lstrip("# \t")))
            return []
        fields, labelled = self._fields(line), _labelled(line)
        if not labelled and all(math.isnan(_number(field)) for field in fields):
            self._note_headings(fields)
            return []
        self.has_seen_labels |= any(each.casefold() in labelled for each in self._addresses)
        row = _Row(now, self._own_time(fields), [self._value(each, fields, labelled) for each in self._addresses])
        if all(map(math.isnan, row.values)) or math.isnan(row.own_time):
            return []
        return self._confirmed(row, (self._separator(line), len(fields), *labelled)) if self._columns else [row]

    def _confirmed(self, row: _Row, layout: object) -> list[_Row]:
        earlier = self._unconfirmed.get(layout)
        if layout != self._usual and earlier is None:
            self._unconfirmed = dict([*self._unconfirmed.items(), (layout, row)][-8:])
            return []
        # A layout that replaces another may be a repeated glitch, so its first line is not trusted after the fact.
        rows = [earlier, row] if earlier and self._usual is None else [row]
        self._usual, self._unconfirmed = layout, {}
        return rows

    def _separator(self, line: str) -> str:
        found = next((each for each in ";\t," if each in line), " ")
        words = line.split()
        has_decimal_commas = len(words) > 1 and all(_DECIMAL_COMMA.fullmatch(word) for word in words if "," in word)
        has_decimal_commas &= line.count(",") > 1
        return self._layout.separator or (" " if found == "," and has_decimal_commas else found)

    def _fields(self, line: str) -> list[str]:
        separator = self._separator(line)
        fields = _LABELS.sub(r"\1=", line).split() if separator == " " else line.split(separator)
        return [field.strip().strip('"') for field in fields]

    def _note_headings(self, fields: list[str]) -> None:
        spellings = [(field.casefold(), re.split(r"\s*[(\[/]", field)[0].casefold()) for field in fields]
        found = {
            address: index
            for address in self._addresses
            for index, spelling in reversed(list(enumerate(spellings)))
            if not address.isdecimal() and address.casefold() in spelling
        }
        if found:
            self._columns = {each: index for each, index in self._columns.items() if each.isdecimal()} | found
        if found or len(fields) > len(self.headings):
            self.headings = fields

    def _value(self, address: str, fields: list[str], labelled: dict[str, str]) -> float:
        if address not in self._columns:
            return _number(labelled.get(address.casefold(), ""))
        return _number(fields[self._columns[address]]) if self._columns[address] < len(fields) else math.nan

    def _own_time(self, fields: list[str]) -> float:
        if not (number := self._layout.time_field):
            return 0.0
        field = fields[number - 1] if number <= len(fields) else ""
        if stamp := _TIME_OF_DAY.search(field):
            return 3600 * int(stamp[1]) + 60 * int(stamp[2]) + _number(stamp[3])
        return _number(field) * _SECONDS[self._layout.time_unit]


def _labelled(line: str) -> dict[str, str]:
    """The text after each label, as in `T1=21.5, T2: 22.0`."""
    _, *parts = _LABELS.split(line)
    values = (re.split(r"[\s;}]|,(?!\d)", text)[0] for text in parts[1::2])
    return {label.casefold(): value for label, value in zip(parts[::2], values, strict=True)}


def _number(field: str) -> float:
    """NaN for anything but a finite number: float() alone would take `nan`, `inf` and `1_0`."""
    match = _FIELD.fullmatch(field)
    value = float(match[1].replace(",", ".")) if match else math.nan
    return value if math.isfinite(value) else math.nan
