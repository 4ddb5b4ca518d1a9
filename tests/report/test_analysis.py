from itertools import pairwise

import numpy as np
import pytest

from fjsp_torch import Instance, Schedule, generate, read
from fjsp_torch._plan.timeline import Timeline
from fjsp_torch._problem.instance import rules_of
from fjsp_torch._report.analysis import critical_path, machine_rows
from tests.plan.plans import dispatched, two_orders
from tests.report.shops import greedy


@pytest.mark.parametrize("seed", range(20))
def test_the_critical_path_is_a_chain_from_zero_to_the_makespan(seed):
    schedule = greedy(generate(5, 3, durations=(0, 4), seed=seed))
    path, job, machine = critical_path(schedule), schedule.instance.job, schedule.assignment
    assert schedule.start_ticks[path[0]] == 0
    assert schedule.end_ticks[path[-1]] == schedule.makespan
    for before, after in pairwise(path):
        assert schedule.end_ticks[before] == schedule.start_ticks[after]
        assert job[before] == job[after] or machine[before] == machine[after]


def test_the_critical_path_passes_over_a_predecessor_that_waited_needlessly():
    shop = Instance.from_jobs([[{0: 1}, {1: 2}], [{1: 4}]])
    assert critical_path(Schedule(shop, np.array([0, 1, 1]), np.array([3, 4, 0]))) == [2, 1]


def test_the_critical_path_runs_through_changeovers_breaks_and_lags():
    assert critical_path(two_orders()) == [0, 2, 3]
    shop = read(
        {"jobs": [{"operations": [{"options": {"A": 1}, "lag": 5}, {"options": {"B": 1}}]}]}
    )
    assert critical_path(dispatched(shop)) == [0, 1]


@pytest.mark.parametrize("seed", range(10))
def test_under_rules_the_critical_path_reaches_back_to_a_release(seed):
    rules = {"releases": (0, 9), "lags": (0, 3), "breaks": (1, 5), "no_pause": 0.3, "branches": 0.3}
    schedule = dispatched(generate(5, 3, durations=(1, 4), seed=seed, **rules))
    path, rules = critical_path(schedule), rules_of(schedule.instance)
    assert schedule.end_ticks[path[-1]] == schedule.makespan
    assert Timeline(schedule).free[path[0]] <= rules.earliest[path[0]]


@pytest.mark.parametrize(("machines", "rows"), [(4, [0, 1, 2, 3]), (1000, [0, 2])])
def test_idle_machines_have_rows_only_in_a_small_shop(machines, rows):
    schedule = greedy(Instance.from_jobs([[{2: 1}, {0: 1}]], machines=machines))
    assert machine_rows(schedule).tolist() == rows
