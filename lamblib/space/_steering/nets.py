"""Drawing the lions that are in a small ball, from a simpler density that lies above theirs.

Such a density is a net. Each draw from it is kept with the chance (true density) / (net), which
leaves a Poisson sample of the true density. Any net is exact, and a tight one wastes few draws.
"""

import math
from typing import NamedTuple

import numpy as np

from ..._core.jit import inlined
from .vectors import Vector, dot, gaussian, length, minus, plus, times


class Pond(NamedTuple):
    """The ball in which lions are wanted, and when."""

    centre: Vector
    radius: float
    time: float
    dimension: int


class Net(NamedTuple):
    """A density that lies above that of one lion all over a pond."""

    is_cup: bool
    squeeze: float  # the lion's variance over the net's, which for a cup is sideways; at least 1
    log_mass: float


@inlined
def cast_net(pond: Pond) -> Net:
    """A cup where the density falls steeply across the pond, and a round net elsewhere."""
    distance = length(pond.centre)
    shore = distance - pond.radius  # from the lions' start
    # The density falls by the factor e in the length time / shore.
    if shore > 0 and pond.time / shore < min(shore, pond.radius):
        return _cup(distance, pond.radius, pond.time, pond.dimension)
    return round_net(distance, pond.radius, pond.time, pond.dimension)


@inlined
def round_net(distance: float, radius: float, time: float, dimension: int) -> Net:
    """The Gaussian of least mass for a pond at `distance` from the lions: the equation "net"."""
    half_sum = dimension * time / 2
    squeeze = (half_sum + math.sqrt(half_sum**2 + (radius * distance) ** 2)) / radius**2
    squeeze = max(squeeze, 1.0)
    exponent = (squeeze - 1) * (radius**2 - distance**2 / squeeze) / (2 * time)
    return Net(False, squeeze, exponent - dimension / 2 * math.log(squeeze))


@inlined
def _cup(distance: float, radius: float, time: float, dimension: int) -> Net:
    """A net that hugs the side of the pond that faces the lions: the equation "cup"."""
    shore = distance - radius
    squeeze = distance / radius
    factor_squared = time / (2 * math.pi * shore**2 * squeeze ** (dimension - 1))
    return Net(True, squeeze, math.log(factor_squared) / 2 - shore**2 / (2 * time))


@inlined
def draw_lion(pond: Pond, net: Net, rng: np.random.Generator) -> tuple[Vector, bool]:
    """A point of the net, and whether to keep it."""
    if net.is_cup:
        lion, surplus = _draw_from_cup(pond, net, rng)
    else:
        lion, surplus = _draw_from_round_net(pond, net, rng)
    offset = minus(lion, pond.centre)
    return lion, dot(offset, offset) <= pond.radius**2 and surplus <= rng.standard_exponential()


@inlined
def _draw_from_round_net(pond: Pond, net: Net, rng: np.random.Generator) -> tuple[Vector, float]:
    """A point, and the logarithm of the net over the true density there."""
    mean = times(1 - 1 / net.squeeze, pond.centre)
    lion = gaussian(mean, pond.time / net.squeeze, pond.dimension, rng)
    offset = minus(lion, pond.centre)
    return lion, (net.squeeze - 1) * (pond.radius**2 - dot(offset, offset)) / (2 * pond.time)


@inlined
def _draw_from_cup(pond: Pond, net: Net, rng: np.random.Generator) -> tuple[Vector, float]:
    """A point, and the logarithm of the net over the true density there."""
    distance = length(pond.centre)
    shore = distance - pond.radius
    outwards = times(1 / distance, pond.centre)
    noise = gaussian(Vector(0.0, 0.0, 0.0), pond.time / net.squeeze, pond.dimension, rng)
    sideways = minus(noise, times(dot(noise, outwards), outwards))
    cup_rise = dot(sideways, sideways) / (2 * pond.radius)
    beyond_shore = cup_rise + pond.time / shore * rng.standard_exponential()
    lion = plus(times(shore + beyond_shore, outwards), sideways)
    return lion, beyond_shore**2 / (2 * pond.time)
