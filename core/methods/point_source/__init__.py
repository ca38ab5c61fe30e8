"""Diffusivity from the warming near a hot tip on a massive sample."""

from core.methods.frame.spec import DENSITY, HEAT_CAPACITY, START, Method, Parameter, Signal
from core.methods.point_source.evaluation import evaluate
from core.methods.point_source.theory import SLIPS, THEORY

METHOD = Method(
    name="point-source",
    title="Point source on a massive sample",
    summary="Diffusivity from the warming near a hot tip",
    quantities=("diffusivity", "conductivity", "heat_capacity"),
    own_parameters=(
        Parameter("distance", "m", "r, from the tip's centre to the sensor", low=1e-4, high=0.5, relative_u=0.007),
        Parameter("times", "s", "t₁ and t₂ of the two-time formula", "10 20", low=1e-4, high=1e6, kind="list"),
        Parameter("ratio", "", "with no log: the rise at t₁ over that at t₂", low=1e-6, high=100, relative_u=0.003),
        Parameter("peak_time", "s", "with no log: from a brief touch to the peak", low=1e-4, high=1e6, relative_u=0.02),
        Parameter("source_radius", "m", "a, the tip's effective radius", "0", low=0, high=0.1, relative_u=0.1),
        Parameter("duration", "s", "how long the tip stays on, if it comes off", low=1e-4, high=1e6, relative_u=0.02),
        Parameter(
            "power", "W", "what flows into the sample, for the conductivity", low=1e-6, high=1e4, relative_u=0.02
        ),
        Parameter("thickness", "m", "the sample's thickness", low=1e-4, high=10),
        DENSITY,
        HEAT_CAPACITY,
        START,
    ),
    evaluate=evaluate,
    theory=THEORY,
    example='heatlab analyze point-source --set distance="11.5 mm" --set ratio=0.843 --set material=lead',
    signals=(Signal("temperature", None, "near the tip, in any linear unit"),),
    slips=SLIPS,
)
