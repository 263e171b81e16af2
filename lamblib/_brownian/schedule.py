"""When and where the lamb's chance is computed: the times, and the window of positions at each.

This is "The times and the windows" in the appendix. Everything outside them is dropped. The numbers
are choices, and the group `windows` of benchmarks/calibrate.py measures what they drop.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from .._core.lion_count import Lions
from .._core.types import Floats, Integers
from ..exponent import cheapest_path
from .grid import COARSEST, SPACINGS_PER_OCTAVE

_WIDTH = 5.0  # of a window on each side of the likeliest path, in standard deviations of the lamb
_LAYER_MARGIN = 0.8  # Airy widths added to that deviation on the side away from the front

# A start begins when a lamb that is _BOLD_LAMB deviations above its likeliest path could meet a
# lion so far ahead that only the share _BOLD_PRIDES of all prides have one.
_BOLD_LAMB = 4.0
_BOLD_PRIDES = 1e-3
assert _BOLD_LAMB <= _WIDTH, "the first time must come before every beginning"

# The chase is over when this many lions, on average, are past the haven: none is with chance e^-20.
_LIONS_PAST_HAVEN = 20.0
# A small pride never has so many there. It is followed to the time _LONGEST / ratio², which even
# the chase by one lion outlasts less than once in 100,000. The square is fitted, not derived: a
# test holds it to that chance over the range of the ratio.
_LONGEST = 1000.0

_LEAST_SCORE = 0.7  # stands in for the typical score of up to four lions, which may be 0


class Windows(NamedTuple):
    """The ends and the spacing of the lamb's grid, at each time."""

    low: Floats
    high: Floats
    spacing: Floats


class Schedule(NamedTuple):
    """Long steps join every second time. Start i feels no lion before ``times[begins[i]]``."""

    times: Floats
    begins: Integers  # even numbers, falling as the starts rise
    short: Windows
    long: Windows
    nodes: int  # the most that any grid has


class _Chase(NamedTuple):
    """The scales of a chase. A lion with the score η is at 1 - η √t."""

    ratio: float  # d_lamb / d_lion
    typical: float  # the score of the closest lion in most prides
    bold: float  # and in a bold one
    layer: float  # the Airy width of the survivors behind the front, over a free lamb's spread


class _Course(NamedTuple):
    """Where the lambs that will survive are."""

    path: Floats  # the likeliest position
    spread: Floats  # the standard deviation of a free lamb
    share: Floats  # that of a survivor, over `spread`


def score_exceeded_by(number: float, pride: Lions) -> float:
    """The score that so many lions exceed on average, or 0 if that is over half of them."""
    return -float(special.ndtri_exp(min(math.log(number) - pride.log, math.log(0.5))))


def make_schedule(z: Floats, pride: Lions, ratio: float, stride: float) -> Schedule:
    """The schedule for the ascending starts `z`.

    `stride` is how far the front moves in a short step, in standard deviations of a lion's step.
    """
    typical = max(score_exceeded_by(1, pride), _LEAST_SCORE)
    chase = _Chase(
        ratio=ratio,
        typical=typical,
        bold=score_exceeded_by(_BOLD_PRIDES, pride),
        # The layer is thinner than a free spread by (λ / 2)^(-1/6), where λ = η² / (2 ratio).
        layer=(typical**2 / ratio / 4) ** (-1 / 6),
    )
    # The step in ln t. The second 4 keeps it short for a small pride, whose front hardly moves.
    pace = 4 * stride**2 / (typical**2 + 4)
    times = _times(z[-1], pride, chase, pace)
    begins = _beginnings(z, times, chase)
    # Nothing is needed before the earliest beginning, which is that of the highest start.
    times = times[begins[-1] :]
    begins = begins - begins[-1]

    low, high = _window_ends(z, times, begins, chase)
    short = Windows(low, high, _spacings(times, ratio, pace))
    long = Windows(low, high, _spacings(times, ratio, 2 * pace))
    nodes = int(((high - low) / short.spacing).max()) + 2  # to round up, and one to spare
    return Schedule(times, begins, short, long, nodes)


def _times(highest_start: float, pride: Lions, chase: _Chase, pace: float) -> Floats:
    """An odd number of times, evenly spaced in ln t, from before any meeting to the chase's end."""
    first = ((1 - highest_start) / (chase.bold + _WIDTH * math.sqrt(chase.ratio))) ** 2
    last = _LONGEST / chase.ratio**2
    if (score := score_exceeded_by(_LIONS_PAST_HAVEN, pride)) > 0:
        last = min(last, score**-2)
    long_steps = math.ceil(math.log(last / first) / pace / 2)
    return np.asarray(first * np.exp(pace * np.arange(2 * long_steps + 1)))


def _course(z: Floats, times: Floats, chase: _Chase) -> _Course:
    """A survivor is like a bridge, pinned where its likeliest path meets the front or the haven."""
    s = np.minimum(times * chase.typical**2, 1)  # the front reaches the haven at s = 1
    pinned_at = np.minimum(2 * (1 - z), 1) ** 2
    bridge = np.maximum(1 - s / pinned_at, 0)
    return _Course(
        path=np.asarray(cheapest_path(s, z)),
        spread=np.sqrt(chase.ratio * times),
        share=np.sqrt(bridge + chase.layer**2),
    )


def _beginnings(z: Floats, times: Floats, chase: _Chase) -> Integers:
    """For each start, the last even index of a time at which a bold lamb is below a bold lion."""
    begins = np.zeros(len(z), dtype=np.int64)
    for power in range(len(times).bit_length(), 0, -1):  # a bisection, for all starts at once
        trial = np.minimum(begins + 2**power, len(times) - 1)
        course = _course(z, times[trial], chase)
        lamb = course.path + _BOLD_LAMB * course.spread * np.minimum(course.share, 1)
        lion = 1 - chase.bold * np.sqrt(times[trial])
        begins = np.where(lamb < lion, trial, begins)
    return np.minimum.accumulate(begins)


def _window_ends(
    z: Floats, times: Floats, begins: Integers, chase: _Chase
) -> tuple[Floats, Floats]:
    """At each time, from below the lowest start that has begun to above the highest."""
    lowest_begun = np.searchsorted(-begins, -np.arange(len(times)))
    lowest = _course(z[lowest_begun], times, chase)
    highest = _course(z[-1], times, chase)
    share = np.minimum(lowest.share + _LAYER_MARGIN * chase.layer, 1)
    low = np.maximum(lowest.path - _WIDTH * lowest.spread * share, 0)
    high = highest.path + _WIDTH * highest.spread
    return low, high


def _spacings(times: Floats, ratio: float, pace: float) -> Floats:
    """At each time, the spacing that suits the step that ends then, and sums over those nodes."""
    deviation = np.sqrt(ratio * times) * math.sqrt(-math.expm1(-pace))
    rung = np.floor(SPACINGS_PER_OCTAVE * np.log2(COARSEST * deviation))
    return np.asarray(2 ** (rung / SPACINGS_PER_OCTAVE))
