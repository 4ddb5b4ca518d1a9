"""The one call that times a given plan, and says what bound each start."""

import numpy as np
from hypothesis import given

from fjsp_torch import read
from fjsp_torch._kernels.timing import ANYONE, SAME_LOAD, explained, timed
from tests.ruled_shops import resource_shops
from tests.shops import seeds


def shop(machines, *operations, **keys):
    """Each operation, or list of them, is a job."""
    jobs = [{"operations": each if isinstance(each, list) else [each]} for each in operations]
    return read({"machines": machines, "jobs": jobs, **keys})


def in_order(instance, **keys):
    count = instance.num_operations
    return timed(instance, np.full(count, -1), np.arange(count), **keys)


def turns(schedule, operation):
    return [tuple(turn.values()) for turn in schedule.rows()[operation]["operators"]]


def test_work_is_handed_over_at_a_change_of_shift():
    people = [
        {"name": "Early", "breaks": [[8, 24]]},
        {"name": "Late", "breaks": [[0, 8], [16, 32]]},
    ]
    mill = {"name": "Mill", "operators": ["Early", "Late"]}
    steps = [{"options": {"Mill": 10}}, {"options": {"Mill": 9}, "attended": 1}]
    plan = in_order(shop([mill], steps, operators=people))
    assert turns(plan, 0) == [("Early", 0, 8), ("Late", 8, 10)]
    assert turns(plan, 1) == [("Late", 10, 11)] and plan.makespan == 19


def test_an_operator_works_elsewhere_while_a_machine_is_down():
    machines = [{"name": "A", "operators": ["Fitter"], "breaks": [[2, 100]]}]
    machines.append({"name": "B", "operators": ["Fitter"]})
    plan = in_order(
        shop(machines, {"options": {"A": 5}}, {"options": {"B": 9}}, operators=["Fitter"])
    )
    assert turns(plan, 0) == [("Fitter", 0, 2), ("Fitter", 100, 103)]
    assert turns(plan, 1) == [("Fitter", 2, 11)]


def test_a_changeover_is_done_just_before_its_work():
    mill = {"name": "Mill", "operators": ["Fitter"], "family": "other"}
    step = {"options": {"Mill": 5}, "release": 50}
    plan = in_order(shop([mill], step, operators=["Fitter"], changeovers=[{"time": 4}]))
    assert turns(plan, 0) == [("Fitter", 46, 55)]


def test_a_load_waits_for_its_last_and_lasts_as_long_as_its_longest():
    lots = [
        {"options": {"Oven": t}, "family": "f", "release": r} for t, r in ((9, 0), (4, 3), (5, 0))
    ]
    instance = shop([{"name": "Oven", "capacity": 2}], *lots)
    plan = timed(
        instance, np.zeros(3, int), np.arange(3), operator=np.array([ANYONE, SAME_LOAD, SAME_LOAD])
    )
    assert (plan.start_ticks.tolist(), plan.end_ticks.tolist()) == ([3, 3, 12], [12, 12, 17])


def test_an_overlap_starts_no_sooner_than_its_pieces_last():
    steps = [{"options": {"A": 100}, "overlap": 0.2}, {"options": {"B": 50}}]
    assert in_order(shop(["A", "B"], steps)).start_ticks.tolist() == [0, 60]
    closed = {"name": "B", "breaks": [[70, 95]]}
    assert in_order(shop(["A", closed], steps)).start_ticks.tolist() == [0, 35]


def test_an_operation_is_put_off_to_keep_its_wait():
    steps = [{"options": {"A": 10}, "max_wait": 5}, {"options": {"B": 10}}]
    instance = shop(["A", {"name": "B", "breaks": [[0, 100]]}], steps)
    assert in_order(instance).start_ticks.tolist() == [85, 100]
    assert [miss.ticks for miss in in_order(instance, puts_off=False)._misses] == [85]


def test_a_wait_that_the_order_rules_out_is_missed_and_delays_nothing():
    steps = [{"options": {"A": 10}, "max_wait": 0}, {"options": {"A": 10}}]
    plan = timed(shop(["A"], steps, {"options": {"A": 3}}), np.zeros(3, int), np.array([0, 2, 1]))
    assert plan.start_ticks.tolist() == [0, 13, 10] and plan._misses[0].ticks == 3


def test_it_says_what_bound_each_start():
    machines = [{"name": name, "operators": ["Fitter"]} for name in "AB"] + ["C"]
    first = {"options": {"A": 9}, "attended": 4, "tools": ["Jig"]}
    others = {"options": {"B": 2}}, {"options": {"C": 1}, "tools": ["Jig"]}, {"options": {"B": 1}}
    plan = in_order(shop(machines, first, *others, operators=["Fitter"], tools=["Jig"]))
    bound = explained(plan)
    assert plan.start_ticks.tolist() == bound.possible.tolist() == [0, 4, 9, 6]
    assert (bound.unattended[1], bound.attended[1]) == (0, 4)
    assert (bound.tools_free[2], bound.tool[2], bound.tool_holder[2]) == (9, 0, 0)
    assert (bound.machine_free[3], bound.machine_holder[3]) == (6, 1)


@given(resource_shops(), seeds)
def test_any_order_and_any_limits_give_a_feasible_schedule(instance, seed):
    rng, count = np.random.default_rng(seed), instance.num_operations
    not_before = rng.integers(30, size=count)
    plan = timed(
        instance,
        rng.integers(-1, instance.num_machines, count),
        rng.permutation(count),
        operator=rng.integers(SAME_LOAD, 3, count),
        not_before=not_before,
    )
    bound = explained(plan)
    assert (plan.start_ticks >= not_before).all()
    assert (bound.ready <= bound.unattended).all() and (bound.unattended <= bound.attended).all()
