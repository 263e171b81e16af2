"""The lamb's obstacles in one chase: where they are, and how long a step they allow.

A far lion is not moved until it could have come near. Lions are held relative to the lamb, so that
a small capture radius keeps its digits far from the origin.
"""

import math
from typing import NamedTuple

import numpy as np

from .._core.jit import inlined
from .._core.types import Floats
from ._geometry import BALL, NO_HAVEN, Setting

HAVEN = -1  # as an obstacle; the lions are numbered from 0
# The caution is an obstacle's gap, in standard deviations of a step.
CAUTION = 5.0  # a flat obstacle so far off is touched in one step with a chance of 6e-7
_LEAST_CAUTION = 3.0  # for a distant ball in space; with less, its chance would pass 1e-6
_FAR = math.expm1((CAUTION**2 - _LEAST_CAUTION**2) / 2)  # the gap, in radii, that allows that


class Pride(NamedTuple):
    """The lions. Each was last moved its age ago."""

    places: Floats  # by axis and then by lion, so that the loops over a large pride are vectorised
    ages: Floats
    gaps: Floats  # room for `look_around`


class Surroundings(NamedTuple):
    """The lamb's obstacles. The nearest is the one that allows the shortest step."""

    nearest: int
    gap: float  # to the nearest
    safe_step: float  # the longest step that keeps clear of every obstacle
    bridged_step: float  # the longest that keeps clear of all but the nearest
    haven_gap: float
    lion_gap: float  # the least


@inlined
def look_around(
    setting: Setting, lamb: Floats, pride: Pride, move_all: bool, rng: np.random.Generator
) -> Surroundings:
    """Find the nearest obstacle, after moving each lion that has used half of its leeway."""
    _measure_gaps(setting, pride)
    haven_gap = gap_to_haven(setting, lamb)
    for_haven, for_lions = _squared_cautions(setting, haven_gap, pride)
    pair_rate = setting.lamb_rate + setting.lion_rate
    time_per_square = 1 / (for_lions * pair_rate)
    ageing = setting.lion_rate / pair_rate  # the share of the leeway that a lion's own walk uses
    nearest = HAVEN
    nearest_gap = haven_gap
    safe_step = haven_gap**2 / (for_haven * setting.lamb_rate)
    bridged_step = math.inf
    lion_gap = math.inf
    for lion in range(len(pride.ages)):
        gap = pride.gaps[lion]
        age = pride.ages[lion]
        if age and (move_all or 2 * ageing * age >= time_per_square * gap**2):
            catch_up(setting, pride, lion, rng)
            gap = gap_to_lion(setting, pride, lion)
        allowed = time_per_square * gap**2 - ageing * pride.ages[lion]
        lion_gap = min(lion_gap, gap)
        bridged_step = min(bridged_step, max(safe_step, allowed))
        if allowed < safe_step:
            nearest = lion
            nearest_gap = gap
            safe_step = allowed
    return Surroundings(nearest, nearest_gap, safe_step, bridged_step, haven_gap, lion_gap)


@inlined
def _squared_cautions(setting: Setting, haven_gap: float, pride: Pride) -> tuple[float, float]:
    """For the haven, and for the lions."""
    for_haven = for_lions = CAUTION**2
    if len(setting.lamb) > 2:
        least_gap = math.inf
        for lion in range(len(pride.gaps)):
            least_gap = min(least_gap, pride.gaps[lion])
        for_lions = squared_caution_in_space(least_gap, setting.capture_radius)
        if setting.haven == BALL:
            for_haven = squared_caution_in_space(haven_gap, setting.haven_radius)
    return for_haven, for_lions


@inlined
def squared_caution_in_space(gap: float, radius: float) -> float:
    """The squared caution that keeps the chance to touch a ball in one step below 1e-6.

    In three dimensions that chance is radius / distance times a flat wall's, and in more it is
    less still. A wall's chance falls about as exp(-caution² / 2).
    """
    if gap >= _FAR * radius:
        return _LEAST_CAUTION**2
    return CAUTION**2 - 2 * math.log1p(max(gap, 0.0) / radius)


@inlined
def gap_to_haven(setting: Setting, lamb: Floats) -> float:
    if setting.haven == BALL:
        square = 0.0
        for axis in range(len(lamb)):
            square += lamb[axis] ** 2
        return math.sqrt(square) - setting.haven_radius
    return math.inf if setting.haven == NO_HAVEN else lamb[0]


@inlined
def gap_to_lion(setting: Setting, pride: Pride, lion: int) -> float:
    square = 0.0
    for axis in range(len(pride.places)):
        square += pride.places[axis, lion] ** 2
    return math.sqrt(square) - setting.capture_radius


@inlined
def _measure_gaps(setting: Setting, pride: Pride) -> None:
    """Put every `gap_to_lion` in ``pride.gaps``."""
    places, _, gaps = pride
    for lion in range(len(gaps)):
        gaps[lion] = places[0, lion] ** 2
    for axis in range(1, len(places)):
        for lion in range(len(gaps)):
            gaps[lion] += places[axis, lion] ** 2
    for lion in range(len(gaps)):
        gaps[lion] = math.sqrt(gaps[lion]) - setting.capture_radius


@inlined
def move_lamb(
    setting: Setting, lamb: Floats, pride: Pride, step: float, rng: np.random.Generator
) -> None:
    """Let the lamb walk for the time `step`, while the lions wait and age."""
    spread = math.sqrt(setting.lamb_rate * step)
    for axis in range(len(lamb)):
        move = spread * rng.standard_normal()
        lamb[axis] += move
        for lion in range(len(pride.ages)):
            pride.places[axis, lion] -= move
    if setting.lion_rate > 0:  # a still lion is always up to date, and so can be bridged
        for lion in range(len(pride.ages)):
            pride.ages[lion] += step


@inlined
def catch_up(setting: Setting, pride: Pride, lion: int, rng: np.random.Generator) -> None:
    """Move a lion by all that it has walked since it was last moved."""
    spread = math.sqrt(setting.lion_rate * pride.ages[lion])
    for axis in range(len(pride.places)):
        pride.places[axis, lion] += spread * rng.standard_normal()
    pride.ages[lion] = 0.0
