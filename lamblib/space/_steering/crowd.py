"""The lions that one step of a lamb meets for the first time. No other lion is ever drawn.

Given the lamb's path, the lions of a Poisson crowd that first touch it in different steps are
independent. So each step draws afresh the few lions that are near it, and follows each that
touches it back in time. One that had touched the path before belongs to an earlier step.
"""

import math
from typing import NamedTuple

import numpy as np

from ..._core.jit import inlined
from .contact import NEGLIGIBLE, touches_ball
from .nets import Pond, cast_net, draw_lion, round_net
from .scene import Scene
from .tree import NO_PARENT, Record, Records, position
from .vectors import Vector, gaussian, length, minus, plus, times

# A lion is near if it is within this many spreads of touching. The lions farther off make under
# 1e-3 of the touches, as the plain twin in tests/space/test_survival_parts.py confirms.
_NEAR = 4.0
_ROOT_TWO_PI = math.sqrt(2 * math.pi)


class Crowd(NamedTuple):
    """A Poisson number of walkers: N lions on average, and some ghosts (see `ghosts`)."""

    log_size: float
    ghost_share: float


@inlined
def rarity(distance: float, time: float) -> float:
    """Minus the logarithm of a lion's density at this distance, over that at its start."""
    return max(distance, 0.0) ** 2 / (2 * time)


@inlined
def margin(scene: Scene, distance: float, stride: float, middle: float, step: float) -> float:
    """How far out of reach a lion can be at the `middle` of a step, and yet touch the lamb in it.

    The lamb is then at `distance` from the lions' start, and moves by `stride` in all. This is the
    equation "margin".
    """
    run = _pace(scene, distance, middle) * step
    spread = math.sqrt(step * (1 / 2 + scene.lamb_rate / 4))
    return (stride + run) / 2 + _NEAR * spread


@inlined
def _pace(scene: Scene, distance: float, time: float) -> float:
    """The mean speed of a lion that has reached the lamb. It is also the slope of `rarity`."""
    return max(distance - scene.capture_radius, 0.0) / time


@inlined
def lions_in_margin(
    scene: Scene, distance: float, stride: float, time: float, step: float
) -> float:
    """Roughly how many lions a step from `time` would have in its margin. It only sizes steps."""
    middle = time + step / 2
    width = margin(scene, distance, stride, middle, step)
    radius = scene.capture_radius + width
    # The lamb may run at the lions, and stray towards them. Allowing for this much keeps the mean
    # square of the true number small, however steeply the density rises.
    advance = stride / 2 + scene.lamb_rate * _pace(scene, distance, middle) * step
    net = round_net(max(distance - advance, 0.0), radius, middle, scene.dimension)
    # By Laplace's method, the net holds this many times more than the ball does.
    excess = 1 + _ROOT_TWO_PI * (net.squeeze - 1) * radius / math.sqrt(middle * net.squeeze)
    outer_share = min(1.0, width * net.squeeze * radius / middle)
    return math.exp(scene.log_lions + net.log_mass) / excess * outer_share


@inlined
def meet_crowd(
    scene: Scene, crowd: Crowd, nodes: Records, tip: int, rng: np.random.Generator
) -> tuple[bool, int]:
    """Whether a lion first touches the lamb in the step that ends at `tip`; how many ghosts do."""
    after = nodes[tip]
    before = nodes[after.parent]
    step = after.time - before.time
    middle = before.time + step / 2
    centre = times(0.5, plus(position(before), position(after)))
    stride = length(minus(position(after), position(before)))
    radius = scene.capture_radius + margin(scene, length(centre), stride, middle, step)
    pond = Pond(centre, radius, middle, scene.dimension)
    net = cast_net(pond)

    ghosts = 0
    # The catch is counted off by exponential gaps, since it may be huge if the lamb is doomed.
    catch = math.exp(crowd.log_size + net.log_mass) - rng.standard_exponential()
    while catch > 0:
        catch -= rng.standard_exponential()
        lion, kept = draw_lion(pond, net, rng)
        if not kept:
            continue
        earlier = step_back(lion, middle, before.time, scene.dimension, rng)
        later = gaussian(lion, step / 2, scene.dimension, rng)
        if not touches(scene, before, after, earlier, later, rng):
            continue
        if touched_before(scene, nodes, after.parent, earlier, rng):
            continue
        if rng.random() >= crowd.ghost_share:
            return True, ghosts
        ghosts += 1
    return False, ghosts


@inlined
def touches(
    scene: Scene,
    before: Record,
    after: Record,
    earlier: Vector,
    later: Vector,
    rng: np.random.Generator,
) -> bool:
    """Whether a lion that goes from `earlier` to `later` touches the lamb between two nodes."""
    start = minus(earlier, position(before))
    end = minus(later, position(after))
    variance = (1 + scene.lamb_rate) * (after.time - before.time)
    return touches_ball(start, end, variance, scene.capture_radius, scene.dimension, rng)


@inlined
def touched_before(
    scene: Scene, nodes: Records, tip: int, lion: Vector, rng: np.random.Generator
) -> bool:
    """Whether a lion, which is at `lion` at the time of `tip`, has touched the path up to there."""
    after = nodes[tip]
    while after.parent != NO_PARENT:
        # To touch, it must once have been as rare as `lead`. The chance is about exp(-climb).
        climb = after.lead - rarity(length(lion), after.time)
        if climb > NEGLIGIBLE:
            return False
        before = nodes[after.parent]
        earlier = step_back(lion, after.time, before.time, scene.dimension, rng)
        if touches(scene, before, after, earlier, lion, rng):
            return True
        lion = earlier
        after = before
    return False


@inlined
def step_back(
    lion: Vector, time: float, earlier_time: float, dimension: int, rng: np.random.Generator
) -> Vector:
    """Where a lion was at an earlier time: a point of the bridge from its start."""
    share = earlier_time / time
    return gaussian(times(share, lion), share * (time - earlier_time), dimension, rng)
