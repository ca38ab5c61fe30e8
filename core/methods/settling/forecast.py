"""Where a transient will end, by Bayes' rule over the ways in which a linear thermal system can decay.

    T(t) = T∞ + a exp(−t/τ) + faster modes + perhaps a slower one + ripple + noise

A best fit of several exponentials now and then runs wild, and its covariance does not show it. Here all amplitudes are
integrated out in closed form, τ on a grid, and the shapes of decay and kinds of noise by their evidence. What the
readings leave open therefore widens the interval.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from core.arrays import Floats
from core.methods.settling.transient import Blocks
from core.results import BudgetTerm, Estimate
from core.uncertainty import coverage_factor

# Each mode's rate over that of the main one, which comes first.
_RATES = np.array([1, 1 / 8, 1 / 3, 2, 3.2, 5, 9, 18, 40])
# A shape's prior probability, and the standard deviation of each mode's amplitude as a share of the step.
_SHAPES = (
    (0.05, (1.5, 0, 0, 0, 0, 0.01, 0.01, 0.01, 0.01)),  # one lump
    (0.30, (1.5, 0, 0.05, 0.08, 0.02, 0.02, 0.02, 0.02, 0.02)),  # one whose losses are not quite linear
    (0.35, (1.5, 0, 0, 0, 0.03, 0.4, 0.4, 0.4, 0.4)),  # a bar or a wall
    (0.23, (1.5, 0, 0, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5)),  # several bodies
    (0.07, (1.5, 0.12, 0.1, 0.05, 0.1, 0.3, 0.3, 0.3, 0.3)),  # with something massive behind them
)
# Slow wander (draughts, the room) over the noise of a block, and its prior probability.
_WANDERS = ((0.0, 0.7), (2.0, 0.1), (6.0, 0.1), (20.0, 0.1))
# No rig is linear, and no sensor smooth, to better than this share of the step.
_NOISE_FLOOR = 5e-5
_LONGEST = 12.0  # τ, in lengths of the log
_LEAST_MAIN_SHARE = 0.3
# With this share of the step still to come, the temperature is taken not to turn back.
_STILL_MOVING = 0.03
_SOURCE = "noise, and the shape of the decay"
_GRID, _ZOOMS = 24, 2
# That two columns of a log share their slowest decay, times the width in ln τ over which one's own may lie.
_ODDS_OF_SHARING = 9 * 6.0


@dataclass(frozen=True, eq=False)
class Forecast:
    final: Estimate
    time_constant: Estimate
    # The most probable curve, as ln τ and a coefficient for each of `_columns`.
    log_tau: float
    coefficients: Floats
    # True if the column all but surely decays with another's time constant.
    follows: bool

    @property
    def half_width(self) -> float:
        return ((self.final.high or 0.0) - (self.final.low or 0.0)) / 2

    def curve(self, time: Floats, width: Floats | float = 0.0) -> Floats:
        """At `time` since the onset, averaged over `width`."""
        return _columns(time, width + 0 * time, np.array(self.log_tau)) @ self.coefficients


class _Candidates(NamedTuple):
    """One entry a pair of noise and shape, by a grid of ln τ. Temperatures are in units of the step."""

    log_tau: Floats
    log_weight: Floats
    coefficients: Floats
    variance: Floats


def forecast(blocks: Blocks, step: float, shared: Estimate | None = None, *, surely: bool = False) -> Forecast:
    """`step` is how far the readings have moved so far, which sets the scale of the amplitudes.

    `shared` is another column's time constant. This one has it too, probably or `surely`, however little it shows.
    """
    last = float(blocks.values[-1])
    values = (blocks.values - last) / step
    noises = _noises(blocks, values, blocks.waves / step)
    searches = [] if surely else [_search(blocks, values, *noises, None)]
    searches += [_search(blocks, values, *noises, shared)] if shared else []
    found = _Candidates(*map(np.concatenate, zip(*searches, strict=True)))
    weights = np.exp(found.log_weight - found.log_weight.max())
    weights /= weights.sum()
    # The level of the noise comes from these same blocks.
    widening = coverage_factor(len(values) - 5) / coverage_factor(math.inf)
    finals, spreads = last + step * found.coefficients[..., 0], step * np.sqrt(found.variance)
    final = _mixture(weights, finals, spreads, widening)
    follows = bool(shared and weights[-len(searches[-1].log_tau) :].sum() > 0.9)
    if abs(final.value - last) > _STILL_MOVING * step and not follows:
        final = _mixture(weights, finals, spreads, widening, beyond=last)
        weights = weights * special.ndtr(np.sign(final.value - last) * (finals - last) / spreads)
        weights /= weights.sum()
    cells = np.broadcast_to(np.diff(found.log_tau[:, :2]) / 2, weights.shape)
    best = np.unravel_index(weights.argmax(), weights.shape)
    return Forecast(
        final,
        _exponentiated(_mixture(weights, found.log_tau, cells, widening)),
        float(found.log_tau[best]),
        np.append(finals[best], step * found.coefficients[best][1:]),
        follows,
    )


def _columns(time: Floats, width: Floats, log_tau: Floats) -> Floats:
    """What T∞ and each mode add to each block, with the axes of `log_tau`, then blocks, then terms."""
    rates = np.exp(-log_tau)[..., None, None] * _RATES
    ages = time[:, None] * rates
    modes = np.exp(np.minimum((width[:, None] * rates) ** 2 / 24, 1.0) - ages)
    main, age = modes[..., :1], ages[..., :1]
    # The main mode's derivatives by ln τ stand for a whole cell of the grid, lest a sharp peak fall between points.
    return np.concatenate([np.ones_like(main), modes, age * main, age * (age - 1) * main], axis=-1)


def _noises(blocks: Blocks, values: Floats, ripple: Floats) -> tuple[Floats, Floats]:
    """For each plausible amount of wander: the matrix that whitens the blocks, and the log of its prior weight."""
    time, size = blocks.time, len(values)
    decays = np.exp(-np.outer(time, np.geomspace(0.1 / time[-1], 10 / max(time[0], time[1] - time[0], 1e-9), 16)))
    any_decay = 25 + 0.25 * decays @ decays.T
    white = np.diag(np.median(blocks.count) / blocks.count)
    wander = np.exp(-4 * np.abs(np.subtract.outer(time, time)) / time[-1])
    levels = np.geomspace(_NOISE_FLOOR, 0.3, 30)[:, None] ** 2
    chosen = []
    for ratio, prior in _WANDERS:
        kind = white + ratio**2 * wander
        # In this basis the covariance is diagonal whatever the level of the noise.
        whiten = np.linalg.inv(np.linalg.cholesky(kind))
        signal, axes = np.linalg.eigh(whiten @ (any_decay + ripple @ ripple.T) @ whiten.T)
        variances = np.clip(signal, 0, None) + levels
        evidence = -0.5 * ((axes.T @ whiten @ values) ** 2 / variances + np.log(variances)).sum(axis=1)
        covariance = levels[evidence.argmax()] * kind + ripple @ ripple.T
        chosen.append((evidence.max() + np.log(np.diag(whiten)).sum() + math.log(prior), covariance, prior))
    likeliest = max(evidence for evidence, _, _ in chosen)
    kept = [(covariance, prior) for evidence, covariance, prior in chosen if evidence > likeliest - 6]
    whitening = np.linalg.inv(np.linalg.cholesky(np.array([covariance for covariance, _ in kept])))
    determinants = np.log(whitening[:, range(size), range(size)]).sum(axis=1)
    return whitening, determinants + np.log([prior for _, prior in kept])


def _search(
    blocks: Blocks, values: Floats, whitening: Floats, noise_weights: Floats, shared: Estimate | None
) -> _Candidates:
    """Every pair of noise and shape narrows its own grid of τ to where its likelihood lies."""
    noise, shape = (each.ravel() for each in np.indices((len(whitening), len(_SHAPES))))
    priors = noise_weights[noise] + np.log([prior for prior, _ in _SHAPES])[shape]
    sizes = np.array([amplitudes for _, amplitudes in _SHAPES])[shape]
    shortest = max(blocks.time[0], blocks.time[1] - blocks.time[0], 1e-6 * blocks.time[-1]) / 4
    ends = np.log([shortest, _LONGEST * blocks.time[-1]])
    if shared:
        centre = math.log(shared.value)
        below, above = np.abs(np.log([shared.low or 0.0, shared.high or 0.0]) - centre) / 2
        ends = np.array([centre - 3.5 * below, centre + 3.5 * above])
    low, high = (np.full(len(noise), end) for end in ends)
    for _ in range(_ZOOMS):
        cell = (high - low) / _GRID
        log_tau = low[:, None] + cell[:, None] * (np.arange(_GRID) + 0.5)
        found = _regress(blocks, values, whitening[noise], sizes, log_tau, priors + np.log(cell))
        if shared:
            deviations = (log_tau - centre) / np.where(log_tau < centre, below, above)
            plausible = math.log(_ODDS_OF_SHARING * math.sqrt(2 / math.pi) / (below + above)) - deviations**2 / 2
        else:
            # A main mode is one that carries a fair part of the step: with no amplitude, any τ would do.
            plausible = -np.log1p((_LEAST_MAIN_SHARE / found.coefficients[..., 1]) ** 6)
        found = found._replace(log_weight=found.log_weight + plausible)
        likely = found.log_weight > found.log_weight.max(axis=1, keepdims=True) - 9
        low = np.maximum(low, np.where(likely, log_tau, np.inf).min(axis=1) - cell)
        high = np.minimum(high, np.where(likely, log_tau, -np.inf).max(axis=1) + cell)
    return found


def _regress(
    blocks: Blocks, values: Floats, whitening: Floats, sizes: Floats, log_tau: Floats, priors: Floats
) -> _Candidates:
    """Linear regression with normal priors, and its evidence, at every point of the grid at once."""
    columns, cell = _columns(blocks.time, blocks.width, log_tau), np.diff(log_tau[:, :2])
    shares = np.column_stack([np.full_like(cell, 10.0), sizes, 0.3 * cell, 0.06 * cell**2])
    # A slow decay has shown only about the share t/τ of its step.
    scales = (1 + np.exp(log_tau) / blocks.time[-1])[..., None] * shares[:, None]
    design = whitening[:, None] @ columns * scales[..., None, :]
    observed = (whitening @ values)[:, None, :, None]
    precision = design.swapaxes(-1, -2) @ design + np.eye(scales.shape[-1])
    projections = design.swapaxes(-1, -2) @ observed
    first = np.broadcast_to(np.eye(scales.shape[-1], 1), projections.shape)
    solved = np.linalg.solve(precision, np.concatenate([projections, first], axis=-1))
    misses = ((observed - design @ solved[..., :1]) ** 2).sum(axis=(-1, -2)) + (solved[..., 0] ** 2).sum(axis=-1)
    coefficients = solved[..., 0] * scales
    log_weight = priors[:, None] - 0.5 * (misses + np.linalg.slogdet(precision)[1])
    return _Candidates(log_tau, log_weight, coefficients, np.abs(solved[..., 0, 1]) * scales[..., 0] ** 2)


def _mixture(
    weights: Floats, centres: Floats, spreads: Floats, widening: float, beyond: float | None = None
) -> Estimate:
    """The median and the central 68 and 95 % of a weighted sum of normal distributions.

    `beyond` cuts the distribution there, and keeps its larger part.
    """
    weights, centres, spreads = (each[weights > 1e-7] for each in (weights, centres, spreads))

    def below(x: float) -> float:
        return float(weights @ special.ndtr((x - centres) / spreads) / weights.sum())

    cut = 0.0 if beyond is None else below(beyond)
    first, last = (cut, 1.0) if cut < 0.5 else (0.0, cut)

    def quantile(share: float) -> float:
        ends = (centres - 6 * spreads).min(), (centres + 6 * spreads).max()
        return float(optimize.brentq(lambda x: below(x) - first - share * (last - first), *ends))

    median = quantile(0.5)
    low, lower, upper, high = (median + widening * (quantile(each) - median) for each in (0.025, 0.1587, 0.8413, 0.975))
    # The tails are heavy, and a ± from the central 68 % alone would hide them.
    u = max((upper - lower) / 2, (high - low) / 4)
    return Estimate(median, u, low, high, None, (BudgetTerm(_SOURCE, u),))


def _exponentiated(logarithm: Estimate) -> Estimate:
    value, low, high = (math.exp(each or 0.0) for each in (logarithm.value, logarithm.low, logarithm.high))
    u = value * (logarithm.u or 0.0)
    return Estimate(value, u, low, high, None, (BudgetTerm(_SOURCE, u),))
