"""A line is runs of text, each with its ink: words such as "bold", "dim", "reverse" and the 16 colours' names."""

import textwrap
from collections.abc import Iterable, Sequence
from itertools import zip_longest

from tui.charset import shown

Run = tuple[str, str]
Line = tuple[Run, ...]
BLANK: Line = ()


def cells(text: str) -> int:
    """How many columns the text takes."""
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def line(*parts: str | Run) -> Line:
    """Any text, made fit for this terminal."""
    runs = ((part, "") if isinstance(part, str) else part for part in parts)
    return tuple((shown(text).replace("\n", " "), ink) for text, ink in runs if text)


def width_of(runs: Line) -> int:
    return sum(cells(text) for text, _ in runs)


def plain(runs: Line) -> str:
    return "".join(text for text, _ in runs)


def cut(text: str, width: int) -> str:
    """Shortened to `width` columns, with a sign of it."""
    text = shown(text)
    if cells(text) <= width:
        return text
    sign = shown("…") if width > 7 else ""
    text = text[: max(0, width - len(sign))]
    while text and cells(text) > width - len(sign):
        text = text[:-1]
    return text + sign


def padded(text: str, width: int, *, right: bool = False) -> str:
    text = cut(text, width)
    space = " " * (width - cells(text))
    return space + text if right else text + space


def spread(left: Line, right: Line, width: int) -> Line:
    """One at each edge. The left gives way."""
    left = shortened(left, width - width_of(right) - bool(right))
    return (*left, (" " * (width - width_of(left) - width_of(right)), ""), *right)


def shortened(runs: Line, width: int) -> Line:
    kept: list[Run] = []
    for text, ink in runs:
        if cells(text) > width:
            return (*kept, (cut(text, max(0, width)), ink))
        kept.append((text, ink))
        width -= cells(text)
    return tuple(kept)


def wrap(text: str, width: int) -> list[str]:
    """Paragraphs stay apart, and a value stays with its ±."""
    text = shown(text).replace(shown(" ± "), shown(" ± ").replace(" ", "\0"))
    if cells(text) > len(text):  # letters two columns wide
        width //= 2
    paragraphs = (textwrap.wrap(each, max(1, width), break_on_hyphens=False) or [""] for each in text.split("\n"))
    return [row.replace("\0", " ") for paragraph in paragraphs for row in paragraph]


def paragraph(text: str, width: int, ink: str = "", lead: Run = ("", "")) -> list[Line]:
    """`lead` begins the first line, and the others hang beneath its end."""
    if not text:
        return []
    first = line(lead)
    indent = line(" " * width_of(first))
    rows = wrap(text, width - width_of(first))
    return [(*(indent if index else first), (row, ink)) for index, row in enumerate(rows)]


def flowed(items: Iterable[Line], width: int, gap: int = 2) -> list[Line]:
    """Side by side, on as many lines as it takes."""
    lines: list[Line] = []
    for item in items:
        if lines and width_of(lines[-1]) + gap + width_of(item) <= width:
            lines[-1] += ((" " * gap, ""), *item)
        else:
            lines.append(shortened(item, width))
    return lines


def stacked(blocks: Iterable[Sequence[Line]]) -> list[Line]:
    """With an empty line between those that have any."""
    return [each for block in blocks if block for each in (BLANK, *block)][1:]


def as_many_as_fit(blocks: Iterable[Sequence[Line]], rows: int) -> list[Line]:
    """From the first on, and each one whole."""
    lines: list[Line] = []
    for block in blocks:
        if len(lines) + len(block) > rows:
            break
        lines += block
    return lines


def packed(blocks: Sequence[Sequence[Line]], width: int, gap: int = 4) -> list[Line]:
    """Side by side where they fit, and stacked where not."""
    rows: list[list[Line]] = []
    for block in filter(None, blocks):
        taken = max(map(width_of, rows[-1])) + gap if rows else width
        if taken + max(map(width_of, block)) > width:
            rows.append(list(block))
        else:
            rows[-1] = [(*exactly(a, taken), *b) for a, b in zip_longest(rows[-1], block, fillvalue=BLANK)]
    return stacked(rows)


def filled(lines: Sequence[Line], width: int, height: int) -> list[Line]:
    """Exactly this size, cut or padded."""
    return [exactly(each, width) for each in lines[:height]] + [((" " * width, ""),)] * (height - len(lines))


def exactly(runs: Line, width: int) -> Line:
    spare = width - width_of(runs)
    if spare < 0:
        runs = shortened(runs, width)
        spare = width - width_of(runs)
    return (*runs, (" " * spare, "")) if spare else runs


def ruled(title: Line, width: int, right: Line = BLANK) -> Line:
    """A heading set into a horizontal rule."""
    title = shortened(title, width - width_of(right) - 4)
    rule = "─" * (width - width_of(title) - width_of(right) - 1 - bool(right))
    return (*title, *line((f" {rule}{' ' * bool(right)}", "dim")), *right)
