"""What commands write to a shell. Light to import: plots are loaded when there is one to draw."""

import codecs
import io
import json
import math
import os
import shutil
import sys
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from tui import charset
from tui.layout.inks import painted
from tui.layout.lines import Line, plain
from tui.layout.tables import table

if TYPE_CHECKING:
    from core.results import Analysis, Figure

_STAND_INS = "heatlab-stand-ins"


def prepare_streams() -> None:
    """After this no text can raise an encoding error, whoever prints it."""
    encoding = codecs.lookup(getattr(sys.stdout, "encoding", None) or "utf-8").name
    charset.set_ascii(encoding != "utf-8" or charset.needs_ascii(os.environ, terminal=sys.stdout.isatty()))
    _reconfigure()


def use_ascii(forced: bool) -> None:
    """For --ascii. Without it, the choice that `prepare_streams` made stands."""
    if forced:
        charset.set_ascii(True)
        _reconfigure()


def say(text: str = "") -> None:
    sys.stdout.write(charset.shown(text) + "\n")
    sys.stdout.flush()


def warn(text: str, prefix: str = "Warning: ") -> None:
    sys.stdout.flush()
    sys.stderr.write(charset.shown(prefix + text) + "\n")
    sys.stderr.flush()


def print_json(data: object) -> None:
    """Strict JSON in 7-bit characters, so that no locale changes it. What is not finite is null."""
    sys.stdout.write(json.dumps(_finite(data), indent=2) + "\n")


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    print_lines(table(header, list(rows), output_width()))


def print_figure(figure: "Figure") -> None:
    from tui.plotting.figures import draw_figure

    print_lines(draw_figure(figure, min(output_width(), 110), 18))


def print_analysis(analysis: "Analysis", *, details: bool = False) -> None:
    from tui.layout.analysis import analysis_lines

    print_lines(analysis_lines(analysis, output_width(), details=details, warnings=False))
    for warning in analysis.warnings:
        warn(warning)


def print_lines(lines: Iterable[Line]) -> None:
    text = painted if _takes_colour() else plain
    sys.stdout.write("".join(text(each).rstrip() + "\n" for each in lines))
    sys.stdout.flush()


def output_width() -> int:
    return max(40, shutil.get_terminal_size().columns)


def _takes_colour() -> bool:
    # The old Windows console shows escape sequences as text.
    understood = sys.platform != "win32" or "WT_SESSION" in os.environ or "TERM" in os.environ
    return understood and sys.stdout.isatty() and not os.environ.get("NO_COLOR") and not charset.is_dumb()


def _reconfigure() -> None:
    codecs.register_error(_STAND_INS, _stand_ins)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="ascii" if charset.is_ascii() else None, errors=_STAND_INS)


def _stand_ins(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return charset.to_ascii(error.object[error.start : error.end]), error.end


def _finite(data: object) -> object:
    if isinstance(data, dict):
        return {key: _finite(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_finite(each) for each in data]
    return None if isinstance(data, float) and not math.isfinite(data) else data
