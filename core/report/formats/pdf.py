"""A report as PDF, in matplotlib's DejaVu, since ReportLab's own fonts lack ř, Ł and λ."""

import io
import re
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import zip_longest
from pathlib import Path
from typing import Any

import matplotlib
from reportlab import platypus, rl_config
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import inch, mm
from reportlab.pdfbase import pdfmetrics, ttfonts

from core.report import document as doc
from core.report.formats.pdf_formulas import formula
from core.report.formats.plotting import NARROW, WIDE, picture

_FONTS = {"plain": "DejaVuSans", "bold": "DejaVuSans-Bold", "slanted": "DejaVuSans-Oblique"}
_LEFT, _WIDTH, _PADDING, _GUTTER = 17 * mm, 178 * mm, 3, 10
_TIGHT = [("TOPPADDING", (0, 0), (-1, -1), 1), ("BOTTOMPADDING", (0, 0), (-1, -1), 1.5)]
_FLUSH = [("LEFTPADDING", (0, 0), (-1, -1), 0), ("RIGHTPADDING", (0, 0), (-1, -1), 0)]
_STYLES: dict[str, dict[str, Any]] = {
    "plain": {"spaceBefore": 3, "spaceAfter": 3},
    "small": {"size": 7.3, "textColor": "#444444", "spaceBefore": 3, "spaceAfter": 3},
    "warning": {"leftIndent": 10, "spaceBefore": 3, "spaceAfter": 3, "bulletText": "▌", "bulletColor": "#b3541e"},
    "quote": {"leftIndent": 12, "spaceBefore": 3, "spaceAfter": 3},
    "lead": {"font": "bold", "spaceBefore": 6, "spaceAfter": 2},
    "bullet": {"leftIndent": 12, "bulletIndent": 3, "bulletText": "•"},
    "title": {"font": "bold", "size": 14, "spaceAfter": 8},
    "section": {"font": "bold", "size": 10.5, "spaceBefore": 10},
    "subheading": {"font": "bold", "size": 9.2, "spaceBefore": 8, "spaceAfter": 2},
    "label": {"size": 7.8, "textColor": "#444444"},
    "banner": {"font": "bold", "borderWidth": 1, "borderColor": "#111111", "borderPadding": (3, 0), "alignment": 1},
}


def render(document: doc.Document) -> bytes:
    _prepare()
    story = [_text(document.institution, "label"), _text(document.title, "title"), _heading(document)]
    if document.simulated:
        story += [platypus.Spacer(0, 10), _text(doc.SIMULATED, "banner")]
    for section in document.sections:
        story += [platypus.CondPageBreak(_room_for(*section.blocks[:2]) + 12 * mm), _text(section.title, "section")]
        story.append(platypus.HRFlowable(width="100%", thickness=0.5, color="#777777", spaceAfter=2))
        for block, following in zip_longest(section.blocks, section.blocks[1:]):
            if isinstance(block, doc.Paragraph) and block.style == "lead":
                story.append(platypus.CondPageBreak(_room_for(block, following)))
            story += _block(block, document.decimal_sign)
    story += [platypus.Spacer(0, 10), _text(document.footer, "small")]

    def foot(canvas: Any, _: Any) -> None:
        canvas.setFont("plain", 7.5)
        canvas.drawRightString(_LEFT + _WIDTH, 9 * mm, str(canvas.getPageNumber()))
        canvas.drawString(_LEFT, 9 * mm, "Simulated data" if document.simulated else "")

    content = io.BytesIO()
    frame = platypus.Frame(_LEFT, 16 * mm, _WIDTH, A4[1] - 31 * mm, 0, 0, 0, 0)
    pages = [platypus.PageTemplate(frames=[frame], onPage=foot)]
    about = {"title": document.title, "author": "", "subject": "", "creator": "heatlab"}
    platypus.BaseDocTemplate(content, pagesize=A4, pageTemplates=pages, initialFontName="plain", **about).build(story)
    return content.getvalue()


@cache
def _prepare() -> None:
    rl_config.useA85 = 0  # encoding pictures as text would take longer than drawing them
    for name, file in _FONTS.items():
        path = Path(matplotlib.get_data_path(), "fonts", "ttf", f"{file}.ttf")
        pdfmetrics.registerFont(ttfonts.TTFont(name, str(path)))


def _paragraph(text: str, font: str = "plain", size: float = 8.5, **style: Any) -> Any:
    chosen = ParagraphStyle("", fontName=font, fontSize=size, leading=1.35 * size, bulletFontName="plain", **style)
    return platypus.Paragraph(doc.with_subscripts(text).replace("\n", "<br/>"), chosen)


def _text(text: str, style: str) -> Any:
    return _paragraph(text, **_STYLES[style])


def _heading(document: doc.Document) -> Any:
    cells: list[Any] = [[_text(label, "label"), _paragraph(value or "\u00a0")] for label, value in document.heading]
    last = (len(cells) - 1) % 4
    rows = [[*cells[first : first + 4], "", "", ""][:4] for first in range(0, len(cells), 4)]
    style = [("GRID", (0, 0), (-1, -1), 0.5, "#555555"), ("VALIGN", (0, 0), (-1, -1), "TOP")]
    return platypus.Table(rows, [_WIDTH / 4] * 4, style=[*style, ("SPAN", (last, -1), (-1, -1))])


def _room_for(block: doc.Block, following: doc.Block | None = None) -> float:
    """How much of a page must be left to begin it, and not leave its heading or a question behind."""
    if isinstance(ruled := following or block, doc.Ruled):
        return float((8 * ruled.lines + 12) * mm)
    if isinstance(block, doc.Abreast):
        return max(map(_room_for, block.grids))
    if isinstance(block, doc.Subheading):
        return float(52 * mm)
    if isinstance(block, doc.Grid):
        return float((sum(1 + max(cell.count("\n") for cell in row) for row in block.rows[:12]) + 4) * 4.6 * mm)
    return float((WIDE[1] * inch + 4 * mm) if isinstance(block, doc.Plots) else 26 * mm)


def _block(block: doc.Block, decimal_sign: str) -> Iterator[Any]:
    match block:
        case doc.Paragraph(text, style):
            yield _text(text, style)
        case doc.Subheading(text):
            yield from (platypus.CondPageBreak(50 * mm), _text(text, "subheading"))
        case doc.Bullets(items):
            yield from (_text(item, "bullet") for item in items)
        case doc.Grid():
            yield from (platypus.CondPageBreak(_room_for(block)), *_grid(block, _WIDTH, _WIDTH / 2))
        case doc.Abreast(grids, shares):
            widths = [share * _WIDTH for share in shares]
            tables = [_grid(grid, width - _GUTTER, width - _GUTTER) for grid, width in zip(grids, widths, strict=True)]
            layout = [*_FLUSH, ("VALIGN", (0, 0), (-1, -1), "TOP"), ("RIGHTPADDING", (0, 0), (-1, -1), _GUTTER)]
            yield platypus.Table([tables], widths, style=layout, hAlign="LEFT", spaceBefore=3)
        case doc.Equations(lines):
            room = 0.7 * _WIDTH
            cells = [[_text(each.label, "label"), formula(each.math, room) or _paragraph(each.text)] for each in lines]
            layout = [*_FLUSH, *_TIGHT, ("VALIGN", (0, 0), (-1, -1), "MIDDLE"), ("RIGHTPADDING", (0, 0), (0, -1), 6)]
            yield platypus.Table(cells, [_WIDTH - room, room], style=layout, spaceBefore=3, spaceAfter=3)
        case doc.Plots(figures, wide):
            size, across = (WIDE, 1) if wide else (NARROW, 2)
            pictures = [io.BytesIO(picture(each, size, "png", decimal_sign)) for each in figures]
            images = [platypus.Image(each, size[0] * inch, size[1] * inch, mask=None) for each in pictures]
            for first in range(0, len(images), across):
                yield platypus.Table([images[first : first + across]], size[0] * inch, style=_FLUSH, hAlign="LEFT")
        case doc.Ruled(lines):
            rules = [("LINEBELOW", (0, 0), (-1, -1), 0.5, "#999999")]
            yield platypus.Table([[""]] * lines, [_WIDTH], 8 * mm, style=rules)


def _grid(grid: doc.Grid, widest: float, narrowest: float) -> list[Any]:
    """Its title, then the table."""
    size = 7.6 if len(grid.header) <= 10 else 6.4
    rows = [[(cell, "slanted") for cell in grid.header]] + [
        [(cell, "bold" if grid.is_bold(i, j) else "plain") for j, cell in enumerate(row)]
        for i, row in enumerate(grid.rows)
    ]
    sides = [2 if grid.is_numeric(column) else 0 for column in range(len(grid.header))]
    cells = [[_paragraph(*cell, size, alignment=sides[i]) for i, cell in enumerate(row)] for row in rows]
    style = [
        *_TIGHT,
        *((side, (0, 0), (-1, -1), _PADDING) for side in ("LEFTPADDING", "RIGHTPADDING")),
        *(("LINEBEFORE", (fold, 0), (fold, -1), 0.5, "#333333") for fold in grid.folds),
        ("VALIGN", (0, 1), (-1, -1), "TOP"),
        ("LINEABOVE", (0, 0), (-1, 1), 0.6, "#333333"),
        ("LINEBELOW", (0, -1), (-1, -1), 0.6, "#333333"),
    ]
    widths = _column_widths(list(zip(*rows, strict=True)), size, widest, narrowest)
    table = platypus.Table(cells, widths, style=style, repeatRows=1, splitInRow=1, hAlign="LEFT", spaceAfter=5)
    return [_paragraph(grid.title, "bold", 7.6, spaceBefore=6, spaceAfter=2), table]


def _column_widths(
    columns: list[Sequence[tuple[str, str]]], size: float, widest: float, narrowest: float
) -> list[float]:
    """Each column gets its longest word or number, and a share of what is left by how much more it could use."""

    def longest(column: Sequence[tuple[str, str]], breaks: str) -> float:
        parts = [(part, font) for text, font in column for part in re.split(breaks, text)]
        return float(max(pdfmetrics.stringWidth(*part, size) for part in parts)) + 2 * _PADDING + 1

    least = [min(longest(column, r"\n|(?<!±) (?![±\d])"), widest / 3) for column in columns]
    most = [min(longest(column, r"\n"), widest) for column in columns]
    if sum(most) <= widest:
        return [each * max(1.0, narrowest / sum(most)) for each in most]
    if sum(least) >= widest:
        return [each * widest / sum(least) for each in least]
    share = (widest - sum(least)) / (sum(most) - sum(least))
    return [low + share * (high - low) for low, high in zip(least, most, strict=True)]
