"""Brownian lions, sampled back in time on a geometric grid, following only the leading ones.

A lion's score, (1 - position) / √t, is a stationary, reversible process in ln t. A lion is
followed from when its score passes `enter` until it falls below `leave`. Newcomers are the lions
above `enter` whose history reaches `leave` before `enter`. Their number is Poisson, so the cost
does not depend on N. "History" means the times already sampled, which are the later ones.
"""

import math
from typing import NamedTuple

import numpy as np

from .._core.jit import merged
from .._core.types import Floats
from .grid import NEAR_HAVEN, NEGLIGIBLE


class Following(NamedTuple):
    """Which lions to follow: all `everyone` of them, or else the leaders.

    Of the leaders, `mean` on average are above `enter`. Either `everyone` or `mean` is 0.
    """

    everyone: int
    mean: float
    enter: float
    leave: float
    room: int  # more lions than will ever be followed at once


class Scores(NamedTuple):
    """The scores of the followed lions at the two ends of a long step."""

    start: Floats
    end: Floats


class Positions(NamedTuple):
    """The positions of the closest lions at the three times of a long step."""

    start: Floats
    middle: Floats
    end: Floats


class LongStep(NamedTuple):
    """The times of a long step, which is two short ones."""

    start: float
    middle: float
    end: float


@merged
def move_lions(
    following: Following,
    scores: Scores,
    count: int,
    memory: float,
    history: int,
    rng: np.random.Generator,
) -> int:
    """The score's step: take `count` lions back by a long step, and return how many there are then.

    `memory` is the correlation of a score across the step, and `history` is the number of times
    sampled so far. With both 0, this draws the pride afresh, into ``scores.start``.
    """
    noise = math.sqrt(1 - memory * memory)
    kept = 0
    for lion in range(count):
        score = scores.start[lion]  # the start of the later step is the end of this one
        if score > following.leave:
            scores.end[kept] = score
            scores.start[kept] = memory * score + noise * rng.standard_normal()
            kept += 1

    # A Poisson number of candidates: as many as there are uniform factors that keep their product
    # above exp(-mean). This is quicker to compile than rng.poisson.
    product = rng.random()
    least = math.exp(-following.mean)
    while product > least:
        product *= rng.random()
        if kept == len(scores.start):
            raise IndexError("more lions are followed than there is room for")
        score = _normal_above(following.enter, rng)
        scores.start[kept] = score
        for step in range(history):
            score = memory * score + noise * rng.standard_normal()
            if step == 0:
                scores.end[kept] = score
            if not following.leave < score <= following.enter:
                break
        # A history that comes back above `enter` is that of a lion already followed.
        if history == 0 or score <= following.enter:
            kept += 1
    return kept


@merged
def _normal_above(bound: float, rng: np.random.Generator) -> float:
    """A standard normal number, given that it is above a positive `bound`.

    Propose x from the density x exp(-x² / 2) above the bound, and accept it with chance bound / x.
    """
    proposal = math.inf
    while not rng.random() * proposal < bound:  # infinity is never accepted
        proposal = math.sqrt(bound * bound - 2 * math.log(1 - rng.random()))
    return proposal


@merged
def closest_lions(
    scores: Scores,
    count: int,
    times: LongStep,
    ratio: float,
    positions: Positions,
    rng: np.random.Generator,
) -> int:
    """Fill `positions` with the lions that could matter in this long step, and return how many.

    A lion's middle position is drawn from the Brownian bridge between its two ends.
    """
    start_unit = math.sqrt(times.start)
    end_unit = math.sqrt(times.end)
    duration = times.end - times.start
    gap_variance = (1 + ratio) * duration
    share = (times.middle - times.start) / duration
    middle_spread = math.sqrt(duration * share * (1 - share))

    start_best = -math.inf
    end_best = -math.inf
    for lion in range(count):
        start_best = max(start_best, scores.start[lion])
        end_best = max(end_best, scores.end[lion])

    kept = 0
    for lion in range(count):
        start = 1 - scores.start[lion] * start_unit
        end = 1 - scores.end[lion] * end_unit
        # A living lamb is below the closest lion at both ends, so its gaps to this lion are at
        # least this lion's lags behind that one. The open bridge bounds their chance to meet.
        start_lag = (start_best - scores.start[lion]) * start_unit
        end_lag = (end_best - scores.end[lion]) * end_unit
        could_meet = 2 * start_lag * end_lag < NEGLIGIBLE * gap_variance
        if could_meet or min(start, end) < NEAR_HAVEN * math.sqrt(gap_variance):
            wander = middle_spread * rng.standard_normal()
            positions.start[kept] = start
            positions.middle[kept] = start + share * (end - start) + wander
            positions.end[kept] = end
            kept += 1
    return kept
