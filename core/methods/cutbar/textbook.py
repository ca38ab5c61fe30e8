"""The source's uncertainty recipe, which both methods share.

It takes R, the mean squared residual in K², for a slope's standard deviation in K/m. That is wrong, and far too small,
but it is what a student's hand calculation gives. The `linear` evaluation has the same value with a correct budget.
"""

import math
from collections.abc import Mapping

from core.methods.cutbar.budget import combined
from core.methods.cutbar.run import Run
from core.results import BudgetTerm
from core.rounding import significant

TYPE_A, TYPE_B = "type A", "type B"
UNIT = r"\ \mathrm{W/(m\,K)}"
# An uncertainty and the value that it belongs to.
Ratio = tuple[float, float]


def add_textbook(run: Run, conductivity: float, further: Mapping[str, list[Ratio]]) -> None:
    """`further` has the relative terms of each type, besides those of the slopes."""
    slopes = [(line.scatter or 0.0, abs(line.slope)) for line in run.lines.values()]
    ratios = {TYPE_A: [*slopes, *further.get(TYPE_A, [])], TYPE_B: further.get(TYPE_B, [])}
    parts = {kind: conductivity * math.hypot(*(u / value for u, value in each)) for kind, each in ratios.items()}
    estimate = combined(conductivity, [BudgetTerm(kind, u) for kind, u in parts.items()])
    run.add("textbook", estimate)
    for kind, each in ratios.items():
        if not each:
            continue
        symbol, value, u = f"u_{kind[-1]}", f"{conductivity:.3f}", f"{parts[kind]:.3f}"
        pairs = [(f"{top:.3f}" if top > 0.1 else significant(top, 3), significant(bottom, 5)) for top, bottom in each]
        text = " + ".join(f"({top}/{bottom})²" for top, bottom in pairs)
        tex = " + ".join(rf"\left(\frac{{{top}}}{{{bottom}}}\right)^2" for top, bottom in pairs)
        run.findings.show(
            f"Uncertainty, {kind} (textbook)",
            f"{symbol} = {value} × √({text}) = {u} W/(m K)",
            rf"{symbol} = {value} \times \sqrt{{{tex}}} = {u}{UNIT}",
        )
    a, b, u = (f"{each:.3f}" for each in (*parts.values(), estimate.u or 0.0))
    run.findings.show(
        "Combined uncertainty (textbook)",
        f"u = √({a}² + {b}²) = {u} W/(m K)",
        rf"u = \sqrt{{{a}^2 + {b}^2}} = {u}{UNIT}",
    )
