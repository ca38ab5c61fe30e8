"""`settling`: the time constant and the final temperature of any log, each column a run."""

from core.methods.frame.spec import START, Formula, Method, Parameter, SignalSeries, Slip, Theory
from core.methods.frame.wording import SVOBODA
from core.methods.settling.evaluations import evaluate

METHOD = Method(
    name="settling",
    title="Settling after a change of heating",
    summary="The time constant of any log, and a forecast of where it will end.",
    quantities=("time_constant", "final_temperature"),
    own_parameters=(START, Parameter("sensor_u", "K", "standard uncertainty of each sensor", low=0, high=10)),
    series=SignalSeries("", None, "any columns of a log; each is a run"),
    evaluate=evaluate,
    example="heatlab record --rig cutbar-sim --speed 100000 --duration 1500 --session s.heatlab"
    " && heatlab analyze settling s.heatlab --column t1",
    slips=(
        Slip("That looks like minutes; give seconds.", lambda right, _: right / 60),
        Slip("That is the time to settle, which is five time constants.", lambda right, _: 5 * right),
    ),
    theory=Theory(
        definition="The time constant τ, in seconds, is the time in which a temperature's distance from its final "
        "value shrinks to 1/e, or 36.8 %, of what it was.",
        principle="After one change of heating, every temperature in a rig approaches its final value as a sum of "
        "decaying exponentials. The fast ones soon die away. The way in which the slowest one bends then tells where "
        "it will end, long before it gets there.",
        formulas=(
            Formula(
                "Time constant (textbook)",
                "T(τ) = T₀ + 0.632 (T∞ − T₀), settled after 5 τ",
                r"T(\tau) = T_0 + 0.632\,(T_\infty - T_0)",
            ),
            Formula(
                "The decay (model)",
                "T(t) = T∞ + a exp(−t/τ) + Σ bₙ exp(−t/τₙ)",
                r"T(t) = T_\infty + a\,e^{-t/\tau} + \sum_n b_n\,e^{-t/\tau_n}",
            ),
        ),
        uncertainty_formulas=(
            Formula(
                "Each decay M counts by how well it explains the readings D",
                "p(T∞ | D) = Σ p(T∞ | M, D) p(M | D)",
                r"p(T_\infty \mid D) = \sum_M p(T_\infty \mid M, D)\,p(M \mid D)",
            ),
        ),
        source=f"{SVOBODA} (the textbook rule)",
    ),
)
