"""The exercise's own recipe: an emissivity a row, their mean, and its probable error."""

import math

import numpy as np

from core.arrays import Floats
from core.errors import UnfitData
from core.methods.emissivity.radiance import TOTAL, Spectrum
from core.methods.emissivity.readings import Pairs
from core.methods.frame.findings import Findings, curve, points
from core.methods.frame.inputs import Inputs
from core.results import Estimate
from core.sensors import ZERO_CELSIUS
from core.uncertainty import coverage_factor

# The thermometers have met once they agree to this many kelvin.
_MET = 0.5
_MOST_LISTED = 60
_FEWEST_ROWS, _ODD_ROW = 3, 0.15


def evaluate_textbook(inputs: Inputs, findings: Findings, pairs: Pairs, spectrum: Spectrum) -> None:
    used, surroundings = select_rows(inputs, findings, pairs)
    each = TOTAL.emissivity(used.contact, used.radiant, surroundings)
    if used.contact.min() <= surroundings or not 0 < each.mean() < 1.1:
        raise UnfitData(
            f"With surroundings at {surroundings:g} °C the rows give an emissivity of {each.mean():.2f}.",
            "Check that temperature, and whether the contact and radiant columns are swapped.",
        )
    estimate = _mean(each)
    _check_rows(findings, used, each)
    findings.add("textbook", "emissivity", estimate)
    if spectrum.band:
        findings.add("band", "emissivity", _mean(spectrum.emissivity(used.contact, used.radiant, surroundings)))
    _list(findings, pairs, used, each, f"room {inputs.number('room'):g} °C, surroundings {surroundings:.1f} °C")
    _show(findings, used, each, surroundings, estimate)
    findings.plot(
        "Emissivity, row by row",
        "contact temperature (°C)",
        "emissivity",
        points("rows", used.contact, each),
        curve("mean", [used.contact.min(), used.contact.max()], [estimate.value] * 2),
    )


def select_rows(inputs: Inputs, findings: Findings, pairs: Pairs) -> tuple[Pairs, float]:
    """The rows that are warm enough to use, and the temperature of the surroundings."""
    room, margin = inputs.number("room"), inputs.number("margin")
    warm = pairs.contact > room + margin
    if not warm.any():
        cause = f"No reading is more than {margin:g} K above the room at {room:g} °C."
        raise UnfitData(cause, "Heat the sample further, or lower the margin.")
    return pairs.where(warm), _surroundings(inputs, findings, pairs.where(~warm))


def _surroundings(inputs: Inputs, findings: Findings, cool: Pairs) -> float:
    if inputs.given("surroundings"):
        return inputs.number("surroundings")
    gaps = np.abs(cool.contact - cool.radiant).round(6)
    if len(cool) and gaps.min() <= _MET:
        row = int(np.flatnonzero(gaps == gaps.min())[-1])
        met = round(float(cool.contact[row] + cool.radiant[row]) / 2, 1)
        findings.show("Surroundings", f"T_R = {met:.1f} °C, where the thermometers meet ({cool.name(row)})")
        return met
    findings.warn("The thermometers have not met, so the textbook value takes the room's temperature as surroundings.")
    return inputs.number("room")


def _check_rows(findings: Findings, used: Pairs, each: Floats) -> None:
    odd = int(np.abs(each - np.median(each)).argmax())
    findings.check(
        len(each) >= _FEWEST_ROWS and abs(each[odd] - np.median(each)) < _ODD_ROW,
        f"At least {_FEWEST_ROWS} rows are warm enough for the textbook's mean, and they agree to {_ODD_ROW}",
        otherwise=f"The textbook's mean rests on too few rows, or on an odd one. Check {used.name(odd)} for a slip.",
    )


def _mean(each: Floats) -> Estimate:
    """The ± is the probable error, as the exercise asks. The interval is the 95 % one of the same scatter."""
    mean = float(each.mean())
    if len(each) < 2 or not (error := float(each.std(ddof=1)) / math.sqrt(len(each))):
        return Estimate(mean)
    reach = coverage_factor(len(each) - 1) * error
    return Estimate(mean, 2 / 3 * error, mean - reach, mean + reach, len(each) - 1.0)


def _list(findings: Findings, pairs: Pairs, used: Pairs, each: Floats, conditions: str) -> None:
    def cells(some: Pairs, row: int) -> tuple[str, ...]:
        return f"{some.place[row]:.0f}", f"{some.contact[row]:.1f}", f"{some.radiant[row]:.1f}"

    def listed(some: Pairs) -> range:
        return range(0, len(some), math.ceil(len(some) / _MOST_LISTED))

    header = ("time (s)" if pairs.timed else "row", "contact (°C)", "radiant (°C)")
    some = f", {len(listed(pairs))} of {len(pairs)}" if len(pairs) > _MOST_LISTED else ""
    findings.tabulate(
        f"Readings{some}: {conditions}", header, (cells(pairs, row) for row in listed(pairs)), measured=True
    )
    rows = ((*cells(used, row), f"{each[row]:.4f}", f"{each[row] - each.mean():+.4f}") for row in listed(used))
    findings.tabulate("Emissivity, row by row", (*header, "ε", "deviation"), rows)


def _show(findings: Findings, used: Pairs, each: Floats, surroundings: float, estimate: Estimate) -> None:
    radiant, contact, around = (f"{t + ZERO_CELSIUS:.2f}" for t in (used.radiant[0], used.contact[0], surroundings))
    findings.show(
        "First row",
        f"ε = ({radiant}⁴ − {around}⁴)/({contact}⁴ − {around}⁴) = {each[0]:.4f}",
        rf"\varepsilon = \frac{{{radiant}^4 - {around}^4}}{{{contact}^4 - {around}^4}} = {each[0]:.4f}",
    )
    rows = f"{len(each)} rows" if len(each) > 1 else "1 row"
    findings.show(
        f"Mean of {rows}, {used.contact.max():.1f} to {used.contact.min():.1f} °C",
        f"ε = {each.sum():.4f}/{len(each)} = {estimate.value:.4f}",
        rf"\bar\varepsilon = {each.sum():.4f}/{len(each)} = {estimate.value:.4f}",
    )
    if estimate.u:
        scatter, share = f"{each.std(ddof=1):.4f}", f"{100 * estimate.u / estimate.value:.2f}"
        findings.show(
            "Probable error, the textbook's ±",
            f"ϑ = ⅔ × {scatter}/√{len(each)} = {estimate.u:.4f}, or {share} %",
            rf"\vartheta = \frac{{2}}{{3}} \cdot \frac{{{scatter}}}{{\sqrt{{{len(each)}}}}} = {estimate.u:.4f}"
            rf"\ ({share}\,\%)",
        )
