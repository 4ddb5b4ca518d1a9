"""Every search, on tiny shops that mix every rule, against the checker and the true optimum."""

import json
import runpy
import warnings

import pytest

from fjsp_torch import InputWarning, solve
from fjsp_torch._formats.nested.export import to_nested
from fjsp_torch._formats.results import write_result
from fjsp_torch._problem.objective import Objective
from tests.brute_force_ticks import best_plan, figures_of
from tests.ruled_shops import tiny_resource_shop

OBJECTIVES = ("makespan", "tardiness", "flow_time")
ITERATIONS = {"memetic": 5, "paper": 30, "meta2": 10, "exact": 2}
MISSES = ("is not where it is pinned", "waits too long")  # in the checker's words


@pytest.fixture(scope="module")
def checker(public_resources):
    return runpy.run_path(public_resources / "check_shop.py")["faults"]


def case(seed):
    """A shop that JSON can state, an objective and a search."""
    shop = tiny_resource_shop(seed, without=["work begun"])
    return shop, OBJECTIVES[seed % len(OBJECTIVES)], [*ITERATIONS][seed % len(ITERATIONS)]


def require_sound(checker, path, shop, objective, search):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)  # of what is unmet
        limits = {"time_limit": None, "iterations": ITERATIONS[search], "threads": 1}
        result = solve(shop, search=search, objective=objective, **limits)
    write_result(result, path)
    faults = checker(to_nested(shop), json.loads(path.read_text()))
    assert [fault for fault in faults if not any(miss in fault for miss in MISSES)] == []
    assert bool(faults) == bool(result.unmet)

    ours = figures_of(result.schedule, Objective.of(shop, objective))
    least = best_plan(shop, objective, any_tie_order=True).figures
    assert least <= ours
    assert result.objective_bound <= least[1]
    assert result.lower_bound <= best_plan(shop, any_tie_order=True).figures[1]
    assert result.status != "optimal" or ours == least
    assert not result.unmet or best_plan(shop).figures[0] > 0, "a plan can keep everything"


@pytest.mark.parametrize("seed", range(36))
def test_the_plan_is_feasible_the_claims_are_true_and_nothing_is_missed_needlessly(
    checker, tmp_path, seed
):
    require_sound(checker, tmp_path / "result.json", *case(seed))
