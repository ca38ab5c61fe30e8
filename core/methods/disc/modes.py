"""The slowest mode of a flat ring with an insulated rim, whose inner edge is held at a fixed temperature."""

import math

from scipy import optimize, special


def first_root(ratio: float, resistance: float = 0.0) -> float:
    """The first x with J₀(xb) Y₁(x) = Y₀(xb) J₁(x), for b = `ratio`. The mode decays at the rate k x²/R².

    `resistance` is λ R_c/R, for a contact resistance R_c between the source and the inner edge.
    """

    def mismatch(x: float) -> float:
        edge = x * ratio
        first = special.j0(edge) + resistance * x * special.j1(edge)
        second = special.y0(edge) + resistance * x * special.y1(edge)
        return float(first * special.y1(x) - second * special.j1(x))

    # A straight strip of the ring's width decays faster than its first mode, and slower than its second.
    return float(optimize.brentq(mismatch, 1e-6, math.pi / 2 / (1 - ratio), xtol=1e-13))


def diffusivity_of(rate: float, radius: float, source_radius: float, resistance_per_diffusivity: float = 0.0) -> float:
    """k from the mode's decay `rate`. `resistance_per_diffusivity` is ρ c R_c, since λ = k ρ c is not known yet."""
    ideal = rate * (radius / first_root(source_radius / radius)) ** 2
    if resistance_per_diffusivity <= 0:
        return ideal

    def excess(diffusivity: float) -> float:
        root = first_root(source_radius / radius, diffusivity * resistance_per_diffusivity / radius)
        return diffusivity * (root / radius) ** 2 - rate

    return (
        float(optimize.brentq(excess, ideal / 2, 10 * ideal, xtol=1e-13 * ideal))
        if excess(10 * ideal) > 0
        else math.nan
    )


def printed_constant(radius: float, source_radius: float) -> float:
    """The source's A, which was derived with the equation of a sphere."""
    ratio = source_radius / radius
    return radius**2 * (1 - 1.5 * ratio) / (3 * ratio)
