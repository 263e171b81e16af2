"""Survivors for a figure: a lamb's path at even times, and real lions that missed it.

Given a survivor's path, each lion is a free walker that happens not to touch it. So the lions can
be drawn afterwards, by throwing away those that touch.
"""

import math
from typing import NamedTuple

import numpy as np

from ..._core.types import Floats, Integers
from .contact import NEGLIGIBLE
from .population import Sample
from .scene import Frame, Scene
from .tracks import miss, tracks_through
from .tree import NODE, Records

_FRAMES = 201
_WHOLE_PRIDE = 1000  # up to this many lions, all are shown
_LEADERS = 300  # of a larger pride, about this many


class History(NamedTuple):
    """One survivor. `space.survival` describes the fields."""

    times: Floats
    lamb: Floats
    lions: tuple[Floats, ...]

    def __repr__(self) -> str:
        return f"History(home at t={self.times[-1]:.3g})"


def pick_histories(
    scene: Scene, frame: Frame, samples: list[Sample], count: int, rng: np.random.Generator
) -> tuple[History, ...]:
    """Up to `count` survivors of different populations, which are picked by weight."""
    paths = [sample.survivor for sample in samples if sample.survivor is not None]
    log_weights = [sample.log_unit for sample in samples if sample.survivor is not None]
    # With Gumbel noise added, the largest logarithms are a draw by weight, without repeats.
    order = np.argsort(-(log_weights + rng.gumbel(size=len(paths))))
    return tuple(_history(scene, frame, paths[place], rng) for place in order[:count])


def _history(scene: Scene, frame: Frame, path: Records, rng: np.random.Generator) -> History:
    clock = np.linspace(0, path["time"][-1], _FRAMES)
    nodes = _with_nodes_at(scene, path, clock, rng)
    marks = np.searchsorted(nodes["time"], clock)
    lamb = np.column_stack([nodes[axis][marks] for axis in "xyz"])
    if scene.log_lions <= math.log(_WHOLE_PRIDE):
        lions = _whole_pride(scene, nodes, marks, rng)
    else:
        lions = _leaders(scene, nodes, marks, rng)
    return History(
        clock * frame.unit_of_time, frame.positions(lamb), tuple(map(frame.positions, lions))
    )


def _with_nodes_at(scene: Scene, path: Records, clock: Floats, rng: np.random.Generator) -> Records:
    """The path with more nodes, which lie on Brownian bridges between the old ones."""
    every = np.union1d(path["time"], clock)
    old = np.searchsorted(every, path["time"])
    nodes = np.zeros(len(every), dtype=NODE)
    nodes["time"] = every
    nodes["lead"] = path["lead"][np.searchsorted(path["time"], every)]
    for axis in "xyz"[: scene.dimension]:
        free = np.cumsum(rng.normal(0, np.sqrt(scene.lamb_rate * np.diff(every, prepend=0))))
        nodes[axis] = free + np.interp(every, path["time"], path[axis] - free[old])
    return nodes


def _whole_pride(
    scene: Scene, nodes: Records, marks: Integers, rng: np.random.Generator
) -> list[Floats]:
    """For each frame, all N lions, in the same order."""
    count = round(math.exp(scene.log_lions))
    clock = nodes["time"][marks]
    tracks = np.empty((0, len(marks), 3))
    while len(tracks) < count:
        tried = tracks_through(scene, np.zeros((_LEADERS, 3)), clock, 0, math.inf, rng)
        tracks = np.concatenate([tracks, tried[miss(scene, nodes, marks, tried, rng)]])
    return list(tracks[:count].swapaxes(0, 1))


def _leaders(
    scene: Scene, nodes: Records, marks: Integers, rng: np.random.Generator
) -> list[Floats]:
    """For each frame, the lions whose `rarity` is then above a fixed edge, all round the front."""
    clock = nodes["time"][marks]
    edge = scene.log_lions - math.log(_LEADERS)
    edge += (scene.dimension / 2 - 1) * math.log(edge)
    shown: list[list[Floats]] = [[np.zeros((1, 3))]] + [[] for _ in clock[1:]]
    for now in range(1, len(clock)):
        places = _beyond_edge(scene, edge, clock[now], rng)
        # A lion that has led before was drawn for that frame.
        tracks = tracks_through(scene, places, clock, now, edge, rng)
        leads = np.einsum("lfc,lfc->lf", tracks, tracks) > 2 * edge * clock
        leads[~miss(scene, nodes, marks, tracks, rng)] = False
        for later in np.flatnonzero(leads.any(axis=0)):
            shown[later].append(tracks[leads[:, later], later])
    return [np.concatenate([np.empty((0, 3)), *parts]) for parts in shown]


def _beyond_edge(scene: Scene, edge: float, time: float, rng: np.random.Generator) -> Floats:
    """A Poisson sample of the lions whose rarity exceeds `edge`. Rarity has a gamma law."""
    power = scene.dimension / 2 - 1
    ceiling = max(edge**power, (edge + NEGLIGIBLE) ** power)
    mean = math.exp(scene.log_lions - edge) * ceiling / math.gamma(power + 1)
    rarities = edge + rng.standard_exponential(rng.poisson(mean))
    rarities = rarities[ceiling * rng.random(len(rarities)) < rarities**power]
    ways = np.zeros((len(rarities), 3))
    ways[:, : scene.dimension] = rng.standard_normal((len(rarities), scene.dimension))
    return np.asarray(ways * np.sqrt(2 * time * rarities / (ways**2).sum(axis=1))[:, None])
