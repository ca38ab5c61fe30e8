"""What a report says of the flash method, and the slips that students make in it."""

from core.methods.frame.spec import Formula, Slip, Theory
from core.methods.frame.wording import DIFFUSIVITY

THEORY = Theory(
    definition=DIFFUSIVITY,
    principle="A short pulse of light warms the front face of a thin slab. The heat spreads through it, and the rear "
    "face is half way to its highest temperature after a time that depends only on L²/k. Neither the energy of the "
    "pulse nor the scale of the thermometer matters. If the same pulse is also fired at a reference of known heat "
    "capacity, the heights of the two rises give the sample's heat capacity, and so its conductivity.",
    formulas=(
        Formula("Textbook (Parker)", "k = 0.1388 L²/t½", r"k = 0.1388\,\frac{L^2}{t_{1/2}}"),
        Formula(
            "Model, with τ = L²/k, averaged over the pulse",
            "T = ΔT Σ (−1)ⁿ 2βₙ²/(βₙ² + Bi² + 2Bi) exp(−βₙ² t/τ)",
            r"T = \Delta T \sum_n \frac{(-1)^n\,2\beta_n^2}{\beta_n^2 + Bi^2 + 2\,Bi}\,e^{-\beta_n^2 t/\tau}",
        ),
        Formula(
            "Its roots, for a loss Bi = hL/λ from each face",
            "βₙ = nπ + 2 atan(Bi/βₙ)",
            r"\beta_n = n\pi + 2\arctan(Bi/\beta_n)",
        ),
        Formula("With the energy Q of a reference shot", "c = Q/(ρ L ΔT)", r"c = \frac{Q}{\rho\,L\,\Delta T}"),
    ),
    uncertainty_formulas=(
        Formula(
            "From the thickness and the time, t½ or τ",
            "u(k)/k = √((2u(L)/L)² + (u(t)/t)²)",
            r"\frac{u(k)}{k} = \sqrt{\left(\frac{2\,u(L)}{L}\right)^2 + \left(\frac{u(t)}{t}\right)^2}",
        ),
    ),
    source="The formula is Parker's. Š. Svoboda (bachelor's thesis, Czech Technical University in Prague, 2020) "
    "describes the instrument.",
)

SLIPS = (
    Slip("The thickness must be in metres, not millimetres.", lambda right, _: right * 1e6),
    Slip("The thickness must be squared.", lambda right, inputs: right / inputs.number("thickness")),
    Slip("The time must be in seconds, not milliseconds.", lambda right, _: right / 1000),
    Slip("The factor 0.1388 is missing.", lambda right, _: right / 0.1388),
)
