"""What a wait is waiting for, and how far off that is."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Floats, median_of_three
from core.exercises.definition import Wait
from core.recorder.station import Station
from core.session.corrections import corrected
from core.settling import drifts


@dataclass(frozen=True)
class Progress:
    reached: bool
    verdict: str
    time_left: float | None = None
    drift: float | None = None
    # True where heatlab has no readings to judge by, so that the operator must.
    operator_decides: bool = False


def progress(step: Wait, station: Station) -> Progress:
    columns = station.columns(step.channels)
    if step.until in ("settled", "forecast"):
        return _settled(step, station, columns)
    if step.until == "periods":
        return _periods(step, station)
    if step.until == "peak":
        return _peak(step, *station.readings.since(0.0, columns[:1]))
    if step.until in ("above", "below"):
        return _threshold(step, station, columns)
    return Progress(True, "waiting", 0.0)


def _settled(step: Wait, station: Station, columns: list[int]) -> Progress:
    if station.readings.by_hand[columns].all() and not step.readings:
        return Progress(False, "go on when it is steady", operator_decides=True)
    settling = station.settling(columns, step.drift_per_minute / 60)
    outlook = station.analysis.outlook if station.analysis and step.until == "forecast" else None
    if settling.settled or outlook is None:
        return Progress(settling.settled, settling.reason, settling.time_left, settling.drift)
    if outlook.good_enough:
        return Progress(True, "forecast good enough", 0.0, settling.drift)
    sooner = min((each for each in (outlook.time_left, settling.time_left) if each is not None), default=None)
    return Progress(False, settling.reason, sooner, settling.drift)


def _periods(step: Wait, station: Station) -> Progress:
    heater = station.heater
    if not (heater and heater.active and heater.on_time and heater.off_time):
        return Progress(False, "the heater is not cycling")
    period = heater.on_time + heater.off_time
    completed = (station.time - heater.started_at) / period + 1e-9
    verdict = f"{int(completed)} of {step.periods:g} periods"
    return Progress(completed >= step.periods, verdict, max(0.0, step.periods - completed) * period)


def _peak(step: Wait, times: Floats, values: Floats) -> Progress:
    trace = values[np.isfinite(values[:, 0]), 0]
    if len(trace) < 4:
        return Progress(False, "no peak yet")
    trace, width = _without_spikes(trace), max(1, len(trace) // 25)
    smooth = np.convolve(trace, np.ones(width) / width, mode="valid")
    noise = 0.6 * float(np.median(np.abs(np.diff(trace, 2)))) / np.sqrt(width) if len(trace) > 30 else 0.0
    top = int(smooth.argmax())
    rise, fall = smooth[top] - smooth[: top + 1].min(), smooth[top] - smooth[-1]
    if step.fall is not None:
        passed = fall >= step.fall
    else:
        # Two readings past the top, and a rise that dwarfs the fall, keep a flicker before the rise from counting.
        lasting = len(smooth) - top > 2 and rise > 12 * noise and rise > fall / 2 and top > 1
        passed = lasting and fall >= max(step.fall_share * rise, 4 * noise) and len(np.unique(trace)) > 3
    if passed:
        return Progress(True, "peak passed", 0.0)
    return Progress(False, "falling from the peak" if rise > 12 * noise and fall > 4 * noise else "no peak yet")


def _without_spikes(trace: Floats) -> Floats:
    """A lone reading far from both its neighbours is a slip or a glitch, and no peak."""
    middle = median_of_three(trace)
    return np.where(np.abs(trace - middle) > np.ptp(middle[1:-1]) / 2, middle, trace)


def _threshold(step: Wait, station: Station, columns: list[int]) -> Progress:
    assert step.temperature is not None
    values, sign = station.readings.values[columns], 1 if step.until == "above" else -1
    if station.readings.by_hand[columns].all() and not step.readings:
        if not station.simulation:
            return Progress(False, f"go on at {step.temperature:g} °C", operator_decides=True)
        shown = station.simulation.glance()[None]
        values = corrected(station.rig, station.ledger, np.array([station.time]), shown)[0][0, columns]
    if np.isnan(values).all():
        return Progress(False, "no sensor is reading")
    hottest = int(np.nanargmax(values))
    remaining = sign * (step.temperature - float(values[hottest]))
    times, recent = station.readings.since(station.time - 60 * station.interval, [columns[hottest]])
    rate = sign * float(drifts(times, recent)[0][0]) if len(times) > 2 else np.nan
    left = 0.0 if remaining <= 0 else remaining / rate if rate > 0 else None
    return Progress(remaining <= 0, f"{values[hottest]:.1f} °C, until {step.temperature:g}", left)
