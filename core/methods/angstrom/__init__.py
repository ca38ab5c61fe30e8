"""Ångström's method: a temperature wave shrinks and lags as it travels along a rod."""

import math

from core.methods.angstrom.evaluation import evaluate
from core.methods.frame.spec import (
    DENSITY,
    HEAT_CAPACITY,
    START,
    Formula,
    Method,
    Parameter,
    SignalSeries,
    Slip,
    Theory,
)
from core.methods.frame.wording import DIFFUSIVITY, FROM_DIFFUSIVITY

_THEORY = Theory(
    definition=DIFFUSIVITY,
    principle="One end of a rod is heated on and off with the period τ, and a temperature wave travels along it. The "
    "wave shrinks as exp(−ax) and lags by bx. Heat lost from the side raises a and lowers b, but leaves their product "
    "at π/(kτ). So the amplitudes and the delay at two places give k, with no need to know the power or the loss.",
    formulas=(
        Formula("Phase shift", "Δφ = 2π Δt/τ", r"\Delta\varphi = 2\pi\,\Delta t/\tau"),
        Formula(
            "Two sensors",
            "k = π Δl² / (Δφ τ ln(A₁/A₂))",
            r"k = \frac{\pi\,\Delta l^2}{\Delta\varphi\,\tau\,\ln(A_1/A_2)}",
        ),
        Formula(
            "All sensors",
            "T ∝ exp(−qx), or cosh q(L − x) with an insulated end; q = a + ib; k = π/(τ a b)",
            r"T \propto e^{-qx}\ \mathrm{or}\ \cosh q(L - x),\quad q = a + ib,\quad k = \frac{\pi}{\tau\,a\,b}",
        ),
        FROM_DIFFUSIVITY,
    ),
    uncertainty_formulas=(
        Formula(
            "Two sensors",
            "(u(k)/k)² = (2u(Δl)/Δl)² + (u(Δt)/Δt)² + (u(A₁/A₂) / ((A₁/A₂) ln(A₁/A₂)))²",
            r"\left(\frac{u_k}{k}\right)^2 = \left(\frac{2u_{\Delta l}}{\Delta l}\right)^2 + "
            r"\left(\frac{u_{\Delta t}}{\Delta t}\right)^2 + "
            r"\left(\frac{u_{A_1/A_2}}{(A_1/A_2)\ln(A_1/A_2)}\right)^2",
        ),
    ),
    source="Wyznaczanie współczynnika przewodnictwa cieplnego metali metodą Ångströma, laboratory exercise 4, WSEiZ, "
    "Warsaw, 2009.",
)

METHOD = Method(
    name="angstrom",
    title="Ångström's temperature waves",
    summary="Diffusivity of a rod from how a temperature wave shrinks and lags along it",
    quantities=("diffusivity", "conductivity"),
    own_parameters=(
        Parameter("positions", "m", "each sensor's place along the rod", low=-3, high=3, kind="list", u=3e-4),
        Parameter("period", "s", "on time plus off time; found from the log if left out", low=1e-3, high=1e8),
        Parameter("length", "m", "from position 0 to an insulated end, for a short rod", low=1e-4, high=10, u=5e-4),
        Parameter(
            "mismatch", "", "how much each sensor's gain, and its phase in radians, is uncertain", "0.5 %", 0, 0.2
        ),
        DENSITY,
        HEAT_CAPACITY,
        START,
    ),
    evaluate=evaluate,
    theory=_THEORY,
    example="heatlab record --rig angstrom-sim --speed 100000 --duration 1080 --session waves.heatlab && "
    "heatlab analyze angstrom waves.heatlab --set material=copper",
    series=SignalSeries("t", None, "two temperatures or more, nearest the heater first", fewest=2),
    slips=(
        Slip("Δl must be in metres, not millimetres.", lambda right, _: right * 1e6),
        Slip("Δl must be in metres, not centimetres.", lambda right, _: right * 1e4),
        Slip("The ratio is upside down: A₁, the larger amplitude, goes on top.", lambda right, _: -right),
        Slip("The logarithm is the natural one, ln, not log₁₀.", lambda right, _: right * math.log(10)),
        Slip("Δφ must be in radians, not degrees.", lambda right, _: right * math.pi / 180),
        Slip("Times must be in seconds, not minutes.", lambda right, _: right * 60),
    ),
)
