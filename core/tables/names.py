"""What a column's name says of its job: a time, a counter, a label."""

import re
import unicodedata

_TIME = re.compile(
    r"\b(time|times|timer|timestamp|datetime|stamp|elapsed|uptime|runtime|clock|epoch|unix|utc|date|zeit|uhrzeit|messzeit|"
    r"laufzeit|zeitstempel|datum|cas|czas|temps|heure|horodatage|tiempo|hora|fecha|tempo|tijd|tid|aika|ido|время|"
    r"zaman|timp|vrijeme|vreme|ora|orario|godzina|tijdstip|"
    r"x value)\b|^(ts|ms|millis|micros|milliseconds|secs?|seconds?|mins?|minutes|hours)( (since|from|after) .*)?$|"
    r"时间|時間|時刻"
)
_NO_TIME = re.compile(
    r"\b(peak|constant|const|duration|period|interval|delta|step|half|rise|response|integration|settling|zone|"
    r"heating|pulse|on|off|left|remaining|dt|tau|start|end|delay|lag|shift)\b"
)
_COUNTER = re.compile(
    r"(|n|i|no|nr|num|number|index|idx|id|row|line|count|counter|record|rec|scan|sweep|point|seq|c|lp|pos|"
    r"(sample|reading|scan|record|measurement|sweep|entry)s? (no|nr|num|number|index|count|id)|"
    r"samples|reading|unnamed 0)"
)
_HOUSEKEEPING = re.compile(r"\b(alarm|event|events|serial n(umber|o))\b")
_LABELS = ("run", "sample", "material", "comment", "comments", "note", "notes")


def words(name: str) -> str:
    """In lower case, without accents or signs: `ElapsedTime`, `Čas` and `X_Value` become plain words."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z\d])", " ", name)
    bare = "".join(each for each in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(each))
    return " ".join(re.findall(r"[^\W_]+", bare.casefold()))


def mentions_time(name: str) -> bool:
    return bool(_TIME.search(words(name)))


def names_time(name: str) -> bool:
    return mentions_time(name) and not names_a_duration(name)


def names_a_duration(name: str) -> bool:
    """Whether this is a time that belongs to a row (a period, a peak time), rather than the row's own."""
    return bool(_NO_TIME.search(words(name))) and not re.search(r"\b(since|from|after)\b", words(name))


def names_counter(name: str) -> bool:
    return bool(_COUNTER.fullmatch(words(name)))


def names_housekeeping(name: str) -> bool:
    """What a logger notes about itself."""
    return bool(_HOUSEKEEPING.search(words(name)))


def names_units(name: str) -> bool:
    return bool(re.search(r"\b(units?|einheit(en)?|unites?|unidad(es)?|jednotk[ay]|jednostk[ai])\b", words(name)))


def names_label(name: str) -> bool:
    return name.casefold() in _LABELS
