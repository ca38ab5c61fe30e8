"""One sensor's response to something done at time 0, in any linear unit: its baseline, its faults, and a fit to it."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Floats
from core.errors import UnfitData
from core.fitting import Free, fit_line, fit_model, mean_of
from core.methods.frame.findings import Findings, curve, points
from core.methods.frame.inputs import Inputs
from core.methods.frame.traces import averaged, noise_of, step_of, strays
from core.uncertainty import Uncertain, exact, uncertain
from core.units import compatible, convert

# Fewer rows than this were typed by hand. They cannot show their own noise, which is taken as a share of their range.
FEW_ROWS = 21
_BY_EYE, _BY_EYE_MISS = 0.002, 0.015
_MOST_FITTED = 400
_FROZEN_ROWS = 8
# How far the readings may miss a model beyond their noise, as a share of their range.
_DOUBTFUL_MISS, _HOPELESS_MISS = 0.007, 0.04


@dataclass(frozen=True, eq=False)
class Response:
    """The rows from time 0 on. `unit` is "K" for any temperature."""

    time: Floats
    values: Floats
    unit: str
    noise: float
    # The logger's smallest step, where the rows are enough to show it.
    step: float
    # The level at time 0 and its change a second, from the rows before then, if there are any.
    baseline: Uncertain | None
    drift: Uncertain
    # Why there are no later rows, as the start of a sentence.
    ending: str
    upside_down: bool = False

    def between(self, start: float, end: float) -> "Response":
        rows = (self.time >= start) & (self.time <= end)
        return replace(self, time=self.time[rows], values=self.values[rows])

    def inverted(self) -> "Response":
        baseline = None if self.baseline is None else -self.baseline
        return replace(self, values=-self.values, baseline=baseline, drift=-self.drift, upside_down=True)

    def outline(self, growth: float = 1.1) -> tuple[Floats, Floats, Floats]:
        """Time, value less drift, and noise, averaged over ever longer stretches so as to show every time scale."""
        rows = np.unique((growth ** np.arange(math.log(len(self.time) + 1, growth) + 1)).astype(int)) - 1
        edges = np.append(self.time[rows[rows < len(self.time) * 2 / (1 + growth)]], np.inf)
        time, values, counts = averaged(self.time, self.values, edges)
        return time, values - self.drift.value * time, self.noise / np.sqrt(counts)

    def at(self, moment: float) -> Uncertain:
        """The value less drift, as one would read it off a plot."""
        near = self.between(0.95 * moment, 1.05 * moment)
        if len(near.time) >= 5:
            value = fit_line(near.time, near.values, "scatter of the readings").at(moment)
        else:
            value = uncertain(float(np.interp(moment, self.time, self.values)), self.noise, "scatter of the readings")
        return value - self.drift * moment

    def expected_zero(self) -> dict[str, tuple[float, float]]:
        """What the baseline says of a fit's parameter `zero`."""
        return {"zero": (self.baseline.value, max(self.baseline.u, 0.02 * self.noise))} if self.baseline else {}

    def labelled(self, name: str) -> str:
        return f"{name} ({self.unit})" if self.unit else name


def read_response(inputs: Inputs, findings: Findings, name: str) -> Response:
    (time, values), unit = inputs.log(name), inputs.signal(name).unit
    if unit and compatible(unit, "K"):
        values, unit = convert(values, unit, "K", difference=True), "K"
    if (stray := strays(values)).any():
        findings.warn(f"Stray readings were left out: {stray.sum()}, the first at {time[stray][0]:.4g} s.")
        time, values = time[~stray], values[~stray]
    if (time >= 0).sum() < 2 or time[-1] <= max(time[0], 0.0):
        raise UnfitData("There are hardly any readings after time 0.", "Record for longer, or check `start`.")
    before = (time < 0) & (time >= -time[-1])
    step = step_of(values) if (time >= 0).sum() >= FEW_ROWS else 0.0
    baseline, drift = _baseline(time[before], values[before], step)
    noise = _noise(values[time >= 0], values[before] - drift.value * time[before])
    ending = f"The log ends at {time[-1]:.4g} s"
    response = Response(time[time >= 0], values[time >= 0], unit, noise, step, baseline, drift, ending)
    _require_change(response, name)
    if baseline:
        findings.check(
            abs(drift.value) * time[-1] < 0.2 * np.ptp(response.values),
            "The baseline before time 0 is steady",
            otherwise="The baseline drifts strongly, and was taken to go on so. Let it settle, and check `start`.",
        )
    return _until_frozen(response, findings)


def _baseline(time: Floats, values: Floats, step: float) -> tuple[Uncertain | None, Uncertain]:
    if not len(time):
        return None, exact(0.0)
    if len(time) >= 10 and np.ptp(time):
        line = fit_line(time, values, "baseline")
        if abs(line.slope.value) > 4 * line.slope.u > 0:
            return line.intercept, line.slope
    return mean_of(values, "baseline", step), exact(0.0)


def _noise(values: Floats, baseline: Floats) -> float:
    """A baseline also shows the slow noise that differences between neighbours hide."""
    own = _BY_EYE * np.ptp(values) if len(values) < FEW_ROWS else max(noise_of(values), 1e-5 * np.ptp(values))
    return float(max(own, min(float(baseline.std()), 5 * own) if len(baseline) >= 10 else 0.0))


def _require_change(response: Response, name: str) -> None:
    _, values, noise = response.outline(growth=1.3)
    change = (values - 4 * noise).max() - (values + 4 * noise).min()
    jagged = len(response.values) >= 8 and np.ptp(response.values) < 4.5 * noise_of(response.values)
    if change <= response.step or (jagged and len(response.values) < FEW_ROWS):
        raise UnfitData(
            f"The {name} is flat: it changes by no more than its noise.",
            "Check that the heat reached the sample, that the sensor touches it, and that this is the right column.",
        )


def _until_frozen(response: Response, findings: Findings) -> Response:
    """A reading that stops dead in mid-change belongs to a stuck sensor, or to one at the end of its range."""
    changes = np.abs(np.diff(response.values))
    moves = np.flatnonzero(changes)
    lively = max(2.5 * response.step, 1e-4 * float(np.ptp(response.values)))
    for last in moves[(np.diff(moves, append=len(changes)) > _FROZEN_ROWS) & (moves >= 5)]:
        if np.median(changes[last - 4 : last + 1]) > lively:
            ending = f"The reading sticks at {response.time[last + 1]:.4g} s, or leaves the sensor's range"
            findings.warn(f"{ending}, so later readings were left out.")
            return replace(response.between(0.0, response.time[last]), ending=ending)
    return response


@dataclass(frozen=True, eq=False)
class ResponseFit:
    parameters: Mapping[str, Uncertain]
    # The readings as they were fitted: averaged, if they are many.
    time: Floats
    observed: Floats
    fitted: Floats
    # The rms residual that noise does not explain, as a share of the fitted curve's range.
    miss: float
    # A signal that had to be turned over may be something else altogether, so only a close fit is believed.
    upside_down: bool

    def __getitem__(self, name: str) -> Uncertain:
        return self.parameters[name]

    def judge(self, findings: Findings, shape: str, remedy: str) -> None:
        """Refuse or doubt readings that do not follow `shape`."""
        cause = f"The readings do not follow {shape}: they miss it by {100 * min(self.miss, 1.0):.1f} % of its height."
        # A few rows cannot show how much of that is noise.
        allowance = _BY_EYE_MISS if len(self.time) < FEW_ROWS else 0.0
        if self.miss > allowance + (_DOUBTFUL_MISS / 2 if self.upside_down else _HOPELESS_MISS):
            raise UnfitData(cause, remedy)
        holds = self.miss <= allowance + _DOUBTFUL_MISS
        findings.check(holds, f"The readings follow {shape}", otherwise=f"{cause} {remedy}", doubt="poor fit")

    def plot(self, findings: Findings, title: str, y_label: str, marks: list[tuple[float, str]], zero: float) -> None:
        """The readings and the fit, as differences from `zero`, then the residuals."""
        both = points("readings", self.time, self.observed - zero), curve("model", self.time, self.fitted - zero)
        findings.plot(title, "time (s)", y_label, *both, marks=marks)
        findings.plot("Residuals", "time (s)", y_label, points("residuals", self.time, self.observed - self.fitted))


def fit_response(
    response: Response,
    shape: Callable[..., Floats],
    free: Mapping[str, Free],
    given: Mapping[str, Uncertain],
    expected: Mapping[str, tuple[float, float]],
) -> ResponseFit:
    """Fit `shape(time, **free, **given)` on top of the drift.

    `expected` has a value and uncertainty for free parameters of which something is known beforehand. Each counts
    as one more reading, so it decides where the readings say little and yields where they say much.
    """
    time, observed, counts = response.time, response.values, np.ones(len(response.time))
    if len(time) > _MOST_FITTED:
        edges = np.append(np.linspace(time[0], time[-1], _MOST_FITTED, endpoint=False), np.inf)
        time, observed, counts = averaged(time, observed, edges)
    noise = response.noise / np.sqrt(counts)

    def model(drift: float, **values: float) -> Floats:
        return np.append(shape(time, **values) + drift * time, [values[name] for name in expected])

    centres, spreads = ([pair[index] for pair in expected.values()] for index in (0, 1))
    known = {**given, "drift": response.drift}
    fit = fit_model(model, np.append(observed, centres), free, known, noise=np.append(noise, spreads))
    fitted = fit.fitted[: len(time)]
    unexplained = max(0.0, float(np.mean((observed - fitted) ** 2 - 2 * noise**2)) - response.step**2 / 12)
    miss = math.sqrt(unexplained) / (float(np.ptp(fitted)) or 1e-300)
    return ResponseFit({**given, **fit.parameters}, time, observed, fitted, miss, response.upside_down)


def best_match(shapes: Floats, values: Floats, noise: Floats) -> tuple[int, float, float]:
    """A starting point for a fit: which row of `shapes` is most like `values`, and its height and offset."""
    weights = noise**-2 / np.sum(noise**-2)
    means = shapes @ weights
    centred = shapes - means[:, None]
    norms, overlaps = np.maximum(centred**2 @ weights, 1e-24), centred @ (weights * values)
    best = int(np.argmax(overlaps * np.abs(overlaps) / norms))
    height = float(overlaps[best] / norms[best])
    return best, height, float(values @ weights - height * means[best])


def rising(response: Response, findings: Findings) -> Response:
    """With the sign that makes warming a rise, as some detectors' signals and a thermistor's resistance fall."""
    time, values, noise = response.outline()
    later = time >= time[min(3, len(time) // 4)]  # the heater may disturb the very first rows
    zero = response.baseline.value if response.baseline else min(values[0], values[later][:3].mean())
    if (values - 3 * noise)[later].max() - zero >= 0.5 * (zero - (values + 3 * noise)[later].min()):
        return response
    if response.unit == "K":
        raise UnfitData(
            "The temperature falls after time 0, where heating should raise it.",
            "Check the thermocouple's polarity, the column, and `start`.",
        )
    findings.warn("The signal falls after time 0. It was taken to fall as the sample warms.")
    return response.inverted()
