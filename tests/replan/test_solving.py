"""Planning again through `solve`: the whole shop's schedule, figures and bounds."""

import threading
from datetime import timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fjsp_torch import Schedule, generate, read, solve
from tests.replan.support import DAY, MONDAY, NIGHTS, any_schedule, dated, job, ruled, times
from tests.shops import seeds

QUICK = {"time_limit": None, "iterations": 2, "search": {"name": "memetic", "steps": 50}}


def week(orders, breakdown=()):
    def order(name, due):
        cut, mill = {"Saw": 90 + 10 * len(name)}, {"Mill 1": 200, "Mill 2": 260}
        steps = ("Cut", cut), ("Mill", mill), ("Bake", {"Oven": 120})
        return job(name, *steps, due=due, family=name[0])

    machines = [{"name": name, "breaks": NIGHTS} for name in ("Saw", "Mill 2")]
    machines += [{"name": "Mill 1", "breaks": [*NIGHTS, *breakdown]}, {"name": "Oven"}]
    jobs = [order(name, due) for name, due in orders.items()]
    return dated({"machines": machines, "changeovers": [{"time": 15}], "jobs": jobs})


def test_a_week_with_a_rush_order_a_breakdown_and_an_order_removed():
    orders = {f"{'AB'[n % 2]}{n}": (n // 3 + 2) * DAY for n in range(12)}
    plan = solve(week(orders), **QUICK)
    now = DAY + 125
    del orders["B11"]
    today = week(orders | {"Rush": 3 * DAY}, breakdown=[[now, now + 300]])
    result = solve(today, init=plan, now=MONDAY + timedelta(minutes=now), **QUICK)

    old, new = times(plan.schedule), times(result.schedule)
    assert {name.split()[0] for name in new} == {*orders, "Rush"}
    begun = {name for name in new if name in old and old[name][1] < now}
    assert begun == {name for name in new if new[name][1] < now}
    assert len(begun) > 5
    for name in begun:
        machine, start, end = old[name]
        is_hit = machine == "Mill 1" and end > now
        assert new[name][:2] == (machine, start)
        assert new[name][2] >= end + 300 if is_hit else new[name][2] == end
    Schedule(today, result.schedule.assignment, result.schedule.start_ticks)  # with no past, too


def test_a_shorter_makespan_alone_moves_nothing_in_a_shop_that_has_not_changed():
    shop = read({"machines": ["Saw"], "jobs": [job(n, ("Cut", {"Saw": 5}), due=99) for n in "AB"]})
    plan = Schedule(shop, np.array([0, 0]), np.array([0, 50]))
    assert solve(shop, init=plan, now=2, **QUICK).schedule == plan
    assert solve(shop, init=plan, now=2, objective="makespan", **QUICK).makespan == 10


def test_nothing_moves_behind_a_running_operation_that_ends_last():
    shop = read([[{0: 100}], [{1: 5}]])
    plan = Schedule(shop, np.array([0, 1]), np.array([0, 50]))
    result = solve(shop, init=plan, now=2, **QUICK)
    assert (result.schedule, result.lower_bound, result.status) == (plan, 100, "optimal")


def test_a_search_without_limits_ends_when_the_past_decides_the_objective():
    hard = generate(6, 6, operations=(6, 6), options=(1, 2), seed=7).to_jobs()
    plan = any_schedule(read([[{6: 10_000}], *hard]))
    assert solve(plan.instance, init=plan, now=1, time_limit=None).status == "optimal"


def test_a_stop_reaches_the_search_of_the_rest():
    plan, stop = any_schedule(generate(10, 6, seed=7)), threading.Event()
    stop.set()
    result = solve(plan.instance, init=plan, now=1, time_limit=None, stop=stop)
    assert result.status == "interrupted"


def test_a_plan_that_is_all_done_is_the_result():
    plan = any_schedule(ruled({"due", "breaks"}, 0))
    result = solve(plan.instance, init=plan, now=10_000)
    assert (result.schedule, result.status) == (plan, "optimal")
    assert result.objective_bound == result.tardiness == plan.tardiness


@pytest.mark.parametrize("objective", ["makespan", "tardiness", "flow_time"])
@settings(max_examples=8)
@given(seeds, st.integers(0, 25))
def test_figures_are_the_whole_shops(objective, seed, now):
    plan = any_schedule(ruled({"due", "changeovers", "branches", "assemblies", "lags"}, seed))
    seen = []
    options = QUICK | {"objective": objective, "on_progress": seen.append}
    seen.append(result := solve(plan.instance, init=plan, now=now, **options))
    assert result.schedule == plan or result.objective_value < plan._value(objective)
    for each in seen:
        assert each.objective == objective
        assert each.objective_bound <= result.objective_value <= each.objective_value
        assert each.lower_bound <= result.makespan
        assert each.history[-1][2] == each.makespan
        assert each._objective_history[-1][2] == each.objective_value
