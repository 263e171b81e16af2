"""Whether a Brownian bridge touches a ball: a lion's reach, or a round haven."""

import math

import numpy as np

from ..._core.jit import inlined
from .vectors import Vector, dot, gaussian, length, minus, plus, times

# A chance below exp(-NEGLIGIBLE), about 1e-6, is taken for none.
NEGLIGIBLE = 14.0
# A sphere counts as flat for a piece of bridge whose spread is this share of its radius. The error
# is of second order: tests/space/test_survival_parts.py holds it to the exact law for a sphere.
_FLAT = 0.1
# Any longer piece keeps this many spreads away. It touches with a chance below 1e-4.
_CAUTION = 4.0


@inlined
def crosses_wall(gap: float, later_gap: float, variance: float, rng: np.random.Generator) -> bool:
    """Whether a bridge touches a flat wall, which has the chance exp(-2 gap later_gap / variance).

    This is the equation "bridge" of the method page.
    """
    if gap <= 0 or later_gap <= 0:
        return True
    exponent = 2 * gap * later_gap / variance
    return exponent < NEGLIGIBLE and exponent < rng.standard_exponential()


@inlined
def touches_ball(
    start: Vector,
    end: Vector,
    variance: float,
    radius: float,
    dimension: int,
    rng: np.random.Generator,
) -> bool:
    """Whether a bridge, which gains `variance` in each coordinate, touches a ball at the origin.

    The bridge is drawn piece by piece, in pieces that shrink near the ball until it looks flat.
    """
    if dimension == 1:
        side = math.copysign(1.0, start.x)
        return crosses_wall(side * start.x - radius, side * end.x - radius, variance, rng)
    if min(length(start), length(end)) <= radius:
        return True
    flat_spread = _FLAT * radius
    here = start
    while variance > 0 and not _stays_clear(here, end, variance, radius):
        gap = length(here) - radius
        spread = max(gap / _CAUTION, flat_spread)
        way = minus(end, here)
        # Neither the noise of a piece nor its drift towards the end may exceed `spread`.
        share = min(1.0, spread**2 / variance, spread / length(way))
        piece = share * variance
        here = gaussian(plus(here, times(share, way)), piece * (1 - share), dimension, rng)
        later_gap = length(here) - radius
        if later_gap <= 0 or (gap < radius and crosses_wall(gap, later_gap, piece, rng)):
            return True
        variance -= piece
    return False


@inlined
def _stays_clear(start: Vector, end: Vector, variance: float, radius: float) -> bool:
    """Whether the bridge all but surely misses a wall that stands between it and the ball."""
    way = minus(end, start)
    share = min(max(-dot(start, way) / dot(way, way), 0.0), 1.0)
    nearest = plus(start, times(share, way))
    distance = length(nearest)
    if distance <= radius:
        return False
    # The wall is tangent to the ball, and faces the nearest point of the straight way.
    gap = dot(start, nearest) / distance - radius
    later_gap = dot(end, nearest) / distance - radius
    return 2 * gap * later_gap > NEGLIGIBLE * variance
