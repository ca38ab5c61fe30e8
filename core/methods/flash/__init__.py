"""Diffusivity from the time that a pulse of heat takes to cross a thin slab."""

import numpy as np

from core.errors import UnfitData
from core.methods.flash.curve import Curve, read_curve
from core.methods.flash.model import fit_slab, report_model
from core.methods.flash.slab import PARKER, diffusion_time, rear_rise
from core.methods.flash.theory import SLIPS, THEORY
from core.methods.frame.bulk import add_diffusivity
from core.methods.frame.findings import Findings, curve, points
from core.methods.frame.inputs import Inputs
from core.methods.frame.response import read_response, rising
from core.methods.frame.rows import runs
from core.methods.frame.spec import DENSITY, HEAT_CAPACITY, START, Method, Parameter, Signal
from core.rounding import significant, tex
from core.uncertainty import Uncertain, through


def _evaluate(inputs: Inputs, findings: Findings) -> None:
    if inputs.is_log or (len(inputs.table) and not inputs.given("half_time")):
        _from_log(inputs, findings)
        return
    for row, view in runs(inputs, findings):
        _from_half_time(row, view)


def _from_log(inputs: Inputs, findings: Findings) -> None:
    thickness = inputs.number("thickness")
    shot = read_curve(rising(read_response(inputs, findings, "temperature"), findings), findings)
    fit = fit_slab(inputs, findings, shot)
    marks = [(shot.half_time.value, "t½")]
    fit.plot(findings, "Rear face after the pulse", shot.response.labelled("rise"), marks, shot.zero)
    _list(findings, thickness, shot)
    _textbook(inputs, findings, inputs.uncertain("half_time") if inputs.given("half_time") else shot.half_time)
    report_model(inputs, findings, fit)
    findings.explain_difference(
        "diffusivity",
        "Parker's formula has no heat loss, which brings the half rise forward, and no length of pulse or sensor lag, "
        "which put it back.",
    )


def _from_half_time(inputs: Inputs, findings: Findings) -> None:
    half_time, duration = inputs.uncertain("half_time"), inputs.uncertain("duration")
    if half_time.value <= 0.55 * duration.value:
        cause = f"A half rise at {half_time.value:g} s tells nothing after a pulse of {duration.value:g} s."
        raise UnfitData(cause, "Count it from the pulse's start, and use a shorter pulse or a thicker sample.")
    _textbook(inputs, findings, half_time)
    scale = through(diffusion_time, half_time, duration)
    add_diffusivity(inputs, findings, "model", inputs.uncertain("thickness") ** 2 / scale)
    time = np.linspace(0, 5 * half_time.value, 100)
    expected = curve("model", time, rear_rise(time / scale.value, 0.0, duration.value / scale.value))
    read = points("half rise", [half_time.value], [0.5])
    findings.plot("Rear face after the pulse", "time (s)", "rise / final rise", read, expected)
    findings.warn("A half-rise time alone cannot show heat loss, which makes the result too high. A log can.")
    findings.explain_difference("diffusivity", "Parker's formula takes the pulse to have no length.")


def _textbook(inputs: Inputs, findings: Findings, half_time: Uncertain) -> None:
    thickness = inputs.uncertain("thickness")
    diffusivity = PARKER * thickness**2 / half_time
    length, seconds = significant(thickness.value), significant(half_time.value)
    findings.show(
        "Diffusivity (textbook)",
        f"k = {PARKER} × {length}²/{seconds} = {significant(diffusivity.value)} m²/s",
        rf"k = {PARKER} \times \frac{{{length}^2}}{{{seconds}}} = {tex(diffusivity.value)}\ \mathrm{{m^2/s}}",
    )
    if inputs.given("energy") or "energy" in inputs.earlier:
        findings.add("textbook", "diffusivity", diffusivity)
    else:
        add_diffusivity(inputs, findings, "textbook", diffusivity)


def _list(findings: Findings, thickness: float, shot: Curve) -> None:
    rows = [
        ("thickness L (mm)", significant(1000 * thickness)),
        (shot.response.labelled("highest rise"), significant(shot.top)),
        ("time to half of it, t½ (s)", significant(shot.half_time.value)),
    ]
    findings.tabulate("Read from the curve", ("quantity", "value"), rows, measured=True)


METHOD = Method(
    name="flash",
    title="Flash method",
    summary="Diffusivity from the time that a pulse takes to cross a thin slab",
    quantities=("diffusivity", "conductivity", "heat_capacity"),
    own_parameters=(
        Parameter("thickness", "m", "the sample's thickness, L", low=1e-6, high=0.2, relative_u=0.005),
        Parameter("duration", "s", "how long the pulse lasts", "0", low=0, high=3600, relative_u=0.02),
        Parameter("half_time", "s", "with no log: t½, from the pulse's start", low=1e-7, high=1e5, relative_u=0.01),
        Parameter("energy", "J/m²", "what a face absorbs, as a reference shot gives it", low=1e-9, relative_u=0.02),
        Parameter("repeatability", "", "relative uncertainty of that from shot to shot", "0.015", low=0, high=0.5),
        DENSITY,
        HEAT_CAPACITY,
        START,
    ),
    evaluate=_evaluate,
    theory=THEORY,
    example='heatlab analyze flash --set thickness="2 mm" --set half_time="140 ms" --set duration="5 ms"',
    signals=(Signal("temperature", None, "of the rear face, in any linear unit"),),
    slips=SLIPS,
)
