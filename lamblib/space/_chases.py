"""Many chases in any dimension, or one with its whole path."""

import math
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._core.batches import Stop, batch_for, run_batches
from .._core.inputs import in_range, limit_work, plain, positive, shown, whole
from .._core.lion_count import LionsLike
from .._core.result import Survival, from_counts
from .._core.table import Table
from .._core.types import Floats, Seed, Values
from . import _chase_kernel
from ._geometry import Ball, HalfSpace, Setting, describe, distance_to

_FATES = ("safe", "eaten", "escaped", "undecided")
_MOST_SAMPLES = 10**7
_MOST_DRAWS = 1e13
# The rough cost of a chase, which sizes the batches. A change alters the digits that a seed gives.
_TYPICAL_STEPS = 1000
_STEPS_PER_LION_MOVE = 5
_TRACE_NUMBERS = 10**7  # 80 MB
_TRACE_STEPS = 1000  # at least so many up to the cut-off, for a path that looks continuous
_TRACE_RESOLUTION = 0.05  # the default of `in_space`


@dataclass(frozen=True, eq=False, repr=False)
class Chases(Survival):
    """The result of `in_space`: a `Survival` for reaching the haven, with every chase's outcome.

    Its `z` is the lamb's distance from the haven over that of the lion nearest the haven, and
    NaN where that has no meaning.

    Attributes
    ----------
    fates : ndarray of str
        "safe", "eaten", "escaped" (for ever) or "undecided" (at the cut-off), for each chase.
    durations : ndarray
        When each ended: infinite if escaped, and the cut-off, a lower limit, if undecided.
    """

    fates: NDArray[np.str_] = field(kw_only=True)
    durations: Floats = field(kw_only=True)

    def probability(self, fate: str) -> Survival:
        """The share of chases with this fate. Undecided chases widen its interval."""
        if fate not in _FATES:
            raise ValueError(f"fate={shown(fate)} is unknown; use one of {_FATES}")
        undecided = 0 if fate == "undecided" else self.undecided
        count = np.count_nonzero(self.fates == fate)
        return from_counts(self.z, count, fate, samples=len(self.fates), undecided=undecided)

    def still_running(self, t: ArrayLike) -> tuple[Values, Values]:
        """The share of chases that outlast the times `t`, up to the cut-off, and its error."""
        times = in_range("t", t, low=0, high=self.parameters["max_time"])
        ended = np.sort(self.durations[self.fates != "undecided"])
        share = 1 - np.searchsorted(ended, times, side="right") / len(self.fates)
        return plain(share), plain(np.sqrt(share * (1 - share) / len(self.fates)))

    def summary(self) -> Table:
        """The count and the share of each fate."""
        counts = [(fate, np.count_nonzero(self.fates == fate)) for fate in _FATES]
        rows = [(fate, count, self.probability(fate) if count else "") for fate, count in counts]
        return Table(["fate", "chases", "share"], rows)

    def _repr_html_(self) -> str | None:
        return self.summary()._repr_html_()


class Trajectory(NamedTuple):
    """One chase.

    Attributes
    ----------
    times : ndarray
    lamb : ndarray
        Indexed by time and coordinate.
    lions : ndarray
        Indexed by time, lion and coordinate.
    fate : str
    """

    times: Floats
    lamb: Floats
    lions: Floats
    fate: str


def in_space(
    lamb: ArrayLike,
    lions_at: ArrayLike,
    lions: LionsLike,
    *,
    haven: Ball | HalfSpace | None,
    capture_radius: float,
    samples: int,
    d_lamb: float = 1,
    d_lion: float = 1,
    max_time: float | None = None,
    resolution: float = 0.05,
    rng: Seed = None,
    executor: Executor | None = None,
    progress: bool = False,
) -> Chases:
    """Simulate Brownian chases in any dimension. Lions pass through the haven.

    Parameters
    ----------
    lamb : array_like
        The lamb's start. Its length is the dimension; on the line a number will do.
    lions_at : array_like
        One start for all the lions, or one row for each.
    lions : int or str
        N, from 0 up, with at most 1e6 coordinates in all.
    haven : Ball, HalfSpace or None
    capture_radius : float
        A lion this near eats the lamb. It may be 0 only on the line.
    samples : int
        The number of chases, at most 1e7.
    d_lamb, d_lion : float, optional
        The diffusivities. The lions' may be 0.
    max_time : float, optional
        The cut-off. By default 1e30 times the lamb's time to diffuse to the farthest obstacle.
    resolution : float, optional
        The size of the last steps towards a surface, as a fraction of its radius and of the
        distance diffused so far. The bias of fates and durations falls as its square.
    rng, executor, progress
        As for `direct`.

    Returns
    -------
    Chases
        Its `value` is the share that reached the haven. A lamb counts as escaped once its chance
        of ever meeting anything is below 1e-6, which takes three dimensions or more.
    """
    setting = describe(
        lamb, lions_at, lions, haven, capture_radius, d_lamb, d_lion, max_time, resolution
    )
    samples = whole("samples", samples, most=_MOST_SAMPLES)
    draws = _TYPICAL_STEPS * (len(setting.lamb) + setting.lions.size / _STEPS_PER_LION_MOVE)
    job = f"samples={samples} with lions={len(setting.lions)}"
    limit_work(draws * samples, _MOST_DRAWS, "draws", job=job, remedy="use fewer of either")
    batches = run_batches(
        partial(_chase_kernel.chases, setting),
        samples,
        batch=batch_for(draws, samples),
        rng=rng,
        executor=executor,
        progress=progress,
    )
    codes, durations = map(np.concatenate, zip(*batches, strict=True))
    fates = np.array(_FATES)[codes]
    fates.flags.writeable = durations.flags.writeable = False
    counts = np.bincount(codes, minlength=len(_FATES))
    parameters: dict[str, Any] = {
        "lions": len(setting.lions),
        "dimension": len(setting.lamb),
        "haven": haven,
        "capture_radius": capture_radius,
        "d_lamb": d_lamb,
        "d_lion": d_lion,
        "max_time": setting.max_time,
        "resolution": resolution,
    }
    safe = from_counts(
        _scaled_start(setting, haven),
        counts[_chase_kernel.SAFE],
        "in_space",
        samples=samples,
        undecided=counts[_chase_kernel.UNDECIDED],
        **parameters,
    )
    return Chases(**vars(safe), fates=fates, durations=durations)


def sample_chase(
    lamb: ArrayLike,
    lions_at: ArrayLike,
    lions: LionsLike,
    *,
    haven: Ball | HalfSpace | None,
    capture_radius: float,
    max_time: float,
    longest_step: float | None = None,
    d_lamb: float = 1,
    d_lion: float = 1,
    rng: Seed = None,
    executor: Executor | None = None,
) -> Trajectory:
    """Sample one chase of `in_space`, whose arguments it takes, and keep the whole path.

    No step is longer than `longest_step`, by default ``max_time / 1000``. A path that fills
    1e7 numbers ends there as undecided.
    """
    setting = describe(
        lamb, lions_at, lions, haven, capture_radius, d_lamb, d_lion, max_time, _TRACE_RESOLUTION
    )
    step = setting.max_time / _TRACE_STEPS if longest_step is None else longest_step
    task = partial(_traced, setting._replace(longest_step=positive("longest_step", step)))
    (trajectory,) = run_batches(task, 1, batch=1, rng=rng, executor=executor, progress=False)
    return trajectory


def _traced(setting: Setting, samples: int, rng: np.random.Generator, stop: Stop) -> Trajectory:
    count, dimension = setting.lions.shape
    width = 1 + (count + 1) * dimension
    trace = np.empty((_TRACE_NUMBERS // width, width))
    fate, steps = _chase_kernel.traced_chase(setting, trace, rng, stop)
    trace = trace[: steps + 1].copy()
    animals = trace[:, 1:].reshape(steps + 1, count + 1, dimension)
    return Trajectory(
        times=trace[:, 0], lamb=animals[:, 0], lions=animals[:, 1:], fate=_FATES[fate]
    )


def _scaled_start(setting: Setting, haven: Ball | HalfSpace | None) -> float:
    if haven is None or not len(setting.lions):
        return math.nan
    nearest = distance_to(haven, setting.lions).min()
    return float(distance_to(haven, setting.lamb) / nearest) if nearest > 0 else math.nan
