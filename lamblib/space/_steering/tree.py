"""The past of a population: a tree of steps, in which copies of a lamb share their ancestors."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..._core.jit import inlined, kernel
from ..._core.types import Integers
from .vectors import Vector

Records: TypeAlias = NDArray[Any]
Record: TypeAlias = Any  # one element of `Records`, which a kernel changes in place

NO_PARENT = -1
NODE = np.dtype(
    [
        ("time", float),
        ("x", float),
        ("y", float),
        ("z", float),
        ("lead", float),  # the least that `crowd.rarity` of the lamb's gap has been so far
        ("parent", np.int64),  # always an earlier place in the array
    ]
)


@inlined
def position(node: Record) -> Vector:
    return Vector(node.x, node.y, node.z)


@kernel
def prune(nodes: Records, used: int, tips: Integers) -> tuple[int, Integers]:
    """Move the ancestors of `tips` to the front. Returns their number and the tips' new places."""
    needed = np.zeros(used, dtype=np.bool_)
    for tip in tips:
        needed[tip] = True
    for old in range(used - 1, 0, -1):
        if needed[old]:
            needed[nodes[old].parent] = True

    new_place = np.zeros(used, dtype=np.int64)
    kept = 1  # the root stays where it is
    for old in range(1, used):
        if needed[old]:
            new_place[old] = kept
            nodes[kept] = nodes[old]
            nodes[kept].parent = new_place[nodes[kept].parent]
            kept += 1
    return kept, new_place[tips]


def path_to(nodes: Records, tip: int) -> Records:
    """A copy of the nodes from the root to `tip`."""
    places = []
    parents = nodes["parent"]
    while tip != NO_PARENT:
        places.append(tip)
        tip = parents[tip]
    return nodes[places[::-1]]
