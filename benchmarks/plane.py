"""`space.survival`: its speed for chapter 9's haven and lions, and its bias."""

import math
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from unittest import mock

import lamblib
from lamblib.space._steering import plan

from ._timing import Row, compared, duration, timed

_CHAPTER_9 = {"haven": lamblib.Ball(1), "capture_radius": 0.3}
_steered = partial(lamblib.space.survival, lions_at=(6, 0), rng=1, **_CHAPTER_9)
_PEAK_MEMORY = """
import lamblib
lamblib.space.survival({}, haven=lamblib.Ball(1), capture_radius=0.3, rtol=0.3, rng=1)
print(next(line for line in open("/proc/self/status") if "VmHWM" in line).split()[1])
"""


def plane() -> Iterator[Row]:
    _steered((3, 0), lions=10)
    for start, lions in [((6, 2), "1e16"), ((6, 2), "1e100"), ((6, 2), "1e500"), ((9, 0), "1e100")]:
        seconds, result = timed(partial(_steered, start, lions=lions), 1)
        at_five_percent = duration(seconds * (result.rel_error / 0.05) ** 2)
        detail = f"{result}; {at_five_percent} at exactly 5%"
        yield f"space.survival from {start}, N={lions}", duration(seconds), detail, ""

    ours, result = timed(partial(_steered, (4, 2), lions=1000), 3)
    count = partial(lamblib.in_space, (4, 2), (6, 0), 1000, rng=1, **_CHAPTER_9)
    count(samples=2)
    seconds, _ = timed(partial(count, samples=1000), 1)
    chases_needed = (1 / result.value - 1) / result.rel_error**2
    job = f"space.survival from (4, 2), N=1000, error {result.rel_error:.1%}"
    yield compared(job, ours, "in_space, scaled from 1,000 chases", seconds * chases_needed / 1000)

    if sys.platform == "linux":
        for arguments in ["(6, 2), (6, 0), '1e500'", "(9, 0, 0), (6, 0, 0), 10**5"]:
            command = [sys.executable, "-c", _PEAK_MEMORY.format(arguments)]
            kilobytes = int(subprocess.run(command, capture_output=True, check=True).stdout)
            yield f"space.survival({arguments})", f"{kilobytes / 1000:.0f} MB", "peak memory", ""


def plane_bias() -> Iterator[Row]:
    """The bias at the usual steps and at far longer ones, beside what the error bar allows."""
    on_line = partial(lamblib.space.survival, haven=lamblib.HalfSpace(), capture_radius=0)
    cases = [(0.5, 100, 0.001), (0.7, 10**8, 0.002)]
    for z, lions, rtol in cases:
        exact = lamblib.survival(z, lions, rtol=rtol / 2, rng=1)
        for crowding in (plan._CROWDING, 32 * plan._CROWDING):
            # With no allowance for bias, the error is noise alone.
            with mock.patch.multiple(plan, _CROWDING=crowding, _BIAS=0):
                seconds, result = timed(partial(on_line, z, 1, lions, rtol=rtol, rng=2), 1)
            error = math.hypot(result.rel_error, exact.rel_error)
            allowed = plan._BIAS * (1 + lamblib.decay_exponent(z))
            detail = (
                f"bias {result.value / exact.value - 1:+.2%} ± {error:.2%}, allowed {allowed:.2%}"
            )
            job = f"space.survival on the line, z={z}, N={lions:.0e}, crowding {crowding:g}"
            yield job, duration(seconds), detail, ""
