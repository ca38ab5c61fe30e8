"""The pairs of readings, from a log, a typed table or two lists."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from core.arrays import Floats, median_of_three
from core.errors import InputError, UnfitData
from core.methods.frame.findings import Findings
from core.methods.frame.inputs import Inputs

# Two readings further apart than this, in seconds, were not taken together.
_TOGETHER = 30.0
# Less than this above the room, in kelvin, the thermometers' own errors are as large as the effect.
_LEAST_EXCESS = 5.0
_COLDEST, _HOTTEST = -100.0, 3000.0


@dataclass(frozen=True, eq=False)
class Pairs:
    """Temperatures in °C. `place` is each pair's time in seconds if `timed`, else its row's number."""

    place: Floats
    contact: Floats
    radiant: Floats
    timed: bool

    def __len__(self) -> int:
        return len(self.place)

    def where(self, chosen: NDArray[np.bool_]) -> "Pairs":
        return Pairs(self.place[chosen], self.contact[chosen], self.radiant[chosen], self.timed)

    def warming(self) -> Floats:
        """The contact reading's change a second, over a minute or more so that its noise stays small."""
        if not self.timed or not np.ptp(self.place):
            return np.zeros(len(self))
        earlier, later = (np.clip(self.place + move, self.place[0], self.place[-1]) for move in (-60.0, 60.0))
        change = np.interp(later, self.place, self.contact) - np.interp(earlier, self.place, self.contact)
        return np.asarray(change / (later - earlier))

    def name(self, index: int) -> str:
        return f"{self.place[index]:.0f} s" if self.timed else f"row {self.place[index]:.0f}"


def read_pairs(inputs: Inputs, findings: Findings) -> Pairs:
    pairs = _as_given(inputs)
    pairs = pairs.where(np.isfinite(pairs.contact + pairs.radiant))
    if not len(pairs):
        raise UnfitData("No row has both a contact and a radiant reading.", "Read the two thermometers together.")
    possible = (np.minimum(pairs.contact, pairs.radiant) > _COLDEST) & (pairs.contact + pairs.radiant < 2 * _HOTTEST)
    if not possible.all():
        cause = f"A reading at {pairs.name(int(possible.argmin()))} is not a temperature that either thermometer shows."
        raise UnfitData(cause, "Correct or remove it; the columns are in °C.")
    _require_warm(inputs, pairs)
    return _cooling(pairs, findings) if pairs.timed else pairs


def _as_given(inputs: Inputs) -> Pairs:
    if not len(inputs.table):
        contact, radiant = inputs.numbers("contact"), inputs.numbers("radiant")
        if len(contact) != len(radiant):
            cause = f"There are {len(contact)} contact readings and {len(radiant)} radiant ones."
            raise InputError(cause, "Give them in pairs, in the same order.")
    else:
        if inputs.given("contact") or inputs.given("radiant"):
            raise InputError("Readings are given both in a file and with --set.", "Leave out one or the other.")
        contact, radiant = inputs.signal("contact").values, inputs.signal("radiant").values
    if not inputs.is_log:
        return Pairs(np.arange(1.0, len(contact) + 1), contact, radiant, timed=False)
    return Pairs(inputs.time, _at_each_time(inputs.time, contact, radiant), radiant, timed=True)


def _at_each_time(time: Floats, contact: Floats, radiant: Floats) -> Floats:
    """Each reading by hand may have a row of its own, so a contact reading is carried to the radiant one beside it."""
    read = np.isfinite(contact)
    if not (read & ~np.isfinite(radiant)).any():
        return contact
    moments = np.concatenate([[-np.inf], time[read], [np.inf]])
    after = np.searchsorted(moments, time)
    near = np.minimum(moments[after] - time, time - moments[after - 1]) <= _TOGETHER
    return np.where(read, contact, np.where(near, np.interp(time, time[read], contact[read]), np.nan))


def _require_warm(inputs: Inputs, pairs: Pairs) -> None:
    known = [name for name in ("room", "surroundings") if inputs.given(name)]
    if known and pairs.contact.max() < (room := inputs.number(known[0])) + _LEAST_EXCESS:
        raise UnfitData(
            f"The sample, at most {pairs.contact.max():.1f} °C, is hardly warmer than the room at {room:.1f} °C.",
            "It then radiates what it reflects, whatever its emissivity. Heat it to 45 K above the room.",
        )
    for name, readings, other in (("contact", pairs.contact, pairs.radiant), ("radiant", pairs.radiant, pairs.contact)):
        if np.ptp(readings) == 0 and np.ptp(other) > _LEAST_EXCESS:
            cause = f"The {name} reading stays at {readings[0]:g} °C while the other changes by {np.ptp(other):.0f} K."
            raise UnfitData(cause, "Check that this thermometer is on the sample and is not holding a reading.")


def _cooling(pairs: Pairs, findings: Findings) -> Pairs:
    """While the block is heated, the contact thermometer trails its surface."""
    # The median of three neighbours keeps one mistyped reading from passing for the peak.
    smooth = median_of_three(pairs.contact)
    near_peak = smooth >= smooth.max() - 1.0
    first = int(near_peak.argmax())
    if first and near_peak[-1]:
        findings.warn("The sample is still warming, and the contact thermometer trails it. Read on as it cools.")
    elif first:
        findings.warn(f"The readings before the peak, at {pairs.name(first)}, were left out.")
        return pairs.where(np.arange(len(pairs)) >= first)
    return pairs
