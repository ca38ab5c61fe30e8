"""Each column's forecast: by itself, and then beside the column that shows the rig's slowest decay."""

import math
from dataclasses import dataclass, replace

from core.arrays import Floats
from core.errors import UnfitData
from core.methods.settling.disturbance import seen_change
from core.methods.settling.forecast import Forecast, forecast
from core.methods.settling.transient import Blocks, Transient, blocks_of, cannot_tell, transient_of
from core.results import Estimate
from core.text import rough_duration
from core.uncertainty import Uncertain, coverage_factor, uncertain

SETTLED_AFTER = 5  # time constants
# Half-widths of the final temperature's interval, as shares of the step so far.
_TOO_WIDE, _TOO_WIDE_IF_EARLY = 0.3, 0.15


@dataclass(frozen=True, eq=False)
class Channel:
    transient: Transient
    blocks: Blocks
    found: Forecast
    # The step by which its misfit and its interval are judged: its own, or that of the column that it follows.
    scale: float
    # Of a faster decay, which makes up most of the step and was over before `blocks` begin.
    main_time_constant: Estimate | None = None

    @property
    def time_left(self) -> float:
        settled = self.transient.onset + SETTLED_AFTER * self.found.time_constant.value
        return max(0.0, settled - float(self.transient.time[-1]))

    def disturbance(self) -> UnfitData | None:
        return seen_change(replace(self.transient, reach=self.scale), self.blocks, self.found)

    def vagueness(self) -> UnfitData | None:
        length = float(self.transient.time[-1])
        # Short of one time constant, a narrow interval is more often luck in the noise than knowledge.
        early = length < 0.8 * (self.found.time_constant.high or 0.0)
        if self.found.half_width > (_TOO_WIDE_IF_EARLY if early else _TOO_WIDE) * self.scale:
            return cannot_tell(f"in {rough_duration(length)} the change has not slowed enough to show its end.")
        return None

    def refusal(self) -> UnfitData | None:
        return self.disturbance() or self.vagueness()

    def is_far_slower_than(self, other: "Channel") -> bool:
        return (self.found.time_constant.low or 0.0) >= 1.5 * (other.found.time_constant.high or 0.0)


def channel_of(transient: Transient) -> Channel:
    blocks = blocks_of(transient)
    return Channel(transient, blocks, forecast(blocks, transient.reach), transient.reach)


def beside(channel: Channel, guide: Channel) -> Channel:
    """Parts of one rig share their slowest decay, which far from the heater is lost among faster ones."""
    transient, slow, scale = channel.transient, guide.found.time_constant, max(channel.scale, guide.scale)
    found = forecast(channel.blocks, transient.reach, slow)
    channel = replace(channel, found=found, scale=scale if found.follows else channel.scale)
    is_faster = not found.follows and found.time_constant.value < slow.value / 1.5
    if not ((is_faster and guide.time_left) or (found.follows and channel.disturbance())):
        return channel
    # A fast decay of its own says nothing of what the slow one has yet to bring. What follows it does.
    over = transient.onset + min(3 * found.time_constant.value, slow.value)
    blocks = blocks_of(transient, min(over, 0.35 * transient.time[-1]))
    late = forecast(blocks, transient.reach, slow, surely=True)
    return Channel(transient, blocks, late, scale, found.time_constant if is_faster else None)


def final_value(time: Floats, values: Floats) -> Uncertain:
    """Where a log will settle, for another method to build on. Raises UnfitData if it cannot tell yet."""
    channel = channel_of(transient_of(time, values))
    if refusal := channel.refusal():
        raise refusal
    u = channel.found.half_width / coverage_factor(math.inf)
    return uncertain(channel.found.final.value, u, "the decay still to come")
