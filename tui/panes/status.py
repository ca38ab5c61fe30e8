"""The lines that frame the console: what is recording, and what needs the operator at once."""

import math

from core.recorder.protocol import HandView, HeaterView, Snapshot
from core.text import clock_time
from tui.layout.analysis import SIMULATED
from tui.layout.lines import Line, Run, as_many_as_fit, line, paragraph, spread

_MOST_ALARM_ROWS = 4


def title_line(title: str, now: Snapshot, width: int, *, simulated: bool) -> Line:
    badges = [
        SIMULATED if simulated else None,
        (f"×{now.speed:g}", "magenta") if now.speed != 1 else None,
        None if now.steering else (" WATCHING ", "bold reverse"),
        heater_badge(now.heater) if now.heater else None,
        (f"REC {clock_time(now.time)}", ""),
    ]
    right = [run for badge in badges if badge for run in ((" ", ""), badge)]
    return spread(line((title, "bold")), line(*right[1:]), width)


def heater_badge(heater: HeaterView) -> Run:
    if heater.on:
        return f" HEATER ON{'' if heater.power is None else f' {heater.power:.3g} W'} ", "bold reverse red"
    if heater.unknown:
        return (" HEATER MAY BE ON ", "bold reverse red")
    return ("heater locked off", "bold magenta") if heater.locked else ("heater off", "")


def bench_lines(now: Snapshot) -> list[Line]:
    return [line(("Bench: ", "magenta"), now.bench)] if now.bench else []


def alarm_lines(now: Snapshot, width: int) -> list[Line]:
    """None is cut short. One that asks for the operator's hand comes first, then the newest, then the notices."""
    alarms = sorted(now.alarms, key=lambda alarm: "!" in alarm)[::-1]
    blocks = [paragraph(f" {alarm}", width, "bold red", (" ALARM ", "bold reverse red")) for alarm in alarms]
    blocks += [paragraph(notice, width, "magenta", ("Note: ", "bold magenta")) for notice in now.notices]
    if sum(map(len, blocks)) <= _MOST_ALARM_ROWS:
        return [each for block in blocks for each in block]
    lines = as_many_as_fit(blocks, _MOST_ALARM_ROWS - 1) or blocks[0][: _MOST_ALARM_ROWS - 1]
    return [*lines, line(("There is more: ? shows all alarms and notices.", "bold red"))]


def call_lines(now: Snapshot) -> list[Line]:
    """To a heater's hand switch."""
    call = now.heater.call if now.heater else ""
    return [line((f" {call} ", "bold reverse red" if call.endswith("now") else "bold magenta"))] if call else []


def countdown(hand: HandView, time: float) -> Run:
    if hand.due_at is None:
        return "Type a reading at any time", "bold"
    if time < hand.due_at - 1e-6:
        return f"Next reading in {clock_time(math.ceil(hand.due_at - time))}", "bold magenta"
    late = time - hand.due_at
    return f" READ NOW{f', due {clock_time(late)} ago' if late >= 5 else ''} ", "bold reverse"


def moment_words(moment: float, values: dict[str, str]) -> str:
    return f"{clock_time(moment)}  {'  '.join(values.values())}"
