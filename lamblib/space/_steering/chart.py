"""A promise that is read from a grid in x and the distance from the axis.

The grid lines are at ``scale * sinh(SPACING * k)`` for whole k. So the cells grow in step with the
distance from the lions' start, as the thickness of their front does.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._core.jit import inlined
from .vectors import Vector

SPACING = 0.06  # about the front's thickness over its radius, for the largest charted pride
# A slope of more than this for each cell is deep among the lions, where the grid means little.
_STEEPEST = 3.0


class Chart(NamedTuple):
    """The logarithm of the promise at the two ends of a stage, by x and distance from the axis."""

    scale: float
    begin: float
    end: float
    early: NDArray[np.float32]
    late: NDArray[np.float32]


NO_CHART = Chart(1.0, 0.0, 1.0, np.zeros((2, 2), np.float32), np.zeros((2, 2), np.float32))


@inlined
def read_chart(chart: Chart, here: Vector, time: float) -> tuple[float, Vector]:
    """The logarithm of the promise and its gradient, by linear interpolation."""
    off_axis = math.hypot(here.y, here.z)
    rows, columns = chart.early.shape
    row, down, per_x = _locate(here.x, chart.scale, rows // 2, rows)
    column, right, per_off_axis = _locate(off_axis, chart.scale, 0, columns)
    corner = _at(chart, row, column, time)
    along = _at(chart, row + 1, column, time) - corner
    across = _at(chart, row, column + 1, time) - corner
    twist = _at(chart, row + 1, column + 1, time) - corner - along - across

    value = corner + down * along + right * across + down * right * twist
    slope_along = per_x * _limited(along + right * twist)
    slope_across = per_off_axis * _limited(across + down * twist)
    per_length = slope_across / off_axis if off_axis > 0 else 0.0
    return value, Vector(slope_along, per_length * here.y, per_length * here.z)


@inlined
def _locate(place: float, scale: float, origin: int, lines: int) -> tuple[int, float, float]:
    """The cell, the share of it before `place`, and the cells per length (0 off the grid)."""
    index = origin + math.asinh(place / scale) / SPACING
    if index < 0:
        return 0, 0.0, 0.0
    if index >= lines - 1:
        return lines - 2, 1.0, 0.0
    return int(index), index - int(index), 1 / (SPACING * math.hypot(place, scale))


@inlined
def _at(chart: Chart, row: int, column: int, time: float) -> float:
    share = (time - chart.begin) / (chart.end - chart.begin)
    return float((1 - share) * chart.early[row, column] + share * chart.late[row, column])


@inlined
def _limited(slope: float) -> float:
    return min(max(slope, -_STEEPEST), _STEEPEST)
