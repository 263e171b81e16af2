"""Chases in any dimension: the paper's open questions."""

from ._chases import Chases, Trajectory, in_space, sample_chase
from ._geometry import Ball, HalfSpace

__all__ = ["Ball", "Chases", "HalfSpace", "Trajectory", "in_space", "sample_chase"]
