"""Lines into cells, and which sign separates them."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from core.errors import InputError
from core.tables.text.numbers import is_missing, is_number
from core.tables.text.stamps import CLOCK_SUFFIX, SPACED_DATE, read_stamp

SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}
EMPTY, MISSING, NUMBER, STAMP, TEXT = "-", "?", "n", "s", "t"

_BLOCK = 40_000  # bytes; larger blocks make Python hand memory back and fetch it again for each
_COUNTED_AT_ONCE = 1 << 18
_MOST_LINES_IN_A_CELL = 20
_COMMENT = re.compile(r'\s*(?:"?#(?![A-Z/0]+[!?]|N/A|NV\b|#+[,;\t])|//|%|!|```)')
_TOKEN = re.compile(
    rf'"([^"]*)"(?!\S)|({SPACED_DATE}(?![\d.,])|\d[\d:.,TZ/-]*:[\d.,]+{CLOCK_SUFFIX}(?!\S)|'
    r"[^ \t]+(?: ?± ?[^ \t]+)?(?:(?<=\d) (?:° ?[CF]|[CFK]|[mµu]?[VAWs]|min|k?Ω|mm|%)(?!\S))?)"
)
# What a serial terminal, or a script's logging, puts before each line.
_RECEIVED = re.compile(
    r"([\d :.,-]{12,26}?)(?: -> ?|[ :-]+(?:[A-Za-z_.]+[ :-]+)?\[?(?:INFO|DEBUG)\]?[ :-]+)|\[([\d :./T-]{8,30})\] ?"
)


@dataclass(frozen=True)
class Splitter:
    separator: str
    # Whether a terminal has put a time stamp before each line.
    stamped: bool = False

    @property
    def name(self) -> str:
        return next((name for name, sign in SEPARATORS.items() if sign == self.separator), f"'{self.separator}'")

    def split(self, line: str) -> list[str]:
        if self.stamped:
            stamp, line = without_stamp(line)
            cells = self._cells(line)
            return [stamp if any(is_value(kind(cell)) for cell in cells) else "received", *cells]
        return self._cells(line)

    def _cells(self, line: str) -> list[str]:
        if self.separator == " ":
            return [match[2] or match[1] for match in _TOKEN.finditer(line)]
        if '"' not in line:
            return line.split(self.separator)
        try:
            return next(csv.reader([line], delimiter=self.separator, skipinitialspace=True))
        except csv.Error:
            return line.split(self.separator)


def without_stamp(line: str) -> tuple[str, str]:
    match = _RECEIVED.match(line)
    return (match[1] or match[2], line[match.end() :]) if match else ("", line)


def is_comment(line: str) -> bool:
    return bool(_COMMENT.match(line))


@lru_cache(maxsize=4096)
def kind(cell: str) -> str:
    if not cell.strip():
        return EMPTY
    if is_number(cell):
        return STAMP if len(cell) > 13 and cell.strip().isdigit() and read_stamp(cell) else NUMBER
    if is_missing(cell):
        return MISSING
    return STAMP if read_stamp(cell) else TEXT


def is_value(cell_kind: str) -> bool:
    return cell_kind in (NUMBER, STAMP)


def blocks(text: bytes) -> Iterator[tuple[int, bytes]]:
    """Some hundreds of whole lines at a time, each lot with the number of its first."""
    start, number = 0, 1
    while start < len(text):
        end = text.find(b"\n", start + _BLOCK) + 1 or len(text)
        quotes = text.count(b'"', start, end) if text.find(b'"', start, end) >= 0 else 0
        for _ in range(_MOST_LINES_IN_A_CELL * (quotes % 2)):
            if quotes % 2:
                following = text.find(b"\n", end) + 1 or len(text)
                quotes, end = quotes + text.count(b'"', end, following), following
        yield number, text[start:end]
        start, number = end, number + count_lines(text, start, end)


def count_lines(text: bytes, start: int = 0, end: int | None = None) -> int:
    """The line ends in a stretch. numpy counts them several times as fast as `bytes.count`."""
    codes = np.frombuffer(text, np.uint8)[start:end]
    pieces = (codes[first : first + _COUNTED_AT_ONCE] for first in range(0, len(codes), _COUNTED_AT_ONCE))
    return sum(int(np.count_nonzero(piece == ord("\n"))) for piece in pieces)


def lines_of(block: bytes) -> list[str]:
    lines = block.decode(errors="replace").removesuffix("\n").split("\n")
    return _with_quoted_breaks_joined(lines) if b'"' in block else lines


def _with_quoted_breaks_joined(lines: list[str]) -> list[str]:
    """A cell that spans lines is put on its first. The others stay, empty, so that lines keep their numbers."""
    odd = [index for index, line in enumerate(lines) if line.count('"') % 2 and line[0] != "#"]
    for first, last in pairwise(odd):
        opens = re.search(r'(?:^|[,;\t])"(?![,;\t]|$)(?:[^"]|"")*$', lines[first])
        closes = re.match(r'(?:[^"]|"")*"(?:[,;\t]|$)', lines[last])
        if opens and closes and last - first <= _MOST_LINES_IN_A_CELL and lines[first].count('"') % 2:
            lines[first : last + 1] = [" ".join(lines[first : last + 1])] + [""] * (last - first)
    return lines


def named_separator(name: str) -> str:
    sign = SEPARATORS.get(name.lower(), "\t" if name == "\\t" else name)
    if len(sign) != 1 or sign.isalnum() or sign in '"\r\n.':
        raise InputError(f"'{name}' is not a separator.", "Use comma, semicolon, tab, space, or one sign such as |.")
    return sign


def likely_splitters(lines: Sequence[str], separator: str | None) -> list[Splitter]:
    """Those that leave most digits in cells which are numbers or times, the likeliest first."""
    lines = [line[:2000] for line in lines if re.search(r"\d", line)]
    lines = lines[:: len(lines) // 40 + 1]
    stamped = sum(bool(_RECEIVED.match(line)) for line in lines) > len(lines) / 2
    if separator:
        return [Splitter(separator, stamped)]
    scores = {}
    for sign in SEPARATORS.values():
        splitter = Splitter(sign, stamped)
        rows = [cells for line in lines if len(cells := splitter.split(line)) > 1 + stamped or sign == " "]
        scores[splitter] = [_digits(cells) for cells in rows]
    # A row or two of notes must not decide between signs that do equally well on the readings.
    best = max(map(sum, scores.values()))
    return [splitter for splitter, score in scores.items() if sum(score) >= 0.8 * best and score]


def _digits(cells: list[str]) -> int:
    """Fewer where a wrong separator has left several numbers run together in a cell."""
    counts = [(sum(map(str.isdigit, cell)), kind(cell)) for cell in cells]
    good = sum(count for count, cell_kind in counts if is_value(cell_kind))
    is_torn = any(kind(cell) == TEXT and re.fullmatch(r"[-+−\d\s.,;|:]+", cell) for cell in cells)
    if any(kind(cell) == TEXT and re.search(r"[;\t][-+]?\d|\d\.\d+,[-+]?\d", cell) for cell in cells):
        return good // 4
    return good // 2 if is_torn else good
