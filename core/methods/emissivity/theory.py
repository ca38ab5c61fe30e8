"""What a report says of the emissivity method, and the slips that students make in it."""

from collections.abc import Callable

import numpy as np

from core.arrays import Floats
from core.methods.emissivity.readings import read_pairs
from core.methods.emissivity.textbook import select_rows
from core.methods.frame.findings import Findings
from core.methods.frame.inputs import Inputs
from core.methods.frame.spec import Formula, Slip, Theory
from core.sensors import ZERO_CELSIUS

THEORY = Theory(
    definition="The emissivity ε of a surface is the power that it radiates, over what a black body of the same area "
    "and temperature would. It has no unit, and lies between 0 and 1.",
    principle="An infrared thermometer set to ε = 1 shows the temperature T_r of a black body that would look as "
    "bright as the sample. That brightness is the share ε of a black body's at the sample's own temperature T, plus "
    "the share 1 − ε of the surroundings' at T_R, reflected. A contact thermometer gives T. As the sample cools the "
    "two readings close in, and they meet at T_R.",
    formulas=(
        Formula(
            "What the thermometer sees, in kelvin",
            "T_r⁴ = ε T⁴ + (1 − ε) T_R⁴",
            r"T_r^4 = \varepsilon\,T^4 + (1 - \varepsilon)\,T_R^4",
        ),
        Formula(
            "Textbook, for each row",
            "ε = (T_r⁴ − T_R⁴)/(T⁴ − T_R⁴)",
            r"\varepsilon = \frac{T_r^4 - T_R^4}{T^4 - T_R^4}",
        ),
        Formula(
            "Model: a line in the radiance L, which is T⁴ or Planck's law over the band",
            "L(T_r) = ε L(T) + (1 − ε) L(T_R)",
            r"L(T_r) = \varepsilon\,L(T) + (1 - \varepsilon)\,L(T_R)",
        ),
    ),
    uncertainty_formulas=(
        Formula(
            "Textbook: the probable error of the mean",
            "ϑ = ⅔ √(Σ(εᵢ − ε)²/(n(n − 1)))",
            r"\vartheta = \frac{2}{3}\sqrt{\frac{\sum(\varepsilon_i - \bar\varepsilon)^2}{n(n - 1)}}",
        ),
        Formula(
            "Model: the scatter, and each thermometer's offset and gain xⱼ",
            "u²(ε) = u²(fit) + Σ (∂ε/∂xⱼ)² u²(xⱼ)",
            r"u^2(\varepsilon) = u_\mathrm{fit}^2 + \sum_j \left(\frac{\partial\varepsilon}{\partial x_j}\right)^2"
            r" u^2(x_j)",
        ),
    ),
    source="Tepelná emisivita betonu, laboratory exercise 11.13 (course CB001)",
)


def _mean_of(formula: Callable[[Floats, Floats, float], Floats]) -> Callable[[float, Inputs], float]:
    """The mean that a wrong `formula` of contact, radiant and surroundings, all in °C, gives over the right rows."""

    def outcome(_: float, inputs: Inputs) -> float:
        used, surroundings = select_rows(inputs, Findings(), read_pairs(inputs, Findings()))
        return float(np.mean(formula(used.contact, used.radiant, surroundings)))

    return outcome


SLIPS = (
    Slip(
        "The fourth powers need kelvin, not °C.",
        _mean_of(lambda contact, radiant, around: (radiant**4 - around**4) / (contact**4 - around**4)),
    ),
    Slip("The ratio is upside down: the radiant temperature goes on top.", lambda right, _: 1 / right),
    Slip(
        "The surroundings are missing: take T_R⁴ from both the top and the bottom.",
        _mean_of(lambda contact, radiant, _: ((radiant + ZERO_CELSIUS) / (contact + ZERO_CELSIUS)) ** 4),
    ),
    Slip(
        "Raise each temperature to the fourth power before you subtract.",
        _mean_of(lambda contact, radiant, around: (radiant - around) / (contact - around)),
    ),
)
