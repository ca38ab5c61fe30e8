"""All the steady states of one sample, fitted together for one λ, h and contact resistance."""

from collections import defaultdict
from collections.abc import Sequence

from core.methods.cutbar.advice import advice
from core.methods.cutbar.display import plot_residuals, show_model
from core.methods.cutbar.fins import two_bars
from core.methods.cutbar.model import add_model
from core.methods.cutbar.run import Run
from core.methods.cutbar.steady_fit import Case, SteadyFit
from core.methods.frame.findings import Findings

_CLEARLY_BETTER = 0.9


def add_campaigns(findings: Findings, runs: Sequence[Run]) -> None:
    by_sample: dict[str, list[Run]] = defaultdict(list)
    for run in runs:
        if run.fit:
            by_sample[run.inputs.label("sample")].append(run)
    for sample, own in by_sample.items():
        cases: list[Case] = []
        for run in own:
            if len(own) > 1 and run.findings.run in findings.doubts:
                run.findings.warn("It was left out of the campaign, being doubtful.")
            elif run.fit:
                cases += run.fit.cases
        if len(cases) > 1:
            pooled = findings.for_run(f"{sample} (all runs)".strip())
            pooled.prefix = f"All runs of {sample}: " if sample else "All runs: "
            _add_campaign(pooled, cases)


def _fit(cases: Sequence[Case]) -> SteadyFit:
    """Runs at much the same setting repeat their sensors' errors, which must not outvote the stated h."""
    free, held = (SteadyFit(two_bars, cases, as_one=each) for each in (False, True))
    free_u, held_u = (each.estimate("conductivity").u or 0.0 for each in (free, held))
    return held if held_u < _CLEARLY_BETTER * free_u else free


def _add_campaign(findings: Findings, cases: Sequence[Case]) -> None:
    with findings.attempt("campaign"):
        fit, conductivity = add_model(findings, "campaign", _fit(cases))
        show_model(findings, "campaign", fit)
        plot_residuals(findings, fit, f", {findings.run}")
        for sentence in advice(conductivity):
            findings.advise(sentence)
