"""Points of the line, the plane or space, as values that a kernel need not allocate."""

import math
from typing import NamedTuple

import numpy as np

from ..._core.jit import inlined


class Vector(NamedTuple):
    """Three coordinates. Those beyond the dimension of the chase stay 0."""

    x: float
    y: float
    z: float


@inlined
def plus(a: Vector, b: Vector) -> Vector:
    return Vector(a.x + b.x, a.y + b.y, a.z + b.z)


@inlined
def minus(a: Vector, b: Vector) -> Vector:
    return Vector(a.x - b.x, a.y - b.y, a.z - b.z)


@inlined
def times(factor: float, a: Vector) -> Vector:
    return Vector(factor * a.x, factor * a.y, factor * a.z)


@inlined
def dot(a: Vector, b: Vector) -> float:
    return a.x * b.x + a.y * b.y + a.z * b.z


@inlined
def length(a: Vector) -> float:
    return math.sqrt(dot(a, a))


@inlined
def gaussian(mean: Vector, variance: float, dimension: int, rng: np.random.Generator) -> Vector:
    """A random point about `mean`, with this variance in each of the first coordinates."""
    x = rng.standard_normal()
    y = rng.standard_normal() if dimension > 1 else 0.0
    z = rng.standard_normal() if dimension > 2 else 0.0
    return plus(mean, times(math.sqrt(variance), Vector(x, y, z)))
