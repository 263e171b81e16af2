"""Steered lambs: each takes steps of its own length through one stage of the guide."""

import math

import numpy as np

from ..._core.batches import Stop
from ..._core.jit import inlined, kernel
from .contact import crosses_wall, touches_ball
from .crowd import Crowd, lions_in_margin, meet_crowd, rarity
from .promise import Stage, pull_at
from .scene import Scene, from_haven, gap_to_haven
from .tree import Record, Records, position
from .vectors import Vector, dot, gaussian, length, minus, plus, times

RUNNING, SAFE, EATEN = range(3)
LAMB = np.dtype(
    [
        ("tip", np.int64),  # its latest node in the tree
        ("log_weight", float),
        ("step", float),  # the longest step that the lions last allowed
        ("ghosts", np.int64),  # how many have touched it
        ("fate", np.int64),
    ]
)

# The search for a step tries the last one times this factor, and then divides by it. Speed only.
_STEP_FACTOR = 1.5
# No step adds more than this share to the time, so that the pride changes little in it.
_LONGEST_SHARE = 0.5
_SHORTEST_SHARE = 1e-12  # so that even a landing step is not lost in rounding
# The step in which a lamb lands meets no lions, so it must be short. A step stays this many spreads
# from the haven, until it is down to this share of what the lions allow. See "The bias".
_HAVEN_CAUTION = 3.0
_LANDING_SHARE = 0.02


@kernel
def run_stage(
    scene: Scene,
    crowd: Crowd,
    stage: Stage,
    crowding: float,
    lambs: Records,
    nodes: Records,
    used: int,
    rng: np.random.Generator,
    stop: Stop,
) -> int:
    """Move each lamb to the end of the stage, or to its fate. Returns the number of nodes used.

    If the tree fills up first, make room and call again. A step has at most about `crowding`
    lions in its margin.
    """
    for lamb in lambs:
        while lamb.fate == RUNNING and nodes[lamb.tip].time < stage.end:
            if used == len(nodes) or stop[0]:
                return used
            _take_step(scene, stage, crowding, lamb, nodes[lamb.tip], nodes[used], rng)
            lamb.tip = used
            used += 1
            if lamb.fate == RUNNING and not stage.quiet:
                eaten, ghosts = meet_crowd(scene, crowd, nodes, lamb.tip, rng)
                lamb.ghosts += ghosts
                lamb.fate = EATEN if eaten else RUNNING
    return used


@inlined
def _take_step(
    scene: Scene,
    stage: Stage,
    crowding: float,
    lamb: Record,
    before: Record,
    after: Record,
    rng: np.random.Generator,
) -> None:
    """Fill in the node `after`, weigh the lamb by the equation "weight", and see if it is home."""
    here = position(before)
    pull = pull_at(scene, stage, here, before.time)
    speed = scene.lamb_rate * length(pull)
    if not stage.quiet:
        lamb.step = _step_among_lions(scene, crowding, before, speed, lamb.step)
    near_haven = max(_step_near_haven(scene, here, speed), _LANDING_SHARE * lamb.step)
    step = min(lamb.step, near_haven, _step_near_axis(scene, stage, here))
    after.time = min(before.time + step, stage.end)

    variance = scene.lamb_rate * (after.time - before.time)
    there = gaussian(plus(here, times(variance, pull)), variance, scene.dimension, rng)
    lamb.log_weight += variance * dot(pull, pull) / 2 - dot(pull, minus(there, here))
    if _lands(scene, here, there, variance, rng):
        lamb.fate = SAFE

    after.x = there.x
    after.y = there.y
    after.z = there.z
    after.lead = min(before.lead, rarity(length(there) - scene.capture_radius, after.time))
    after.parent = lamb.tip


@inlined
def _step_among_lions(
    scene: Scene, crowding: float, node: Record, speed: float, last_step: float
) -> float:
    """A step with at most `crowding` lions in its margin. It is chosen before the lamb moves."""
    distance = length(position(node))
    step = min(_STEP_FACTOR * last_step, _LONGEST_SHARE * node.time)
    while step > _SHORTEST_SHARE * node.time:
        stride = speed * step + math.sqrt(scene.lamb_rate * step)
        if lions_in_margin(scene, distance, stride, node.time, step) <= crowding:
            break
        step /= _STEP_FACTOR
    return step


@inlined
def _step_near_haven(scene: Scene, here: Vector, speed: float) -> float:
    """A step in which neither noise nor drift is likely to reach the haven."""
    room = gap_to_haven(scene, here) / _HAVEN_CAUTION
    return min(room**2 / scene.lamb_rate, room / speed)


@inlined
def _step_near_axis(scene: Scene, stage: Stage, here: Vector) -> float:
    """A step over which the pull changes little, or the weights would scatter."""
    smooth_over = 1 / stage.pull_across**2 + here.y**2 + here.z**2  # a squared length
    return smooth_over / (4 * scene.lamb_rate)


@inlined
def _lands(
    scene: Scene, here: Vector, there: Vector, variance: float, rng: np.random.Generator
) -> bool:
    start = from_haven(scene, here)
    end = from_haven(scene, there)
    if scene.round_haven:
        return touches_ball(start, end, variance, scene.haven_radius, scene.dimension, rng)
    return crosses_wall(start.x, end.x, variance, rng)
