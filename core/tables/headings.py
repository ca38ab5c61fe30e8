"""A header cell as a name and a unit."""

import re
import unicodedata
from functools import lru_cache

from core.tables.names import mentions_time, names_time, names_units, words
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
        "°C": "*c ?c \ufffdc øc ^c 'c deg_c centigrade °с",
        "K": "к",
        "°F": "*f ?f \ufffdf øf deg_f",
        "s": "sek sekunde sekunden sekundy seconde secondes seg segundos с сек 秒",
        "ms": "мс millisec millisecs",
        "min": "minuten minuty minut minutos minuti mn мин 分",
        "h": "std stunden hod godz heures horas ч",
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
_BRACKETED = re.compile(r"(.*?)[ _]*(?:\(((?:[^()]|\([^()]*\))*)\)|\[([^\[\]]*)\]|[<{]([^<>{}]*)[>}])(.*)")
_PRECISION = re.compile(r",? ?(?:±|\+/?-) ?\d[\d.,]* ?")
# A unit with a factor, such as 0.01 °C or °C x100, may mean either multiplied or divided.
_SCALED = re.compile(r"(?:[x×*] ?)?(?:0[.,]0*1|10\^?-?\d*|1[eE/]-?\d+) ?[x×*]? ?(\D+)|(\D+?) ?[x×*/] ?10\^?-?\d*")
_UNMISTAKABLE = re.compile(r"°[CF]|(?i:deg(?:rees?)?[ _]?[CF]|celsius|fahrenheit|kelvin|millivolts?|volts?)|[mu]V")
_SUFFIX = re.compile(
    r"(.+?)(?: in |, ?| |_)(°[CFС]|(?i:deg[ _]?[CF]|celsius|fahrenheit|kelvin|[mu]V|k?ohms?)|C|V|К|mm)"
)
_TEMPERATURE_SUFFIX = re.compile(
    r"(?i)(te[mp].*?|t_?\d+|hot|cold|ambient|room)(?: in |, ?| |_|\.\.+|(?-i:(?<=[a-z\d])(?=[CFK]|deg)))"
    r"((?:deg)?[CFK])\.?"
)
_LAST_WORD = re.compile(r"(.+?)(?: in |, ?|[ _.-]|(?<=[a-z])(?=[A-Z]))([^\W\d_]+)")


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
        inner = _PRECISION.sub("", match[1] or match[2] or match[3] or "").strip().removeprefix("in ")
        return as_unit(inner) or ("" if inner in ("-", "1") else inner)
    return "" if plain in ("", "-", "–", "1", "TS", "RN") else as_unit(_PRECISION.sub("", plain))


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
    text = _PRECISION.sub("", re.sub(r" ?\(LGR S/N.*", "", tidy(heading))).rstrip(":")
    for way in (_in_brackets, _after_slash, _after_time, _as_suffix):
        if found := way(text):
            return found[0].strip(" ,/"), found[1]
    return text, _unit_among_words(text)


def _in_brackets(text: str) -> tuple[str, str] | None:
    if not (match := _BRACKETED.fullmatch(text)):
        return None
    before, inner, after = match[1], match[2] or match[3] or match[4] or "", match[5].strip()
    unit = _stated_unit(inner) or (inner if match[3] and re.search(r"^[^\d-]", inner) and not after else None)
    if unit and not after.startswith(("(", "[", "/")):
        return f"{before}{' ' * (after[:1] != ',')}{after}".strip(" /,") or text, unit
    if inner in ("-", "") and before:
        return before, ""
    rest, unit = name_and_unit(f"x {after}") if after else ("", "")
    return (f"{text.removesuffix(after)}{rest[2:]}", unit) if unit else None


def _after_slash(text: str) -> tuple[str, str] | None:
    for slash in re.finditer("/", text):
        if text[: slash.start()].strip() and (unit := _stated_unit(text[slash.end() :])):
            return text[: slash.start()], unit
    return None


def _after_time(text: str) -> tuple[str, str] | None:
    match = _LAST_WORD.fullmatch(text) or re.fullmatch(r"(?i)(time|zeit)(s|ms|us|secs?|mins?)", text)
    if match and (match[1] == "t" or mentions_time(match[1])) and compatible(as_unit(match[2]) or "", "s"):
        return match[1], as_unit(match[2]) or ""
    return None


def _as_suffix(text: str) -> tuple[str, str] | None:
    if not (match := _SUFFIX.fullmatch(text) or _TEMPERATURE_SUFFIX.fullmatch(text)):
        return None
    is_letter_of_a_series = match[2] in ("C", "V") and re.match(r"(?i)(sensor|probe|ch|channel|point)$", match[1])
    return None if is_letter_of_a_series else (match[1], as_unit(match[2]) or "")


def _stated_unit(text: str) -> str | None:
    """One with a factor is kept as written, so that no method takes it for the plain unit."""
    plain = text.strip().removeprefix("in ")
    if (scaled := _SCALED.fullmatch(plain)) and as_unit(scaled[1] or scaled[2]) in ("°C", "°F", "K", "s", "V"):
        return plain
    return as_unit(plain) or as_unit(re.sub(r"^Temp\.? ", "", plain))


def _unit_among_words(text: str) -> str:
    """The unit in `Fahrenheit`, `°F top` or `minutes since start`: one that no name could be mistaken for."""
    found = {as_unit(each) for each in re.findall(rf"(?<![^\W\d_])(?:{_UNMISTAKABLE.pattern})(?![^\W\d_])", text)}
    if not found and names_time(text) and " " in words(text) and ":" not in text:
        units = (as_unit(word) for word in words(text).split() if len(word) > 1 and word not in ("second", "day"))
        found = {unit for unit in units if unit and compatible(unit, "s")}
    return (found.pop() or "") if len(found) == 1 else ""


def unit_in_remark(text: str) -> str:
    """What a line above a table says that its temperatures are in, or "": `Units: °F`, `All temperatures in K`."""
    if names_units(text) or re.search(r"\bin\b", text):
        letter = re.search(r"(?:\bin|[:=,;\t]) *([FK])[.,;)\s]*$", text)
        unit = as_unit(letter[1]) if letter else _unit_among_words(text)
        return unit if unit in ("°C", "°F", "K", "mV") else ""
    return ""
