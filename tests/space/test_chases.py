import math

import numba
import numpy as np
import pytest
from checks import SIGMAS, assert_agrees, assert_same
from scipy import special, stats

import lamblib as lb
from lamblib import Ball, HalfSpace, open_line, wedge
from lamblib.space import _chase_kernel, sample_chase
from lamblib.space._geometry import describe
from lamblib.space._surroundings import squared_caution_in_space


def chases(lamb, lions_at=(), lions=0, haven=HalfSpace(), radius=0, samples=40_000, rng=1, **more):  # noqa: B008
    return lb.in_space(
        lamb, lions_at, lions, haven=haven, capture_radius=radius, samples=samples, rng=rng, **more
    )


def assert_running(run, t, exact):
    share, error = run.still_running(t)
    assert np.all(np.abs(share - exact) <= SIGMAS * error), (share, exact)


def test_a_lone_lamb_in_the_plane_is_safe_or_undecided_and_the_interval_holds_1():
    run = chases((3, 0), haven=Ball(1), samples=10_000)
    assert set(run.fates) == {"safe", "undecided"}
    assert run.survivors + run.undecided == 10_000
    assert run.confidence_interval()[1] == 1
    assert "undecided" in str(run)
    # The late-time law of the hitting time of a disc.
    late = np.array([1e8, 1e20])
    assert_running(run, late, 2 * math.log(3) / (np.log(4 * late) - np.euler_gamma))


@pytest.mark.parametrize("dimension", [3, 5])
def test_a_lone_lamb_finds_a_ball_or_escapes(dimension):
    run = chases(np.eye(dimension)[-1] * 3, haven=Ball(1.5))
    assert_agrees(run, (2 - dimension) * math.log10(2))
    assert set(run.fates) == {"safe", "escaped"}
    assert np.isinf(run.durations[run.fates == "escaped"]).all()


def test_hitting_time_laws():
    t = np.array([0.2, 1, 10, 1000])
    assert_running(chases((2, 7), d_lamb=3), t, special.erf(2 / np.sqrt(12 * t)))
    assert_running(chases((0, 3, 0), haven=Ball(1)), t, 1 - special.erfc(2 / np.sqrt(4 * t)) / 3)


def test_a_step_in_space_is_long_but_all_but_surely_misses_a_ball():
    gaps = np.geomspace(1e-3, 1e7, 101)
    compiled = numba.njit(lambda gap: squared_caution_in_space(gap, 1.0))
    squares = np.array([compiled(gap) for gap in gaps])
    touches = special.erfc(np.sqrt(squares / 2)) / (1 + gaps)
    assert touches.max() < 1e-6
    assert touches[gaps < 1000].min() > 5e-7


def test_the_bias_is_controlled_by_the_resolution():
    def bias(resolution):
        run = chases((2, 0, 0, 0, 0), haven=Ball(1), samples=2_000_000, resolution=resolution)
        return (run.value - 2**-3) / run.error

    assert abs(bias(0.5)) > SIGMAS
    assert abs(bias(0.05)) < SIGMAS


@pytest.mark.parametrize(("d_lamb", "d_lion"), [(1, 1), (5, 0.5), (0.2, 3), (1, 0)])
def test_one_lion_on_the_line(d_lamb, d_lion):
    run = chases(0.8, 2, 1, d_lamb=d_lamb, d_lion=d_lion)
    assert run.z == 0.4
    assert_same(run, lb.one_lion(0.4, d_lamb=d_lamb, d_lion=d_lion))


def test_durations_on_the_line_follow_the_wedge_series():
    t = np.array([0.01, 0.1, 1])
    assert_running(chases(0.4, 1, 1, d_lion=2), t, wedge.still_diffusing(t, 0.4, d_lion=2))


@pytest.mark.parametrize("second", [1, 1.7])
def test_two_lions_on_the_line(second):
    assert_same(chases(0.6, [[1], [second]], 2, samples=200_000), lb.two_lions(0.6, second=second))


@pytest.mark.parametrize("number", [np.float32, np.float64, np.int16, np.uint8, np.array])
def test_numpy_scalars_and_arrays_are_read_as_plain_numbers(number):
    def run(number, places):
        settings = {"d_lamb": number(200), "d_lion": number(2), "max_time": number(3)}
        lamb, haven = places([3, 0]), Ball(number(2))
        lions = places([[6, 7], [0, 1]])
        many = chases(lamb, lions, number(2), haven, number(1), number(200), **settings)
        one = sample_chase(lamb, lions, 2, haven=haven, capture_radius=1, rng=1, **settings)
        return many.durations.tolist(), one.lamb.tolist(), many.still_running(number(1)), str(many)

    def strided(values):
        return np.array(values, dtype=np.asarray(number(1)).dtype, order="F")[::-1].copy("F")[::-1]

    assert run(number, strided) == run(int, list)


def test_on_the_line_each_lion_may_be_one_number():
    flat, rows = (chases(0.6, places, 2, samples=50) for places in ([1, 2], [[1], [2]]))
    assert flat.durations.tolist() == rows.durations.tolist()


def test_resting_lions_on_one_spot_are_one_wall():
    assert_agrees(chases(0.3, 1, 3, d_lion=0, samples=2000), math.log10(0.7))


@pytest.mark.parametrize("dimension", [1, 2, 3])
def test_a_resting_lion_costs_no_more_steps_than_a_slow_one(dimension):
    def steps_until_eaten(d_lion):
        axis = np.eye(dimension)[0]
        setting = describe(axis, 2 * axis, 1, HalfSpace(), 0.5, 1, d_lion, None, 0.05)
        outcomes = np.zeros(2000, dtype=_chase_kernel._OUTCOME)
        rng = np.random.default_rng(1)
        _chase_kernel._chase_all(setting, outcomes, np.empty((0, 0)), rng, np.zeros(1, np.uint8))
        return np.median(outcomes["steps"][outcomes["fate"] == _chase_kernel.EATEN])

    assert steps_until_eaten(0) < 1.5 * steps_until_eaten(1e-3)


def test_a_resting_lion_in_space_catches_as_a_ball_would():
    run = chases((0, 0, 0), (0, 2, 0), 1, None, radius=0.5, d_lion=0)
    assert_agrees(run.probability("eaten"), math.log10(0.25))


def test_a_ball_on_the_line_and_a_capture_radius_shift_the_ends():
    assert_same(chases(-1.5, -2.2, 1, Ball(1), radius=0.2), lb.one_lion(0.5))


def test_huge_lions_beside_a_half_plane_are_the_line():
    assert_same(chases((0.5, 0), (1 + 1e6, 0), 2, radius=1e6), lb.two_lions(0.5))


def test_a_lion_in_three_dimensions_catches_as_a_ball_would():
    run = chases((0, 0, 0), (0, 2, 0), 1, None, radius=0.5, d_lion=4, samples=20_000)
    assert_agrees(run.probability("eaten"), math.log10(0.25))


def test_scaling_and_rotation_change_nothing():
    base = chases((3, 0), (6, 0), 3, Ball(1), 0.2)
    turn = stats.special_ortho_group.rvs(2, random_state=1)
    assert_same(base, chases(turn @ (3, 0), turn @ (6, 0), 3, Ball(1), 0.2, rng=2))
    scaled = chases((3e-9, 0), (6e-9, 0), 3, Ball(1e-9), 2e-10, rng=3, d_lamb=7, d_lion=7)
    assert_same(base, scaled)
    assert stats.ks_2samp(base.durations, scaled.durations * 7e18).pvalue > 1e-4


def test_an_early_cut_off_widens_the_interval_around_the_truth():
    run = chases(0.5, 1, 1, max_time=0.1)
    low, high = run.confidence_interval()
    assert low < lb.one_lion(0.5).value < high
    assert high - low > run.probability("undecided").value > 0.2
    assert run.durations[run.fates == "undecided"] == pytest.approx(0.1)
    with pytest.raises(ValueError, match="t=0.2 is out of range"):
        run.still_running(0.2)


@pytest.mark.parametrize(
    ("lions_at", "exponent"), [([[1]], 0.5), ([[1], [1]], 0.75), ([[-1], [1]], 1.5)]
)
def test_exponents_with_no_haven(lions_at, exponent):
    run = chases(0, lions_at, len(lions_at), None, samples=100_000, max_time=1e4)
    fit = open_line.fit_exponent(run, after=8)
    assert abs(fit.value - exponent) < SIGMAS * fit.error < exponent / 3


def test_a_sampled_path_is_brownian_and_ends_as_it_says():
    rng, squares = np.random.default_rng(1), []
    for _ in range(30):
        path = sample_chase(
            (2, 0), (3, 0), 2, haven=Ball(1), capture_radius=0.3, max_time=1, d_lion=3, rng=rng
        )
        to_haven = np.linalg.norm(path.lamb, axis=1) - 1
        to_lion = np.linalg.norm(path.lions - path.lamb[:, None], axis=2).min(axis=1) - 0.3
        assert min(to_haven[:-1].min(), to_lion[:-1].min()) > 0
        assert {"safe": to_haven[-1], "eaten": to_lion[-1], "undecided": 1 - path.times[-1]}[
            path.fate
        ] < 0.1
        squares += list(
            (np.diff(path.lions, axis=0) ** 2 / np.diff(path.times)[:, None, None]).ravel()
        )
    assert abs(np.mean(squares) - 6) < SIGMAS * stats.sem(squares)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (((0.5, 0), (5, 0), 1, Ball(1), 0.1), "starts in the haven"),
        (((0, 3), (5, 0), 1, HalfSpace(), 0.1), "starts in the haven"),
        (((3, 0), (3.05, 0), 1, Ball(1), 0.1), "within capture_radius=0.1"),
        (((3, 0), (5, 0, 0), 1, Ball(1), 0.1), "the lamb has dimension 2"),
        (((3, 0), [(5, 0), (5, 0, 1)], 2, Ball(1), 0.1), "mixes dimensions"),
        (((3, 0), [(5, 0), (6, 0)], 3, Ball(1), 0.1), "one for each lion"),
        (((3, 0), (5, 0), 1, Ball(1), 0), "points never meet"),
        (((3, math.nan), (5, 0), 1, Ball(1), 0.1), "lamb=nan"),
        (((3, 0), (5, 0), 1.5, Ball(1), 0.1), "lions=1.5 is not whole"),
        (((3, 0), (5, 0), "1e500", Ball(1), 0.1), "too many to follow"),
        (((3, 0), (5, 0), 0, None, 0.1), "nothing to happen"),
    ],
)
def test_bad_chases_are_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        chases(*arguments)


def test_bad_havens_are_refused():
    with pytest.raises(ValueError, match="radius=-1"):
        Ball(-1)
    with pytest.raises(TypeError, match="must be Ball"):
        chases(1, haven=HalfSpace)
