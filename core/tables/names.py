"""What a header cell says: a column's name, its unit, and whether it is a time, a counter or a label."""

import re
import unicodedata
from functools import lru_cache

from core.text import one_line
from core.units import compatible, parse_unit

_SYMBOLS = (
    "°C",
    "°F",
    "K",
    "s",
    "ms",
    "us",
    "min",
    "h",
    "d",
    "V",
    "mV",
    "uV",
    "A",
    "mA",
    "W",
    "Ω",
    "kΩ",
    "mm",
    "cm",
    "m",
)
_SPELLINGS = {
    spelling: symbol
    for symbol, spellings in {
        "°C": "*c ?c \ufffdc øc ^c 'c deg_c",
        "°F": "*f ?f \ufffdf øf deg_f",
        "s": "sek sekunde sekunden sekundy seconde secondes seg segundos",
        "min": "minuten minuty minut minutos mn",
        "h": "std stunden hod godz heures horas",
        "V": "vdc",
        "Ω": "ohm4w",
    }.items()
    for spelling in spellings.split()
}
# No method wants these. Known as units, they cannot be mistaken for a column in the unit that one does want.
_OTHER_UNITS = re.compile(
    r"(?i)[hkm]?pa|m?bar|psi[ag]?|torr|atm|m?l(/(s|min|h))?|n|newtons?|lu?x|rpm|ppm|db|% ?rh|rh ?%|°r?|deg|"
    r"counts?|adc|lsb|bits?|a\.u\.|btu.*|k?cal.*|ft|lbs?|[hms]{1,2}([:.]?[hms]{2}){1,2}(\.[0fs]+)?"
)
_BRACKETED = re.compile(r"(.*?)[ _]*(?:\(((?:[^()]|\([^()]*\))*)\)|\[([^\[\]]*)\]|<([^<>]*)>)(.*)")
_SUFFIX = re.compile(r"(.+?)(?: in |, ?| |_)(°[CF]|(?i:deg[ _]?[CF]|celsius|fahrenheit|kelvin|[mu]V|k?ohms?)|C|V|mm)")
_TEMPERATURE_SUFFIX = re.compile(r"(?i)((?:te[mp].*?|t_?\d+))(?: in |, ?| |_)([CFK])")
_LAST_WORD = re.compile(r"(.+?)(?: in |, ?|[ _.-]|(?<=[a-z])(?=[A-Z]))([^\W\d_]+)")

_TIME = re.compile(
    r"\b(time|times|timestamp|datetime|stamp|elapsed|uptime|runtime|clock|epoch|unix|utc|date|zeit|uhrzeit|messzeit|"
    r"laufzeit|zeitstempel|datum|cas|czas|temps|heure|horodatage|tiempo|hora|fecha|tempo|tijd|tid|aika|ido|время|"
    r"x value)\b|^(ts|ms|millis|micros|milliseconds|secs?|seconds|mins?|minutes|hours)$|时间|時間|時刻"
)
_NO_TIME = re.compile(
    r"\b(peak|constant|const|duration|period|interval|delta|step|half|rise|response|integration|settling|zone|"
    r"heating|pulse|on|off|left|remaining|dt|tau|start|end|delay|lag|shift)\b"
)
_COUNTER = re.compile(
    r"(|n|i|no|nr|num|number|index|idx|id|row|line|count|counter|record|rec|scan|sweep|point|seq|c|lp|pos|"
    r"(sample|reading|scan|record|measurement|sweep)s? (no|nr|num|number|index|count)|samples|reading|unnamed 0)"
)
_LABELS = ("run", "sample", "material", "comment", "comments", "note", "notes")


@lru_cache(maxsize=4096)
def as_unit(text: str) -> str | None:
    """The usual spelling of the unit that `text` is, or None."""
    plain = text.strip()
    if not plain or len(plain) > 24 or (plain[0].isdigit() and not plain.startswith("1/")):
        return None
    if plain.lower() in _SPELLINGS:
        return _SPELLINGS[plain.lower()]
    if _OTHER_UNITS.fullmatch(plain):
        return plain
    if not re.search(r"[^\W_]|%|℃|℉", plain) or re.search(r"^[^/]*[^\s^/-]\d\d|[A-Z]\d$|\d[\d^-]", plain):
        return None
    # Lower case first, so that a header in capitals has millivolts and not megavolts.
    unit = parse_unit(plain.lower()) if plain.isupper() and plain.isascii() else None
    if (unit := unit or parse_unit(plain)) is None:
        return None
    return next((symbol for symbol in _SYMBOLS if parse_unit(symbol) == unit), plain)


def unit_in_own_cell(cell: str) -> str | None:
    """As `as_unit`, for a row of units, where brackets are enough to mark one and a dash means none."""
    plain = tidy(cell)
    if match := re.fullmatch(r"\((.*)\)|\[(.*)\]|(?:/|in )(.*)", plain):
        inner = (match[1] or match[2] or match[3] or "").strip()
        return as_unit(inner) or ("" if inner in ("-", "1") else inner)
    return "" if plain in ("", "-", "–", "1", "TS", "RN") else as_unit(plain)


def tidy(cell: str) -> str:
    """On one line, with UTF-8 that was once read as Windows-1252 (Â°C) put right."""
    if re.search("[ÂÃÄÅÎâ]", cell):
        try:
            cell = cell.encode("cp1252").decode()
        except UnicodeError:
            cell = cell.replace("Â°", "°")
    return one_line(unicodedata.normalize("NFKC", cell[:200].replace("º", "°").replace("˚", "°")))


def name_and_unit(heading: str) -> tuple[str, str]:
    """`T1 (°C)`, `T1 [C]`, `T1/degC`, `T1, °C` and `T1_C` are all T1 in °C."""
    text = re.sub(r" ?\(LGR S/N.*", "", tidy(heading)).rstrip(":")
    if match := _BRACKETED.fullmatch(text):
        before, inner, after = match[1], match[2] or match[3] or match[4] or "", match[5].strip()
        unit = as_unit(inner) or (inner if match[3] and re.search(r"^[^\d-]", inner) and not after else None)
        if unit and not after.startswith(("(", "[", "/")):
            return f"{before} {after}".strip().rstrip(" /,") or text, unit
        if inner in ("-", "") and before:
            return before, ""
        rest, unit = name_and_unit(f"x {after}") if after else ("", "")
        if unit:
            return f"{text.removesuffix(after)}{rest[2:]}".strip(), unit
    before, slash, after = text.partition("/")
    if slash and before.strip() and (unit := as_unit(after)):
        return before.strip(), unit
    if (match := _LAST_WORD.fullmatch(text)) and (match[1] == "t" or _TIME.search(words(match[1]))):
        unit = as_unit(match[2])
        if unit and compatible(unit, "s"):
            return match[1], unit
    if match := _SUFFIX.fullmatch(text) or _TEMPERATURE_SUFFIX.fullmatch(text):
        is_letter_of_a_series = match[2] in ("C", "V") and re.match(r"(?i)(sensor|probe|ch|channel|point)$", match[1])
        return (text, "") if is_letter_of_a_series else (match[1], as_unit(match[2]) or "")
    return text, ""


def words(name: str) -> str:
    """In lower case, without accents or signs: `ElapsedTime`, `Čas` and `X_Value` become plain words."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z\d])", " ", name)
    bare = "".join(each for each in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(each))
    return " ".join(re.findall(r"[^\W_]+", bare.casefold()))


def names_time(name: str) -> bool:
    return bool(_TIME.search(words(name))) and not names_a_duration(name)


def names_a_duration(name: str) -> bool:
    """Whether this is a time that belongs to a row (a period, a peak time), rather than the row's own."""
    return bool(_NO_TIME.search(words(name))) and not re.search(r"\b(since|from|after)\b", words(name))


def names_counter(name: str) -> bool:
    return bool(_COUNTER.fullmatch(words(name)))


def names_label(name: str) -> bool:
    return name.casefold() in _LABELS
