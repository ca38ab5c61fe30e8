"""Lines that name each reading, as a microcontroller prints them: `T1: 23.4 °C, T2=24.1`, or JSON."""

import re
from collections import Counter

import numpy as np

from core.tables.draft import Draft, Field
from core.tables.headings import as_unit, name_and_unit
from core.tables.limits import check_cells
from core.tables.options import DECIMAL_SIGNS, ReadOptions
from core.tables.text.columns import Gatherer, StampGatherer
from core.tables.text.delimited import head_lines
from core.tables.text.layout import no_readings
from core.tables.text.splitting import STAMP, blocks, is_comment, kind, lines_of, without_stamp

_PAIR = re.compile(
    r"""[\s,;|{>]*"?(?P<label>[^\W\d_][^:=,;|"\t]{0,40}?)"? ?[:=]\s*"?"""
    r"(?P<value>[-+−]?\d(?:[\d.:T/-]| \d\d:|,(?=\d)|[eE+](?=[-+\d])|Z)*|(?i:nan|null|ovf|inf))"
    r"""(?P<unit> ?(?:(?i:deg|degrees?) )?[^\s\d,;|:="}]{1,8}(?=[,;|\t"}]|\s*$| +[^\s\d:=(\[]))?"?"""
)


# A word before a time of day, or before several cells, is no label.
_IN_A_TABLE = re.compile(r"^[^:=]*(?: \d\d?:\d\d:|\d\d \d\d?:\d\d)|\d,\d+[.,]\d")


def find_labels(text: bytes) -> list[str]:
    """The names that recur in such a file, or none if it is of another kind."""
    lines = [line for _, line in head_lines(text[: 1 << 16])[:400] if re.search(r"\d", line) and not is_comment(line)]
    lines_with_signs = [line for line in lines if ":" in line or "=" in line]
    if len(lines_with_signs) <= len(lines) / 2:
        return []
    read = [pairs for line in lines_with_signs if (pairs := _pairs(line))]
    counts = Counter(label for pairs in read for label in pairs)
    labels = [label for label, count in counts.items() if count > max(1, max(counts.values()) / 10)]
    return labels if sum(bool(set(pairs) & set(labels)) for pairs in read) > len(lines) / 2 else []


def read_labelled(text: bytes, labels: list[str], options: ReadOptions, draft: Draft) -> None:
    """A row ends where a label recurs, so it may span lines."""
    rows: list[tuple[int, dict[str, str]]] = []
    for first, block in blocks(text):
        check_cells(len(rows), len(labels))
        for number, line in enumerate(lines_of(block), first):
            pairs = _pairs(line)
            if not (own := set(pairs) & set(labels) - {"received"}):
                draft.skip("text, not readings" if line.strip() else "empty", number, warn=bool(rows and line.strip()))
            elif not rows or own & set(rows[-1][1]) or labels[labels[0] == "received"] in own:
                rows.append((number, pairs))
            else:
                rows[-1] = rows[-1][0], pairs | rows[-1][1]
    if not text.endswith(b"\n") and len(rows) > 1 and _is_cut_short(rows[-1][1], rows[-2][1]):
        draft.skip("the last line is cut short", rows.pop()[0], warn=True)
    if not rows:
        raise no_readings()
    decimal = options.decimal or ("comma" if any("," in cell for cell in rows[0][1].values()) else "point")
    gatherers = [_gatherer(number, label, rows, decimal) for number, label in enumerate(labels, 1)]
    numbers = [number for number, _ in rows]
    for label, gatherer in zip(labels, gatherers, strict=True):
        gatherer.add([pairs.get(label, "") for _, pairs in rows], numbers)
    draft.fields, draft.lines = [gatherer.finish("") for gatherer in gatherers], np.array(numbers)
    draft.details |= {"Decimal sign": decimal, "Header": "a label before each reading"}


def _is_cut_short(last: dict[str, str], before: dict[str, str]) -> bool:
    return any(len(last.get(label, "")) < len(cell) for label, cell in list(before.items())[-1:])


def _gatherer(number: int, label: str, rows: list[tuple[int, dict[str, str]]], decimal: str) -> Gatherer:
    name, unit = name_and_unit(label)
    field = Field(number, name, np.empty(len(rows)), unit, label)
    if any(kind(pairs.get(label, "")) == STAMP for _, pairs in rows[:20]):
        return StampGatherer(field)
    return Gatherer(field, DECIMAL_SIGNS[decimal], is_certain=True)


def _pairs(line: str) -> dict[str, str]:
    """Empty unless the whole line is labels and values."""
    stamp, line = without_stamp(line)
    if not stamp and (leading := re.match(r"(\d[\d:./T -]{0,30}?)[\s,;]+(?=[^\W\d])", line)):
        stamp, line = leading[1], line[leading.end() :]
    pairs, position = {"received": stamp} if stamp else {}, 0
    while (match := _PAIR.match(line, position)) and not _IN_A_TABLE.search(match[0]):
        unit = as_unit(match["unit"] or "")
        label = match["label"].strip()
        pairs[label if label not in pairs else f"{label} {len(pairs) + 1}"] = f"{match['value']} {unit or ''}".strip()
        position = match.end() if unit or not match["unit"] else match.end("value")
    return pairs if position and not re.search(r"\d", line[position:]) else {}
