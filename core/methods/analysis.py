"""The one way into a method, for live data, stored sessions and imported files alike."""

from collections.abc import Mapping, Sequence

import numpy as np
from msgspec.structs import replace

from core.errors import UnfitData
from core.materials import Material
from core.methods.frame.findings import Findings
from core.methods.frame.inputs import Inputs
from core.methods.frame.spec import Method
from core.methods.registry import find_method
from core.methods.spelling import meant_for
from core.results import Analysis, Handbook, Result
from core.rounding import display_unit, in_display_unit
from core.table import Table
from core.text import rough_duration

# Beyond this relative standard uncertainty, the 95 % interval spans a factor of four or more.
_HOPELESS = 0.3


def analyze(
    method: str,
    table: Table | None = None,
    parameters: Mapping[str, str | float] | None = None,
    *,
    columns: Sequence[str] = (),
    run: str = "1",
    earlier: Mapping[str, Analysis] | None = None,
) -> Analysis:
    """Evaluate `table`, or values alone. Parameters are written as for --set. Raises InputError if nothing results."""
    chosen, table = find_method(method), table or Table()
    written = {name: str(value) for name, value in (parameters or {}).items()}
    inputs, findings = Inputs(chosen, table, written, columns, run, earlier), Findings(run)
    for name in table.parameters:
        if (near := meant_for(name, chosen.parameters)) and near not in written:
            findings.warn(f"The rig or exercise gives '{name}', which was not used. Did you mean '{near}'?")
    materials = {row.run: row.material() for row in (inputs, *inputs.rows())} if inputs.given("material") else {}
    with np.errstate(all="ignore"):
        chosen.evaluate(inputs, findings)
    if not any(not result.auxiliary for result in findings.results):
        refusals = sorted(findings.refusals, key=lambda error: not isinstance(error, UnfitData))
        raise refusals[0] if refusals else UnfitData("The readings give no result.", " ".join(findings.warnings))
    results = [_doubted(result, findings) for result in _recommended(chosen, findings.results)]
    results = [_beside_handbook(each, materials.get(each.run, materials.get(run))) for each in results]
    _explain_disagreements(results, findings)
    return Analysis(
        method,
        tuple(results),
        tuple(dict.fromkeys([*table.warnings, *inputs.warnings, *_gap_warnings(table), *findings.warnings])),
        tuple(findings.explanations),
        tuple(findings.advice),
        tuple(findings.conditions),
        tuple(findings.working),
        tuple(findings.figures),
        tuple(findings.listings),
        tuple(inputs.used.values()),
        findings.outlooks[-1] if findings.outlooks else None,
        table.simulated,
        findings.steady,
    )


def _recommended(method: Method, results: list[Result]) -> list[Result]:
    best: dict[tuple[str, str], Result] = {}
    for result in sorted(results, key=lambda each: method.evaluations.index(each.evaluation)):
        best.setdefault((result.run, result.quantity), result)
    return [replace(result, recommended=best[result.run, result.quantity] is result) for result in results]


def _doubted(result: Result, findings: Findings) -> Result:
    if result.auxiliary or result.doubt:
        return result
    value, u = result.estimate.value, result.estimate.u
    if result.recommended and result.unit != "°C" and u is not None and u > _HOPELESS * abs(value):
        findings.warn(f"Run {result.run}: the {result.quantity.replace('_', ' ')} is too uncertain to rely on.")
        return replace(result, doubt=findings.doubts.get(result.run, "very uncertain"))
    return replace(result, doubt=findings.doubts.get(result.run, ""))


def _beside_handbook(result: Result, material: Material | None) -> Result:
    if material is None or result.auxiliary or (entry := material.properties.get(result.quantity)) is None:
        return result
    low, high = result.estimate.low, result.estimate.high
    agrees = None if low is None or high is None else bool(low <= entry.high and high >= entry.low)
    return replace(result, handbook=Handbook(material.name, entry.low, entry.high, entry.source, agrees))


def _explain_disagreements(results: list[Result], findings: Findings) -> None:
    """A headline speaks for the runs that it pools."""
    compared = [(each, each.handbook) for each in results if each.recommended and each.handbook]
    pooled = {(result.quantity, entry.material) for result, entry in compared if result.headline}
    for result, entry in compared:
        if entry.agrees is not False or (not result.headline and (result.quantity, entry.material) in pooled):
            continue
        ends = dict.fromkeys(f"{in_display_unit(end, result.unit):.3g}" for end in (entry.low, entry.high))
        listed = f"{' to '.join(ends)} {display_unit(result.unit)}".strip()
        findings.explain(
            f"The handbook's {result.quantity.replace('_', ' ')} for {entry.material}, {listed}, does not agree with "
            f"{result.shown()}. A handbook describes a typical specimen, which this one need not be."
        )


def _gap_warnings(table: Table) -> list[str]:
    if not table.gaps:
        return []
    count, lost = len(table.gaps), rough_duration(sum(end - start for start, end in table.gaps))
    gaps = "a gap" if count == 1 else f"{count} gaps"
    return [f"The readings span {gaps} ({lost}), from {table.gaps[0][0]:.0f} s. Nothing was filled in."]
