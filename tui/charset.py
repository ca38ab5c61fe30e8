"""Whether the terminal gets Unicode or 7-bit characters, and what stands in for a character that it lacks."""

import os
import sys
import unicodedata
from collections.abc import Mapping
from functools import cache

from core.text import printable

_SPELT = {
    "±": "+/-", "°": "deg", "−": "-", "–": "-", "—": "-", "×": "x", "·": "*", "⋅": "*", "÷": "/", "⁄": "/",
    "…": "...", "≈": "~", "≤": "<=", "≥": ">=", "≠": "!=", "≪": "<<", "≫": ">>", "→": "->", "←": "<-",
    "↑": "^", "↓": "v", "√": "sqrt", "∞": "inf", "∂": "d", "∫": "int", "∑": "sum", "′": "'", "²": "^2", "³": "^3",
    "⁴": "^4", "⁻": "^-", "‘": "'", "’": "'", "“": '"', "”": '"', "„": '"', "µ": "u", "μ": "u", "Ω": "ohm",
    "λ": "lambda", "ß": "ss", "ł": "l", "Ł": "L", "ø": "o", "Ø": "O", "đ": "d", "æ": "ae", "•": "*", "✓": "ok",
    "✗": "x", "│": "|", "─": "-", "━": "=", "●": "o", "▲": "^", "■": "#", "◆": "*", "▼": "v", "▶": ">",
}  # fmt: skip
# These draw few of the characters that plots and borders need, whatever the locale.
_LIMITED_TERMINALS = ("dumb", "linux", "vt", "ansi", "cons", "sun")
_ascii = False


def is_ascii() -> bool:
    return _ascii


def set_ascii(wanted: bool) -> None:
    global _ascii
    _ascii = wanted


def needs_ascii(environment: Mapping[str, str], *, terminal: bool, platform: str = sys.platform) -> bool:
    if terminal and environment.get("TERM", "").startswith(_LIMITED_TERMINALS):
        return True
    if platform == "win32":
        # The old console's fonts have no braille. Every newer terminal announces itself.
        return terminal and not any(map(environment.get, ("WT_SESSION", "TERM", "TERM_PROGRAM", "SSH_CONNECTION")))
    # In the C locale Python sets LC_CTYPE to C.UTF-8 by itself, which tells nothing about the terminal.
    coerced = sys.flags.utf8_mode and environment.get("LC_CTYPE") == "C.UTF-8"
    name = environment.get("LC_ALL") or (not coerced and environment.get("LC_CTYPE")) or environment.get("LANG", "")
    if not name and terminal and environment.get("TMUX"):
        return _tmux_lacks_unicode(environment)
    return name in ("C", "POSIX") or ("." in name and "utf8" not in name.lower().replace("-", ""))


def _tmux_lacks_unicode(environment: Mapping[str, str]) -> bool:
    """With no locale at all most terminals are UTF-8 nowadays, but tmux then shows underscores unless given -u."""
    import subprocess

    question = ["tmux", "display-message", "-p", "#{client_utf8}"]
    try:
        return subprocess.run(question, env=environment, capture_output=True, timeout=1).stdout.strip() == b"0"
    except (OSError, subprocess.TimeoutExpired):
        return False


def is_dumb() -> bool:
    return os.environ.get("TERM") in ("dumb", "unknown")


def shown(text: str) -> str:
    """Any text as this terminal may get it."""
    text = printable(text)
    return to_ascii(text) if _ascii else text


def to_ascii(text: str) -> str:
    return text if text.isascii() else "".join(map(_stand_in, text))


def to_ascii_in_place(text: str) -> str:
    """For text that is already laid out: each stand-in is as wide as its character."""
    return text if text.isascii() else "".join(map(_stand_in_place, text))


@cache
def _stand_in_place(character: str) -> str:
    if unicodedata.combining(character):
        return ""
    wide = unicodedata.east_asian_width(character) in "WF"
    return "??" if wide else {"°": " ", "±": "~"}.get(character) or _stand_in(character)[:1] or " "


@cache
def _stand_in(character: str) -> str:
    if character.isascii():
        return character
    if character in _SPELT:
        return _SPELT[character]
    plain = "".join(each for each in unicodedata.normalize("NFKD", character) if not unicodedata.combining(each))
    if plain != character:
        return to_ascii(plain)
    name = unicodedata.name(character, "").split()
    if name[:1] == ["GREEK"]:
        return name[-1].title() if "CAPITAL" in name else name[-1].lower()
    return "+" if name[:1] == ["BOX"] else "#" if "BLOCK" in name else "?"
