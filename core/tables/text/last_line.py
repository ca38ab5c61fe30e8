"""A last line that the logger did not live to finish."""

import re
from itertools import pairwise

from core.tables.text.layout import Layout
from core.tables.text.splitting import is_comment

_NUMBER = re.compile(r"\s*[-+]?(\d+)(?:[.,](\d*))?([eE][-+]?\d*)?")
_ENOUGH = 10


def is_cut_short(text: bytes, layout: Layout) -> bool:
    """Only a line with no line end can be. It then has too few cells, or its last number lacks digits."""
    *earlier, last = text[-8192:].decode(errors="replace").split("\n")
    if not last.strip() or is_comment(last) or text.count(b"\n", 0, 1 << 16) < layout.start:
        return False
    cells = layout.splitter.split(last)
    rows = [layout.splitter.split(line) for line in earlier[-50:]]
    if len(cells) <= layout.value_columns[-1]:
        return any(map(str.isdigit, last)) and all(len(row) > len(cells) for row in rows[-1:])
    above = [_NUMBER.fullmatch(row[-1]) for row in rows if len(row) == len(cells)]
    above = above[1:] if above and not above[0] else above
    numbers = [match for match in above if match]
    if len(numbers) < max(_ENOUGH, len(above)):
        return False
    if not (own := _NUMBER.fullmatch(cells[-1])):
        return False
    forms = {(len(match[2] or ""), len(match[3] or "")) for match in numbers}
    if len(forms) == 1 and (len(own[2] or ""), len(own[3] or "")) < forms.pop():
        return True
    return own[2] == "" or (own[2] is None and _lacks_whole_digits(own[1], [match[1] for match in numbers]))


def _lacks_whole_digits(last: str, earlier: list[str]) -> bool:
    wholes = [float(each) for each in earlier]
    largest_step = max(abs(second - first) for first, second in pairwise(wholes))
    return len(last) < len(earlier[-1]) and abs(float(last) - wholes[-1]) > 3 * largest_step + 3
