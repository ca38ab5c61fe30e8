"""From a file's columns as first read to the table that a method gets."""

import numpy as np

from core.table import Table
from core.tables.draft import Draft, Field
from core.tables.faults import check_signals, drop_zero_rows
from core.tables.names import names_counter, names_housekeeping
from core.tables.options import ReadOptions
from core.tables.scans import unstack_channels
from core.tables.text.layout import no_readings
from core.tables.timing.base import known
from core.tables.timing.elapsed import counts_rows
from core.tables.timing.finding import find_time, time_columns
from core.tables.unstated import fill_units, give_units, take_from_neighbours


def finish(draft: Draft, options: ReadOptions) -> Table:
    """Also completes `draft.details`."""
    draft.fields = [each for each in draft.fields if each.heading or each.stamps or each.is_numeric or _has_text(each)]
    if not any(each.is_numeric for each in draft.fields):
        raise no_readings()
    give_units(draft, options.unit or ())
    if not draft.is_export:
        take_from_neighbours(draft)
        unstack_channels(draft)
    names, has_time = {each.name for each in draft.fields}, bool(time_columns(draft))
    for each in draft.fields:
        is_aside = each.number in draft.no_sensors or (has_time and _counts_beside_time(each))
        each.is_signal &= _may_be_signal(each, names) and not is_aside
    if not draft.is_export:
        drop_zero_rows(draft)
    time_problem = find_time(draft, options)
    if not draft.is_export:
        fill_units(draft, options.unit or ())
        check_signals(draft)
    if skipped := "; ".join(f"{tally}: {reason}" for (reason, _), tally in draft.skipped.items()):
        draft.details["Skipped"] = skipped
    lost = [f"Skipped {tally}: {reason}." for (reason, warn), tally in draft.skipped.items() if warn]
    return Table(
        tuple(each.as_column() for each in draft.fields),
        draft.time,
        warnings=(*draft.warnings, *lost),
        parameters=draft.parameters,
        gaps=tuple(draft.gaps),
        simulated=draft.simulated,
        events=tuple(draft.events),
        time_problem=time_problem,
    )


def _has_text(field: Field) -> bool:
    return any(field.text or ())


def _counts_beside_time(field: Field) -> bool:
    return field.number == 1 and not field.unit and len(field.values) > 5 and counts_rows(field.values)


def _may_be_signal(field: Field, names: set[str]) -> bool:
    if not field.unit and names_housekeeping(field.name):
        return False
    if field.name.endswith(" raw") and field.name.removesuffix(" raw") in names:
        return False
    if not field.is_numeric:  # an empty t3 is still the third sensor
        return field.name[-1:].isdigit()
    if not field.heading and not field.unit and len(field.values) > 5 and counts_rows(field.values):
        return False
    if field.unit or not names_counter(field.name):
        return True
    values = known(field.values)
    return bool(np.any(values % 1) or (len(values) > 1 and np.mean(np.diff(values) > 0) < 0.9))
