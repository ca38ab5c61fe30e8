"""The `model` and `campaign` evaluations: the fit, what it says of the sensors, and its results."""

import numpy as np

from core.methods.cutbar.steady_fit import SteadyFit
from core.methods.frame.findings import Findings
from core.results import Estimate
from core.rounding import significant

# Standard deviations. One healthy rig in a hundred has a sensor this far out.
_SUSPECT = 3.2
# Residuals this many times their stated size mean that the model does not describe the readings.
_MISFIT = 4.0


def add_model(
    findings: Findings, evaluation: str, fit: SteadyFit, *, forecast: bool = False
) -> tuple[SteadyFit, Estimate]:
    """Gives the fit, widened if it was poor, and its conductivity."""
    _check_fit(fit, findings)
    doubt = "poor fit" if fit.misfit > _MISFIT else ""
    if fit.is_poor:
        fit = SteadyFit(fit.shape, fit.cases, fit.misfit, as_one=fit.as_one)
    conductivity, by_monte_carlo = fit.conductivity()
    if by_monte_carlo:
        findings.explain("λ is far from linear in its inputs here, so the model's interval is from Monte Carlo.")
    doubt = findings.doubts.get(findings.run, doubt)
    findings.add(evaluation, "conductivity", conductivity, headline=len(fit.cases) > 1, forecast=forecast, doubt=doubt)
    for quantity in fit.unknowns[1:]:
        findings.add(evaluation, quantity, fit.estimate(quantity), auxiliary=True, forecast=forecast)
    return fit, conductivity


def _check_fit(fit: SteadyFit, findings: Findings) -> None:
    if fit.spare <= 0:
        findings.warn("With so few sensors the model fits any readings, so a faulty sensor would go unnoticed.")
        return
    rms = float(np.sqrt(np.nanmean(fit.residuals**2)))
    findings.check(
        not fit.is_poor,
        f"The model fits: residuals of {rms:.2f} K rms are {fit.misfit:.1f} times what the uncertainties allow.",
        otherwise="The fit is poor for the stated sensor_u and position_u, so the interval was widened to match.",
    )
    visible = np.maximum(fit.visibility.mean(axis=0), 1e-3)
    scores = np.abs(fit.misses.mean(axis=0)) / np.sqrt(visible)
    worst = int(scores.argmax())
    if scores[worst] < _SUSPECT:
        findings.check(True, "No sensor disagrees with the rest.", otherwise="")
        return
    # Sensors that would explain the residuals equally well cannot be told apart.
    names = " or ".join(fit.layout.names[index] for index in np.flatnonzero(scores > 0.98 * scores[worst]))
    error = float(np.nanmean(fit.residuals[:, worst]) / visible[worst])
    without = fit.solution[0] - error * fit.sensitivities[0, :, worst].sum()
    findings.check(
        False,
        f"No sensor disagrees with the rest ({fit.layout.names[worst]} is off by {error:+.2f} K; "
        f"without it λ would be about {significant(without, 3)}).",
        otherwise=f"Sensor {names} disagrees with the rest, and was kept in the fit. Check its zero and position.",
    )
