"""What a report says of the two methods."""

from core.methods.frame.spec import Formula, Theory
from core.methods.frame.wording import SVOBODA

_DEFINITION = (
    "The thermal conductivity λ is the heat that flows each second through a square metre of a material for each "
    "kelvin per metre by which its temperature falls: q = −λ dT/dx (Fourier's law). Its unit is W/(m K)."
)
_SOURCE = f"{SVOBODA} (the rig and the textbook evaluation)"
_FIN = Formula(
    "A bar that loses heat from its side, with θ = T − ambient (model)",
    "θ'' = m² θ,  m² = 4h / (λ D)",
    r"\frac{d^2\theta}{dx^2} = m^2\,\theta, \quad m^2 = \frac{4h}{\lambda D}",
)
_COMBINED = Formula("Combined (textbook)", "u = √(u_A² + u_B²)", r"u = \sqrt{u_A^2 + u_B^2}")
_SLOPE = Formula(
    "A slope's standard error, from the mean squared residual R of n sensors (linear)",
    "u(a) = √(n R / ((n − 2) Σ(x − x̄)²))",
    r"u(a) = \sqrt{\frac{n\,R}{(n - 2)\,\sum (x_i - \bar{x})^2}}",
)
_GUM = Formula(
    "Over every reading, position and parameter (model)",
    "u²(λ) = Σ (∂λ/∂x)² u²(x)",
    r"u^2(\lambda) = \sum_i \left(\frac{\partial\lambda}{\partial x_i}\right)^2 u^2(x_i)",
)

ABSOLUTE = Theory(
    _DEFINITION,
    "A heater of known power warms one end of a bar, and the other end is cooled. Once the temperatures are steady, "
    "the power over the cross-section is the heat flux, and the flux over the slope of temperature is λ. The textbook "
    "formula takes all the power to pass the sensors. The model subtracts what the side and the holder lose to the "
    "room, and forecasts the steady temperatures if the bar is still warming. The linear evaluation is the textbook "
    "value with a correct uncertainty.",
    (
        Formula(
            "Conductivity (textbook)",
            "λ = U I / (A |a_M|),  A = π D² / 4",
            r"\lambda = \frac{U\,I}{A\,|a_M|}, \quad A = \frac{\pi D^2}{4}",
        ),
        _FIN,
        Formula(
            "At the heated end, whose holder has the conductance G (model)",
            "−λ A θ' = U I − G θ",
            r"-\lambda A\,\frac{d\theta}{dx} = U\,I - G\,\theta",
        ),
    ),
    (
        Formula("Type A, from the scatter R (textbook)", "u_A = λ R_M / |a_M|", r"u_A = \lambda\,\frac{R_M}{|a_M|}"),
        Formula(
            "Type B, each limit divided by √3 (textbook)",
            "u_B = λ √((u_U/U)² + (u_I/I)² + (2 u_D/D)²)",
            r"u_B = \lambda\sqrt{\left(\frac{u_U}{U}\right)^2 + \left(\frac{u_I}{I}\right)^2"
            r" + \left(\frac{2u_D}{D}\right)^2}",
        ),
        _COMBINED,
        _SLOPE,
        _GUM,
    ),
    _SOURCE,
)

COMPARATIVE = Theory(
    _DEFINITION,
    "The sample M and a reference R of the same diameter are clamped end to end, between a heater and a cooler. The "
    "same heat crosses the joint from one to the other, so their conductivities are in the inverse ratio of their "
    "slopes of temperature, and the power need not be known. The textbook formula takes the slopes from straight "
    "lines. The model allows for the heat that each bar exchanges with the room, which bends the lines, and forecasts "
    "the steady temperatures if the bars are still warming. Between them lie two more evaluations: linear is the "
    "textbook value with a correct uncertainty, and tangent takes each slope at the joint, from a curve through that "
    "bar's sensors.",
    (
        Formula("Conductivity (textbook)", "λ = λ_R a_R / a_M", r"\lambda = \lambda_R\,\frac{a_R}{a_M}"),
        Formula(
            "From the curves' slopes at the joint (tangent)",
            "λ = λ_R T_R'(0) / T_M'(0)",
            r"\lambda = \lambda_R\,\frac{dT_R/dx\,(0)}{dT_M/dx\,(0)}",
        ),
        _FIN,
        Formula(
            "At the joint, with the contact resistance R_c (model)",
            "q = −λ θ_M' = −λ_R θ_R',  θ_M − θ_R = q R_c",
            r"q = -\lambda\,\frac{d\theta_M}{dx} = -\lambda_R\,\frac{d\theta_R}{dx},"
            r" \quad \theta_M - \theta_R = q\,R_c",
        ),
    ),
    (
        Formula(
            "Type A, from the scatters R and that of λ_R (textbook)",
            "u_A = λ √((R_M/a_M)² + (R_R/a_R)² + (u_A(λ_R)/λ_R)²)",
            r"u_A = \lambda\sqrt{\left(\frac{R_M}{a_M}\right)^2 + \left(\frac{R_R}{a_R}\right)^2"
            r" + \left(\frac{u_A(\lambda_R)}{\lambda_R}\right)^2}",
        ),
        Formula("Type B (textbook)", "u_B = λ u_B(λ_R) / λ_R", r"u_B = \lambda\,\frac{u_B(\lambda_R)}{\lambda_R}"),
        _COMBINED,
        _SLOPE,
        _GUM,
    ),
    _SOURCE,
)
