"""How a benchmark is timed and reported."""

import time
from collections.abc import Callable
from typing import TypeVar

Result = TypeVar("Result")
Row = tuple[str, str, str, str]  # job, lamblib, baseline or detail, ratio


def timed(call: Callable[[], Result], repeats: int = 3) -> tuple[float, Result]:
    """The median time of some calls, and the last result. The caller compiles beforehand."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = call()
        seconds.append(time.perf_counter() - start)
    return sorted(seconds)[repeats // 2], result


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 0.1 else f"{1000 * seconds:.3g} ms"


def compared(job: str, ours: float, baseline: str, theirs: float) -> Row:
    return job, duration(ours), f"{baseline}: {duration(theirs)}", f"{theirs / ours:,.1f}"
