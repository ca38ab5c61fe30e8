"""Both evaluations of a log, or the textbook's alone of a few typed readings."""

import math

import numpy as np

from core.arrays import Floats
from core.errors import UnfitData
from core.methods.frame.findings import Findings
from core.methods.frame.inputs import Inputs
from core.methods.frame.rows import log_without_strays
from core.methods.frame.traces import noise_of
from core.methods.hot_wire.heating import FEWEST_ROWS, Heating, find_heating
from core.methods.hot_wire.model import evaluate_model
from core.methods.hot_wire.textbook import evaluate_textbook

# A few rows that end sooner than this, in seconds, are a log that has only begun.
_SHORTEST_BY_HAND = 10.0


def evaluate(inputs: Inputs, findings: Findings) -> None:
    time, temperature = log_without_strays(inputs, findings, "temperature")
    if len(np.unique(time)) < FEWEST_ROWS:
        _from_few_readings(inputs, findings, time, temperature)
    else:
        _from_log(inputs, findings, find_heating(inputs, findings, time, temperature))


def _from_log(inputs: Inputs, findings: Findings, heating: Heating) -> None:
    # No mere attempt: two readings of a curve that is not a wire's would still give a number.
    latest = min(heating.duration, evaluate_model(inputs, findings, heating).last)
    on, noise = (heating.time > 0) & (heating.time <= heating.duration), noise_of(heating.temperature)
    with findings.attempt("textbook"):
        evaluate_textbook(inputs, findings, heating.time[on], heating.temperature[on], latest=latest, noise=noise)
    findings.explain_difference(
        "conductivity",
        "it takes two readings as lying on a straight line against ln t, which the probe's own heat capacity and any "
        "drift still bend.",
    )


def _from_few_readings(inputs: Inputs, findings: Findings, time: Floats, temperature: Floats) -> None:
    on = (time > 0) & (time <= (inputs.number("duration") if inputs.has("duration") else math.inf))
    if on.sum() < 2 or time[-1] < _SHORTEST_BY_HAND:
        raise UnfitData(f"{len(time)} readings are too few.", "Read faster, or heat for longer.")
    if (np.diff(temperature[on]) <= 0).any():
        raise UnfitData(
            "The temperature does not rise from each reading to the next.",
            "Check the heater and the readings. If the heater went off among them, give duration.",
        )
    evaluate_textbook(inputs, findings, time[on], temperature[on], latest=time[on][-1], noise=0.0)
    findings.check(
        False,
        f"There are {FEWEST_ROWS} readings or more, to show where the curve is straight against ln t.",
        otherwise=f"No model value: that needs {FEWEST_ROWS} readings. The textbook's ± is that of the power alone.",
        doubt="few readings",
    )
