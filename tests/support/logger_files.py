"""Small files in the forms that loggers write, for the tests of reading."""

import numpy as np

from core.tables.reading import ReadOptions, read_bytes


def read(content, **options):
    return read_bytes(content if isinstance(content, bytes) else content.encode(), "log", ReadOptions(**options)).table


def log(header, row, count=12):
    """A header, if any, and a line for each of `row(0)`, `row(1)`..."""
    return "".join(f"{line}\n" for line in [*([header] if header else []), *map(row, range(count))])


def signals(table):
    """By name: the unit, and the values with None for an empty cell."""
    return {
        column.name: (column.unit, [None if np.isnan(value) else round(value, 9) for value in column.values.tolist()])
        for column in table.columns
        if column.is_signal
    }


def times(table):
    return table.require_time().round(6).tolist()
