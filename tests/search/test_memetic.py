import numpy as np
import pytest

from fjsp_torch import read, solve
from fjsp_torch._formats import catalogue
from fjsp_torch._search.core.diversity import survivors
from fjsp_torch._search.memetic.effort import Effort


def test_survivors_keep_their_distance_until_the_spacing_falls():
    places = np.array([0, 1, 10, 4])
    fitness, between = np.array([5, 6, 9, 7]), np.abs(places[:, None] - places).astype(float)
    assert survivors(fitness, between, 3, spacing=0).tolist() == [0, 1, 3]
    assert survivors(fitness, between, 3, spacing=2).tolist() == [0, 3, 2]
    assert survivors(fitness, between, 3, spacing=50).tolist() == [0, 2, 3]


def test_survivors_tell_huge_costs_apart():
    fitness = np.array([2**30 + 1, 2**30]) + 2**61
    assert survivors(fitness, np.ones((2, 2)), 1, spacing=0).tolist() == [1]


@pytest.mark.parametrize("lanes", [1, 2, 6, 128])
def test_effort_grows_with_the_budget_and_keeps_the_lanes_busy(lanes):
    short, long = (Effort.for_budget(300, seconds, 3e5, lanes) for seconds in (1, 600))
    assert short.steps < long.steps
    assert 2 <= short.members <= long.members
    assert short.members % lanes == long.members % lanes == 0


def test_a_generation_stays_short_on_a_large_shop():
    effort = Effort.for_budget(50_000, seconds=3600, rate=2000, lanes=2)
    assert effort.members * effort.steps / 2 / 2000 <= 2.01


@pytest.mark.parametrize(("name", "optimum"), [("mk02", 26), ("mk04", 60), ("ft10", 930)])
def test_known_optima_are_reached_on_a_fixed_budget(public_instances, name, optimum):
    result = solve(read(name), search="memetic", time_limit=None, iterations=60)
    assert result.makespan == optimum


@pytest.mark.parametrize("name", ["mk01", "mk03", "mk04", "mk08", "kacem1", "kacem2", "kacem3"])
def test_exact_proves_the_optimum(public_instances, name):
    result = solve(read(name), search="exact", time_limit=None)
    assert (result.status, result.lower_bound) == ("optimal", catalogue.lookup(name).best_known)
