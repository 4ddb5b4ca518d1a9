from itertools import pairwise

import numpy as np
import pytest

from fjsp_torch import Instance, Schedule, generate
from fjsp_torch._report.analysis import critical_path, machine_rows, utilisation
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


def test_utilisation_is_the_busy_share_of_the_makespan():
    schedule = greedy(Instance.from_jobs([[{0: 1}, {1: 3}]], machines=3))
    assert utilisation(schedule).tolist() == [0.25, 0.75, 0]


@pytest.mark.parametrize(("machines", "rows"), [(4, [0, 1, 2, 3]), (1000, [0, 2])])
def test_idle_machines_have_rows_only_in_a_small_shop(machines, rows):
    schedule = greedy(Instance.from_jobs([[{2: 1}, {0: 1}]], machines=machines))
    assert machine_rows(schedule).tolist() == rows
