from itertools import combinations, pairwise

import numpy as np
import pytest
from hypothesis import given

from fjsp_torch import InputError, Instance, Schedule
from fjsp_torch._problem.feasibility import violations
from fjsp_torch._problem.timetable import Timetable
from tests.shops import random_assignments, seeds, tiny_shops

SHOP = Instance.from_jobs([[{0: 2.5}, {0: 1, 1: 2}], [{0: 0}]])


def test_rows_are_in_the_users_units():
    schedule = Schedule(SHOP, np.array([0, 1, 0]), np.array([0, 25, 25]))
    assert schedule.makespan == 4.5
    assert list(schedule.rows()[1].values()) == [0, 1, 1, 2.5, 4.5, "J1", "2", "M2"]


@pytest.mark.parametrize(
    ("assignment", "start", "message"),
    [
        ([1, 1, 0], [0, 25, 0], "cannot run on M2"),
        ([0, 1, 0], [0, 24, 0], r"\(2.4 to 4.4\) starts before"),
        ([0, 1, 0], [0, 25, 10], "overlaps"),  # no duration, yet inside another
        ([0, 1, 0], [0, 25, -1], "before time 0"),
        ([0, 1, 0], [0, 2**63 - 1, 0], "must take"),  # its end overflows
        ([0, 1], [0, 25, 0], "expected 3 integers"),
        ([0, 1, 0], [0, 25.0, 0], "expected 3 integers"),
    ],
)
def test_an_infeasible_schedule_cannot_be_built(assignment, start, message):
    with pytest.raises(InputError, match=message):
        Schedule(SHOP, np.array(assignment), np.array(start))


@given(tiny_shops(), seeds)
def test_the_check_agrees_with_comparing_every_pair(shop, seed):
    rng, operations = np.random.default_rng(seed), range(shop.num_operations)
    for machine in np.asarray(random_assignments(shop, 20, seed)):
        ticks = shop.ticks_on(machine)
        start = (ticks.cumsum() - ticks - rng.choice([0, 0, 0, 1, 3], len(ticks))).clip(0)
        end = start + ticks
        in_order = all(
            end[a] <= start[b] for a, b in pairwise(operations) if shop.job[a] == shop.job[b]
        )
        apart = all(
            end[a] <= start[b] or end[b] <= start[a]
            for a, b in combinations(operations, 2)
            if machine[a] == machine[b]
        )
        assert (not list(violations(Timetable(shop, machine, start, stated_end=end)))) == (
            in_order and apart
        )
