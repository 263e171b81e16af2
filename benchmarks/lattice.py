"""The lattice methods against the programs that one would first write."""

import ctypes
import math
import os
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numba
import numpy as np

import lamblib

from ._timing import Row, compared, duration, timed


def propagate() -> Iterator[Row]:
    size, log_lions, part = 30_000, 500 * math.log(10), 2000
    lamblib.propagate(0.3, 10, size=20)
    every = np.arange(size + 1) / size
    ours, result = timed(lambda: lamblib.propagate(every, "1e500", size=size), 7)
    with tempfile.TemporaryDirectory() as folder:
        source, library = Path(__file__).with_name("baselines.c"), Path(folder) / "baselines.so"
        flags = ["-O3", "-march=native", "-shared", "-fPIC"]
        subprocess.run(
            [os.environ.get("CC", "cc"), *flags, source, "-o", library, "-lm"], check=True
        )
        c = ctypes.CDLL(str(library))
    c.forward_quad.restype = c.backward_double.restype = ctypes.c_double
    problem = ctypes.c_long(size), ctypes.c_double(log_lions)
    checksum = ctypes.byref(ctypes.c_double())
    quad, updates = timed(lambda: c.forward_quad(*problem, ctypes.c_long(part), checksum))
    double, value = timed(lambda: c.backward_double(*problem, ctypes.c_long(9000)), 7)
    if not math.isclose(value, result.value[9000], rel_tol=1e-9):
        raise RuntimeError("the baseline solved a different problem")
    job, whole = "propagate, N=1e500, L=30,000, every z", size**3 / (6 * log_lions)
    yield compared(job, ours, f"C quad, one z, scaled from {part} steps", quad * whole / updates)
    yield compared(job, ours, "C doubles, backward", double)


@numba.njit(forceinline=True)
def _leap(steps: int, rng: np.random.Generator) -> int:
    return 2 * int(rng.binomial(steps, 0.5)) - steps


@numba.njit
def _lion_by_lion(site: int, size: int, lions: int, samples: int, rng: np.random.Generator) -> int:
    safe = 0
    for _ in range(samples):
        lamb, closest, pride = site, size, np.full(lions, size)
        while 0 < lamb < closest:
            room = min(lamb, closest - lamb)
            steps = max(1, room * room // 30 if room >= 15 else room // 2)
            lamb += _leap(steps, rng)
            for i in range(lions):
                pride[i] += _leap(steps, rng)
            closest = pride.min()
        safe += lamb < closest
    return safe


def event_driven() -> Iterator[Row]:
    rng = np.random.default_rng(1)
    _lion_by_lion(3, 10, 2, 1, rng)
    lamblib.event_driven(0.3, 2, samples=2)
    theirs, _ = timed(lambda: _lion_by_lion(30, 100, 256_000, 40, rng), 1)
    ours, _ = timed(lambda: lamblib.event_driven(0.3, 256_000, samples=20_000, rng=1))
    job = "event_driven, N=256,000, z=0.3, one realisation"
    yield compared(job, ours / 20_000, "numba, lion by lion", theirs / 40)


def sampled_front() -> Iterator[Row]:
    for method in (lamblib.sampled_front, lamblib.event_driven):
        method(0.3, 2, size=4, samples=2)
    z = np.arange(81) / 100
    ours, curve = timed(lambda: lamblib.sampled_front(z, 256_000, size=100, samples=10_000, rng=1))
    job = "sampled_front, N=256,000, L=100"
    yield f"{job}, z <= 0.8", duration(ours), f"worst error {curve.rel_error.max():.2%}", ""
    theirs, point = timed(lambda: lamblib.event_driven(0.5, 256_000, samples=100_000, rng=1), 1)
    theirs *= (point.rel_error / curve.rel_error[50]) ** 2
    yield compared(f"{job}, z=0.5", ours, "event_driven, scaled to equal error", theirs)
