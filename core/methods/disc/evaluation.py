"""Both evaluations of the decay: with the printed constant, and with the Bessel root."""

import math

import numpy as np

from core.arrays import Floats
from core.errors import InputError, MissingInput, UnfitData
from core.fitting import mean_of
from core.methods.disc.decay import Decay, read_decay, without_loss
from core.methods.disc.modes import diffusivity_of, first_root, printed_constant
from core.methods.frame.bulk import add_diffusivity, bulk_property
from core.methods.frame.findings import Findings
from core.methods.frame.inputs import Inputs
from core.methods.frame.response import FEW_ROWS, read_response
from core.rounding import significant, tex
from core.uncertainty import Uncertain, through

# The textbook reads a long log at about so many equal intervals, over so many time constants.
_INTERVALS, _READ_FOR = 6, 1.5


def evaluate(inputs: Inputs, findings: Findings) -> None:
    if inputs.given("radius") and inputs.given("source_radius"):
        _check_shape(inputs, findings)
    decay = read_decay(read_response(inputs, findings, "difference"), findings)
    zero = decay.zero.value if isinstance(decay.zero, Uncertain) else decay.zero
    decay.fit.plot(findings, "Source minus rim", decay.response.labelled("difference"), [], zero)
    with findings.attempt("textbook"):
        _textbook(inputs, findings, *_readings(decay, zero), decay.response.labelled("difference"))
    with findings.attempt("model"):
        _model(inputs, findings, decay)
    findings.explain_difference(
        "diffusivity",
        "it leaves out the heat lost from the faces."
        if inputs.given("constant")
        else "its constant A was derived with the equation of a sphere, and a flat disc's is R²/x².",
    )


def _check_shape(inputs: Inputs, findings: Findings) -> None:
    ratio = inputs.number("source_radius") / inputs.number("radius")
    if ratio > 0.95:
        raise InputError("source_radius must be well under radius.", "Check whether the two are swapped.")
    findings.check(
        ratio <= 0.5,
        f"The hole is small beside the disc (b = {ratio:.3f}, at most 0.5)",
        otherwise=f"The hole is wide (b = {ratio:.2f}), so the result hangs on the two radii. Is one a diameter?",
    )


def _readings(decay: Decay, zero: float) -> tuple[Floats, Floats]:
    """A typed table as it stands. A long log at round, equal intervals, rounded as the listing shows it."""
    response = decay.response
    if len(response.time) < FEW_ROWS:
        time, differences = response.time, response.values - zero
    else:
        start = decay.fit.time[0]
        span = min(_READ_FOR * decay.time_constant, decay.fit.time[-1] - start)
        decade = 10.0 ** math.floor(math.log10(span / _INTERVALS))
        step = decade * max(each for each in (1, 2, 5) if each * decade <= span / _INTERVALS * (1 + 1e-9))
        time = step * np.arange(math.ceil(start / step), math.floor((start + span) / step) + 1)
        differences = np.array([float(significant(response.at(moment).value - zero)) for moment in time])
    usable = (differences > 0) & (np.diff(time, prepend=-np.inf) > 0)
    return time[usable], differences[usable]


def _textbook(inputs: Inputs, findings: Findings, time: Floats, differences: Floats, label: str) -> None:
    rates = np.log(differences[:-1] / differences[1:]) / np.diff(time)
    rows = [(f"{moment:.6g}", significant(each)) for moment, each in zip(time, differences, strict=True)]
    sizes = ", ".join(
        f"{symbol} = {1000 * inputs.number(name):.4g} mm"
        for symbol, name in (("R", "radius"), ("r₀", "source_radius"))
        if inputs.given(name)
    )
    findings.tabulate(f"Readings: {sizes}" if sizes else "Readings", ("time (s)", label), rows, measured=True)
    constant, rate = _constant(inputs, findings), mean_of(rates, "scatter of the pairs")
    if rate.value <= 0:
        raise UnfitData("On average the successive readings do not fall.", "Check the readings.")
    diffusivity = constant * rate
    findings.show(
        f"Diffusivity (textbook), with ln(T₁/T₂)/Δt averaged over {len(rates)} pairs",
        f"k = {significant(constant.value)} × {significant(rate.value)} = {significant(diffusivity.value)} m²/s",
        rf"k = {tex(constant.value)} \times {tex(rate.value)} = {tex(diffusivity.value)}\ \mathrm{{m^2/s}}",
    )
    add_diffusivity(inputs, findings, "textbook", diffusivity)


def _constant(inputs: Inputs, findings: Findings) -> Uncertain:
    if inputs.given("constant"):
        return inputs.uncertain("constant")
    radius, source_radius = inputs.uncertain("radius"), inputs.uncertain("source_radius")
    constant, ratio = through(printed_constant, radius, source_radius), f"{source_radius.value / radius.value:.4f}"
    if constant.value <= 0:
        raise UnfitData("The printed constant A is negative for a hole this wide.", "Use the model's value.")
    findings.show(
        "Constant (textbook)",
        f"A = {significant(radius.value)}² × (1 − 1.5 × {ratio})/(3 × {ratio}) = {significant(constant.value)} m²",
        rf"A = {significant(radius.value)}^2 \times \frac{{1 - 1.5 \times {ratio}}}{{3 \times {ratio}}}"
        rf" = {tex(constant.value)}\ \mathrm{{m^2}}",
    )
    return constant


def _model(inputs: Inputs, findings: Findings, decay: Decay) -> None:
    rate = without_loss(decay, findings)
    if inputs.given("constant"):
        diffusivity = inputs.uncertain("constant") * rate
    else:
        radius, source_radius = inputs.uncertain("radius"), inputs.uncertain("source_radius")
        resistance = _resistance(inputs)
        if math.isnan(diffusivity_of(rate.value, radius.value, source_radius.value, 1.1 * resistance.value)):
            raise UnfitData("The contact_resistance alone would make the decay this slow.", "Check its value.")
        diffusivity = through(diffusivity_of, rate, radius, source_radius, resistance)
        root = first_root(source_radius.value / radius.value, diffusivity.value * resistance.value / radius.value)
        findings.show(
            "Diffusivity (model)",
            f"k = γ R²/x² = {significant(rate.value)} × {significant(radius.value)}²/{root:.4f}² "
            f"= {significant(diffusivity.value)} m²/s",
            rf"k = \gamma R^2/x^2 = {tex(rate.value)} \times {significant(radius.value)}^2/{root:.4f}^2"
            rf" = {tex(diffusivity.value)}\ \mathrm{{m^2/s}}",
        )
    findings.add("model", "decay_rate", rate, "1/s", auxiliary=True)
    add_diffusivity(inputs, findings, "model", diffusivity)


def _resistance(inputs: Inputs) -> Uncertain:
    """ρ c R_c, which is λ R_c over k."""
    resistance = inputs.uncertain("contact_resistance")
    if not resistance.value:
        return resistance * 0.0
    density, heat_capacity = bulk_property(inputs, "density"), bulk_property(inputs, "heat_capacity")
    if density is None or heat_capacity is None:
        raise MissingInput("A contact_resistance needs the density and heat_capacity.", "Give them, or a material.")
    return resistance * density * heat_capacity
