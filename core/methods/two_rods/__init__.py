"""`two-rods`: two rods of like surface, heated at one end and cooled by the air. λ/λ_ref = (m_ref/m)²."""

from core.methods.frame.findings import Findings
from core.methods.frame.inputs import Inputs
from core.methods.frame.spec import Formula, Method, Parameter, SignalSeries, Slip, Theory
from core.methods.frame.wording import CONDUCTIVITY, SVOBODA
from core.methods.two_rods.distances import evaluate_distances
from core.methods.two_rods.profiles import evaluate_profiles


def evaluate(inputs: Inputs, findings: Findings) -> None:
    has_distances = any(row.given("distance") for row in inputs.rows())
    if inputs.signal_names() and not has_distances:
        evaluate_profiles(inputs, findings)
    else:
        evaluate_distances(inputs, findings)


METHOD = Method(
    name="two-rods",
    title="Two rods",
    summary="How far warmth reaches along a rod, compared with a known one.",
    quantities=("conductivity",),
    own_parameters=(
        Parameter("reference", "W/(m K)", "the reference rod's conductivity", low=0.01, high=3000, relative_u=0.02),
        Parameter("distance", "m", "from the sample's base to a chosen temperature", low=1e-4, high=5, u=1e-3),
        Parameter("reference_distance", "m", "the same on the reference rod", low=1e-4, high=5, u=1e-3),
        Parameter("surface_ratio", "", "the sample's h/D over the reference's", "1±0.02", low=0.05, high=20),
        Parameter("length", "m", "of each rod, from its base to its free end", low=0.01, high=10, u=2e-3),
        Parameter("positions", "m", "of the sample's sensors, from its base", low=0, high=10, kind="list"),
        Parameter("reference_positions", "m", "of the reference's, if they differ", low=0, high=10, kind="list"),
        Parameter("ambient", "°C", "the room's temperature, for profiles", low=-100, high=200, u=0.3),
        Parameter("temperature", "°C", "at which the textbook compares two profiles", low=-100, high=2000),
        Parameter("sensor_u", "K", "the standard uncertainty of each sensor's offset", "0.1", low=0, high=10),
        Parameter("position_u", "m", "the standard uncertainty of each position", "0.5 mm", low=0, high=0.05),
    ),
    series=SignalSeries("t", "°C", "for profiles: the sample's sensors, then the reference's"),
    evaluate=evaluate,
    example='heatlab analyze two-rods --set reference=201 --set "distance=109 mm" --set "reference_distance=150 mm"',
    slips=(
        Slip(
            "The ratio of the distances is upside down.", lambda right, inputs: inputs.number("reference") ** 2 / right
        ),
        Slip("The ratio must be squared.", lambda right, inputs: (right * inputs.number("reference")) ** 0.5),
        Slip("That is λ/λ_ref; multiply it by λ_ref.", lambda right, inputs: right / inputs.number("reference")),
    ),
    theory=Theory(
        definition=CONDUCTIVITY,
        principle="Two long rods of the same diameter and surface are heated at one end and lose heat to the air. "
        "Along each, the rise above the room dies away as exp(−m x), with m² = 4h/(λ D). The better conductor carries "
        "the warmth farther. If the bases are at the same temperature, which equal heater powers do not ensure, the "
        "distances to equally warm points are as the square roots of the conductivities.",
        formulas=(
            Formula("Textbook", "λ = λ_ref (l / l_ref)²", r"\lambda = \lambda_{ref}\,(l / l_{ref})^2"),
            Formula(
                "Model, with the ratio s of the surfaces",
                "θ = θ₀ cosh(m (L − x)) / cosh(m L), λ = λ_ref s (m_ref / m)²",
                r"\theta = \theta_0 \frac{\cosh m(L - x)}{\cosh mL}, \quad \lambda = \lambda_{ref}\,s\,(m_{ref}/m)^2",
            ),
        ),
        uncertainty_formulas=(
            Formula(
                "Textbook",
                "(u/λ)² = (u_ref/λ_ref)² + (2 u_l/l)² + (2 u_l/l_ref)²",
                r"(u/\lambda)^2 = (u_{ref}/\lambda_{ref})^2 + (2u_l/l)^2 + (2u_l/l_{ref})^2",
            ),
        ),
        source=SVOBODA,
    ),
)
