"""LabVIEW's binary format, through npTDMS."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from typing import Any

import numpy as np

from core.errors import InputError
from core.tables.draft import Draft, Field
from core.tables.formats.sheets import choose_sheet
from core.tables.headings import as_unit, name_and_unit, tidy
from core.tables.limits import check_cells
from core.tables.options import ReadOptions
from core.tables.timing.finding import time_columns


def read_tdms(content: bytes, options: ReadOptions, draft: Draft) -> None:
    from nptdms import TdmsFile

    try:
        with _library_warnings(draft):
            groups = TdmsFile.read_metadata(BytesIO(content)).groups()
            sizes = [[len(channel) for channel in group.channels()] for group in groups]
            check_cells(sum(map(sum, sizes)), 1)
            counts = {group.name: sum(lengths) for group, lengths in zip(groups, sizes, strict=True)}
            name = choose_sheet(counts, options.sheet, "group", draft)
            channels = TdmsFile.read(BytesIO(content))[name].channels()
            rows = max(map(len, channels))
            check_cells(rows, len(channels))
            draft.fields = [_field(number, channel, rows) for number, channel in enumerate(channels, 1)]
            draft.lines = np.arange(1, rows + 1)
            if options.interval is None and not options.time and not time_columns(draft):
                _time_from_waveforms(channels, draft)
    except InputError:
        raise
    except Exception as error:  # npTDMS meets damage with whatever exception its parser runs into
        raise InputError("The .tdms file is damaged.", "Copy it again, or export it from LabVIEW as text.") from error
    draft.details["Format"] = "LabVIEW .tdms"


@contextmanager
def _library_warnings(draft: Draft) -> Iterator[None]:
    """npTDMS logs a file cut short, or a scale that it cannot apply, to the terminal."""
    from nptdms.log import log_manager

    def keep(record: logging.LogRecord) -> bool:
        warning = f"The .tdms file is not as it should be: {tidy(record.getMessage())}."
        draft.warnings += [warning] * (warning not in draft.warnings and len(draft.warnings) < 5)
        return False

    log_manager.console_handler.addFilter(keep)
    try:
        yield
    finally:
        log_manager.console_handler.removeFilter(keep)


def _field(number: int, channel: Any, rows: int) -> Field:
    name, unit = name_and_unit(channel.name)
    stated = tidy(str(channel.properties.get("unit_string", "")))
    field = Field(number, name, np.full(rows, np.nan), as_unit(stated) or stated or unit, tidy(channel.name) or " ")
    data = channel[:]
    if len(data) and data.dtype.kind in "fiub":
        field.values[: len(data)] = data
    elif len(data) and data.dtype.kind == "M":
        field.values[: len(data)], field.unit = (data - data[0]) / np.timedelta64(1, "s"), "s"
    else:
        field.text, field.is_signal = [*map(str, data), *[""] * (rows - len(data))], False
    return field


def _time_from_waveforms(channels: list[Any], draft: Draft) -> None:
    steps = [float(channel.properties.get("wf_increment", np.nan)) for channel in channels]
    first = next((index for index, step in enumerate(steps) if 0 < step < 1e9 and len(channels[index])), None)
    if first is None:
        return
    step, start = steps[first], float(np.nan_to_num(channels[first].properties.get("wf_start_offset", 0)))
    draft.time = start + np.arange(len(draft.lines)) * step
    draft.details["Time"] = f"{step:g} s a row, as the file states"
    for field, own in zip(draft.fields, steps, strict=True):
        if abs(own - step) > 1e-6 * step:
            field.problem = InputError(
                f"The rows of {field.title} are {own:g} s apart, those of the first channel {step:g} s.",
                f"Give --interval {own:g} to use it.",
            )
