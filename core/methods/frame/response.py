"""One sensor's response to something done at time 0, in any linear unit: its baseline, noise and faults."""

import math
from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Floats
from core.errors import UnfitData
from core.fitting import fit_line, mean_of
from core.methods.frame.findings import Findings
from core.methods.frame.inputs import Inputs
from core.methods.frame.rows import log_without_strays
from core.methods.frame.traces import averaged, noise_of, step_of
from core.uncertainty import Uncertain, exact, uncertain
from core.units import compatible, convert

# Fewer rows than this were typed by hand. They cannot show their own noise, which is taken as a share of their range.
FEW_ROWS = 21
_BY_EYE = 0.002
_FROZEN_ROWS = 8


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
    (time, values), unit = log_without_strays(inputs, findings, name), inputs.signal(name).unit
    if unit and compatible(unit, "K"):
        values, unit = convert(values, unit, "K", difference=True), "K"
    if (time >= 0).sum() < 2 or time[-1] <= max(time[0], 0.0):
        raise UnfitData("There are hardly any readings after time 0.", "Record for longer, or check `start`.")
    # A baseline longer than the response says more of the past than of it.
    before = (time < 0) & (time >= min(-time[-1], time[time < 0][-FEW_ROWS:].min(initial=0.0)))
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
    at_rest = float(baseline.std()) if len(baseline) >= 10 else 0.0
    if len(values) < FEW_ROWS:
        return max(_BY_EYE * float(np.ptp(values)), at_rest)
    own = max(noise_of(values), 1e-5 * float(np.ptp(values)))
    return float(np.clip(at_rest, own, 5 * own))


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
