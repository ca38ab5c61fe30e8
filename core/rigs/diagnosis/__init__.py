"""The likely wiring faults behind a few seconds of readings."""

from core.rigs.definition import Rig
from core.rigs.diagnosis.finding import Finding
from core.rigs.diagnosis.order import swapped_sensors
from core.rigs.diagnosis.signals import odd_ones_out, signal_faults
from core.rigs.diagnosis.supply import supply_faults
from core.rigs.survey import Trace

__all__ = ["Finding", "diagnose"]


def diagnose(rig: Rig, traces: list[Trace], room: float | None = None) -> list[Finding]:
    """`room` is the temperature that every sensor is known to be at. A channel gets the first cause that fits."""
    findings = supply_faults(traces, room)
    findings += signal_faults(rig, _unexplained(traces, findings))
    findings += swapped_sensors(rig, _unexplained(traces, findings))
    return findings + odd_ones_out(_unexplained(traces, findings), room)


def _unexplained(traces: list[Trace], findings: list[Finding]) -> list[Trace]:
    named = {name for finding in findings if finding.is_fault for name in finding.channels}
    return [trace for trace in traces if trace.channel.name not in named]
