"""Diffusivity from how fast a disc's rim catches up with a source at its centre."""

from core.methods.disc.evaluation import evaluate
from core.methods.disc.theory import SLIPS, THEORY
from core.methods.frame.spec import DENSITY, HEAT_CAPACITY, START, Method, Parameter, Signal

METHOD = Method(
    name="disc",
    title="Disc with a central source",
    summary="Diffusivity from how fast a disc's rim catches up with its centre",
    quantities=("diffusivity", "conductivity"),
    own_parameters=(
        Parameter("radius", "m", "the disc's radius, R", low=1e-4, high=1, relative_u=0.003),
        Parameter("source_radius", "m", "the radius of the hole, r₀", low=1e-5, high=0.5, relative_u=0.01),
        Parameter("constant", "m²", "A, if measured on a standard of like shape", low=1e-9, high=10, relative_u=0.02),
        Parameter("contact_resistance", "m² K/W", "from the source to the hole's wall", "0", 0, 0.1, relative_u=0.25),
        DENSITY,
        HEAT_CAPACITY,
        START,
    ),
    evaluate=evaluate,
    theory=THEORY,
    example="heatlab record --rig disc-sim --speed 100000 --duration 200 --session disc.heatlab"
    " && heatlab analyze disc disc.heatlab",
    signals=(Signal("difference", None, "source minus rim, in any linear unit"),),
    slips=SLIPS,
)
