"""Two rods, from the temperatures along each: θ = θ₀ cosh(m (L − x)) / cosh(m L), with m² = 4h/(λ D)."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from core.arrays import Floats
from core.errors import InputError, UnfitData
from core.methods.frame.findings import Findings, curve, points
from core.methods.frame.inputs import Inputs
from core.methods.frame.rows import runs
from core.methods.steady.adjustment import adjust
from core.methods.steady.logs import creep, last_reading
from core.methods.steady.states import final
from core.methods.two_rods.distances import add_model, textbook
from core.uncertainty import Uncertain, exact, through, uncertain

_ENDLESS = 1e3  # m
_SETTLED = 0.005  # of the largest rise, over the last quarter of a log
_WHY = "it needs endless rods with equally warm bases, and draws straight lines between the sensors."


@dataclass(frozen=True, eq=False)
class _Rod:
    name: str
    sensors: list[str]
    positions: Floats
    temperatures: Floats
    # Each sensor's error in kelvin, and that of its position in metres.
    errors: list[Uncertain]
    misplacements: list[Uncertain]


def evaluate_profiles(inputs: Inputs, findings: Findings) -> None:
    for row, run in runs(inputs, findings):
        with run.attempt("model"):
            ambient, rods = final(row, "ambient"), _rods(row, run)
            for rod in rods:
                _require_falling(rod, ambient.value, row.number("sensor_u"))
            unsettled = row.is_log and not _has_settled(row, run, rods, ambient.value)
            with run.attempt("textbook"):
                _textbook(row, run, rods, unsettled)
            _model(row, run, rods, ambient, unsettled)


def _rods(row: Inputs, findings: Findings) -> list[_Rod]:
    names, own = row.signal_names(), row.numbers("positions")
    others = row.numbers("reference_positions") if row.given("reference_positions") else own
    if len(names) != len(own) + len(others):
        raise InputError(
            f"There are {len(names)} columns for {len(own)} + {len(others)} positions.",
            "Give the sample's sensors first, then the reference's, and a position for each.",
        )
    return [
        _rod(row, findings, "sample", names[: len(own)], own),
        _rod(row, findings, "reference", names[len(own) :], others),
    ]


def _rod(row: Inputs, findings: Findings, name: str, sensors: list[str], positions: Floats) -> _Rod:
    working = []
    for position, sensor in sorted(zip(positions, sensors, strict=True)):
        values = row.signal(sensor).values
        if np.isfinite(values[-max(1, len(values) // 4) :]).any():
            reading = last_reading(row.time, values, sensor) if row.is_log else exact(values[-1])
            working.append((sensor, position, reading))
        else:
            findings.warn(f"{sensor} has no reading, and was left out.")
    if len({position for _, position, _ in working}) < 2:
        raise UnfitData(f"The {name} has readings at fewer than two positions.", "Check its sensors.")
    kept, places, readings = zip(*working, strict=True)
    errors = [each - each.value + uncertain(0.0, row.number("sensor_u"), "sensor offsets") for each in readings]
    misplacements = [uncertain(0.0, row.number("position_u"), "sensor positions") for _ in kept]
    return _Rod(name, list(kept), np.array(places), np.array([each.value for each in readings]), errors, misplacements)


def _require_falling(rod: _Rod, ambient: float, sensor_u: float) -> None:
    rises, doubt = rod.temperatures - ambient, max(5 * sensor_u, 0.2)
    if rises.max() < 4 * doubt or np.ptp(rises) < 2 * doubt:
        raise UnfitData(
            f"The {rod.name} is hardly warmer at one end than at the other, or than the room.",
            "Check that its base is heated, and wait.",
        )
    if (wrong := np.flatnonzero(np.diff(rises) > doubt)).size:
        raise UnfitData(
            f"On the {rod.name}, {rod.sensors[wrong[0] + 1]} is warmer than {rod.sensors[wrong[0]]}, nearer the base.",
            "Check for swapped sensors, and the order of the positions.",
        )
    if rises.min() < -4 * doubt or rises[1] < doubt:
        raise UnfitData(f"The {rod.name} is no warmer than the room past its first sensor.", "Check ambient, and wait.")


def _has_settled(row: Inputs, findings: Findings, rods: list[_Rod], ambient: float) -> bool:
    change = max(creep(*row.log(sensor)) for rod in rods for sensor in rod.sensors)
    share = float(change / (max(rod.temperatures.max() for rod in rods) - ambient))
    if share > 10 * _SETTLED:
        raise UnfitData("Cannot tell yet: the rods are still far from settled.", "Wait.")
    return findings.check(
        share < _SETTLED,
        f"Over the log's last quarter the rods moved by {100 * share:.1f} %; settled is under {100 * _SETTLED:g} %.",
        otherwise="The rods have not settled, so their heat capacities still shape the profiles.",
        doubt="not settled",
    )


def _textbook(row: Inputs, findings: Findings, rods: list[_Rod], unsettled: bool) -> None:
    low, high = max(rod.temperatures.min() for rod in rods), min(rod.temperatures.max() for rod in rods)
    level = row.number("temperature") if row.given("temperature") else float(np.round((low + high) / 2))
    if not low <= level <= high:
        raise UnfitData(f"The two rods' sensors do not both span {level:g} °C.", "Choose another temperature.")
    distances = []
    for rod in rods:
        place = partial(np.interp, xp=-np.minimum.accumulate(rod.temperatures), fp=rod.positions)
        blur = through(place, uncertain(-level, row.number("sensor_u"), "sensor offsets"))
        distances.append(blur + uncertain(0.0, row.number("position_u"), "sensor positions"))
    rows = [
        (rod.name, sensor, f"{1e3 * position:.1f}", f"{temperature:.2f}")
        for rod in rods
        for sensor, position, temperature in zip(rod.sensors, rod.positions, rod.temperatures, strict=True)
    ]
    title = f"Readings; compare the rods at {level:g} °C, with λ_ref = {row.number('reference'):g} W/(m K)"
    findings.tabulate(title, ("rod", "sensor", "position (mm)", "temperature (°C)"), rows, measured=True)
    textbook(row, findings, *distances, unsettled=unsettled)


def _profile(position: Floats | float, base: float, decay: float, length: float) -> Floats:
    reflected = np.exp(-abs(decay) * (2 * length - position))
    return np.asarray(base * (np.exp(-abs(decay) * position) + reflected) / (1 + np.exp(-2 * abs(decay) * length)))


def _model(row: Inputs, findings: Findings, rods: list[_Rod], ambient: Uncertain, unsettled: bool) -> None:
    length = row.uncertain("length") if row.given("length") else exact(_ENDLESS)
    if max(rod.positions.max() for rod in rods) > length.value:
        raise InputError("A sensor lies beyond the rods' length.", "Check positions and length.")

    def rod_misses(rod: _Rod, base: float, decay: float) -> list[Uncertain]:
        def at(shift: float = 0.0, longer: float = 0.0) -> Floats:
            return _profile(rod.positions + shift, base, decay, length.value + longer)

        rows = rod.temperatures - at(), (at(1e-6) - at()) / 1e-6, (at(0, 1e-6) - at()) / 1e-6
        return [
            error + miss - ambient - slope * moved - stretch * (length - length.value)
            for miss, slope, stretch, error, moved in zip(*rows, rod.errors, rod.misplacements, strict=True)
        ]

    def misses(*unknowns: float) -> list[Uncertain]:
        return rod_misses(rods[0], *unknowns[:2]) + rod_misses(rods[1], *unknowns[2:])

    fit = adjust(misses, [each for rod in rods for each in _guess(rod, ambient.value)], "scatter about the profiles")
    bases, decays = fit.unknowns[::2], [abs(each) for each in fit.unknowns[1::2]]
    add_model(row, findings, decays[1] / decays[0], unsettled=unsettled)
    findings.explain_difference("conductivity", _WHY)
    worst = [sensor for rod in rods for sensor in rod.sensors][int(np.abs(fit.residuals).argmax())]
    findings.check(
        fit.excess < 0.01 * bases[0].value + 2 * row.number("sensor_u"),
        f"The profiles should fit; their largest residual is {np.abs(fit.residuals).max():.2g} K, at {worst}.",
        otherwise=f"The profiles fit poorly, worst at {worst}. Check it, ambient and length; the interval is widened.",
        doubt="poor fit",
    )
    if not row.given("length"):
        findings.warn("The rods were taken as endless. Give length if their far ends are warmer than the room.")
    series, residuals = [], []
    parts = np.split(fit.residuals, [len(rods[0].sensors)])
    for rod, base, decay, part in zip(rods, bases, decays, parts, strict=True):
        places = np.linspace(0, 1.1 * rod.positions.max(), 50)
        fitted = ambient.value + _profile(places, base.value, decay.value, length.value)
        series += [
            points(rod.name, 1e3 * rod.positions, rod.temperatures),
            curve(f"{rod.name} fit", 1e3 * places, fitted),
        ]
        residuals.append(points(rod.name, 1e3 * rod.positions, part))
    findings.plot("Temperature along the rods", "position (mm)", "temperature (°C)", *series)
    findings.plot("Residuals", "position (mm)", "reading − model (K)", *residuals)


def _guess(rod: _Rod, ambient: float) -> tuple[float, float]:
    rises = np.maximum(rod.temperatures - ambient, 0.05)
    slope, intercept = np.polyfit(rod.positions, np.log(rises), 1, w=rises)
    return float(np.exp(intercept)), max(-float(slope), 0.1)
