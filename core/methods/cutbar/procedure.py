"""What `absolute` and `comparative` do alike: go through the runs, then show and explain them."""

from collections.abc import Callable, Sequence

import numpy as np

from core.methods.cutbar.advice import advice
from core.methods.cutbar.display import list_run, list_runs, plot_run, plot_trends
from core.methods.cutbar.run import Run, read_run
from core.methods.cutbar.state import Layout
from core.methods.frame.findings import Findings
from core.methods.frame.inputs import Inputs
from core.text import said_once

# More runs than this are shown together, with only the best in detail.
_FEW = 3


def evaluate_runs(inputs: Inputs, findings: Findings, layout: Layout, evaluate: Callable[[Run], None]) -> list[Run]:
    rows, runs, names = list(inputs.rows()), [], set()
    for number, row in enumerate(rows, 1):
        name = f"{row.run} (row {number})" if row.run in names else row.run
        names.add(name)
        view = findings.for_run(name, named=len(rows) > 1)
        with view.attempt("conductivity"):
            run = read_run(row, layout, view)
            evaluate(run)
            runs.append(run)
    return runs


def present(findings: Findings, runs: Sequence[Run], reasons: Sequence[str]) -> None:
    """`reasons` are clauses that say why the textbook value differs from the model's."""
    many = len(runs) > _FEW
    for run in [min(runs, key=_relative_u)] if many else runs:
        plot_run(run, f", run {run.findings.run}" if len(runs) > 1 else "")
        if not many:
            list_run(run)
            early = ["the bars had not settled when they were read"] if run.unsettled else []
            run.findings.explain_difference("conductivity", f"{_joined([*reasons, *early])}.")
        if run.conductivity:
            for sentence in advice(run.conductivity, run):
                run.findings.advise(sentence)
        elif run.unsettled:
            run.findings.advise("Wait longer, at constant power: the bars have not yet shown where they will settle.")
    together = findings.for_run("", named=False)
    if many:
        list_runs(together, runs)
        _explain_many(together, _joined(reasons))
    plot_trends(together, runs)


def tidy(findings: Findings) -> None:
    for sentences in (findings.warnings, findings.explanations, findings.advice):
        sentences[:] = said_once(sentences)


def _joined(clauses: Sequence[str]) -> str:
    return ", and ".join(filter(None, [", ".join(clauses[:-1]), clauses[-1]]))


def _relative_u(run: Run) -> float:
    return (run.conductivity.u or 0.0) / run.conductivity.value if run.conductivity else np.inf


def _explain_many(findings: Findings, reason: str) -> None:
    textbook, model = (
        {each.run: each.estimate for each in findings.results if (each.evaluation, each.quantity) == wanted}
        for wanted in (("textbook", "conductivity"), ("model", "conductivity"))
    )
    if any(run in textbook and abs(textbook[run].value - each.value) > (each.u or 0.0) for run, each in model.items()):
        spans = [[each.value for each in found.values()] for found in (textbook, model)]
        ranges = [f"{min(values):.0f} to {max(values):.0f}" for values in spans]
        findings.explain(f"The textbook values run from {ranges[0]}, the model's from {ranges[1]}: {reason}.")
