"""The kernel that anneals a plain shop under a smoothed makespan."""

from dataclasses import replace

import torch
from hypothesis import given
from hypothesis import strategies as st

from fjsp_torch import Instance, generate
from fjsp_torch._ops.shop import HALTED
from fjsp_torch._problem.limits import MAX_TOTAL_TICKS
from tests.ops.tasks import assert_same, assert_sound, make_task, rows_of, run, shops_at_the_limit
from tests.shops import seeds, shops

LEAST_SAFE = 1 + MAX_TOTAL_TICKS // 2**13  # a softness at which no shop's lengths overflow


def smoothing(instance, steps=9, hot=2000, cold=300, margin=256, batch=4, seed=0):
    parameters = {"steps": steps, "hot": hot, "cold": cold, "margin": margin}
    task = make_task(instance, "tabu", batch=batch, seed=seed)
    return replace(task, kernel="smooth", parameters=parameters)


@given(
    shops(jobs=8, operations=6, machines=5), st.sampled_from([0, 1, 9]), st.integers(0, 999), seeds
)
def test_its_schedules_are_sound(instance, steps, margin, seed):
    softness = max(300, int(instance.option_ticks.sum()) // 2**12)
    assert_sound(instance, run(smoothing(instance, steps, 7 * softness, softness, margin, 4, seed)))


@given(shops_at_the_limit(), st.sampled_from([LEAST_SAFE, 2**31 - 1]), seeds)
def test_also_in_shops_at_the_limit(instance, hot, seed):
    assert_sound(instance, run(smoothing(instance, hot=hot, cold=LEAST_SAFE, seed=seed)))


def test_it_shortens_paths_that_are_not_critical():
    """A long job fixes the makespan, and Johnson's rule gives the best order of the two others."""
    instance = Instance.from_jobs([[{0: 50}, {1: 5}], [{0: 5}, {1: 50}], [{2: 106}]])
    task = smoothing(instance, steps=1, hot=5000, cold=5000, margin=2**16, batch=1)
    found = run(replace(task, order=torch.arange(5, dtype=torch.int32)[None]))
    assert found.start.tolist() == [[5, 55, 0, 5, 0]]


def test_it_reassigns_and_halves_the_makespan_of_random_candidates():
    instance = generate(20, 8, operations=(8, 8))
    before, after = (run(smoothing(instance, steps)) for steps in (0, 100))
    assert (after.assignment != before.assignment).any(1).all()
    assert (after.makespan < 0.6 * before.makespan).all()


def test_only_the_operations_of_its_period_move():
    instance = generate(12, 4, operations=(6, 6))
    task = smoothing(instance, steps=20)
    side = (3 * task.order.argsort() // instance.num_operations).int() - 1
    before, after = run(smoothing(instance, steps=0)), run(replace(task, side=side))
    assert_sound(instance, after)
    assert torch.equal(after.assignment[side != 0], before.assignment[side != 0])
    assert torch.equal(after.start[side < 0], before.start[side < 0])
    assert torch.equal(after.tail[side > 0], before.tail[side > 0])
    assert (after.makespan < before.makespan).all()


def test_a_result_depends_on_its_seed_and_not_on_its_row():
    task = smoothing(generate(10, 5))
    found = run(task, threads=2)
    assert_same(run(rows_of(task, [3])), found.map(lambda part: part[3:]))
    assert not torch.equal(run(replace(task, seed=task.seed + 1)).start, found.start)


def test_a_halted_call_gives_no_schedules():
    task = smoothing(generate(10, 5), steps=2**31 - 1)
    found = run(replace(task, halt=torch.ones(1, dtype=torch.int32)))
    assert (found.makespan == HALTED).all()
