"""A report as one Markdown file. Its plots are inside it, at the end, so that they go wherever it goes."""

import base64
import re

from core.report import document as doc
from core.report.formats.plotting import NARROW, WIDE, picture
from core.text import one_line

# An underscore within a word, as in a_M, is no emphasis, nor is a lone < the start of a tag.
_SPECIAL = re.compile(r"[\\`*\[\]|$~#]|(?<![^\W_])_|_(?![^\W_])")
_TAG = re.compile(r"<(?=\S)|&(?=#?\w+;)")
_LINE_START = re.compile(r"^(\d*)([-+=>.)])(?=\s|$|(?<=[-=>]))")


def render(document: doc.Document) -> bytes:
    pictures: list[bytes] = []
    parts = [_lines(document.institution), f"# {_inline(document.title)}"]
    labels, values = zip(*document.heading, strict=True)
    parts += [_table(doc.Grid("", labels, (values,))), f"**{doc.SIMULATED}**" if document.simulated else ""]
    for section in document.sections:
        parts.append(f"## {_inline(section.title)}")
        parts += [_block(block, pictures, document.decimal_sign) for block in section.blocks]
    parts += ["---", _lines(document.footer)]
    for number, content in enumerate(pictures, 1):
        parts.append(f"[plot-{number}]: data:image/png;base64,{base64.b64encode(content).decode()}")
    return ("\n\n".join(part for part in parts if part) + "\n").encode()


def _block(block: doc.Block, pictures: list[bytes], decimal_sign: str) -> str:
    match block:
        case doc.Paragraph(text, "quote" | "warning"):
            return "\n".join(f"> {line}" for line in _lines(text).split("\n"))
        case doc.Paragraph(text, "lead"):
            return f"**{_inline(text)}**"
        case doc.Paragraph(text):
            return _lines(text)
        case doc.Subheading(text):
            return f"### {_inline(text)}"
        case doc.Bullets(items):
            return "\n".join(f"- {_lines(one_line(item))}" for item in items)
        case doc.Grid():
            return _table(block)
        case doc.Abreast(grids):
            return "\n\n".join(map(_table, grids))
        case doc.Equations(lines):
            return "\n".join(f"- {_lines(one_line(f'{line.label}: {line.text}'))}" for line in lines)
        case doc.Plots(figures, wide):
            numbered = list(enumerate(figures, len(pictures) + 1))
            pictures += [picture(each, WIDE if wide else NARROW, "png", decimal_sign) for each in figures]
            return "\n".join(f"![{_inline(figure.title)}][plot-{number}]" for number, figure in numbered)
        case doc.Ruled(lines):
            return "\n\n".join(["\\_" * 60] * lines)


def _inline(text: str) -> str:
    escaped = _SPECIAL.sub(r"\\\g<0>", one_line(text))
    return _TAG.sub(lambda found: "&lt;" if found[0] == "<" else "&amp;", escaped)


def _lines(text: str) -> str:
    return "  \n".join(_LINE_START.sub(r"\1\\\2", _inline(line)) for line in text.splitlines())


def _table(grid: doc.Grid) -> str:
    def cell(text: str, bold: bool) -> str:
        written = _inline(text.replace("\n(", " (").replace("\n", "; "))
        return f"**{written}**" if bold and written else written

    rows = [
        [cell(text, False) for text in grid.header],
        ["---:" if grid.is_numeric(column) else "---" for column in range(len(grid.header))],
        *([cell(text, grid.is_bold(i, j)) for j, text in enumerate(row)] for i, row in enumerate(grid.rows)),
    ]
    title = [f"**{_inline(grid.title)}**", ""] if grid.title else []
    return "\n".join([*title, *(f"| {' | '.join(row)} |" for row in rows)])
