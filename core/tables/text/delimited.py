"""A table of text, with any separator."""

from collections import Counter
from itertools import chain

import numpy as np
from msgspec.structs import replace

from core.tables.draft import Draft, Field
from core.tables.headings import name_and_unit, tidy, unit_in_remark
from core.tables.limits import MOST_CELLS, check_cells
from core.tables.names import names_label
from core.tables.options import DECIMAL_SIGNS, ReadOptions
from core.tables.text.body import Body
from core.tables.text.columns import Gatherer, StampGatherer, unguarded
from core.tables.text.labels import tidy_labels
from core.tables.text.last_line import is_cut_short
from core.tables.text.layout import Layout, Line, find_layout
from core.tables.text.marks import read_mark
from core.tables.text.numbers import decimal_signs
from core.tables.text.sideways import turned_upright
from core.tables.text.splitting import NUMBER, STAMP, TEXT, blocks, count_lines, is_comment, lines_of

_HEAD_LINES = 1500
_MOST_SIDEWAYS = 40
_SMALL = 1 << 18


def read_delimited(text: bytes, options: ReadOptions, draft: Draft) -> None:
    """Fill `draft` from UTF-8 text with plain line ends."""
    head = head_lines(text, options.header or 0)
    layout = find_layout(head, options)
    if len(head) <= _MOST_SIDEWAYS and options.header is None and (upright := turned_upright(layout, draft)):
        return read_delimited(upright, replace(options, header=1, separator="tab"), draft)
    check_cells(0, layout.width)
    _note_head(head, layout, draft)
    if is_cut_short(text, layout):
        draft.skip("the last line is cut short", text.count(b"\n") + 1, warn=True)
        text = text[: text.rfind(b"\n") + 1]
    body = Body(layout, _gatherers(text, layout, options, draft), draft)
    for first, block in blocks(text):
        body.add(first, block)
    body.finish()
    for field in draft.fields:
        _settle_text(field, draft)
    return None


def head_lines(text: bytes, start: int = 0) -> list[Line]:
    """The first lines that are not blank: enough to tell the layout, however many comments come first."""
    head, counted = [], 0.0
    for first, block in blocks(text):
        for number, line in enumerate(lines_of(block), first):
            if line.strip() and (number >= start or "heatlab" in line):
                head.append(Line(number, line))
                counted += 0.02 if is_comment(line) else 1 + len(line) / 200
                if counted > _HEAD_LINES:
                    return head
    return head


def _note_head(head: list[Line], layout: Layout, draft: Draft) -> None:
    header = layout.header
    draft.details["Separator"] = layout.splitter.name
    draft.details["Header"] = f"line {header.line}" if header else "none"
    if header and header.units_line:
        draft.details["Header"] += f", with units in line {header.units_line}"
    for number, text in head:
        if number >= layout.start:
            break
        read_mark(text, draft)
        if header and number >= header.line:
            continue
        if unit := unit_in_remark(text):
            draft.units_above[unit] = number
        cells = layout.splitter.split(text)
        if is_comment(text):
            draft.skip("a comment", number)
        elif text.lstrip()[:1].isdigit() and not any(map(str.isalpha, "".join(cells))):
            draft.skip("numbers above the table", number, warn=True)
        else:
            draft.skip("above the table", number)


def _gatherers(text: bytes, layout: Layout, options: ReadOptions, draft: Draft) -> list[Gatherer]:
    samples = [[row.cells[index] for row in layout.rows if index < len(row.cells)] for index in range(layout.width)]
    kinds = [Counter(row.kinds[index : index + 1] for row in layout.rows) for index in range(layout.width)]
    most_rows = min(count_lines(text) + 1, MOST_CELLS // layout.width)
    fields = [_field(index, layout, most_rows) for index in range(layout.width)]
    start = max(0, text.find(layout.rows[0].text.encode()))
    is_plain = text.find(b'"' if layout.splitter.separator == "," else b",", start) < 0
    if options.decimal or (is_plain and layout.splitter.separator != ";"):
        signs = [{DECIMAL_SIGNS[options.decimal or "point"]}] * layout.width
    else:
        signs = [set() if names_label(each.name) else decimal_signs(samples[each.number - 1]) for each in fields]
    in_file = set(chain(*signs)) or ({"."} if is_plain and not _mixes_hundreds(samples) else set())
    in_file = in_file or ({","} if draft.is_export else set())
    named = [name for name, sign in DECIMAL_SIGNS.items() if sign in in_file]
    draft.details["Decimal sign"] = " and ".join(named) or "not shown by the file"
    gatherers: list[Gatherer] = []
    for field, own, count in zip(fields, signs, kinds, strict=True):
        if count[STAMP] > count[NUMBER] + count[TEXT] and not names_label(field.name):
            gatherers.append(StampGatherer(field))
            continue
        sign = next(iter(own or in_file)) if len(own or in_file) == 1 else ""
        is_text = count[TEXT] >= count[NUMBER] or (names_label(field.name) and len(text) < _SMALL)
        gatherers.append(Gatherer(field, sign, is_certain=bool(options.decimal), keeps_text=is_text))
    return gatherers


def _mixes_hundreds(samples: list[list[str]]) -> bool:
    """Whether 960 may be followed by 1.020, with a point for the thousands."""
    return any("." in "".join(cells) and any(cell.strip().isdigit() for cell in cells) for cells in samples)


def _field(index: int, layout: Layout, most_rows: int) -> Field:
    header = layout.header
    heading = unguarded(header.cells[index].strip()) if header and index < len(header.cells) else ""
    name, unit = name_and_unit(heading)
    if header and index < len(header.units):
        unit = header.units[index] or unit
    return Field(index + 1, name or f"column {index + 1}", np.empty(most_rows), unit, tidy(heading))


def _settle_text(field: Field, draft: Draft) -> None:
    """A column that began with no numbers may have turned out to hold them."""
    if names_label(field.name):
        field.is_signal, field.problem, field.unit = False, None, ""
        field.warnings.clear()
        field.text = field.text and tidy_labels(field, draft)
    elif field.text is not None and field.is_signal:
        field.text = None
    elif field.text is not None and not field.is_numeric:
        field.warnings.clear()
