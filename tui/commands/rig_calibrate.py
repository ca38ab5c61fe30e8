"""`heatlab rig calibrate`: reference points in, each channel's calibration into the rig file."""

import os
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

from core.clock import SystemClock
from core.errors import InputError, UnfitData
from core.instruments.probe import Probe, probing
from core.quantities import parse_quantity
from core.rigs.calibration import Point, chosen_channels, fit_calibration, measured_point, without_calibration
from core.rigs.definition import Calibration, Channel, Rig
from core.rigs.loading import load_rig, shipped_rigs
from core.rigs.writing import store_calibrations
from core.text import one_line
from tui.commands.rig_check import take_traces
from tui.commands.rig_prompts import is_interactive, read_answer
from tui.printing import print_table, say, warn

# In kelvin: a good laboratory thermometer.
_ASSUMED_U = 0.1
_METERED = 0.002
Reference = tuple[float, float]


def calibrate_rig(name: str, written: list[str], names: list[str], note: str, seconds: float) -> None:
    rig, clock = load_rig(name).rig, SystemClock()
    path, chosen = _own_file(name), chosen_channels(rig, names)
    references = [_reference(each, chosen[0]) for each in written]
    bare, taken = without_calibration(rig, chosen), list[tuple[Reference, dict[str, Point]]]()
    with probing(bare, name, clock, "heatlab rig calibrate") as probe:
        take_traces(probe, bare, 0.0, patient=False)  # an absent instrument is told before any question
        say(f"Calibrating {', '.join(each.name for each in chosen)}. Keep them together at the reference.")
        for reference in _prompted(references, chosen[0]) if references else _asked(chosen[0]):
            if points := _measure(probe, bare, chosen, reference, seconds, may_retry=not references):
                taken.append((reference, points))
    if not taken:
        raise InputError("No reference point was taken, and nothing is changed.", "Give one, as in --reference 0±0.02.")
    date = datetime.fromtimestamp(clock.wall()).date().isoformat()
    described = ", ".join(f"{value:g}±{u:g}" for (value, u), _ in taken) + f" {chosen[0].unit}"
    described = "; ".join(filter(None, [described, one_line(note)]))
    found = {
        each.name: fit_calibration(each.name, [points[each.name] for _, points in taken], date, described)
        for each in chosen
    }
    _show(chosen, found)
    store_calibrations(path, found)
    say(f"Kept in {path.absolute()}, dated {date}.")


def _own_file(name: str) -> Path:
    if name in shipped_rigs():
        remedy = f"Calibrate a copy: `heatlab rig new bench.toml --from {name}`."
        raise InputError(f"{name} comes with heatlab, and cannot be changed.", remedy)
    path = Path(name).expanduser()
    path = path if path.is_file() else Path(f"{path}.toml")
    if not (os.access(path, os.W_OK) and os.access(path.resolve().parent, os.W_OK)):
        raise InputError(f"{path} cannot be changed by this account.", "Calibrate a copy, or ask its owner.")
    return path


def _reference(written: str, channel: Channel) -> Reference:
    measured = parse_quantity(written, channel.unit)
    if measured.u is not None:
        return measured.value, measured.u
    if not channel.is_temperature:
        raise InputError(f"The reference {written} has no uncertainty.", f"Write it as {measured.value:g}±0.01.")
    warn(f"The reference {written} has no ±, so {_ASSUMED_U:g} K is assumed.")
    return measured.value, _ASSUMED_U


def _prompted(references: list[Reference], channel: Channel) -> Iterator[Reference]:
    """A single point is read at once. With several, each waits for Enter."""
    for reference in references:
        prompt = f"Bring them to {reference[0]:g} {channel.unit}, and press Enter once they are steady."
        if len(references) > 1 and read_answer(prompt) is None:
            raise InputError("The input ended before the last point, and nothing is changed.", "Press Enter at each.")
        yield reference


def _asked(channel: Channel) -> Iterator[Reference]:
    while answer := read_answer(f"Once steady, the reference in {channel.unit}, as in 25.3±0.05 (empty to finish):"):
        try:
            reference = _reference(answer, channel)
        except InputError as error:
            if not is_interactive():
                raise
            warn(str(error))
        else:
            yield reference


def _measure(
    probe: Probe, rig: Rig, chosen: list[Channel], reference: Reference, seconds: float, *, may_retry: bool
) -> dict[str, Point]:
    """Empty if the point failed and a person is there to take it again."""
    say(f"Reading for {seconds:g} s...")
    seen = {trace.channel.name: trace for trace in take_traces(probe, rig, seconds)}
    try:
        points = {each.name: measured_point(seen[each.name], *reference) for each in chosen}
    except UnfitData as error:
        if not (may_retry and is_interactive()):
            raise
        warn(f"{error} This point is left out.")
        return {}
    say("  " + ", ".join(f"{name} {point.read:.5g}" for name, point in points.items()))
    return points


def _show(chosen: list[Channel], found: dict[str, Calibration]) -> None:
    unit = "K" if chosen[0].is_temperature else chosen[0].unit
    rows = [[name, f"{each.gain:.5f}", f"{each.offset:+.4g}", f"{each.u:g}"] for name, each in found.items()]
    print_table(["channel", "gain", f"offset ({unit})", f"standard u ({unit})"], rows)
    dividers = [each.divider for each in chosen if each.divider]
    if any(not each.supply_channel and each.supply_tolerance > _METERED for each in dividers):
        warn("This holds only while the dividers' supply stays as it is today. Measure it with a `supply_channel`.")
