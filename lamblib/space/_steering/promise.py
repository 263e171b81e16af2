"""A guess at a lamb's chance from where it is, and the pull that steers it towards a better one.

Near the guide, the logarithm of the chance is about linear in the position: in x and the distance
from the axis on the straight leg, and in polar coordinates on the front. Both are the same all
round the axis, so every way round the lions is followed. For a modest pride the promise is read
from a `chart`. Nothing here can bias the result.
"""

import math
from typing import NamedTuple

import numpy as np

from ..._core.jit import inlined, kernel
from ..._core.types import Floats
from .chart import NO_CHART, Chart, read_chart
from .scene import Scene, gap_to_haven
from .tree import Records, position
from .vectors import Vector, length, plus, times

STRAIGHT, ON_FRONT, CHARTED = range(3)

# The sideways variance that a landing forgives, over the lamb's own by then. From 0.3 to 1 the
# noise is about the same, and half of what it is with no penalty for straying.
_SLACK = 0.6
# No chance exceeds 1, so a late promise is cut off a little above it. That rids us of lambs that
# have run by the haven, and still splits those that are about to land.
_MOST_LATE_LOG = 3.0


class Dive(NamedTuple):
    """Survivors on the front land at the last moment, so they close in on it near the haven."""

    gain: float = 0.0  # the logarithm of the weight rises by this for each length of gap given up
    wall_speed: float = 0.0  # the lions are a wall at capture_radius + wall_speed * √time
    bonus: float = 0.0  # gain times the distance from that wall out to the guide, as it lands
    closing_speed: float = 1.0  # of the guide, towards the haven
    landing_time: float = 1.0


class Stage(NamedTuple):
    """A span of time between two copyings. With the defaults, nothing steers the lambs.

    A pull is the guide's velocity over `lamb_rate`.
    """

    end: float
    kind: int = STRAIGHT
    quiet: bool = False  # so early that no lion can have come near
    late: bool = False  # after the guide has landed
    guide_x: float = 0.0  # where the guide is as the stage begins
    guide_y: float = 0.0
    pull_along: float = 0.0  # the x axis; on the front, along the radius
    pull_across: float = 0.0  # away from the x axis; on the front, round towards the haven
    cost: float = 0.0  # minus the logarithm of the promise at the guide
    dive: Dive = Dive()
    chart: Chart = NO_CHART


@kernel
def log_promises(scene: Scene, stage: Stage, nodes: Records) -> Floats:
    """The logarithm of the promise of lambs at these nodes, as the stage begins."""
    logs = np.empty(len(nodes))
    for k in range(len(nodes)):
        here = position(nodes[k])
        if stage.kind == CHARTED:
            logs[k], _ = read_chart(stage.chart, here, nodes[k].time)
        else:
            logs[k] = _log_near_guide(scene, stage, here, nodes[k].time)
    return logs


@inlined
def _log_near_guide(scene: Scene, stage: Stage, here: Vector, time: float) -> float:
    """The equation "promise"."""
    if stage.kind == ON_FRONT:
        log = _gain_on_front(scene, stage, here, time) + _log_dive(scene, stage, here, time)
    else:
        log = _gain_on_straight(stage, here)
    log -= stage.cost
    if scene.round_haven and scene.dimension == 3:
        # In space a lamb may never come back to a ball. This is the chance that it does.
        log -= math.log1p(gap_to_haven(scene, here) / scene.haven_radius)
    return min(log, _MOST_LATE_LOG) if stage.late else log


@inlined
def pull_at(scene: Scene, stage: Stage, here: Vector, time: float) -> Vector:
    """The gradient of the promise, but for its slowly changing factors."""
    if stage.kind == CHARTED:
        return read_chart(stage.chart, here, time)[1]
    off_axis = _rounded_off_axis(stage, here)
    outwards = Vector(0.0, here.y / off_axis, here.z / off_axis)
    if stage.kind == STRAIGHT:
        return plus(Vector(stage.pull_along, 0.0, 0.0), times(stage.pull_across, outwards))
    _, inwards = _dive(scene, stage, here, time)
    radial = times((stage.pull_along - inwards) / length(here), here)
    momentum = stage.pull_across * math.hypot(stage.guide_x, stage.guide_y)
    turning = plus(Vector(-off_axis, 0.0, 0.0), times(here.x, outwards))
    return plus(radial, times(momentum / (here.x**2 + off_axis**2), turning))


@inlined
def _rounded_off_axis(stage: Stage, here: Vector) -> float:
    """The distance from the axis, with its kink rounded off where all the ways round meet."""
    rounding = min(1 / abs(stage.pull_across), 1.0)
    return math.sqrt(here.y**2 + here.z**2 + rounding**2)


@inlined
def _gain_on_straight(stage: Stage, here: Vector) -> float:
    guide = Vector(stage.guide_x, stage.guide_y, 0.0)
    across = _rounded_off_axis(stage, here) - _rounded_off_axis(stage, guide)
    return stage.pull_along * (here.x - guide.x) + stage.pull_across * across


@inlined
def _gain_on_front(scene: Scene, stage: Stage, here: Vector, time: float) -> float:
    guide = Vector(stage.guide_x, stage.guide_y, 0.0)
    angle = math.atan2(_rounded_off_axis(stage, here), here.x)
    guide_angle = math.atan2(_rounded_off_axis(stage, guide), guide.x)
    across = length(guide) * (angle - guide_angle)
    linear = stage.pull_along * (length(here) - length(guide)) + stage.pull_across * across
    # A lamb that strays sideways must make that good before it lands, or land in a worse place.
    landing = stage.dive.landing_time
    forgiven = scene.lamb_rate * (abs(landing - time) + _SLACK * landing)
    return linear - across**2 / (2 * forgiven)


@inlined
def _dive(scene: Scene, stage: Stage, here: Vector, time: float) -> tuple[float, float]:
    """The variance that the lamb gains before it lands, and the pull towards the wall."""
    dive = stage.dive
    time_left = min(gap_to_haven(scene, here) / dive.closing_speed, dive.landing_time)
    variance = scene.lamb_rate * time_left
    return variance, min(_gap_to_wall(scene, dive, here, time) / variance, dive.gain)


@inlined
def _log_dive(scene: Scene, stage: Stage, here: Vector, time: float) -> float:
    """The cost of closing the gap to the wall in the time left, or of leaving some of it open."""
    dive = stage.dive
    variance, inwards = _dive(scene, stage, here, time)
    cost = inwards * (_gap_to_wall(scene, dive, here, time) - inwards * variance / 2)
    return dive.bonus - cost - math.log1p(dive.gain * math.sqrt(variance))


@inlined
def _gap_to_wall(scene: Scene, dive: Dive, here: Vector, time: float) -> float:
    return max(length(here) - scene.capture_radius - dive.wall_speed * math.sqrt(time), 0.0)
