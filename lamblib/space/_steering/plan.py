"""The sizes of one run: which guide, how many lambs, how short their steps, and what that costs."""

import math
from typing import NamedTuple

from .chart_guide import chart_guide, outlasts_chart
from .guide import log_guards
from .path_guide import layers_crossed, path_guide
from .promise import Stage
from .scene import Scene

# A pride is charted up to this `log_guards`, about a million lions. Near it the two guides are
# equally good. Far below it the cheapest path misleads, and far above it the grid is too coarse.
_MOST_CHARTED = 12.0

# The relative variance that one lamb would give, fitted to the starts of chapter 9. It grows with
# each crossing of the layer at the front. With a chart it is about -ln S, up to a limit.
_VARIANCE_PER_LAYER = 2.0
_MOST_CHARTED_VARIANCE = 40.0
# A population then has a relative variance near 1/15, so that its mean is nearly normal.
_LAMBS_PER_VARIANCE = 15
_FEWEST_LAMBS = 150  # with fewer, Python takes longer than the kernel
# The tree holds a few stages of steps for each lamb. This bound on the lambs times the steps in a
# stage keeps it near 25 MB.
_MOST_LAMB_STEPS = 45_000

# The most lions in the margin of a step. Fewer cost time, and more save none at equal error.
_CROWDING = 2.0
# The error bar allows this share of S for each lion that a survivor dodges, and for one more.
# `python -m benchmarks plane_bias` measures the bias again.
_BIAS = 0.002

# The cost of a lamb in random numbers, at 10 ns each: fitted to timings, within a factor of three.
_DRAWS_PER_LAMB = 5e3
_DRAWS_PER_CHARTED_LAMB = 4e4
_DRAWS_PER_LAYER = 150  # for each step of a stage


class Sizes(NamedTuple):
    lambs: int  # in a population
    crowding: float  # the most lions in the margin of a step
    bias: float  # what the error bar allows for it, as a share of S
    draws: float  # the cost of a population, in random numbers


class Plan(NamedTuple):
    """All that a worker needs."""

    scene: Scene
    sizes: Sizes
    stages: list[Stage]


def is_charted(scene: Scene) -> bool:
    """Whether the pride is modest enough for `chart_guide`, which needs no cheapest path."""
    return log_guards(scene, front=1.0) <= _MOST_CHARTED


def choose_sizes(scene: Scene, exponent: float) -> Sizes:
    """The sizes for a scene whose `decay_exponent` is this. It is quick, unlike `make_plan`."""
    guards = log_guards(scene, front=1.0)
    # -d ln S / d ln N counts the lions that would have touched a survivor's path.
    dodged = exponent / scene.lamb_rate
    steps = (1 + scene.log_lions) ** (2 / 3)  # in a stage: they shrink faster than the layer does
    if is_charted(scene):
        dodged = min(dodged, math.exp(scene.log_lions / 2))  # φ may be infinite
        variance = min(dodged * guards, _MOST_CHARTED_VARIANCE)
        draws = _DRAWS_PER_CHARTED_LAMB
    else:
        layers = layers_crossed(scene)
        # Only lambs that land at the last moment count, and they are about 1 in √(-ln S).
        variance = _VARIANCE_PER_LAYER * layers + math.sqrt(dodged * guards)
        draws = _DRAWS_PER_LAMB + _DRAWS_PER_LAYER * layers * steps
    if scene.dimension == 3:
        # Lions of short reach must be dense to matter, and a step is shorter than their spacing.
        thickness = 1 / (1 + 2 * guards)
        log_needed = min(math.log(thickness / scene.capture_radius), scene.log_lions)
        draws *= 1 + math.exp(2 / 3 * log_needed)
    lambs = _FEWEST_LAMBS + math.ceil(_LAMBS_PER_VARIANCE * variance)
    lambs = min(lambs, max(int(_MOST_LAMB_STEPS / steps), _FEWEST_LAMBS))
    return Sizes(lambs, _CROWDING, bias=_BIAS * (1 + dodged), draws=lambs * draws)


def make_plan(scene: Scene, sizes: Sizes) -> Plan:
    return Plan(scene, sizes, chart_guide(scene) if is_charted(scene) else path_guide(scene))


def log_missed(scene: Scene) -> float:
    """Roughly ln of the share of all lambs that get home by a route that the guide lacks.

    In space a lamb can run before the front until the pride has thinned out, and then turn back.
    This is the equation "flight". A chart has that route, unless the flight outlasts it.
    """
    if scene.dimension < 3 or (is_charted(scene) and not outlasts_chart(scene)):
        return -math.inf
    guards = log_guards(scene, front=1.0)
    running = guards**2 / (4 * scene.lamb_rate)
    dodging = guards * math.cbrt(guards / scene.lamb_rate) * 3 / 4
    finding_the_ball = guards - math.log(min(scene.haven_radius, 1)) if scene.round_haven else 0
    return -(running + dodging + finding_the_ball)
