"""Emissivity from a contact thermometer and an infrared one, read together on a cooling sample."""

from core.errors import InputError, UnfitData
from core.methods.emissivity.model import evaluate_model
from core.methods.emissivity.radiance import TOTAL, Spectrum
from core.methods.emissivity.readings import Pairs, read_pairs
from core.methods.emissivity.textbook import evaluate_textbook
from core.methods.emissivity.theory import SLIPS, THEORY
from core.methods.frame.findings import Findings, curve
from core.methods.frame.inputs import Inputs
from core.methods.frame.spec import START, Method, Parameter, Signal

# How far above the room the exercise asks the sample to peak, and how far it may cool before the first reading.
_WANTED_PEAK, _FIRST_FALL = 45.0, 3.0


def _evaluate(inputs: Inputs, findings: Findings) -> None:
    spectrum, pairs = _spectrum(inputs), read_pairs(inputs, findings)
    with findings.attempt("model"):
        evaluate_model(inputs, findings, pairs, spectrum)
    if any(isinstance(refusal, UnfitData) for refusal in findings.refusals):
        return  # a mean of rows that no surface could give is no result either
    if not findings.results:  # the probable error alone is several times too small to be recommended
        findings.doubts.setdefault(findings.run, "no model value")
    with findings.attempt("textbook"):
        evaluate_textbook(inputs, findings, pairs, spectrum)
    if inputs.given("room"):
        _check_warmth(findings, float(pairs.contact.max()) - inputs.number("room"))
    if pairs.timed:
        _plot_cooling(findings, pairs)
    findings.explain_difference(
        "emissivity",
        "it rests on one temperature for the surroundings and on the thermometers' offsets, "
        "while the model takes the slope of all the readings.",
    )


def _spectrum(inputs: Inputs) -> Spectrum:
    if not inputs.given("band"):
        return TOTAL
    ends = inputs.numbers("band")
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise InputError("The band needs two wavelengths, the shorter first.", 'Write it as band="8 14 um".')
    return Spectrum((float(ends[0]), float(ends[1])))


def _check_warmth(findings: Findings, excess: float) -> None:
    findings.check(
        excess >= _WANTED_PEAK - _FIRST_FALL - 2,
        f"The readings start well above the room ({excess:.0f} K; the peak should be {_WANTED_PEAK:.0f} K above it)",
        otherwise=f"The warmest reading is only {excess:.0f} K above the room. A warmer sample gives a surer value.",
    )


def _plot_cooling(findings: Findings, pairs: Pairs) -> None:
    minutes = pairs.place / 60
    both = curve("contact", minutes, pairs.contact), curve("radiant", minutes, pairs.radiant)
    findings.plot("Cooling curves", "time (min)", "temperature (°C)", *both)


METHOD = Method(
    name="emissivity",
    title="Emissivity of a cooling sample",
    summary="Emissivity from contact and infrared thermometers read together",
    quantities=("emissivity",),
    own_parameters=(
        Parameter("room", "°C", "the room's temperature", low=-40, high=60),
        Parameter("surroundings", "°C", "T_R, at which the two thermometers meet", low=-60, high=200, u=0.5),
        Parameter("margin", "K", "textbook: use the rows more than this above the room", "20", low=0, high=1000),
        Parameter("band", "m", 'the wavelengths that the thermometer sees, as "8 14 um"', None, 5e-7, 1e-4, "list"),
        Parameter("contact", "°C", "with no file: the contact readings", low=-100, high=3000, kind="list"),
        Parameter("radiant", "°C", "with no file: the radiant readings", low=-100, high=3000, kind="list"),
        Parameter("sensor_u", "K", "uncertainty of the contact thermometer's offset", "0.3", low=0, high=10),
        Parameter("contact_gain_u", "", "relative uncertainty of its gain", "0.005", low=0, high=0.2),
        Parameter("lag", "s", "how far it trails the surface", "0", low=0, high=120, relative_u=0.3),
        Parameter("radiant_u", "K", "uncertainty of the infrared thermometer's offset", "0.5", low=0, high=10),
        Parameter("radiant_gain_u", "", "relative uncertainty of its gain", "0.01", low=0, high=0.2),
        START,
    ),
    evaluate=_evaluate,
    theory=THEORY,
    example='heatlab analyze emissivity --set contact="69.4 61.4 55.3 47 38 27.8" '
    '--set radiant="62.1 55.7 50.1 43.4 36 27.8" --set room=24',
    signals=(
        Signal("contact", "°C", "the surface's temperature, by a contact thermometer"),
        Signal("radiant", "°C", "what an infrared thermometer set to ε = 1 shows"),
    ),
    evaluations=("model", "band", "textbook"),
    slips=SLIPS,
)
