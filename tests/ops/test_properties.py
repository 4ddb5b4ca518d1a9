"""What holds for the compiled kernels on any shop. test_sanitizers.py runs this file again."""

from dataclasses import replace

import pytest
import torch
from hypothesis import given, settings
from hypothesis import strategies as st

from fjsp_torch import generate
from fjsp_torch._problem.bounds import lower_bound
from tests.ops.tasks import (
    ALL_STARTS,
    assert_same,
    assert_sound,
    cases,
    make_task,
    rows_of,
    run,
    shops_at_the_limit,
)
from tests.shops import brute_force, tiny_shops

every_start = pytest.mark.parametrize(("kernel", "start"), ALL_STARTS)


def unimproved(task):
    return run(replace(task, kernel="insa", seed=None, penalty=None, parameters={}))


@every_start
@given(st.data())
def test_schedules_are_feasible_with_right_tails(kernel, start, data):
    instance, task = data.draw(cases(kernel, start))
    assert_sound(instance, run(task))


@every_start
@settings(max_examples=25)
@given(st.data())
def test_durations_may_add_up_to_the_limit(kernel, start, data):
    instance, task = data.draw(cases(kernel, start, shops_at_the_limit()))
    assert_sound(instance, run(task))


@every_start
@settings(max_examples=25)
@given(st.data())
def test_threads_and_splits_of_the_batch_change_nothing(kernel, start, data):
    _, task = data.draw(cases(kernel, start))
    whole = run(task)
    assert_same(run(task, threads=data.draw(st.sampled_from([2, 3, 64, 0]))), whole)
    shuffled = torch.tensor(data.draw(st.permutations(range(len(task.assignment)))))
    for rows in shuffled.split(data.draw(st.integers(1, len(shuffled)))):
        assert_same(run(rows_of(task, rows)), [tensor[rows] for tensor in whole.tensors])


@given(cases("insa", "order"))
def test_an_order_is_dispatched_as_it_stands(case):
    instance, task = case
    found = run(task).start.tolist()
    for machine, order, starts in zip(task.assignment.numpy(), task.order, found, strict=True):
        duration = instance.ticks_on(machine)
        job_free, machine_free = [0] * instance.num_jobs, [0] * instance.num_machines
        for operation in order.tolist():
            j, m = instance.job[operation], machine[operation]
            assert starts[operation] == max(job_free[j], machine_free[m])
            job_free[j] = machine_free[m] = starts[operation] + duration[operation]


@given(cases("insa", "moved"))
def test_reinserting_never_lengthens_a_schedule(case):
    _, task = case
    task = replace(task, moved=task.moved.reshape(len(task.moved), -1)[:, 0])  # only one at a time
    assert (run(task).makespan <= run(replace(task, moved=None)).makespan).all()


@pytest.mark.parametrize(("kernel", "start"), [pair for pair in ALL_STARTS if pair[0] != "insa"])
@settings(max_examples=25)
@given(st.data())
def test_a_search_never_ends_worse_than_it_starts(kernel, start, data):
    _, task = data.draw(cases(kernel, start))
    assert (run(task).makespan <= unimproved(task).makespan).all()


@given(cases("tabu", "order", tiny_shops()))
def test_nothing_beats_the_brute_force_optimum(case):
    instance, task = case
    assert run(task).makespan.min() >= brute_force(instance)


def test_tabu_depends_on_its_seed_and_not_on_its_row():
    instance = generate(10, 6, options=(2, 4))
    task = make_task(instance, "tabu", steps=200)
    copies = rows_of(task, [0] * 8)
    starts = run(replace(copies, seed=torch.tensor([1, 2, 3, 4] * 2, dtype=torch.int32))).start
    assert torch.equal(starts[:4], starts[4:])
    assert len(starts.unique(dim=0)) > 1


def test_tabu_reassigns_and_improves():
    instance = generate(10, 6, options=(2, 4))
    task = make_task(instance, "tabu", steps=500)
    found = run(task)
    assert (found.assignment != task.assignment).any(1).all()
    assert (found.makespan < unimproved(task).makespan).all()
    assert (found.makespan >= lower_bound(instance)).all()


def test_tabu_stops_at_its_target():
    task = make_task(generate(10, 6), "tabu", steps=2**31 - 1, target=10**9)
    assert_same(run(task), unimproved(task))


@pytest.mark.parametrize(
    "parameters",
    [
        {"tenure": 1000, "memory": 100},
        {"patience": 2**31 - 1, "decay": 2**31 - 1, "period": 2**31 - 1},
        {"patience": 1, "decay": 2**31 - 1},
    ],
    ids=str,
)
def test_tsab_takes_parameters_at_the_ends_of_their_ranges(parameters):
    instance = generate(8, 5)
    assert_sound(instance, run(make_task(instance, "tsab", steps=300, **parameters)))


@every_start
@pytest.mark.parametrize(("jobs", "machines"), [(40, 3), (15, 15), (2, 300)])
def test_larger_shops_are_scheduled_soundly_too(kernel, start, jobs, machines):
    instance = generate(jobs, machines, options=(1, 20), durations=(0, 9))
    steps = {} if kernel == "insa" else {"steps": 500}
    assert_sound(instance, run(make_task(instance, kernel, start, **steps), threads=2))
