"""A table typed on its side, with a line for each quantity."""

import re

from core.tables.draft import Draft
from core.tables.headings import name_and_unit
from core.tables.names import names_label, names_time
from core.tables.text.layout import Layout
from core.tables.text.splitting import TEXT, is_value


def turned_upright(layout: Layout, draft: Draft) -> bytes | None:
    """Its text with tabs between the cells, or None for any other table. A run or a sample is no quantity."""
    header = [layout.header.cells] if layout.header else []
    lines = [*header, *(row.cells for row in layout.rows)]
    if header and layout.width == 2 and header[0][0].strip().casefold() == "sensor":
        unit = name_and_unit(header.pop()[-1])[1]
        lines = [[f"{name} ({unit})" if unit else name, *rest] for name, *rest in lines[1:]]
    names = [cells[0].strip() for cells in lines]
    is_labelled = all(row.kinds[0] == TEXT and is_value(row.kinds[1:2]) for row in layout.rows)
    if not is_labelled or not 1 < len(set(names)) == len(names):
        return None
    if header and not all(re.fullmatch(r"[-+\d.,:]*", cell.strip()) for cell in header[0][1:]):
        return None
    if 2 * sum(map(_names_a_quantity, names)) <= len(names):
        return None
    draft.warnings.append("Each line begins with a name, so the lines were read as columns.")
    columns = ([cells[index] if index < len(cells) else "" for cells in lines] for index in range(layout.width))
    return "".join("\t".join(cells) + "\n" for cells in columns).encode()


def _names_a_quantity(heading: str) -> bool:
    name, unit = name_and_unit(heading)
    return bool(unit or names_time(name) or names_label(name) or re.fullmatch(r"(?i)t\d*|temp.*", name))
