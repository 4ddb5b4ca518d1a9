from itertools import pairwise

import numpy as np
import pytest

from fjsp_torch import Instance, Schedule, generate, read
from fjsp_torch._plan.timeline import Timeline
from fjsp_torch._problem.instance import rules_of
from fjsp_torch._report import analysis
from fjsp_torch._report.rows import all_rows
from tests.plan.plans import dispatched, frames, in_order, job, step, two_orders
from tests.report.shops import greedy


def critical_path(schedule):
    return analysis.critical_path(Timeline(schedule))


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
    assert Timeline(schedule).starts.machine_free[path[0]] <= rules.earliest[path[0]]


@pytest.mark.parametrize(("machines", "rows"), [(4, [0, 1, 2, 3]), (1000, [0, 2])])
def test_idle_machines_have_rows_only_in_a_small_shop(machines, rows):
    schedule = greedy(Instance.from_jobs([[{2: 1}, {0: 1}]], machines=machines))
    assert all_rows(Timeline(schedule))[0].resource.tolist() == rows


def test_the_critical_path_runs_through_operators_tools_and_loads():
    machines = [{"name": name, "operators": ["Setter"]} for name in ("Saw", "Drill")]
    jobs = job("A", step(2)), job("B", step(2, "Drill", tools=["Jig"]))
    jobs += (job("C", step(2, "Oven", tools=["Jig"])),)
    schedule = in_order(*jobs, machines=[*machines, "Oven"], operators=["Setter"], tools=["Jig"])
    assert critical_path(schedule) == [0, 1, 2]
    assert critical_path(frames())[:2] == [0, 3]


def test_what_does_several_things_at_once_has_as_many_rows_as_it_needs():
    machines, operators, tools = all_rows(Timeline(frames()))
    assert machines.resource.tolist() == [0, 1, 2, 2]
    assert machines.row.tolist() == [0, 1, 3, 0, 1, 2, 2]
    assert operators.resource.tolist() == [0, 1]
    assert (tools.resource.tolist(), tools.row.tolist()) == ([0, 0], [0, 1, 0])
