"""What a report says of the point-source method, and the slips that students make in it."""

import math

from core.methods.frame.inputs import Inputs
from core.methods.frame.spec import Formula, Slip, Theory
from core.methods.frame.wording import DIFFUSIVITY, KREMPASKY
from core.methods.point_source.textbook import two_times

THEORY = Theory(
    definition=DIFFUSIVITY,
    principle="A hot tip is pressed on a massive sample at time 0, and heat spreads from it in hemispheres. At a "
    "distance r the temperature rises along a curve whose shape depends only on r²/k. The tip's temperature and "
    "pressure, and the thermocouple's scale, set only the curve's height, so they cancel in a ratio of two readings.",
    formulas=(
        Formula(
            "Textbook, with the source left on",
            "k = r²/(π t₁) ((1 − (T₁/T₂)√(t₁/t₂))/(1 − T₁/T₂))²",
            r"k = \frac{r^2}{\pi t_1}\left(\frac{1 - (T_1/T_2)\sqrt{t_1/t_2}}{1 - T_1/T_2}\right)^2",
        ),
        Formula("Textbook, after a brief touch", "k = r²/(6 t_m)", r"k = \frac{r^2}{6\,t_m}"),
        Formula(
            "Model, for a tip of radius a",
            "T = T∞ erfc((r − a)/(2√(kt))), T∞ = P/(2πλr)",
            r"T = T_\infty\,\mathrm{erfc}\frac{r - a}{2\sqrt{kt}},\quad T_\infty = \frac{P}{2\pi\lambda r}",
        ),
    ),
    uncertainty_formulas=(
        Formula(
            "From the distance x = r − a and the fitted time τ = x²/4k",
            "u(k)/k = √((2u(x)/x)² + (u(τ)/τ)²)",
            r"\frac{u(k)}{k} = \sqrt{\left(\frac{2\,u(x)}{x}\right)^2 + \left(\frac{u(\tau)}{\tau}\right)^2}",
        ),
    ),
    source=KREMPASKY,
)


def _bracket(right: float, inputs: Inputs) -> tuple[float, float]:
    """The two-time formula's factor r²/(π t₁), and its bracket, worked back from the right value."""
    factor = inputs.number("distance") ** 2 / (math.pi * two_times(inputs)[0])
    return factor, math.sqrt(right / factor)


def _upside_down(right: float, inputs: Inputs) -> float:
    (factor, bracket), (first, second) = _bracket(right, inputs), two_times(inputs)
    root = math.sqrt(first / second)
    inverse = (bracket - root) / (bracket - 1)
    return factor * ((1 - inverse * root) / (1 - inverse)) ** 2


SLIPS = (
    Slip("The distance must be in metres, not millimetres.", lambda right, _: right * 1e6),
    Slip("The ratio is upside down: T₁ is the earlier, smaller rise.", _upside_down),
    Slip("The bracket must be squared.", lambda right, inputs: math.prod(_bracket(right, inputs))),
    Slip("π is missing from the bottom.", lambda right, _: right * math.pi),
)
