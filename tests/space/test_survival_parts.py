"""The parts of `space.survival`, each beside an exact law or a plain NumPy twin."""

import math

import numba
import numpy as np
import pytest
from checks import SIGMAS
from scipy import integrate, special, stats

import lamblib as lb
from lamblib.space._steering import contact, crowd, ghosts, nets, promise, tracks, tree
from lamblib.space._steering.path_guide import _timed_path, layers_crossed, path_guide
from lamblib.space._steering.scene import Chase, set_scene
from lamblib.space._steering.vectors import Vector


def scene_of(lamb, lions_at, lions, reach):
    places = np.array(lamb, float), np.array(lions_at, float)
    return set_scene(Chase(*places, lb.parse_lions(lions), lb.Ball(1), reach, 1.0, 1.0))[0]


def nodes_along(times, points):
    nodes = np.zeros(len(times), dtype=tree.NODE)
    nodes["time"] = times
    nodes["x"], nodes["y"], nodes["z"] = np.transpose(points)
    nodes["parent"] = np.arange(len(times)) - 1
    return nodes


@numba.njit
def count_touches(start, ends, variance, rng):
    count = 0
    for x, y, z in ends:
        count += contact.touches_ball(start, Vector(x, y, z), variance, 1.0, 3, rng)
    return count


@pytest.mark.parametrize(("distance", "variance"), [(1.1, 0.01), (1.5, 1.0), (5.0, 100.0)])
def test_a_bridge_touches_a_sphere_as_often_as_it_should(distance, variance):
    rng = np.random.default_rng(1)
    ends = rng.normal([distance, 0, 0], math.sqrt(variance), (100_000, 3))
    count = count_touches(Vector(distance, 0.0, 0.0), ends, variance, rng)
    exact = special.erfc((distance - 1) / math.sqrt(2 * variance)) / distance
    assert abs(count - exact * len(ends)) < SIGMAS * math.sqrt(exact * (1 - exact) * len(ends))


@numba.njit
def fish(pond, casts, rng):
    """The net, and how far from the lions' start and off the pond's axis each kept lion is."""
    net = nets.cast_net(pond)
    axis = np.array(pond.centre) / np.sqrt(np.sum(np.array(pond.centre) ** 2))
    kept = []
    for _ in range(casts):
        lion, keep = nets.draw_lion(pond, net, rng)
        if keep:
            along = np.sum(np.array(lion) * axis)
            kept.append((along, np.sum((np.array(lion) - along * axis) ** 2)))
    return net, np.array(kept)


@pytest.mark.parametrize("dimension", [1, 2, 3])
@pytest.mark.parametrize(
    ("distance", "radius", "time", "is_cup"),
    [
        (1, 0.1, 0.003, True),
        (1, 0.1, 0.085, True),  # this and the next lie on each side of the choice
        (1, 0.1, 0.095, False),
        (1, 0.8, 0.03, True),
        (1, 1.5, 0.5, False),
    ],
)
def test_a_net_gives_the_true_density_in_its_pond(dimension, distance, radius, time, is_cup):
    way = np.array([-2.0, 1, 2]) * (np.arange(3) < dimension)
    centre = Vector(*distance * way / np.linalg.norm(way))
    casts = 200_000
    pond = nets.Pond(centre, float(radius), time, dimension)
    net, kept = fish(pond, casts, np.random.default_rng(1))
    assert net.is_cup == is_cup

    def integral(weight):
        """Of the lion's density times a weight, over the pond, slice by slice along its axis."""

        def on_slice(along):
            widest = (radius**2 - (along - distance) ** 2) / time
            # The mean of a chi-square number below a limit follows from one with two more degrees.
            inside = stats.chi2.cdf(widest, dimension - 1) if dimension > 1 else 1
            off_axis = time * (dimension - 1) * stats.chi2.cdf(widest, dimension + 1)
            density = math.exp(-(along**2) / (2 * time) - net.log_mass)
            return density / math.sqrt(2 * math.pi * time) * weight(along, inside, off_axis)

        return integrate.quad(on_slice, distance - radius, distance + radius)[0]

    share = integral(lambda along, inside, off_axis: inside)
    assert abs(len(kept) - share * casts) < SIGMAS * math.sqrt(share * (1 - share) * casts)
    assert share > 0.25, "the net is tight"
    mean_along = integral(lambda along, inside, off_axis: along * inside) / share
    mean_off_axis = integral(lambda along, inside, off_axis: off_axis) / share
    errors = kept.std(axis=0) / math.sqrt(len(kept))
    assert np.all(np.abs(kept.mean(axis=0) - [mean_along, mean_off_axis]) <= SIGMAS * errors)


def test_tracks_are_brownian_and_leave_out_lions_that_have_led_before():
    rng = np.random.default_rng(1)
    scene = scene_of((7, 0), (6, 0), 1, reach=0.4)
    clock = np.array([0, 0.5, 2, 3])
    places = np.tile([3.0, 0, 0], (40_000, 1))
    free = tracks.tracks_through(scene, places, clock, 2, math.inf, rng)
    assert len(free) == len(places)
    for frame, mean, variance in [(1, 0.75, 0.375), (3, 3, 1)]:
        scores = (free[:, frame, :2] - [mean, 0]) / math.sqrt(variance)
        assert stats.kstest(scores.ravel(), "norm").pvalue > 2 * stats.norm.sf(SIGMAS)

    edge = 1.0
    kept = len(tracks.tracks_through(scene, places, clock, 2, edge, rng))
    share = stats.ncx2.cdf(2 * edge * 0.5 / 0.375, 2, 0.75**2 / 0.375)
    assert abs(kept - share * len(places)) < SIGMAS * math.sqrt(share * (1 - share) * len(places))


@numba.njit
def count_first_touches(scene, harmless, nodes, rng):
    count = 0
    for tip in range(1, len(nodes)):
        count += crowd.meet_crowd(scene, harmless, nodes, tip, rng)[1]
    return count


def plain_touch_chances(nodes, reach, lions, rng, pieces=40):
    """The twin: follow whole lions and bridges of the lamb in short steps, with no net."""
    lion = np.zeros((lions, 2))
    points = np.column_stack([nodes["x"], nodes["y"]])
    lamb = np.tile(points[0], (lions, 1))
    gap = np.hypot(*(lion - lamb).T) - reach
    missed = np.ones(lions)
    for target, span in zip(points[1:], np.diff(nodes["time"]), strict=True):
        step = span / pieces
        for left in range(pieces, 0, -1):
            lamb += rng.normal((target - lamb) / left, math.sqrt(step * (1 - 1 / left)))
            lion += rng.normal(0, math.sqrt(step), lion.shape)
            later_gap = np.maximum(np.hypot(*(lion - lamb).T) - reach, 0)
            missed *= -np.expm1(-gap * later_gap / step)
            gap = later_gap
    return 1 - missed


def test_first_touches_step_by_step_add_up_to_the_lions_that_touch_the_path():
    rng = np.random.default_rng(1)
    times = np.linspace(0, 0.6, 7)
    nodes = nodes_along(times, [(1 - t, t, 0) for t in times])
    scene = scene_of((7, 0), (6, 0), 1, reach=0.4)
    walkers = 40_000
    count = count_first_touches(scene, crowd.Crowd(math.log(walkers), 1.0), nodes, rng)
    chances = plain_touch_chances(nodes, 0.4, walkers, rng)
    error = math.sqrt(count + walkers * chances.var())
    assert abs(count - chances.sum()) < SIGMAS * error < 0.05 * count


@pytest.mark.parametrize("lions", [1, 2, 7, 1000])
@pytest.mark.parametrize("touching", [0.1, 0.9])
def test_ghosts_turn_a_poisson_crowd_into_a_pride_of_n(lions, touching):
    chance = touching / math.sqrt(lions) / 2
    walkers = ghosts.crowd_for(math.log(lions))
    mean_ghosts = math.exp(walkers.log_size) * walkers.ghost_share * chance
    weights = ghosts.ghost_weights(math.log(lions), most=30)
    mean_weight = stats.poisson.pmf(np.arange(31), mean_ghosts) @ weights
    assert math.exp(-lions * chance) * mean_weight == pytest.approx((1 - chance) ** lions, rel=1e-8)


def test_pruning_keeps_each_living_path_and_nothing_else():
    rng = np.random.default_rng(1)
    nodes = nodes_along(np.arange(200), rng.random((200, 3)))
    nodes["parent"][1:] = rng.integers(np.arange(1, 200))
    tips = np.array([199, 150, 150, 7])
    paths = [tree.path_to(nodes, tip)["x"].tolist() for tip in tips]
    used, tips = tree.prune(nodes, len(nodes), tips)
    assert [tree.path_to(nodes, tip)["x"].tolist() for tip in tips] == paths
    assert used == len(set().union(*paths))


def test_the_promise_along_the_guide_undoes_the_cost_of_the_cheapest_path():
    scene = scene_of((9, 1), (6, 0), "1e500", reach=0.3)
    first = path_guide(scene)[0]
    (log,) = promise.log_promises(scene, first, nodes_along([0], [scene.start]))
    exponent = lb.space.decay_exponent((9, 1), (6, 0), haven=lb.Ball(1), capture_radius=0.3)
    assert -log / scene.log_lions == pytest.approx(exponent, rel=0.01)


@pytest.mark.parametrize("lamb", [(6, 2), (9, 0), (5, 0), (3, 0)])
def test_the_layers_crossed_follow_from_second_differences_of_the_path(lamb):
    scene = scene_of(lamb, (6, 0), "1e100", reach=0.3)
    path = _timed_path(scene)
    spans = np.diff(path.times)
    kicks = np.abs(np.diff(np.diff(path.points) / spans))
    plain = np.cbrt(kicks**2 * spans[1:] / scene.lamb_rate).sum()
    assert layers_crossed(scene) == pytest.approx(plain, rel=0.01, abs=1e-4)


def test_the_guide_does_not_magnify_rounding_errors():
    """From a change of 1e-10 on, a run takes other turns, and its digits are not the same."""
    scenes = [scene_of((6, y), (6, 0), "1e100", reach=0.3) for y in (2, 2 + 1e-15)]
    ends, moved = ([stage.end for stage in path_guide(scene)] for scene in scenes)
    np.testing.assert_allclose(moved, ends, rtol=1e-12)
