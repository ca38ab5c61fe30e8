"""`heatlab rig check`: what each channel reads, what is likely wrong, and which sensor is which."""

import math
import sys
from contextlib import suppress
from typing import Any

from core.clock import SystemClock
from core.errors import InputError, UnfitData
from core.instruments.probe import Probe, probing
from core.quantities import parse_quantity
from core.rigs.conversion import OVERLOAD
from core.rigs.definition import Channel, Rig
from core.rigs.diagnosis import Finding, diagnose
from core.rigs.identification import Identifier
from core.rigs.loading import load_rig
from core.rigs.survey import Trace, traces
from core.text import one_line
from tui.layout.lines import paragraph
from tui.printing import output_width, print_json, print_lines, print_table, say, warn

_PURPOSE = "heatlab rig check"
# While identifying: the time at rest, between two looks, and with nothing new before giving up.
_AT_REST, _GLANCE, _PATIENCE = 1.0, 0.5, 60.0


def check_rig(name: str, seconds: float, room: str | None, *, as_json: bool) -> bool:
    """Whether the rig is sound."""
    rig = load_rig(name).rig
    if rig.parameters or rig.live:
        from core.rigs.parameters import check_rig_parameters

        check_rig_parameters(rig, name)
    room_celsius = None if room is None else parse_quantity(room, "°C").value
    with probing(rig, name, SystemClock(), _PURPOSE) as probe:
        seen, failures = traces(rig, probe.take(seconds)), dict(probe.failures)
    answering = [trace for trace in seen if trace.channel.instrument not in failures]
    findings = diagnose(rig, answering, room_celsius)
    is_sound = not failures and not any(finding.is_fault for finding in findings)
    states = _states(rig, findings, set(failures))
    if as_json:
        errors = [{"instrument": instrument, "text": str(error)} for instrument, error in failures.items()]
        about = {"rig": name, "simulated": rig.simulated, "ok": is_sound, "errors": errors}
        print_json(about | _details(rig, seen, states, findings))
    elif answering or not failures:
        _show(rig, answering, states, findings)
        if not findings and not failures:
            say("No fault found." if seen else "The file is valid. It has no instrument to read.")
    for error in failures.values():
        warn(str(error), prefix="heatlab: ")
    return is_sound


def _states(rig: Rig, findings: list[Finding], failed: set[str]) -> dict[str, str]:
    states = {
        each.name: "by hand" if rig.is_read_by_hand(each) else "not read" if each.instrument in failed else "ok"
        for each in rig.channels
    }
    return states | {name: finding.kind for finding in reversed(findings) for name in finding.channels}


def _show(rig: Rig, seen: list[Trace], states: dict[str, str], findings: list[Finding]) -> None:
    say(f"{one_line(rig.title)}{' (simulated)' if rig.simulated and 'simulated' not in rig.title.lower() else ''}")
    cells = {trace.channel.name: _cells(trace) for trace in seen}
    rows = [[each.name, each.source, *cells.get(each.name, [""] * 3), states[each.name]] for each in rig.channels]
    print_table(["channel", "address", "raw", "value", "noise (rms)", "state"], rows)
    for finding in findings:
        text = f"{', '.join(finding.channels)}: {finding.kind}{'.' if finding.is_fault else '?'} {finding.text}"
        print_lines(paragraph(text, output_width() if sys.stdout.isatty() else len(text) + 80, lead=("- ", "")))


def _cells(trace: Trace) -> list[str]:
    channel = trace.channel
    raw = "overload" if abs(trace.raw) > OVERLOAD else _figure(trace.raw, ".6g", channel.raw_unit)
    value = _figure(trace.value, ".2f" if channel.is_temperature else ".5g", channel.unit)
    noise = _figure(trace.noise, ".3f", "K") if channel.is_temperature else _figure(trace.noise, ".2g", channel.unit)
    return [raw, value, noise]


def _figure(number: float, style: str, unit: str) -> str:
    return f"{number:{style}} {unit}".strip() if math.isfinite(number) else "-"


def _details(rig: Rig, seen: list[Trace], states: dict[str, str], findings: list[Finding]) -> dict[str, Any]:
    by_name = {trace.channel.name: trace for trace in seen}
    channels = []
    for each in rig.channels:
        trace = by_name.get(each.name)
        numbers = {key: getattr(trace, key, math.nan) for key in ("raw", "raw_noise", "value", "noise")}
        channels.append(
            {"name": each.name, "instrument": each.instrument, "address": each.source, "state": states[each.name]}
            | {"raw_unit": each.raw_unit, "unit": each.unit, "readings": trace.count if trace else 0}
            | numbers
        )
    listed = [{"kind": f.kind, "channels": f.channels, "fault": f.is_fault, "text": f.text} for f in findings]
    return {"channels": channels, "findings": listed}


def identify_sensors(name: str, seconds: float | None, *, as_json: bool) -> None:
    rig, clock = load_rig(name).rig, SystemClock()
    if rig.simulated:
        raise InputError(f"{name} is simulated, and has no sensor to warm.", "Leave out --identify.")
    tell = (lambda text: warn(text, prefix="")) if as_json else say
    with probing(rig, name, clock, _PURPOSE) as probe:
        identifier = Identifier(take_traces(probe, rig, _AT_REST))
        if not identifier.channels:
            raise UnfitData(f"No thermometer of {name} gives readings.", "Run the check without --identify.")
        order = ", ".join(channel.name for channel in identifier.channels)
        tell(f"Hold the sensors one at a time, in the order {order}. Ctrl+C ends.")
        end = clock.monotonic() + (seconds or _PATIENCE)
        with suppress(KeyboardInterrupt):
            while clock.monotonic() < end and len(identifier.named) < len(identifier.channels):
                if moved := identifier.see(take_traces(probe, rig, _GLANCE, patient=False)):
                    tell(_movement(*moved))
                    end = end if seconds else clock.monotonic() + _PATIENCE
    tell(_conclusion(identifier))
    if as_json:
        print_json({"rig": name, "identified": [channel.name for channel in identifier.named]})


def take_traces(probe: Probe, rig: Rig, seconds: float, *, patient: bool = True) -> list[Trace]:
    readings = probe.take(seconds, patient=patient)
    for error in list(probe.failures.values()):
        raise error
    return traces(rig, readings)


def _movement(channel: Channel, change: float) -> str:
    position = "" if channel.position is None else f"at {1000 * channel.position:g} mm"
    where = ", ".join(filter(None, [f"{channel.instrument} {channel.source}", channel.label, position]))
    reversed_leads = " If you are warming it, it is wired the wrong way round." if change < 0 else ""
    return f"That is {channel.name} ({where}): {change:+.1f} K.{reversed_leads}"


def _conclusion(identifier: Identifier) -> str:
    if missed := [channel.name for channel in identifier.channels if channel not in identifier.named]:
        return f"Not identified: {', '.join(missed)}."
    if not (misplaced := identifier.misplaced()):
        return "Every sensor answered in its turn."
    changes = (
        f'  {meant.name}: instrument = "{seen.instrument}", address = "{seen.source}"' for meant, seen in misplaced
    )
    return "\n".join(["If you kept to the order, these are swapped. Move the wires, or write in the file:", *changes])
