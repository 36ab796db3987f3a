"""Descents, and the first generation that they trace."""

import numpy as np
import pytest
from scipy.optimize import minimize
from threadpoolctl import threadpool_info, threadpool_limits

import moorc
from benchmarks.convergence import STUDIES
from moorc.optimise.convergence import hypervolume_shares
from moorc.optimise.descent import Aim, Effort, descended
from moorc.optimise.design_space import DesignSpace, UnitCube
from moorc.optimise.search import Search
from moorc.optimise.tracing import traced
from tests.designs import FIXED, study


def space(*changes):
    return DesignSpace(study(*changes).internal.cases[0])


def test_the_unit_cube_goes_both_ways_and_ends_on_the_bounds():
    own = space({"basis": "practice", "sink.fluid": "Air"}).model
    cube = UnitCube(own)
    points = cube.points(np.random.default_rng(0).random((50, len(own.variables))))
    np.testing.assert_allclose(cube.points(cube.places(points)), points, rtol=1e-12)
    np.testing.assert_array_equal(cube.points(cube.places(own.bounds)), own.bounds)


def test_a_descent_ends_where_a_search_without_slopes_does():
    problem, own = moorc.CycleProblem(study()), space()
    start = np.array([110.0, 45, 10, 10, 60, 8, 40])
    found = descended(own, start, Aim(np.array([0, 1 / 5000])), Effort(50, 1e-6))
    other = minimize(
        lambda point: problem.evaluate(point)[0][1],
        found.point,
        method="Nelder-Mead",
        bounds=own.bounds.T,
    )
    assert found.objectives[1] == pytest.approx(other.fun, rel=1e-4)


def test_a_descent_comes_back_from_beyond_a_limit_and_stops_on_it():
    own = space(
        FIXED, {"evaporator.pinch": ["3 K", "30 K"], "limits.evaporator_area.max": "120 m^2"}
    )
    assert not own.evaluate(np.array([[3.0]])).feasible[0]
    found = descended(own, np.array([3.0]), Aim(np.array([2, 0])), Effort(30, 1e-6))
    assert 119.9 < own.rows(found.point[None])["evaporator_area_m2"][0] <= 120


@pytest.mark.parametrize("name", ["subcritical", "transcritical"])
def test_the_first_generation_is_nearly_the_last(name):
    search = Search(study(STUDIES[name]).internal.cases[0])
    search.advance(0)
    first = search.objectives()
    search.advance()
    assert hypervolume_shares([first], search.objectives())[0] > 0.995
    assert search.generations <= 80


def test_it_follows_the_ridge_to_the_highest_power_of_two_levels():
    own = space(STUDIES["dual pressure"], {"cycle.low_superheat": ["0 K", "20 K"]})
    ends = [own.rows(traced(own, np.random.default_rng(seed))[:1]) for seed in range(8)]
    # A long search reaches 0.54255. About one start in eight stops short, and a last digit decides which.
    assert np.sort([each["exergy_efficiency"][0] for each in ends])[2] > 0.5424


def test_counts_come_out_alike_from_any_start():
    own = space(
        {
            "basis": "practice",
            "sink.fluid": "Air",
            "source.temperature": "155 degC",
            "fluids": "Isobutane",
        }
    )
    cheapest = [
        own.rows(traced(own, np.random.default_rng(seed))[:2])["sic_per_kW"].min()
        for seed in (1, 2, 3)
    ]
    assert max(cheapest) < 1.005 * min(cheapest)


def test_nothing_is_traced_where_nothing_is_feasible():
    assert not len(traced(space({"limits.net_power.min": "90 MW"}), np.random.default_rng(0)))


def test_the_threads_of_the_linear_algebra_change_no_bit_and_are_given_back():
    found = []
    for threads in (1, 2):
        with threadpool_limits(threads, "blas"):
            before = threadpool_info()
            found.append(traced(space(), np.random.default_rng(1)))
            assert threadpool_info() == before
    np.testing.assert_array_equal(*found)
