"""Two rods, from the distances at which they are equally warm."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.methods.frame.findings import Findings, curve, points
from core.methods.frame.inputs import Inputs
from core.methods.frame.rows import runs
from core.methods.steady.adjustment import adjust
from core.methods.steady.pooling import Apparatus, by_sample, joint_attempt, not_one_sample, require_few, spans_widely
from core.rounding import significant, tex
from core.uncertainty import Uncertain, exact

# What bases that differ by about a hundredth of their rise do to a ratio of distances.
_UNEQUAL_BASES = 0.01
_ALONG = "distance on the reference (mm)"


@dataclass(frozen=True, eq=False)
class _Pair:
    inputs: Inputs
    findings: Findings
    distance: Uncertain
    reference_distance: Uncertain


def textbook(
    row: Inputs, findings: Findings, distance: Uncertain, other: Uncertain, *, unsettled: bool = False
) -> None:
    reference = row.uncertain("reference")
    conductivity = reference * (distance / other) ** 2
    findings.add("textbook", "conductivity", conductivity, unsettled=unsettled)
    numbers = (reference.value, 1e3 * distance.value, 1e3 * other.value, conductivity.value)
    findings.show(
        "Conductivity (textbook)",
        "λ = λ_ref (l / l_ref)² = {} × ({} / {})² = {} W/(m K)".format(*map(significant, numbers)),
        r"\lambda = {} \times \left(\frac{{{}}}{{{}}}\right)^2 = {}\ \mathrm{{W/(m\,K)}}".format(*map(tex, numbers)),
    )


def add_model(
    row: Inputs, findings: Findings, ratio: Uncertain, *, headline: bool = False, unsettled: bool = False
) -> None:
    """`ratio` is m_ref/m: how much farther warmth reaches along the sample."""
    reference, surfaces = row.uncertain("reference"), row.uncertain("surface_ratio")
    conductivity = reference * surfaces * ratio**2
    findings.add(
        "model", "conductivity", conductivity.estimate(logarithmic=True), headline=headline, unsettled=unsettled
    )
    numbers = [each.value for each in (reference, surfaces, ratio, conductivity)]
    findings.show(
        "Conductivity (model)",
        "λ = λ_ref s (m_ref / m)² = {} × {} × {}² = {} W/(m K)".format(*map(significant, numbers)),
        r"\lambda = {} \times {} \times {}^2 = {}\ \mathrm{{W/(m\,K)}}".format(*map(tex, numbers)),
    )


def evaluate_distances(inputs: Inputs, findings: Findings) -> None:
    pairs = []
    for row, run in runs(inputs, findings):
        with run.attempt("textbook"):
            pair = _Pair(row, run, row.uncertain("distance"), row.uncertain("reference_distance"))
            textbook(row, run, pair.distance, pair.reference_distance)
            _describe(pair)
            pairs.append(pair)
    apparatus = Apparatus()
    for name, group in by_sample(pairs).items():
        shift = None
        if len(group) > 1:
            with joint_attempt(findings, name, (each.findings for each in group)) as pooled:
                shift = _pool(group, pooled, apparatus)
        else:
            other, own = 1e3 * group[0].reference_distance.value, 1e3 * group[0].distance.value
            _plot(group[0].findings, np.array([other]), np.array([own]), own / other, 0.0)
        if shift is None:
            findings.advise(
                "Find the distances for several temperatures: that shows whether the bases are equally warm."
            )
        for pair in group:
            ratio = (pair.distance - (shift or exact(0.0))) / pair.reference_distance
            add_model(pair.inputs, pair.findings, ratio if shift else ratio * _bases(apparatus))
            pair.findings.explain_difference("conductivity", "it takes the rods' bases and surfaces to be alike.")


def _bases(apparatus: Apparatus) -> Uncertain:
    return 1 + _UNEQUAL_BASES * apparatus.error("unequal base temperatures")


def _describe(pair: _Pair) -> None:
    distances = pair.distance.value, pair.reference_distance.value
    shown = [significant(pair.inputs.number("reference")), *(significant(1e3 * each) for each in distances)]
    pair.findings.tabulate("Readings", ("λ_ref (W/(m K))", "l (mm)", "l_ref (mm)"), [shown], measured=True)
    if pair.inputs.given("length"):
        share = max(distances) / pair.inputs.number("length")
        pair.findings.check(
            share <= 0.4,
            f"The farther point is at {100 * share:.0f} % of the rods' length; it should be within 40 %.",
            otherwise="A point is near the end of its rod, where the formula fails. Choose a higher temperature.",
            doubt="short rods",
        )


def _pool(group: list[_Pair], findings: Findings, apparatus: Apparatus) -> Uncertain | None:
    """l = (m_ref/m) l_ref + l₀. The shift l₀, which unequal bases cause, is returned if the rows can tell it."""
    require_few(group)
    others, distances = np.array([(each.reference_distance.value, each.distance.value) for each in group]).T
    finds_shift = spans_widely(list(others))

    def misses(ratio: float, shift: float = 0.0) -> list[Uncertain]:
        return [each.distance - shift - ratio * each.reference_distance for each in group]

    fit = adjust(misses, [np.median(distances / others), *[1e-3] * finds_shift], "scatter between rows")
    ratio, shift = fit.unknowns[0], fit.unknowns[1] if finds_shift else exact(0.0)
    if ratio.value <= 2 * ratio.u or fit.excess > 0.1 * distances.mean() or shift.value >= distances.min():
        raise not_one_sample("the two distances do not grow in step")
    add_model(group[0].inputs, findings, ratio if finds_shift else ratio * _bases(apparatus), headline=True)
    if finds_shift:
        findings.check(
            abs(shift.value) <= 3 * shift.u,
            f"With equally warm bases the line meets the origin; it misses by {1e3 * shift.value:.1f} mm.",
            otherwise="The rods' bases are not equally warm. The model allows for that; the textbook formula does not.",
        )
    _plot(findings, 1e3 * others, 1e3 * distances, ratio.value, 1e3 * shift.value)
    findings.plot("Residuals", _ALONG, "distance − model (mm)", points("residual", 1e3 * others, 1e3 * fit.residuals))
    return shift if finds_shift else None


def _plot(findings: Findings, others: Floats, distances: Floats, ratio: float, shift: float) -> None:
    """Lengths are in millimetres."""
    ends = np.array([0.0, others.max()])
    line = curve("model", ends, shift + ratio * ends)
    findings.plot("Equally warm points", _ALONG, "on the sample (mm)", points("measured", others, distances), line)
