"""What a report says of the disc method, and the slips that students make in it."""

import math

from core.methods.disc.modes import printed_constant
from core.methods.frame.inputs import Inputs
from core.methods.frame.spec import Formula, Slip, Theory
from core.methods.frame.wording import DIFFUSIVITY, KREMPASKY

THEORY = Theory(
    definition=DIFFUSIVITY,
    principle="From time 0 the wall of a hole in the middle of a thin disc is held at a fixed temperature. The rim "
    "catches up, and after the first moments the difference between the two dies away exponentially. The rate depends "
    "only on the diffusivity and the two radii, so neither the source's temperature nor the thermocouple's scale "
    "matters. The printed constant A was derived with the equation of a sphere, and is several times too large for a "
    "flat disc.",
    formulas=(
        Formula("Textbook", "k = A ln(T₁/T₂)/Δt", r"k = A\,\frac{\ln(T_1/T_2)}{\Delta t}"),
        Formula("Its constant, with b = r₀/R", "A = R²(1 − 3b/2)/(3b)", r"A = R^2\,\frac{1 - 3b/2}{3b}"),
        Formula(
            "Model, with a loss m from the faces",
            "T = T₀ (exp(−(γ + m) t) + m/γ), k = γ R²/x²",
            r"T = T_0\left(e^{-(\gamma + m)t} + \frac{m}{\gamma}\right),\quad k = \gamma\,\frac{R^2}{x^2}",
        ),
        Formula("x is the first root of", "J₀(xb) Y₁(x) = Y₀(xb) J₁(x)", r"J_0(xb)\,Y_1(x) = Y_0(xb)\,J_1(x)"),
    ),
    uncertainty_formulas=(
        Formula(
            "From the rate and the constant, which carries both radii",
            "u(k)/k = √((u(γ)/γ)² + (u(A)/A)²)",
            r"\frac{u(k)}{k} = \sqrt{\left(\frac{u(\gamma)}{\gamma}\right)^2 + \left(\frac{u(A)}{A}\right)^2}",
        ),
    ),
    source=KREMPASKY,
)


def _outer_diameter(right: float, inputs: Inputs) -> float:
    radius, source_radius = inputs.number("radius"), inputs.number("source_radius")
    return right * printed_constant(2 * radius, source_radius) / printed_constant(radius, source_radius)


SLIPS = (
    Slip("The radius must be in metres, not millimetres.", lambda right, _: right * 1e6),
    Slip("R and r₀ are radii, not diameters.", lambda right, _: right * 4),
    Slip("R is the disc's radius, not its diameter.", _outer_diameter),
    Slip("The ratio is upside down: the earlier reading goes on top.", lambda right, _: -right),
    Slip("The logarithm is the natural one, not that to base 10.", lambda right, _: right / math.log(10)),
)
