"""A report as data, whatever its format."""

import html
import re
from dataclasses import dataclass, fields, is_dataclass, replace
from typing import Any, Literal

from core.results import Figure
from core.text import printable

SIMULATED = "Simulated data: these readings come from a simulation, not from a measurement."


class Verbatim(str):
    """Somebody's own words, or a name. Its decimal points are left as they are."""


@dataclass(frozen=True)
class Paragraph:
    text: str
    style: Literal["plain", "small", "warning", "quote", "lead"] = "plain"


@dataclass(frozen=True)
class Subheading:
    text: str


@dataclass(frozen=True)
class Bullets:
    items: tuple[str, ...]


@dataclass(frozen=True)
class Grid:
    """A table. A cell may hold line breaks."""

    title: str
    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    bold_rows: tuple[int, ...] = ()
    # The columns at which the table goes on, beside itself.
    folds: tuple[int, ...] = ()
    bold_columns: tuple[int, ...] = ()

    def is_bold(self, row: int, column: int) -> bool:
        return row in self.bold_rows or column in self.bold_columns

    def is_numeric(self, column: int) -> bool:
        """Whether a column holds short numbers, which are set flush right."""
        cells = [row[column] for row in self.rows if row[column]]
        return all(_SHORT_NUMBER.fullmatch(cell) for cell in cells)


@dataclass(frozen=True)
class Abreast:
    """Small tables side by side, each with its share of the page's width."""

    grids: tuple[Grid, ...]
    shares: tuple[float, ...]


@dataclass(frozen=True)
class Equation:
    """`math` is TeX; `text` stands in where that cannot be shown."""

    label: str
    text: str
    math: str


@dataclass(frozen=True)
class Equations:
    lines: tuple[Equation, ...]


@dataclass(frozen=True)
class Plots:
    """Two to a row, or with `wide` each across the page."""

    figures: tuple[Figure, ...]
    wide: bool = False


@dataclass(frozen=True)
class Ruled:
    """Room to write by hand."""

    lines: int


Block = Paragraph | Subheading | Bullets | Grid | Abreast | Equations | Plots | Ruled


@dataclass(frozen=True)
class Section:
    title: str
    blocks: tuple[Block, ...]


@dataclass(frozen=True)
class Document:
    institution: str
    title: str
    # Labels with their values. An empty value is a box to fill in by hand.
    heading: tuple[tuple[str, str], ...]
    sections: tuple[Section, ...]
    footer: str
    simulated: bool
    decimal_sign: str = "."


_SHORT_NUMBER = re.compile(r"[-−+(<]?\s?\d.{0,18}(\n[a-z].{0,25})*|[-–—]")  # its marks stand under it
_DECIMAL_POINT = re.compile(r"(?<![^\W\d]|[\d.])(\d+)\.(?=\d+(?!\d*\.\d))")
_SUBSCRIPT = re.compile(r"(?<![\w./\\-])([^\W\d_])_([^\W_]{1,3})(?!\w|\.\w)")
_TEX_POINT = re.compile(r"(?<=\d)\.(?=\d)")


def finished(document: Document) -> Document:
    """With its decimal sign in every number, and no control characters."""
    done: Document = _finished(document, document.decimal_sign)
    return done


def with_sign(text: str, decimal_sign: str) -> str:
    return _DECIMAL_POINT.sub(rf"\1{decimal_sign}", text)


def with_subscripts(text: str) -> str:
    """As markup for HTML and for ReportLab: escaped, and with the R of λ_R lowered."""
    escaped = html.escape(text, quote=False)
    return escaped if isinstance(text, Verbatim) else _SUBSCRIPT.sub(r"\1<sub>\2</sub>", escaped)


def _finished(part: Any, sign: str) -> Any:
    if isinstance(part, str):
        return Verbatim(printable(part)) if isinstance(part, Verbatim) else printable(with_sign(part, sign))
    if isinstance(part, tuple):
        return tuple(_finished(each, sign) for each in part)
    if isinstance(part, Equation):
        math = part.math if sign == "." else _TEX_POINT.sub("{,}", part.math)
        return Equation(_finished(part.label, sign), _finished(part.text, sign), math)
    if is_dataclass(part) and not isinstance(part, type):
        return replace(part, **{each.name: _finished(getattr(part, each.name), sign) for each in fields(part)})
    return part
