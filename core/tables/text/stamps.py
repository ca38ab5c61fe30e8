"""A cell as a date, a time of day, or both."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from core.arrays import Floats
from core.tables.names import words
from core.units import Number

_MONTHS = (
    "jan ene led sty",
    "feb fev uno lut",
    "mar mrz bre",
    "apr avr abr dub kwi",
    "may mai maj kve",
    "jun juin cze cerven cervna",
    "jul juil lip cervenec cervence",
    "aug aou ago srp sie",
    "sep zar wrz",
    "oct okt rij paz",
    "nov lis",
    "dec dez dic pro gru",
)
_MONTH_BY_START = {start: month for month, starts in enumerate(_MONTHS, 1) for start in starts.split()}
_ZONES = {"Z": 0, "UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "BST": 1, "CET": 1, "CEST": 2, "MEZ": 1, "MESZ": 2}
_ZONES |= {"EET": 2, "EEST": 3, "EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7}

_WORD = r"[^\W\d_]{3,10}\.?"
_WEEKDAY = r"(?:(?i:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6},? )?"
# A date with spaces in it, which must stay one cell where spaces separate the others.
SPACED_DATE = (
    rf"{_WEEKDAY}(?:\d\d?\.? {_WORD},? \d{{4}}|{_WORD} {{1,2}}\d\d?(?:st|nd|rd|th)?,? \d{{4}}|\d\d?\. \d\d?\. \d{{4}})"
)
_DATE = (
    rf"{_WEEKDAY}(?:\d{{1,4}}(?:-\d\d?-|/\d\d?/|\.\d\d?\.)\d{{1,4}}\.?|"
    rf"\d{{1,4}}[-/ ]{_WORD}[-/ ]\d{{1,4}})|{SPACED_DATE}"
)
CLOCK_SUFFIX = rf"(?: ?(?P<half>[AaPp])(?:\. ?)?[Mm]\.?)?(?: ?(?P<zone>{'|'.join(_ZONES)}))?"
_CLOCK = (
    r"(?P<minus>-)?(?:(?P<days>\d{1,3})(?: days?,? |d ?|[. ]))?(?P<first>\d{1,4}):(?P<second>[0-5]?\d)"
    rf"(?::(?P<third>[0-5]?\d|60))?(?:[.,](?P<fraction>\d+)|:(?P<millis>\d{{3}}))?{CLOCK_SUFFIX}"
    r"(?:(?: (?=[-+][01]\d:?[034][05]$))?(?P<offset>[-+]\d\d?)(?::?(?P<offset_minutes>\d\d))?)?"
)
_STAMP = re.compile(rf"(?:(?P<date>{_DATE})(?:$|T|_|-|,? +(?:- )?))?(?:{_CLOCK})?")
_ISO_LINES = re.compile(r"(?:\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:\.\d{1,6})?\n)++", re.ASCII)
_RESPELLINGS = (
    (re.compile(r"((?:19|20)\d\d)([01]\d)([0-3]\d)[T_ -]?([0-2]\d):?([0-5]\d):?([0-5]\d.*)"), r"\1-\2-\3 \4:\5:\6"),
    (re.compile(r"(\d{4}-\d\d-\d\d)[T_ ](\d\d)[-.](\d\d)[-.](\d\d.*)"), r"\1 \2:\3:\4"),
    (re.compile(r"\w{3} (\w{3} +\d\d?) ([\d:.]+(?: [A-Z]{3,4})?) (\d{4})"), r"\1 \3 \2"),  # as C's ctime writes it
    (re.compile(r"\w{3} +(\d\d? \w{3}) ([\d:.]+(?: [A-Z]{3,4})?) (\d{4})"), r"\1 \3 \2"),
    (re.compile(r"(\d\d?[./]\d\d?[./]\d{4}),? (?:klo )?(\d\d?)\.(\d\d)\.(\d\d.*)"), r"\1 \2:\3:\4"),
    (re.compile(r"(\d{4})(?:\. ?|年)(\d\d?)(?:\. ?|月)(\d\d?)[.日] ?(\d.*)"), r"\1-\2-\3 \4"),
    (re.compile(r"(\d+) ?h ?(\d\d?) ?(?:m|mn|min) ?(\d\d?(?:[.,]\d+)?) ?s?"), r"\1:\2:\3"),
    (re.compile(r"(\d\d?) ?(?:min|m|'|′) ?(\d\d?(?:[.,]\d+)?) ?(?:s|sec|\"|″|′′)?"), r"0:\1:\2"),
)


class Stamp(NamedTuple):
    """Either part may be NaN. A date is its three numbers in the order written, packed by `pack_date`."""

    seconds: float
    date: float
    two_parts: bool = False


def pack_date(first: Number, second: Number, third: Number) -> Number:
    return first * 1e8 + second * 1e4 + third


def unpack_date(date: float) -> tuple[int, int, int]:
    return int(date // 1e8), int(date // 1e4 % 1e4), int(date % 1e4)


def read_stamp(cell: str) -> Stamp | None:
    if not 2 < len(text := cell.strip().strip("[]'")) < 60:
        return None
    if not text.isascii():
        text = " ".join(text.split())
    text = text.removeprefix("1900-01-00 ")  # a spreadsheet's day zero
    match = _STAMP.fullmatch(text) or _respelt(text)
    if not match or (date := _date(match["date"]) if match["date"] else math.nan) is None:
        return None
    if match["first"] is None:
        return Stamp(math.nan, date)
    first, second = int(match["first"]), int(match["second"])
    fraction = float(f"0.{match['fraction'] or match['millis'] or 0}")
    if match["half"]:
        first = first % 12 + (12 if match["half"] in "Pp" else 0)
    is_short = match["third"] is None and not (match["date"] or match["half"] or match["days"])
    if is_short and fraction + bool(match["fraction"]):
        return Stamp(_signed(match, first * 60 + second + fraction), date)
    seconds = int(match["days"] or 0) * 86400 + first * 3600 + second * 60 + int(match["third"] or 0) + fraction
    return Stamp(_signed(match, seconds) - _offset(match), date, is_short)


def read_iso_stamps(cells: Sequence[str]) -> tuple[Floats, ...] | None:
    """The three parts of each `Stamp`, all at once, if every cell is in the commonest form."""
    if not _ISO_LINES.fullmatch("\n".join(cells) + "\n"):
        return None
    try:
        moments = np.array(cells, "datetime64[us]")
    except ValueError:
        return None
    day, month, year = (moments.astype(f"datetime64[{unit}]") for unit in "DMY")
    dates = pack_date(year.astype(float) + 1970, (month - year).astype(float) + 1, (day - month).astype(float) + 1)
    return (moments - day).astype(float) / 1e6, dates, np.zeros(len(cells))


def _respelt(text: str) -> re.Match[str] | None:
    for pattern, usual in _RESPELLINGS:
        if match := pattern.fullmatch(text):
            return _STAMP.fullmatch(match.expand(usual))
    return None


def _signed(match: re.Match[str], seconds: float) -> float:
    return -seconds if match["minus"] else seconds


def _offset(match: re.Match[str]) -> float:
    if match["offset"]:
        size = abs(int(match["offset"])) * 3600 + int(match["offset_minutes"] or 0) * 60
        return -size if match["offset"][0] == "-" else size
    return _ZONES.get(match["zone"], 0) * 3600


@lru_cache(maxsize=256)
def _date(text: str) -> float | None:
    numbers = [float(each) for each in re.findall(r"\d+", text)]
    if len(numbers) == 3:
        return pack_date(*numbers)
    name = words(re.findall(_WORD, text)[-1])
    if not (month := _MONTH_BY_START.get(name) or _MONTH_BY_START.get(name[:4]) or _MONTH_BY_START.get(name[:3])):
        return None
    year, day = numbers if numbers[0] > 31 else reversed(numbers)
    return pack_date(year if year > 99 else 2000 + year, month, day)
