"""The kernels for rules give feasible schedules, at the cost that they state."""

import threading
from dataclasses import replace

import numpy as np
import pytest
import torch
from hypothesis import given, settings
from hypothesis import strategies as st

from fjsp_torch import Instance, Schedule, generate
from fjsp_torch._kernels import packing
from fjsp_torch._ops.backend import Backend
from fjsp_torch._ops.shop import HALTED, INVALID, NO_COST, Shop
from fjsp_torch._ops.task import Task
from fjsp_torch._problem.objective import Objective
from fjsp_torch._problem.stated import Changeover, StatedRules, with_rules
from fjsp_torch.bench import _cases
from tests.ops.tasks import assert_same, run
from tests.ruled_shops import ruled_shops
from tests.shops import random_assignments, seeds

EVERY_RULE = {"releases": (0, 50), "due": (1, 2), "weights": (1, 4), "lags": (0, 5)}
EVERY_RULE |= {"changeovers": (0, 9), "no_pause": 0.2, "branches": 0.3, "assemblies": 0.2}
TSAB = {"steps": 30, "tenure": 3, "patience": 4, "memory": 2, "decay": 1, "period": 4}
ANNEAL = {"steps": 60, "hot": 2000, "cold": 100, "thrift": 3}
CALLS = {
    "insa": ("insa", (), {}),
    "insa from an order": ("insa", ("order", "moved"), {}),
    "tsab": ("tsab", (), TSAB),
    "tsab from an order": ("tsab", ("order", "moved"), TSAB),
    "dispatch": ("dispatch", ("policy", "penalty"), {}),
    "anneal": ("anneal", ("order", "seed", "penalty"), ANNEAL),
    "anneal any sides": ("anneal", ("order", "seed", "penalty", "side"), ANNEAL),
}
every_call = pytest.mark.parametrize("call", CALLS)
objectives = st.sampled_from(["tardiness", "makespan", "flow_time"])


def make_task(instance, objective, call, seed=0, batch=3, **parameters):
    """On the kernels for rules even if the shop is plain. Its orders need not be topological."""
    rng, count = np.random.default_rng(seed), instance.num_operations
    kernel, inputs, usual = CALLS[call]
    drawn = {
        "assignment": random_assignments(instance, batch, seed),
        "order": rng.random((batch, count)).argsort(),
        "moved": rng.integers(-1, count, batch),
        "seed": rng.integers(-(2**31), 2**31, batch),
        "penalty": rng.integers(40, size=len(instance.option_ticks)),
        "policy": rng.integers(50, size=(batch, 2 * count + 2)),
        "side": rng.integers(-1, 2, (batch, count)) * rng.integers(2, size=(batch, count)),
    }
    given = {name: torch.tensor(drawn[name]).int() for name in ("assignment", *inputs)}
    packed = torch.tensor(packing.packed(instance, Objective.of(instance, objective))).int()
    shop = replace(Shop.of(instance), rules=packed)
    return Task(kernel, shop, **given, parameters=usual | parameters)


def assert_sound(instance, objective, schedules):
    for assignment, start, _, makespan, cost in zip(
        *(t.numpy() for t in schedules.tensors), strict=True
    ):
        schedule = Schedule(instance, assignment, start)
        assert makespan == schedule.makespan_ticks
        assert cost == Objective.of(instance, objective).cost(schedule._job_end_ticks)


@every_call
@settings(max_examples=60)
@given(ruled_shops(), objectives, seeds)
def test_on_awkward_shops(call, instance, objective, seed):
    task = make_task(instance, objective, call, seed)
    schedules = run(task)
    assert_sound(instance, objective, schedules)
    assert_same(run(task, threads=2), schedules)
    if task.kernel in ("insa", "tsab"):
        assert torch.equal(schedules.assignment, task.assignment)


@every_call
@pytest.mark.parametrize("breaks", [None, (5, 40)])
def test_on_a_shop_too_large_to_sweep(call, breaks):
    """Changes spread from operation to operation there, and one job is too long to lift whole."""
    instance = generate(26, 3, operations=(40, 40), durations=(0, 9), breaks=breaks, **EVERY_RULE)
    assert_sound(instance, "tardiness", run(make_task(instance, "tardiness", call, batch=1)))


def test_a_queue_longer_than_the_dispatcher_sees():
    instance = generate(700, 2, operations=(1, 1), due=(1, 50), changeovers=(0, 9))
    assert_sound(instance, "tardiness", run(make_task(instance, "tardiness", "dispatch")))


@every_call
def test_at_the_limits_of_time_and_weight(call):
    plain = Instance.from_jobs([[{0: 10**8, 1: 1}, {0: 10**7, 1: 10**8}]] * 3)
    stated = StatedRules(
        due={0: -(10**9), 1: 0, 2: 10**9},
        weight={0: 4 * 10**7},
        lag={0: 10**8},
        breaks={0: [[5, 10**8]]},
        changeovers=[Changeover(None, None, None, 3 * 10**7)],
    )
    instance = with_rules(plain, stated)
    hottest = {"hot": 2**31 - 1} if "anneal" in call else {}
    assert_sound(instance, "tardiness", run(make_task(instance, "tardiness", call, **hottest)))


@given(ruled_shops(kinds=["changeovers"]), seeds)
def test_changeovers_without_a_table_are_the_same(monkeypatch, instance, seed):
    with_tables = run(make_task(instance, "makespan", "anneal", seed))
    with monkeypatch.context() as patch:
        patch.setattr(packing, "MOST_TABLE_CELLS", 0)
        assert_same(run(make_task(instance, "makespan", "anneal", seed)), with_tables)


def test_families_that_are_job_names_take_no_square_of_memory():
    plain = generate(20_000, 2, operations=(1, 1))
    entries = [Changeover(None, None, name, 5) for name in plain.job_names]
    instance = with_rules(plain, StatedRules(changeovers=entries))
    assert len(packing.packed(instance, Objective.of(instance))) < 50 * instance.num_jobs


@given(ruled_shops(), objectives, seeds)
def test_tsab_is_no_worse_than_its_insa(instance, objective, seed):
    insa, tsab = (run(make_task(instance, objective, call, seed)) for call in ("insa", "tsab"))
    assert (tsab.cost <= insa.cost).all()


@pytest.mark.parametrize("objective", ["makespan", "tardiness"])
@pytest.mark.parametrize("call", ["tsab from an order", "anneal"])
def test_the_searches_improve_a_random_schedule(call, objective):
    instance = generate(12, 4, breaks=(5, 20), **EVERY_RULE)
    steps = {"steps": 300, "patience": 300} if "tsab" in call else {"steps": 1000}
    before, after = (run(make_task(instance, objective, call, **s)) for s in ({"steps": 0}, steps))
    assert (after.cost < 0.8 * before.cost).all()


def test_a_short_annealing_finds_the_least_tardiness_of_a_job_shop(public_instances):
    """This takes the beam's insertion of whole jobs: la02's proven optimum is 1762."""
    instance = _cases.case("la02_due").load(None)
    found = run(make_task(instance, "tardiness", "anneal", batch=8, steps=1000, hot=6000, cold=800))
    assert_sound(instance, "tardiness", found)
    assert found.cost.min() == 1762


@pytest.mark.parametrize("operations", [(32, 32), (30, 34)])
def test_several_long_jobs_are_rebuilt_in_one_change(operations):
    """Jobs of 32 operations fill the log of a change, and longer ones take the other move."""
    rules = {"due": (1, 2), "lags": (0, 5), "changeovers": (0, 9), "breaks": (5, 40)}
    instance = generate(6, 4, operations=operations, durations=(0, 9), **rules)
    assert_sound(instance, "tardiness", run(make_task(instance, "tardiness", "anneal", steps=600)))


@every_call
def test_halted_from_the_start(call):
    task = make_task(generate(3, 2, **EVERY_RULE), "tardiness", call)
    found = run(replace(task, halt=torch.ones(1, dtype=torch.int32)))
    assert (found.makespan == HALTED).all() and (found.cost == NO_COST).all()


@pytest.mark.parametrize("call", ["tsab from an order", "anneal"])
def test_halted_on_the_way_it_keeps_a_schedule(call):
    instance, halt = generate(30, 4, **EVERY_RULE), torch.zeros(1, dtype=torch.int32)
    endless = {"steps": 2**31 - 1} | (
        {"patience": 2**31 - 1, "period": 0} if "tsab" in call else {}
    )
    task = make_task(instance, "tardiness", call, batch=1, **endless)
    threading.Timer(0.5, halt.fill_, [1]).start()
    assert_sound(instance, "tardiness", run(replace(task, halt=halt)))


@pytest.mark.parametrize("call", ["tsab from an order", "anneal"])
def test_invalid_candidates_leave_the_others_alone(call):
    task = make_task(generate(3, 2, **EVERY_RULE), "tardiness", call, batch=4)
    expected = run(task).cost[-1]
    task.assignment[0, 1], task.order[1, 2], task.order[2, 0] = 7, -1, task.order[2, 1]
    found = Backend.choose("cpu", 1).run(task)
    assert found.makespan[:3].tolist() == [INVALID] * 3 and found.cost[-1] == expected
