"""Choosing the window: late enough for the probe's inner build not to matter, and over before the edge does."""

from dataclasses import dataclass

from core.errors import UnfitData
from core.methods.hot_wire.fit import ProbeFit, fit_probe
from core.methods.hot_wire.means import Means
from core.methods.hot_wire.probes import BOUNDED, LINE, NEEDLE, SLOW_LINE, drifting

# As shares of the heating time. An end beyond 1 takes in the cooling.
_FIRSTS = (0.01, 0.04, 0.12)
_LASTS = (2.0, 1.0, 0.7, 0.5, 0.35, 0.25, 0.17, 0.12)
_NARROWEST = 8.0
_FEWEST_MEANS = 9
# In edge times d²/k. Up to here the edge is a small correction, for which a round wall may stand in for any other.
_EDGE_REACH = 0.45
_MOST_WINDOWS = 7
# A fit that departs by more is tried again with the latest start, in case no shape suits the start-up.
_SLIGHT_DEPARTURE = 0.1
GOOD_FIT = 1.4


@dataclass(frozen=True)
class Choice:
    fit: ProbeFit
    # Every shape's fit to the same window, the chosen one included.
    rivals: list[ProbeFit]
    # The chosen shape with an earlier end, if enough readings remain for that.
    shorter: ProbeFit | None


def choose_window(means: Means) -> Choice:
    """The widest window that fits and ends well before the edge. Failing that, the one that fits best."""
    windows = _windows(means)
    if not windows:
        raise UnfitData("The heating holds too few readings for a fit.", "Read faster, or heat for longer.")
    # The opening of the curve shows the needle's build, undisturbed by an edge or a drift.
    opening = fit_probe(means, NEEDLE, windows[0][0], max(windows[-1][1], 0.35 * means.heating.duration))
    tried: list[list[ProbeFit]] = []
    waiting, edge = list(windows), None
    while waiting and len(tried) < _MOST_WINDOWS:
        tried.append(rivals := _fit_all(opening, *waiting.pop(0), edge))
        best = rivals[0]
        if best.misfit >= GOOD_FIT:
            waiting = _after_misfit(waiting, best, len(tried))
        elif best.last > _EDGE_REACH * best.edge_time and waiting:
            edge = best
            waiting = [each for each in waiting if each[1] <= _EDGE_REACH * best.edge_time] or waiting[-1:]
        else:
            break
    else:
        rivals = min(tried, key=lambda each: each[0].misfit)
    best = rivals[0]
    latest = max(first for first, last in windows if last == best.last)
    if best.departure > _SLIGHT_DEPARTURE and latest > best.first:
        later = _fit_all(opening, latest, best.last, edge)
        if later[0].departure < best.departure / 2:
            rivals, best = later, later[0]
    ends = [last for first, last in windows if first == best.first and last < 0.75 * min(best.last, means.time[-1])]
    return Choice(best, rivals, fit_probe(means, best.probe, best.first, ends[0], best) if ends else None)


def _after_misfit(waiting: list[tuple[float, float]], fit: ProbeFit, tried: int) -> list[tuple[float, float]]:
    """Each fit takes time. So once the later starts have been tried, the end is halved and the start kept late."""
    if waiting[:1] and waiting[0][1] == fit.last and tried < len(_FIRSTS):
        return waiting
    latest_firsts = {last: first for first, last in waiting if last < 0.6 * fit.last}
    return [(first, last) for last, first in latest_firsts.items()]


def _fit_all(opening: ProbeFit, first: float, last: float, edge: ProbeFit | None) -> list[ProbeFit]:
    """The best first. An `edge` that a wider window showed is still there, even if this one alone would miss it."""
    means = opening.means
    if edge:
        return [fit_probe(means, edge.probe, first, last, edge)]
    shapes = [(LINE, None), (SLOW_LINE, None), *((each, opening) for each in (NEEDLE, *BOUNDED))]
    if not means.background.length:
        shapes += [(drifting(probe), like) for probe, like in shapes if not probe.has_edge]
    return sorted((fit_probe(means, probe, first, last, like) for probe, like in shapes), key=lambda fit: fit.cost)


def _windows(means: Means) -> list[tuple[float, float]]:
    """Those with enough readings of their own: the latest end first, and for each end the earliest start."""
    duration, found = means.heating.duration, {}
    for last in _LASTS:
        for first in _FIRSTS:
            rows = means.rows(first * duration, last * duration) & (means.time > 0)
            if last / first >= _NARROWEST and (rows & (means.time <= duration)).sum() >= _FEWEST_MEANS:
                found[rows.tobytes()] = (first * duration, last * duration)
    return sorted(found.values(), key=lambda window: (-window[1], window[0]))
