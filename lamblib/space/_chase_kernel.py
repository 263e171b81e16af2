"""One Brownian chase, in steps that adapt to the nearest obstacle.

A step is so short that it all but surely misses every obstacle but the nearest: `_surroundings`
finds its length. The nearest is tested with the primer's Brownian-bridge formula for a flat
surface, once the step is small beside its radius.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core.batches import Stop
from .._core.jit import inlined, kernel
from .._core.types import Floats
from ._geometry import HALF_SPACE, Setting
from ._surroundings import (
    CAUTION,
    HAVEN,
    Pride,
    Surroundings,
    catch_up,
    gap_to_haven,
    gap_to_lion,
    look_around,
    move_lamb,
)

SAFE, EATEN, ESCAPED, UNDECIDED = range(4)
_OUTCOME = np.dtype([("fate", np.int8), ("duration", float), ("steps", np.int64)], align=True)
_ESCAPE = 1e-6  # a lamb has escaped when its chance of ever meeting anything is below this
_TOUCH = 1e-120  # still lions on one spot are never bridged; stop before the step underflows


def chases(
    setting: Setting, samples: int, rng: np.random.Generator, stop: Stop
) -> tuple[NDArray[np.int8], Floats]:
    """The fate and the duration of each chase."""
    outcomes = np.zeros(samples, dtype=_OUTCOME)
    _chase_all(setting, outcomes, np.empty((0, 0)), rng, stop)
    return outcomes["fate"], outcomes["duration"]


def traced_chase(
    setting: Setting, trace: Floats, rng: np.random.Generator, stop: Stop
) -> tuple[int, int]:
    """The fate and the steps. Each row of `trace` gets the time, the lamb and the lions."""
    outcomes = np.zeros(1, dtype=_OUTCOME)
    _chase_all(setting, outcomes, trace, rng, stop)
    return int(outcomes["fate"][0]), int(outcomes["steps"][0])


@kernel
def _chase_all(
    setting: Setting, outcomes: NDArray[Any], trace: Floats, rng: np.random.Generator, stop: Stop
) -> None:
    # NumPy would put two threads' small arrays side by side, and they would fight for the cache.
    count, dimension = setting.lions.shape
    lamb = np.empty(dimension)
    pride = Pride(np.empty((dimension, count)), np.empty(count), np.empty(count))
    for outcome in outcomes:
        for axis in range(dimension):
            lamb[axis] = setting.lamb[axis]
            for lion in range(count):
                pride.places[axis, lion] = setting.lions[lion, axis] - lamb[axis]
                pride.ages[lion] = 0.0
        fate, duration, steps = _chase(setting, lamb, pride, trace, rng, stop)
        outcome.fate = fate
        outcome.duration = duration
        outcome.steps = steps


@inlined
def _chase(
    setting: Setting,
    lamb: Floats,
    pride: Pride,
    trace: Floats,
    rng: np.random.Generator,
    stop: Stop,
) -> tuple[int, float, int]:
    """Fate, duration and steps."""
    tracing = len(trace) > 0
    time = 0.0
    steps = 0
    start_scale = 0.0  # roughly the time to diffuse to the obstacle that is nearest at the start
    while True:
        near = look_around(setting, lamb, pride, tracing, rng)
        if tracing:
            _record(trace, steps, time, lamb, pride)
        if min(near.lion_gap, near.haven_gap) <= _TOUCH:
            return EATEN if near.lion_gap <= _TOUCH else SAFE, time, steps
        if len(lamb) > 2 and _chance_to_meet(setting, near) < _ESCAPE:
            return ESCAPED, math.inf, steps
        if time >= setting.max_time or stop[0] or (tracing and len(trace) <= steps + 1):
            return UNDECIDED, time, steps

        if steps == 0:
            start_scale = CAUTION**2 * near.safe_step
        step = min(near.bridged_step, _longest_flat_step(setting, near, time + start_scale))
        # A bridge needs to know where its lion stands now.
        bridged = step > near.safe_step and (near.nearest == HAVEN or pride.ages[near.nearest] == 0)
        if not bridged:
            step = near.safe_step
        step = min(step, setting.longest_step, setting.max_time - time)

        side = _side(lamb, pride, near)
        move_lamb(setting, lamb, pride, step, rng)
        time += step
        steps += 1
        if bridged and _touched(setting, lamb, pride, near, side, step, rng):
            if tracing:
                for lion in range(len(pride.ages)):
                    catch_up(setting, pride, lion, rng)
                _record(trace, steps, time, lamb, pride)
            return SAFE if near.nearest == HAVEN else EATEN, time - step / 2, steps


@inlined
def _touched(
    setting: Setting,
    lamb: Floats,
    pride: Pride,
    near: Surroundings,
    side: float,
    step: float,
    rng: np.random.Generator,
) -> bool:
    """Whether this step touched the nearest obstacle. `near` and `side` are from before it."""
    if near.nearest == HAVEN:
        later_gap = gap_to_haven(setting, lamb)
    else:
        catch_up(setting, pride, near.nearest, rng)
        later_gap = gap_to_lion(setting, pride, near.nearest)
    passed_through = len(lamb) == 1 and side * _side(lamb, pride, near) <= 0
    # The bridge touches with the chance exp(-2 gap later_gap / variance).
    variance = _closing_rate(setting, near) * step
    return passed_through or 2 * near.gap * later_gap <= variance * rng.standard_exponential()


@inlined
def _side(lamb: Floats, pride: Pride, near: Surroundings) -> float:
    """On the line, a number that changes sign if the lamb passes through the nearest obstacle."""
    return float(lamb[0] if near.nearest == HAVEN else pride.places[0, near.nearest])


@inlined
def _closing_rate(setting: Setting, near: Surroundings) -> float:
    """The variance that the gap to the nearest obstacle gains in unit time."""
    return setting.lamb_rate if near.nearest == HAVEN else setting.lamb_rate + setting.lion_rate


@inlined
def _longest_flat_step(setting: Setting, near: Surroundings, time_scale: float) -> float:
    """The longest step in which the nearest obstacle looks flat, and the duration is resolved."""
    at_haven = near.nearest == HAVEN
    flat = len(setting.lamb) == 1 or (at_haven and setting.haven == HALF_SPACE)
    if not flat:
        radius = setting.haven_radius if at_haven else setting.capture_radius
        time_scale = min(time_scale, radius**2 / _closing_rate(setting, near))
    return setting.resolution**2 * time_scale


@inlined
def _chance_to_meet(setting: Setting, near: Surroundings) -> float:
    """A bound from the chance (radius / distance)^(d - 2) of ever hitting one sphere."""
    if setting.haven == HALF_SPACE:
        return 1.0
    count, dimension = setting.lions.shape
    haven = setting.haven_radius / (setting.haven_radius + near.haven_gap)
    lion = setting.capture_radius / (setting.capture_radius + near.lion_gap)
    return float(haven ** (dimension - 2) + count * lion ** (dimension - 2))


@inlined
def _record(trace: Floats, row: int, time: float, lamb: Floats, pride: Pride) -> None:
    """Write the time, the lamb's coordinates, and then those of each lion."""
    dimension = len(lamb)
    trace[row, 0] = time
    for axis in range(dimension):
        trace[row, 1 + axis] = lamb[axis]
        for lion in range(len(pride.ages)):
            trace[row, 1 + (lion + 1) * dimension + axis] = lamb[axis] + pride.places[axis, lion]
