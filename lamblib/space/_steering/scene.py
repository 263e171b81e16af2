"""A chase in the units and axes that the kernels use.

The lions start at the origin, and the lamb at the distance 1, in the x-y plane with y ≥ 0. The
haven lies along the negative x axis, so the chase is symmetric about that axis. Time is the
variance of one coordinate of a lion.
"""

import math
from typing import NamedTuple

import numpy as np

from ..._core.jit import inlined
from ..._core.lion_count import Lions
from ..._core.types import Floats
from .._geometry import Ball, HalfSpace
from .vectors import Vector, length


class Scene(NamedTuple):
    """What a kernel knows of the chase."""

    dimension: int
    start: Vector
    capture_radius: float
    round_haven: bool
    haven_x: float  # of the centre of a ball, or of the edge of a half space
    haven_radius: float  # 0 for a half space
    lamb_rate: float  # the variance that a coordinate of the lamb gains in unit time
    log_lions: float


@inlined
def from_haven(scene: Scene, point: Vector) -> Vector:
    return Vector(point.x - scene.haven_x, point.y, point.z)


@inlined
def gap_to_haven(scene: Scene, point: Vector) -> float:
    offset = from_haven(scene, point)
    return length(offset) - scene.haven_radius if scene.round_haven else offset.x


class Frame(NamedTuple):
    """The way back from a scene to the caller's coordinates and clock."""

    origin: Floats
    axes: Floats  # one row for each axis of the scene, as long as its unit of length
    unit_of_time: float

    def positions(self, points: Floats) -> Floats:
        """The caller's coordinates of points whose last axis holds x, y and z."""
        return self.origin + points[..., : len(self.origin)] @ self.axes


class Chase(NamedTuple):
    """One start and one pride, as the caller gave them."""

    lamb: Floats
    lions_at: Floats
    lions: Lions
    haven: Ball | HalfSpace
    capture_radius: float
    d_lamb: float
    d_lion: float


def set_scene(chase: Chase) -> tuple[Scene, Frame]:
    """Shift, turn and scale a chase whose lamb does not start on the lions."""
    dimension = len(chase.lamb)
    offset = chase.lamb - chase.lions_at
    unit = math.hypot(*offset)
    away = np.eye(dimension)[0]  # from the haven
    radius = 0.0
    if isinstance(chase.haven, Ball):
        radius = chase.haven.radius
        away = chase.lions_at / math.hypot(*chase.lions_at) if chase.lions_at.any() else away

    # QR makes the columns orthonormal in turn, and its diagonal says which it has reversed.
    columns, triangle = np.linalg.qr(np.column_stack([away, offset / unit, np.eye(dimension)]))
    axes = (columns * np.where(triangle.diagonal() < 0, -1, 1)).T
    sideways = float(axes[1] @ offset) / unit if dimension > 1 else 0.0
    scene = Scene(
        dimension=dimension,
        start=Vector(float(away @ offset) / unit, sideways, 0.0),
        capture_radius=chase.capture_radius / unit,
        round_haven=isinstance(chase.haven, Ball),
        haven_x=-float(away @ chase.lions_at) / unit,
        haven_radius=radius / unit,
        lamb_rate=chase.d_lamb / chase.d_lion,
        log_lions=chase.lions.log,
    )
    return scene, Frame(chase.lions_at, unit * axes, unit**2 / (2 * chase.d_lion))
