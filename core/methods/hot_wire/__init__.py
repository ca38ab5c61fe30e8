"""The transient hot wire, or needle probe: a line of heat warms as the logarithm of time."""

import math

from core.methods.frame.spec import START, Formula, Method, Parameter, Signal, Slip, Theory
from core.methods.frame.wording import CONDUCTIVITY, SVOBODA
from core.methods.hot_wire.evaluation import evaluate

_THEORY = Theory(
    definition=CONDUCTIVITY,
    principle="A long thin probe inside the sample is heated with the constant power q for each metre of its length. "
    "Once the probe's own heat capacity has ceased to matter, and until the heat reaches the sample's edge, it warms "
    "by S = q/4πλ each time that the time grows by the factor e. After switching off it cools by the same law.",
    formulas=(
        Formula("Two readings", "λ = q ln(t₂/t₁) / (4π ΔT)", r"\lambda = \frac{q\,\ln(t_2/t_1)}{4\pi\,\Delta T}"),
        Formula(
            "Line source, on for Δt",
            "ΔT = S (E₁(r²/4kt) − E₁(r²/4k(t − Δt))), S = q/4πλ",
            r"\Delta T = S\left[E_1\left(\frac{r^2}{4kt}\right) - E_1\left(\frac{r^2}{4k(t - \Delta t)}\right)\right],"
            r"\quad S = \frac{q}{4\pi\lambda}",
        ),
    ),
    uncertainty_formulas=(
        Formula(
            "Two readings",
            "(u(λ)/λ)² = (u(q)/q)² + (u(ΔT)/ΔT)²",
            r"\left(\frac{u_\lambda}{\lambda}\right)^2 = \left(\frac{u_q}{q}\right)^2 + "
            r"\left(\frac{u_{\Delta T}}{\Delta T}\right)^2",
        ),
    ),
    source=SVOBODA,
)

METHOD = Method(
    name="hot-wire",
    title="Transient hot wire",
    summary="Conductivity of a powder, soil or gel from how a heated needle warms in it",
    quantities=("conductivity",),
    own_parameters=(
        Parameter("power_per_length", "W/m", "heating power for each metre of probe", None, 1e-4, 1e4, relative_u=0.01),
        Parameter("duration", "s", "how long the heater is on; found from the log if left out", low=1e-3, high=1e7),
        Parameter("times", "s", "t₁ and t₂ for the textbook formula", low=1e-6, high=1e7, kind="list"),
        Parameter("scale_u", "", "relative uncertainty of a measured temperature difference", "0.5 %", 0, 0.2),
        START,
    ),
    evaluate=evaluate,
    theory=_THEORY,
    example="heatlab record --rig hot-wire-sim --speed 100000 --duration 600 --session needle.heatlab && "
    "heatlab analyze hot-wire needle.heatlab",
    signals=(Signal("temperature", "°C", "the probe's temperature"),),
    slips=(
        Slip("The logarithm is the natural one, ln, not log₁₀.", lambda right, _: right / math.log(10)),
        Slip("The ratio is upside down: the later time goes on top.", lambda right, _: -right),
        Slip("Divide by 4π, not by 2π.", lambda right, _: 2 * right),
        Slip("q is the power for each metre, not each millimetre.", lambda right, _: right / 1e3),
    ),
)
