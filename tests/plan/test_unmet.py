import json
from dataclasses import replace

import numpy as np
import pytest

from fjsp_torch import InputWarning, Schedule, read, solve
from fjsp_torch._plan.unmet import unmet
from tests.brute_force_ticks import best_plan
from tests.plan.plans import any_plan, as_of, dated, frames, in_order, job, step, two_orders
from tests.ruled_shops import KINDS, RESOURCE_KINDS, resource_shop, tiny_resource_shop

CLOSED = {"machines": [{"name": "Saw", "breaks": [[5, 20]]}, "Drill"]}
ABSENT = {
    "machines": [{"name": "Saw", "operators": ["Setter"]}],
    "operators": [{"name": "Setter", "breaks": [[5, 20]]}],
}


def at(start, machine=None):
    return {"pin": {"start": start} | ({"machine": machine} if machine else {})}


def planned(jobs, machine, start, **shop):
    return Schedule(read({"jobs": jobs, **shop}), np.array(machine), np.array(start))


def test_a_plan_that_keeps_all_has_nothing_unmet():
    assert unmet(two_orders()) == unmet(in_order(job("A", step(1, **at(4))))) == []


def test_a_miss_is_a_plain_value_in_the_users_units():
    (miss,) = unmet(in_order(job("A", step(1)), job("B", step(2.5), step(1, name="Bore", **at(1)))))
    assert json.loads(json.dumps(miss._asdict())) == {
        **{"rule": "pin", "job": 1, "operation": 1, "job_name": "B", "operation_name": "Bore"},
        "amount": 2.5,
        "what": "job B operation Bore (3.5 to 4.5) is pinned to start at 1",
        "cause": "the work before it allows no start before 2.5",
        "impossible": True,
    }


@pytest.mark.parametrize(
    ("jobs", "shop", "cause"),
    [
        ([job("A", step(1, **at(2)), release=3)], {}, "it is not released until 3"),
        ([job("A", step(1, **at(7)))], CLOSED, "Saw has a break then"),
        (
            [job("A", step(3, pause=False, **at(4)))],
            CLOSED,
            "it may not pause, and would meet a break of Saw",
        ),
        ([job("A", step(1, **at(7)))], ABSENT, "nobody who can run it on Saw works then"),
        (
            [job("A", step(5, **at(2))), job("B", step(5, **at(4)))],
            {},
            "job A operation 1 is pinned to 2 on Saw",
        ),
        (
            [job("A", step(5, **at(2)), step(5, "Drill", **at(6)))],
            {},
            "a pin on the work before it allows no start before 7",
        ),
        (
            [job("A", step(1, lag=3, max_wait=2), step(1))],
            {},
            "the lag of 3 is longer than the wait allowed",
        ),
    ],
)
def test_what_is_proven_impossible(jobs, shop, cause):
    assert [(m.cause, m.impossible) for m in unmet(in_order(*jobs, **shop))] == [(cause, True)]


def test_a_pin_can_be_missed_in_its_machine_and_in_its_start():
    missed = unmet(planned([job("A", step(1, **at(2, "Drill")))], [0], [0], **CLOSED))
    assert [(miss.amount, miss.cause, miss.impossible) for miss in missed] == [
        (None, "Drill cannot run it", True),
        (2, "this plan starts it earlier", False),
    ]


def test_a_pin_on_the_work_after_it_can_be_the_cause():
    jobs = [job("A", step(5, **at(2)), step(5, "Drill", **at(6)))]
    (miss,) = unmet(planned(jobs, [0, 1], [1, 6]))
    assert str(miss).endswith("Impossible: a pin on the work after it needs an earlier start.")


def test_a_miss_that_another_plan_avoids_names_what_was_in_the_way():
    jobs = [job("A", step(9)), job("B", step(1, "Drill", max_wait=2), step(1, **at(1)))]
    assert [(m.cause, m.impossible) for m in unmet(planned(jobs, [0, 1, 0], [0, 0, 9]))] == [
        ("it waited 8 for its turn on Saw (after job A operation 1)", False),
        ("it waited 6 for its turn on Saw (after job A operation 1)", False),
    ]


@pytest.mark.parametrize("saw", [{"capacity": 2}, {"unlimited": True}])
def test_pins_do_not_clash_where_both_fit(saw):
    jobs = [job(name, step(5, **at(2)), family="steel") for name in "AB"]
    (miss,) = unmet(planned(jobs, [0, 0], [2, 7], machines=[{"name": "Saw", **saw}]))
    assert not miss.impossible


def test_what_now_has_overtaken_is_impossible_and_what_has_begun_is_not_judged():
    jobs = [job("A", step(1, max_wait=2, **at(5)), step(1, **at(4)))]
    assert [(m.cause, m.impossible) for m in unmet(as_of(planned(jobs, [0, 0], [0, 9]), 6))] == [
        ("it had not begun by now, 6", True),
        ("the work before it has begun, and it can start no sooner than 6", True),
    ]


def test_a_dated_shop_has_dates_in_its_causes():
    schedule = frames()
    (miss,) = unmet(replace(schedule, instance=dated(schedule.instance)))
    assert miss.cause == "the work before it allows no start before Mon 4 Jan 08:40"


def test_impossible_is_said_only_where_no_plan_keeps_everything():
    proven = 0
    for seed in range(80):
        shop = tiny_resource_shop(seed, None if seed % 2 else [*KINDS, *RESOURCE_KINDS])
        if any(miss.impossible for miss in unmet(any_plan(shop, seed))):
            proven += 1
            assert best_plan(shop).figures[0] > 0, seed
    assert proven >= 5


def test_each_miss_has_a_cause():
    plans = [any_plan(resource_shop(seed), seed) for seed in range(60)]
    causes = [miss.cause for plan in plans for miss in unmet(plan)]
    assert len(causes) == sum(len(plan._misses) for plan in plans) > 20
    assert all(cause and cause == " ".join(cause.split()) for cause in causes)


def test_solve_warns_of_what_it_misses():
    shop = read({"jobs": [job("A", step(1, **at(2)), release=3)]})
    with pytest.warns(InputWarning, match="misses 1 pin: job A .* Impossible: it is not released"):
        result = solve(shop, time_limit=None, iterations=1)
    assert [miss.amount for miss in result.unmet] == [1]
