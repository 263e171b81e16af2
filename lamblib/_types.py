"""Type aliases shared by the package."""

from typing import TYPE_CHECKING, SupportsFloat, TypeAlias

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from ._lions import Lions

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
Values: TypeAlias = float | Floats
Seed: TypeAlias = int | np.random.SeedSequence | np.random.Generator | None
LionsLike: TypeAlias = "int | float | str | SupportsFloat | Lions"
