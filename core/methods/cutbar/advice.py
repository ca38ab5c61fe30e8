"""Which change would help most, from the largest term of the budget."""

from core.methods.cutbar.budget import BETWEEN_RUNS, DRIFT, FORECAST, NOISE, POOR_FIT, POSITIONS, SENSORS
from core.methods.cutbar.run import Run
from core.results import Estimate

_WAIT = "Wait longer"
_MORE_POWER = "Use more power, as far as the heater's limit allows: twice the power halves this term"
_REMEDIES = {
    SENSORS: _MORE_POWER,
    NOISE: _MORE_POWER,
    POSITIONS: "Measure where the sensors are, and give positions and position_u",
    FORECAST: _WAIT,
    DRIFT: _WAIT,
    POOR_FIT: "Zero the sensors again and check their positions",
    BETWEEN_RUNS: "Let each run settle fully, and add more runs",
    "reference": "Use a reference whose conductivity is better known, and give it as reference=VALUE±U",
    "diameter": "Measure the diameter with a micrometer, and give it as diameter=VALUE±U",
    "voltage": "Read the voltage with a better meter",
    "current": "Read the current with a better meter",
    "holder": "Insulate the heated end from its holder",
    "sample length": "Measure the sample's length, and give it as sample_length=VALUE±U",
    "ambient": "Measure the room's temperature beside the bars, and give it as ambient=VALUE±U",
}
_INSULATE = "Insulate the bars, or find h from a campaign of several settings and give it as heat_transfer"
# A thermostat below this sweats, and a change of less than this is not worth making.
_COLDEST, _SMALLEST_CHANGE = 5.0, 3.0


def advice(conductivity: Estimate, run: Run | None = None) -> list[str]:
    """For the largest term, and for the next if it is not far behind. `run` is None for a campaign."""
    sentences: list[str] = []
    for rank, term in zip(("largest", "next"), conductivity.budget, strict=False):
        if sentences and term.u < 0.6 * conductivity.budget[0].u:
            break
        remedy = _against_side_loss(run) if term.source == "heat transfer" else _REMEDIES[term.source]
        size = 100 * term.u / conductivity.value
        sentences.append(f"The {rank} term of the budget is {term.source} ({size:.1f} % of λ). {remedy}.")
    if run and run.forecast and not run.findings.outlooks[-1].good_enough:
        sentences.append(f"{_WAIT}. {run.findings.outlooks[-1].text}")
    return sentences


def _against_side_loss(run: Run | None) -> str:
    if run is None or run.fit is None:
        return "Add runs at other thermostat settings, which fix h better"
    state = run.fit.cases[0].state
    # What matters is the loss on the way to the sensors that measure the flow: around the joint, or in the sample.
    around_joint = (state.bar("sample")[1][-1] + state.bar("reference")[1][0]) / 2 if "reference" in run.lines else None
    excess = state.excess("sample") if around_joint is None else around_joint - state.ambient.value
    change = -round(excess / 0.8)
    if run.inputs.given("thermostat"):
        setting = run.inputs.number("thermostat")
        change = round(max(setting + change, min(_COLDEST, setting)) - setting)
    if abs(change := max(-15, min(15, change))) < _SMALLEST_CHANGE:
        return _INSULATE
    direction = "lower" if change < 0 else "higher"
    return f"Set the thermostat about {abs(change)} K {direction}, which brings the bars nearer the room's temperature"
