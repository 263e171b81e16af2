"""One population of lambs, from the start to their fates: one unbiased sample of S."""

import math
from typing import NamedTuple

import numpy as np

from ..._core.batches import Stop
from .contact import NEGLIGIBLE
from .ghosts import crowd_for, ghost_weights
from .lambs import LAMB, RUNNING, SAFE, run_stage
from .plan import Plan
from .promise import Stage, log_promises
from .tree import NO_PARENT, NODE, Records, path_to, prune

LOG_NOTHING = -1e300  # stands for ln 0, so that differences of logarithms stay defined
_FIRST_ROOM = 2**17  # nodes, or 6 MB; with a quarter of it, pruning adds a tenth to the time
_ROOM_PER_NODE = 1.25  # that is in use after pruning; more would prune less often, but take memory


class Sample(NamedTuple):
    """What a population gave. Weights are in units of ``exp(log_unit)``."""

    log_unit: float
    home: float  # the estimate of S
    undecided: float  # the weight that was still running at the guide's horizon
    survivor: Records | None = None  # the path of one, picked by weight


def run_population(plan: Plan, keep_path: bool, rng: np.random.Generator, stop: Stop) -> Sample:
    """Steer lambs through each stage of the guide, and copy the winners between stages."""
    # The survivor is picked with its own numbers, so that keeping it does not change S.
    (picker,) = rng.spawn(1)
    population = _Population(plan, rng)
    arrivals = []
    survivor = None
    for stage in plan.stages:
        if not stage.quiet:
            population.copy_winners(stage)
        population.advance(stage, stop)
        safe = population.remove_decided()
        arrivals.append(safe)
        if keep_path and len(safe):
            tip = _pick(safe, population.log_home, picker)
            survivor = survivor if tip is None else path_to(population.nodes, tip)
        if stop[0] or not len(population.lambs):
            break

    safe = np.concatenate(arrivals)
    running = population.lambs["log_weight"]
    log_unit = float(np.logaddexp.reduce(running, initial=population.log_home))
    for_ghosts = ghost_weights(plan.scene.log_lions, most=safe["ghosts"].max(initial=0))
    home = np.exp(safe["log_weight"] - log_unit) @ for_ghosts[safe["ghosts"]]
    return Sample(log_unit, float(home), float(np.exp(running - log_unit).sum()), survivor)


def _pick(safe: Records, log_home: float, rng: np.random.Generator) -> int | None:
    """The tip of one new arrival, each with its share of all the weight at home; or else none."""
    shares = np.cumsum(np.exp(safe["log_weight"] - log_home))
    place = np.searchsorted(shares, rng.random())
    return int(safe["tip"][place]) if place < len(safe) else None


class _Population:
    """The lambs that are still running, their tree, and the weight of those that are home."""

    def __init__(self, plan: Plan, rng: np.random.Generator) -> None:
        self.plan = plan
        self.rng = rng
        self.log_home = LOG_NOTHING
        self.log_hopeless = LOG_NOTHING  # a rank at which to give up, even if none came home

        self.nodes = np.zeros(_FIRST_ROOM, dtype=NODE)
        self.used = 1
        self.nodes["x"][0] = plan.scene.start.x
        self.nodes["y"][0] = plan.scene.start.y
        self.nodes["lead"][0] = math.inf
        self.nodes["parent"][0] = NO_PARENT

        self.lambs = np.zeros(plan.sizes.lambs, dtype=LAMB)
        self.lambs["log_weight"] = -math.log(plan.sizes.lambs)
        self.lambs["step"] = plan.stages[0].end
        self.lambs["fate"] = RUNNING

    def advance(self, stage: Stage, stop: Stop) -> None:
        """Run every lamb to the end of the stage, or to its fate."""
        scene = self.plan.scene
        rules = scene, crowd_for(scene.log_lions), stage, self.plan.sizes.crowding
        while True:
            self.used = run_stage(*rules, self.lambs, self.nodes, self.used, self.rng, stop)
            if self.used < len(self.nodes):
                return
            self._make_room()

    def remove_decided(self) -> Records:
        """Keep the running lambs only, and return those that came home."""
        safe: Records = self.lambs[self.lambs["fate"] == SAFE]
        self.log_home = float(np.logaddexp.reduce(safe["log_weight"], initial=self.log_home))
        self.lambs = self.lambs[self.lambs["fate"] == RUNNING]
        return safe

    def copy_winners(self, stage: Stage) -> None:
        """Copy or drop each lamb, so that all have the same rank: the equation "copies"."""
        tips = self.nodes[self.lambs["tip"]]
        promise = log_promises(self.plan.scene, stage, tips)
        log_ranks = self.lambs["log_weight"] + promise
        if not stage.late:
            self.log_hopeless = log_ranks.max() - NEGLIGIBLE
        # The weight at home takes its share of the places, so the population dies out in the end.
        log_reserved = max(self.log_home, self.log_hopeless)
        top = max(log_ranks.max(), log_reserved)
        ranks = np.exp(log_ranks - top)
        new_rank = (ranks.sum() + math.exp(log_reserved - top)) / self.plan.sizes.lambs
        # One comb of evenly spaced teeth, shifted at random, gives each lamb the right mean.
        teeth_so_far = np.floor(np.cumsum(ranks / new_rank) + self.rng.random())
        copies = np.diff(teeth_so_far, prepend=0).astype(int)
        self.lambs["log_weight"] = top + math.log(new_rank) - promise
        self.lambs = np.repeat(self.lambs, copies)

    def _make_room(self) -> None:
        """Forget the lambs that have no descendants, and grow the tree if that frees too little."""
        self.used, self.lambs["tip"] = prune(self.nodes, self.used, self.lambs["tip"].copy())
        wanted = int(_ROOM_PER_NODE * self.used)
        if wanted > len(self.nodes):
            # In place, so that two copies never exist. Nothing else holds a view of the tree.
            self.nodes.resize(wanted, refcheck=False)
