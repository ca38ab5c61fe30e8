"""A formula as a drawing for ReportLab."""

from typing import Any

from reportlab.graphics import shapes
from reportlab.lib.colors import black
from reportlab.pdfgen.canvas import FILL_NON_ZERO

from core.report.formats.typesetting import EM, Glyph, Piece, typeset

_POINTS = 10.5 / EM
_LINE_GAP = 0.25 * EM


def formula(math: str, room: float) -> Any:
    """Broken into lines of at most `room` points. None if it cannot be typeset."""
    if not (pieces := typeset(math)):
        return None
    scale = min(_POINTS, room / max(1.0, *(piece.width for piece in pieces)))
    group, y = shapes.Group(), 0.0
    for line in reversed(_lines(pieces, room / scale)):
        x, y = 0.0, y + max(piece.depth for piece in line) + _LINE_GAP / 2
        for piece in line:
            for glyph in piece.glyphs:
                group.add(_shape(glyph, x, y))
            x += piece.width
        y += max(piece.height for piece in line) + _LINE_GAP / 2
    group.scale(scale, scale)
    return shapes.Drawing(room, y * scale, group)


def _lines(pieces: tuple[Piece, ...], room: float) -> list[list[Piece]]:
    lines = [[pieces[0]]]
    for piece in pieces[1:]:
        if sum(each.width for each in lines[-1]) + piece.width > room:
            lines.append([])
        lines[-1].append(piece)
    return lines


def _shape(glyph: Glyph, x: float, y: float) -> Any:
    path = shapes.Path(fillColor=black, strokeColor=None, fillMode=FILL_NON_ZERO)
    pens = {"M": path.moveTo, "L": path.lineTo, "C": path.curveTo, "Z": path.closePath}
    for move, points in glyph.outline:
        pens[move](*points)
    return shapes.Group(path, transform=(glyph.scale, 0, 0, glyph.scale, x + glyph.x, y + glyph.y))
