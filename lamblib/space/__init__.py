"""Any dimension: the paper's open questions.

`_geometry` has the havens. `_chases` simulates real lions, with `_chase_kernel` and
`_surroundings`. `_cheapest_path` gives the exponent of a huge pride, by reducing the problem to the
plane that `_spiral` solves; `_landing` finds where on the haven that path ends.
`_steering` gives the survival probability among any number of real lions.
"""

from ._chases import Chases, Trajectory, in_space, sample_chase
from ._cheapest_path import CheapestPath, cheapest_path, decay_exponent
from ._geometry import Ball, HalfSpace
from ._steering.survival import survival

__all__ = [
    "Ball",
    "Chases",
    "CheapestPath",
    "HalfSpace",
    "Trajectory",
    "cheapest_path",
    "decay_exponent",
    "in_space",
    "sample_chase",
    "survival",
]
