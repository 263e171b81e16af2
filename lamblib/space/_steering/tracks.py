"""Lions' whole tracks, frame by frame, and whether they touch a given path of the lamb."""

import numpy as np
from numpy.typing import NDArray

from ..._core.jit import inlined, kernel
from ..._core.types import Floats, Integers
from .contact import NEGLIGIBLE
from .crowd import rarity, step_back, touches
from .scene import Scene
from .tree import Records
from .vectors import Vector, dot, gaussian, length, minus, plus, times


@kernel
def tracks_through(
    scene: Scene, places: Floats, clock: Floats, now: int, edge: float, rng: np.random.Generator
) -> Floats:
    """Lions that are at `places` in the frame `now`, by lion, frame and coordinate.

    A lion is left out if its `rarity` was above `edge` in an earlier frame.
    """
    tracks = np.empty((len(places), len(clock), 3))
    kept = 0
    for place in places:
        _put(tracks[kept], now, _at(place))
        if _fill_past(scene, tracks[kept], clock, now, edge, rng):
            _fill_future(scene, tracks[kept], clock, now, rng)
            kept += 1
    return tracks[:kept]


@inlined
def _fill_past(
    scene: Scene, track: Floats, clock: Floats, now: int, edge: float, rng: np.random.Generator
) -> bool:
    """Draw a track back to its start. Give up, and return False, if it passes the `edge`."""
    for k in range(now - 1, -1, -1):
        lion = step_back(_at(track[k + 1]), clock[k + 1], clock[k], scene.dimension, rng)
        if dot(lion, lion) > 2 * edge * clock[k]:
            return False
        _put(track, k, lion)
    return True


@inlined
def _fill_future(
    scene: Scene, track: Floats, clock: Floats, now: int, rng: np.random.Generator
) -> None:
    for k in range(now + 1, len(clock)):
        _put(track, k, gaussian(_at(track[k - 1]), clock[k] - clock[k - 1], scene.dimension, rng))


@inlined
def _at(place: Floats) -> Vector:
    return Vector(place[0], place[1], place[2])


@inlined
def _put(track: Floats, frame: int, lion: Vector) -> None:
    track[frame, 0] = lion.x
    track[frame, 1] = lion.y
    track[frame, 2] = lion.z


@kernel
def miss(
    scene: Scene, nodes: Records, marks: Integers, tracks: Floats, rng: np.random.Generator
) -> NDArray[np.bool_]:
    """Which lions never touch the lamb. The node `marks[k]` has the time of the frame k."""
    missed = np.ones(len(tracks), dtype=np.bool_)
    for lion in range(len(tracks)):
        missed[lion] = not _ever_touches(scene, nodes, marks, tracks[lion], rng)
    return missed


@inlined
def _ever_touches(
    scene: Scene, nodes: Records, marks: Integers, track: Floats, rng: np.random.Generator
) -> bool:
    for k in range(1, len(marks)):
        between = nodes[marks[k - 1] : marks[k] + 1]
        if _touches_between(scene, between, _at(track[k - 1]), _at(track[k]), rng):
            return True
    return False


@inlined
def _touches_between(
    scene: Scene, nodes: Records, lion: Vector, end: Vector, rng: np.random.Generator
) -> bool:
    """Whether a lion's bridge, from the time of the first node to that of the last, touches."""
    first = nodes[0]
    last = nodes[-1]
    # As in `crowd.touched_before`, a lion this far behind the front cannot get there.
    far_behind = last.lead - NEGLIGIBLE
    if max(rarity(length(lion), first.time), rarity(length(end), last.time)) < far_behind:
        return False
    for k in range(1, len(nodes)):
        step = nodes[k].time - nodes[k - 1].time
        share = step / (last.time - nodes[k - 1].time)
        mean = plus(lion, times(share, minus(end, lion)))
        later = gaussian(mean, step * (1 - share), scene.dimension, rng)
        if touches(scene, nodes[k - 1], nodes[k], lion, later, rng):
            return True
        lion = later
    return False
