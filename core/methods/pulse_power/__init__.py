"""`pulse-power`: a block, heated by a square wave, is joined to a sink by the sample of conductance K."""

from core.methods.frame.spec import START, Formula, Method, Parameter, Signal, Slip, Theory
from core.methods.frame.wording import SVOBODA
from core.methods.pulse_power.evaluation import POWER, evaluate

METHOD = Method(
    name="pulse-power",
    title="Pulsed power",
    summary="A block heated in pulses cools through the sample; no steady state is waited for.",
    quantities=("conductivity", "conductance"),
    own_parameters=(
        POWER,
        Parameter("half_period", "s", "how long the heater is on, and then off", low=1e-3, high=1e5),
        Parameter("thermal_mass", "J/K", "the heated block's heat capacity", low=1e-6, high=1e6, relative_u=0.02),
        Parameter("swing", "K", "from trough to crest, where there is no log", low=1e-5, high=1000, u=0.02),
        Parameter("length", "m", "the sample's length, from block to sink", low=1e-6, high=2, relative_u=0.005),
        Parameter("area", "m²", "the sample's cross-section", low=1e-12, high=1, relative_u=0.01),
        Parameter("loss_conductance", "W/K", "what the block loses by other paths", "0", low=0, high=100),
        START,
    ),
    signals=(Signal("temperature", "°C", "the heated block"),),
    evaluate=evaluate,
    example="heatlab analyze pulse-power --set power=3 --set half_period=200 --set thermal_mass=20 --set swing=11.7"
    ' --set "length=10 mm" --set "area=113 mm2"',
    slips=(
        Slip("Check the units: the length in metres, and the area in square metres.", lambda right, _: right / 1e3),
        Slip("The length must be in metres, not millimetres.", lambda right, _: right * 1e3),
        Slip("The area is πr²; a diameter makes it four times too large.", lambda right, _: right / 4),
        Slip(
            "That is the conductance K, in W/K. The conductivity is K L / A.",
            lambda right, inputs: right * inputs.number("area") / inputs.number("length"),
        ),
    ),
    theory=Theory(
        definition="The conductance K, in W/K, is the heat flow through a body for each kelvin across it. For a sample "
        "of length L and cross-section A, the thermal conductivity is λ = K L / A, in W/(m K).",
        principle="A heater in a small block is on for a time τ and off for as long. The block can lose heat only "
        "through the sample, to a sink. Its temperature rises and falls in a sawtooth, which is the lower and the more "
        "rounded the better the sample conducts. A slow drift of the sink hardly changes the sawtooth's height.",
        formulas=(
            Formula("Textbook", "swing = (P/K) tanh(K τ / 2C)", r"\Delta T = \frac{P}{K} \tanh\frac{K \tau}{2C}"),
            Formula("Model", "C dT/dt = P(t) − K (T − T_sink(t))", r"C\,\frac{dT}{dt} = P(t) - K\,(T - T_{sink}(t))"),
            Formula("Conductivity", "λ = K L / A", r"\lambda = K L / A"),
        ),
        uncertainty_formulas=(
            Formula(
                "Textbook, with y = K τ / C and g = y / sinh y",
                "(1 − g)² (u/K)² = (u_P/P)² + (u_swing/swing)² + (g u_C/C)²",
                r"(1 - g)^2 (u/K)^2 = (u_P/P)^2 + (u_{\Delta T}/\Delta T)^2 + (g\,u_C/C)^2",
            ),
        ),
        source=SVOBODA,
    ),
)
