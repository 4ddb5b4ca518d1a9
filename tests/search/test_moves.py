"""The upper level's moves against their definitions, written out again in plain Python."""

import torch
from hypothesis import given

from fjsp_torch import Instance, Schedule, solve
from fjsp_torch._ops import cpu
from fjsp_torch._ops.shop import Shop
from fjsp_torch._ops.task import Task
from fjsp_torch._search.core.construction import global_minimum
from fjsp_torch._search.core.moves import critical_options, exchanges, reassigned
from tests.shops import shops


@given(shops(jobs=8, operations=6, machines=4))
def test_an_exchange_takes_the_nearest_operation_on_each_side_the_other_way(instance):
    shop, assignment = Shop.of(instance), torch.tensor(global_minimum(instance)[None]).int()
    schedule = cpu.run(Task("insa", shop, assignment), threads=1)
    options = critical_options(shop, schedule, shop.option_of(assignment[0])).nonzero()[:, 0]
    moves = exchanges(shop, schedule, options)

    owner, start = instance.option_operation, schedule.start[0].numpy()[instance.option_operation]
    routes = list(zip(assignment[0].numpy()[owner], instance.option_machine, strict=True))
    expected = set()
    for option in options.tolist():
        back = sorted((start[o], o) for o, way in enumerate(routes) if way == routes[option][::-1])
        before = [o for time, o in back if time < start[option]]
        after = [o for time, o in back if time >= start[option]]
        expected |= {(option, partner) for partner in before[-1:] + after[:1]}
    assert set(map(tuple, moves.tolist())) == expected

    for (one, other), row in zip(owner[moves], reassigned(shop, assignment, moves), strict=True):
        traded = assignment[0].clone()
        traded[[one, other]] = traded[[other, one]]
        assert torch.equal(row, traded)


def test_meta2_balances_full_machines_in_one_step():
    """Loads of 9 and 7: every transfer makes them worse, and one exchange makes them equal."""
    instance = Instance.from_jobs([[{0: time, 1: time}] for time in (5, 4, 4, 3)])
    uneven = Schedule(instance, [0, 0, 1, 1], [0, 5, 0, 4])
    assert solve(instance, init=uneven, time_limit=None, iterations=1).makespan == 8
