"""The list kernels give feasible schedules, which their lists give again at the stated cost."""

from dataclasses import replace

import numpy as np
import pytest
import torch
from hypothesis import given, settings

from fjsp_torch import Instance, generate, read
from fjsp_torch._kernels import packing
from fjsp_torch._ops.backend import Backend
from fjsp_torch._ops.cuda.samples import EVERY_RESOURCE, EVERY_RULE
from fjsp_torch._ops.shop import HALTED, INVALID, Shop
from fjsp_torch._problem.objective import Objective
from fjsp_torch._problem.stated import StatedRules, with_rules
from tests.ops import test_ruled_kernels
from tests.ops.tasks import assert_same, run
from tests.ops.test_ruled_kernels import objectives
from tests.ruled_shops import resource_shops
from tests.shops import seeds

every_call = pytest.mark.parametrize("call", ["insa", "tsab from an order", "dispatch", "anneal"])


def make_task(instance, objective, call, seed=0, batch=2, **parameters):
    """On the list kernels even if the machines' orders would do."""
    task = test_ruled_kernels.make_task(instance, objective, call, seed, batch, **parameters)
    return replace(task, shop=replace(task.shop, is_listed=True))


def assert_sound(instance, objective, found):
    for row in range(len(found.cost)):
        schedule = found.schedule(instance, row)
        assert schedule.start_ticks.tolist() == found.start[row].tolist()
        assert schedule.makespan_ticks == found.makespan[row]
        assert schedule._cost(Objective.of(instance, objective)) == found.cost[row]


@every_call
@settings(max_examples=40)
@given(resource_shops(), objectives, seeds)
def test_on_awkward_shops(call, instance, objective, seed):
    task = make_task(instance, objective, call, seed)
    found = run(task)
    assert_sound(instance, objective, found)
    assert_same(run(task, threads=2), found)


@pytest.mark.parametrize("objective", ["makespan", "tardiness"])
@pytest.mark.parametrize(
    "rules",
    [
        {"operators": 3},
        {"operators": 4, "speeds": (1, 2), "tools": 2},
        {"operators": 4, "shifts": (10, 40), "breaks": (5, 20), "changeovers": (0, 9)},
        {"ovens": 3, "families": 2},
        {"max_waits": (0, 3)},
    ],
    ids=["alike", "speeds", "shifts", "ovens", "waits"],
)
def test_annealing_improves_a_random_list(rules, objective):
    instance = generate(12, 5, due=(1, 2), **rules)
    before, after = (run(make_task(instance, objective, "anneal", steps=n)) for n in (0, 3000))
    assert_sound(instance, objective, after)
    assert (after.cost < 0.8 * before.cost).all()


@every_call
def test_on_a_large_shop(call):
    """Its longest job is too long to move whole, and operators' old gaps are left alone."""
    instance = generate(27, 4, operations=(38, 38), **EVERY_RULE, **EVERY_RESOURCE)
    few = {"steps": 4} if call != "insa" and call != "dispatch" else {}
    assert_sound(instance, "tardiness", run(make_task(instance, "tardiness", call, 0, 1, **few)))


def test_without_room_for_handovers_an_operator_stays(monkeypatch):
    shifts = [[[t, t + 2] for t in range(first, 400, 4)] for first in (0, 2)]
    operators = [{"name": name, "breaks": shifts[n]} for n, name in enumerate(["Early", "Late"])]
    shop = {"machines": [{"name": "Mill", "operators": ["Early", "Late"]}], "operators": operators}
    shop["jobs"] = [{"operations": [{"options": {"Mill": 90}}]}]
    assert run(make_task(read(shop), "makespan", "insa")).makespan.tolist() == [90, 90]
    monkeypatch.setattr(packing, "_MOST_HANDOVERS", 0)
    instance = read(shop)
    found = run(make_task(instance, "makespan", "insa"))
    assert_sound(instance, "makespan", found)
    assert (found.makespan > 150).all()


def test_the_dispatcher_fills_the_time_before_a_pin_with_what_arrives():
    plain = Instance.from_jobs([[{0: 40}], [{0: 50}], [{0: 20}]])
    instance = with_rules(plain, StatedRules(pin_start={1: 30}, release={2: 5}))
    assert run(make_task(instance, "makespan", "dispatch")).start.tolist() == [[80, 30, 5]] * 2


def test_the_dispatcher_keeps_an_operator_free_for_a_pin():
    machines = [{"name": name, "operators": ["Fitter"]} for name in "AB"]
    steps = {"options": {"A": 40}}, {"options": {"B": 50}, "pin": {"start": 30}}
    jobs = [{"operations": [step]} for step in steps]
    instance = read({"machines": machines, "operators": ["Fitter"], "jobs": jobs})
    assert run(make_task(instance, "makespan", "dispatch")).start.tolist() == [[80, 30]] * 2


def test_skills_by_machine_take_no_memory_for_each_option():
    few, many = (generate(100, 10, operators=n, skills=(n, n)) for n in (2, 200))
    sizes = [len(packing.packed(shop, Objective.of(shop))) for shop in (few, many)]
    assert sizes[1] - sizes[0] < 10 * 200


@every_call
def test_halted_from_the_start(call):
    task = make_task(generate(3, 4, **EVERY_RESOURCE), "makespan", call)
    assert (run(replace(task, halt=torch.ones(1, dtype=torch.int32))).makespan == HALTED).all()


@pytest.mark.parametrize("call", ["tsab from an order", "anneal"])
def test_invalid_candidates_leave_the_others_alone(call):
    task = make_task(generate(3, 4, **EVERY_RESOURCE), "makespan", call, batch=4)
    expected = run(task).cost[-1]
    task.assignment[0, 1], task.order[1, 2], task.order[2, 0] = 7, -1, task.order[2, 1]
    found = Backend.choose("cpu", 1).run(task)
    assert found.makespan[:3].tolist() == [INVALID] * 3 and found.cost[-1] == expected


def test_any_numbers_will_do_as_attendants():
    instance = generate(6, 4, **EVERY_RULE, **EVERY_RESOURCE)
    task = make_task(instance, "tardiness", "anneal")
    drawn = np.random.default_rng(0).choice([-(2**31), -2, -1, 0, 2, 2**31 - 1], task.order.shape)
    assert_sound(instance, "tardiness", run(replace(task, attendant=torch.tensor(drawn).int())))


@pytest.mark.parametrize(
    ("operators", "breaks", "is_listed"),
    [
        ([["A"], ["B"]], [], False),
        ([["A", "C"], ["B", "C"]], [], False),
        ([["A"], ["B"]], [[10, 15]], False),
        ([["A"], ["B"]], [[10, 25]], True),
        ([["A"], ["A", "B"]], [], True),
    ],
)
def test_operators_who_can_hold_nothing_up_need_no_list(operators, breaks, is_listed):
    machines = [
        {"name": f"M{n}", "operators": own, "breaks": [[10, 20]]} for n, own in enumerate(operators)
    ]
    jobs = [{"operations": [{"options": {"M0": 12}}, {"options": {"M1": 7}}]}] * 2
    people = [{"name": "A", "breaks": breaks}, "B", "C"]
    instance = read({"machines": machines, "operators": people, "jobs": jobs})
    assert Shop.of(instance).is_listed == is_listed
    task = test_ruled_kernels.make_task(instance, "makespan", "anneal")
    assert_sound(instance, "makespan", run(task))
