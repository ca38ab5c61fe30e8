"""TeX to outlines, so that a formula needs no font, script or network where it is shown."""

import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import TextToPath

# Outlines are in hundredths of the type's size, with y upwards from the baseline.
EM = 100.0
_FONT = FontProperties(math_fontfamily="stix")
_EXPONENT = re.compile(r"(?<=\d)e([-+]?\d+)")
_TOKEN = re.compile(r"\\left|\\right|\\[{}]|[{}]|=|\\qquad|\\quad")

# A pen's moves: M and L to a point, C along a cubic through three, Z to close.
Outline = tuple[tuple[str, tuple[float, ...]], ...]
_OUTLINES: dict[str, Outline] = {}


@dataclass(frozen=True)
class Glyph:
    outline: Outline
    x: float
    y: float
    scale: float


@dataclass(frozen=True)
class Piece:
    """A stretch of a formula that stays on one line."""

    glyphs: tuple[Glyph, ...]
    width: float
    height: float
    depth: float


def typeset(math: str) -> tuple[Piece, ...]:
    """Empty if there is no TeX, or it is faulty: the formula's plain text is then shown."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return tuple(_piece(part) for part in _split(math) if part.strip())
    except (ValueError, RecursionError):
        return ()


def _split(math: str) -> Iterator[str]:
    """Where a line may break: before an equals sign or a wide space that is inside nothing."""
    depth = start = 0
    for token in _TOKEN.finditer(math):
        depth += {"{": 1, r"\left": 1, "}": -1, r"\right": -1}.get(token[0], 0)
        if token[0] in ("=", r"\quad", r"\qquad") and not depth and math[start : token.start()].strip():
            yield math[start : token.start()]
            start = token.start()
    yield math[start:]


@lru_cache(maxsize=1)
def _converter() -> Any:
    return TextToPath()


@lru_cache(maxsize=512)
def _piece(math: str) -> Piece:
    source = "${}" + _EXPONENT.sub(r"\\cdot 10^{\1}", math.replace(r"\frac", r"\dfrac")) + " $"
    placed, shapes, rules = _converter().get_glyphs_mathtext(_FONT, source)
    width, height, depth = _converter().get_text_width_height_descent(source, _sized(), ismath=True)
    _OUTLINES.update({name: _outline(*shape) for name, shape in shapes.items() if name not in _OUTLINES})
    glyphs = [Glyph(_OUTLINES[name], float(x), float(y), float(scale)) for name, x, y, scale in placed]
    glyphs += [Glyph(_outline(*rule), 0.0, 0.0, 1.0) for rule in rules]
    return Piece(tuple(each for each in glyphs if each.outline), float(width), float(height - depth), float(depth))


def _sized() -> FontProperties:
    font = _FONT.copy()
    font.set_size(EM)
    return font


def _outline(vertices: Any, codes: Any) -> Outline:
    if not len(vertices):
        return ()
    moves: list[tuple[str, tuple[float, ...]]] = []
    path: Any = Path(vertices, codes)
    for curve, code in path.iter_bezier():
        points = curve.control_points
        if code == Path.CURVE3:
            points = (points[[0, 0, 2, 2]] + 2 * points[[0, 1, 1, 2]]) / 3
        letter = {Path.MOVETO: "M", Path.LINETO: "L", Path.CLOSEPOLY: "Z"}.get(code, "C")
        ends = {"M": points, "Z": points[:0]}.get(letter, points[1:])
        moves.append((letter, tuple(ends.ravel().round(1).tolist())))
    return tuple(moves)
