"""A report as one HTML page that needs no other file, no script and no network."""

import base64
from pathlib import Path

import jinja2
from markupsafe import Markup

from core.report import document as doc
from core.report.formats.plotting import NARROW, WIDE, picture
from core.report.formats.typesetting import EM, Outline, typeset
from core.results import Figure


def render(document: doc.Document) -> bytes:
    # Each outline is defined once, at the end of the page, and used by its number.
    outlines: dict[Outline, int] = {}

    def plot(figure: Figure, wide: bool) -> str:
        content = picture(figure, WIDE if wide else NARROW, "svg", document.decimal_sign)
        return f"data:image/svg+xml;base64,{base64.b64encode(content).decode()}"

    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    environment.filters["prose"] = lambda text: Markup(doc.with_subscripts(text))
    template = environment.from_string(Path(__file__).with_name("page.html").read_text(encoding="utf-8"))
    return template.render(
        document=document,
        simulated=doc.SIMULATED,
        kind=lambda block: type(block).__name__,
        column_classes=_column_classes,
        typeset=typeset,
        em=lambda length: f"{length / EM:.3f}em",
        outlines=outlines,
        number=lambda outline: outlines.setdefault(outline, len(outlines)),
        path=lambda outline: "".join(move + " ".join(f"{each:g}" for each in points) for move, points in outline),
        plot=plot,
    ).encode()


def _column_classes(grid: doc.Grid) -> list[str]:
    columns = range(len(grid.header))
    return [" ".join(["number"] * grid.is_numeric(each) + ["fold"] * (each in grid.folds)) for each in columns]
