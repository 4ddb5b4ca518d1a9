"""What a removed order has left its machine set up for."""

import pytest

from fjsp_torch import Schedule, read, solve


def shop_of(**families):
    jobs = [
        {"name": name, "operations": [{"name": "Cut", "options": {"Saw": 10}, "family": family}]}
        for name, family in families.items()
    ]
    return read({"machines": ["Saw"], "jobs": jobs, "changeovers": [{"time": 5}]})


@pytest.mark.parametrize(("now", "start"), [(20, 25), (25, 30), (28, 30)])
def test_the_machine_is_changed_over_after_it(now, start):
    old = Schedule(shop_of(A="red", B="blue", C="red"), [0, 0, 0], [0, 15, 30])
    again = solve(shop_of(A="red", C="red"), init=old, now=now, iterations=1)
    assert again.schedule.start_ticks.tolist() == [0, start]


def test_no_changeover_is_added_where_the_old_plan_needed_none():
    old = Schedule(shop_of(B="red", C="red"), [0, 0], [0, 10])
    assert solve(shop_of(C="red"), init=old, now=10, iterations=1).makespan == 20
