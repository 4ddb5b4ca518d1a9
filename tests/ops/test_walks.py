"""Each step of the walks against its definition, and that nothing else changes where they go."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
import torch
from hypothesis import given, settings

from fjsp_torch import generate
from fjsp_torch._ops.backend import Backend
from fjsp_torch._ops.cuda.samples import EVERY_RULE, sample_tasks, sample_walks
from fjsp_torch._ops.shop import HALTED, INVALID
from fjsp_torch._ops.task import TsabParameters
from fjsp_torch._ops.walks import Step, WalkBatch, WalkSettings
from tests.ops.tasks import assert_same, assert_sound, make_task, run, shops_at_the_limit
from tests.shops import seeds, shops

FLEXIBLE = {"operations": (5, 5), "options": (2, 4)}
LISTED = EVERY_RULE | {"operators": 3, "tools": 2, "ovens": 1}
SHOP = generate(8, 4, **FLEXIBLE)


def started(instance, width, seed=0, kernel="insa", halt=None, parts=3):
    parameters = vars(TsabParameters(steps=20)) if kernel == "tsab" else {}
    task = make_task(instance, kernel, batch=3, seed=seed, **parameters)
    penalty = torch.tensor(instance.option_ticks % 3, dtype=torch.int32)
    lower = replace(task, halt=halt)
    return WalkBatch(
        lower, run(task), penalty, WalkSettings(width, parts, tenure=3, seed=seed % 2**31)
    )


def stepped(walks, *steps, iterations=1, backend="cpu", threads=1, p=100):
    Backend.choose(backend, threads).repeat(walks, steps or list(Step), iterations, p)
    return walks


def scores(instance, assignment, start, tail):
    """Of every transfer and exchange of a critical operation, in ticks."""
    jobs = [options for job in instance.to_jobs() for options in job]
    ticks = instance.ticks_on(assignment)
    end, remain = np.append(start + ticks, 0), np.append(tail + ticks, 0)
    same_job = instance.job[1:] == instance.job[:-1]
    job_head, job_tail = np.append(0, end[:-2] * same_job), np.append(remain[1:-1] * same_job, 0)
    machines = range(instance.num_machines)
    queues = [[-1, *(i for i in start.argsort() if assignment[i] == m), -1] for m in machines]

    def through(i, machine, before, after):
        return max(job_head[i], end[before]) + jobs[i][machine] + max(job_tail[i], remain[after])

    found = {}
    for i in np.flatnonzero(end[:-1] + tail == end.max()):
        own = assignment[i]
        hole = queues[own][queues[own].index(i) - 1], queues[own][queues[own].index(i) + 1]
        for machine in set(jobs[i]) - {own}:
            queue = queues[machine]
            least = min(through(i, machine, *gap) for gap in itertools.pairwise(queue))
            found[i, i, machine] = (3 * max(least, end[hole[0]] + remain[hole[1]]) + least) / 4
            for before, other, after in zip(queue, queue[1:], queue[2:], strict=False):
                if own in jobs[other]:
                    lengths = through(i, machine, before, after), through(other, own, *hole)
                    found[i, other, machine] = max(lengths)
    return found


@settings(max_examples=20)
@given(seeds)
def test_no_transfer_is_clearly_better_than_a_walks_best_offer(seed):
    instance = generate(8, 4, **FLEXIBLE, durations=(1, 99), seed=seed)
    walks = stepped(started(instance, 2, seed, parts=1), Step.NEIGHBOURHOOD)
    for walk in range(3):
        schedule = [part[walk].numpy() for part in walks.current[:3]]
        every, made = scores(instance, *schedule), []
        for row in (2 * walk, 2 * walk + 1):
            operation, other = walks.task.moved[row, :2].tolist()
            machine = int(walks.task.assignment[row, operation])
            made.append(every[operation, operation if other < 0 else other, machine])
        transfers = [score for (i, other, _), score in every.items() if i == other]
        noise = instance.ticks_on(schedule[0]).mean() / 16 + 1  # and the penalties
        assert min(made) <= min(transfers) + noise


@settings(max_examples=40)
@given(shops(jobs=6, operations=5, machines=4) | shops_at_the_limit(), seeds)
def test_neighbours_are_sound_and_priced_and_differ_only_in_what_moved(instance, seed):
    walks = stepped(started(instance, 3, seed, "tsab"), iterations=4)
    stepped(walks, Step.NEIGHBOURHOOD, Step.SCHEDULE)
    assert_sound(instance, walks.neighbours.results)
    assert_sound(instance, walks.best)
    for row, after in enumerate(walks.task.assignment.numpy()):
        before = walks.current.assignment[row // 3].numpy()
        assert set(np.flatnonzero(after != before)) == set(walks.task.moved[row, :-1].tolist()) - {
            -1
        }
        added = (instance.ticks_on(after) % 3 - instance.ticks_on(before) % 3).sum()
        assert walks.added_penalty[row] == added


def test_a_neighbour_inherits_the_orders_of_its_walk():
    walks = stepped(stepped(started(SHOP, 1, kernel="tsab"), iterations=5), Step.NEIGHBOURHOOD)
    unmoved = replace(make_task(SHOP, "insa"), assignment=walks.current.assignment)
    assert_same(run(replace(unmoved, order=walks.task.order)), walks.current)


def test_tsab_drifts_within_its_leeway_and_never_loses_a_record():
    settled = run(make_task(SHOP, "tsab", batch=20, steps=2000))
    order = settled.start.argsort(stable=True).int()
    task = replace(make_task(SHOP, "tsab", batch=20, steps=5), order=order)
    best = run(task).makespan

    def drifted(record, backend="cpu"):
        return run(replace(task, drift=torch.stack([record, torch.full_like(best, 9)], 1)), backend)

    loss = drifted(best).makespan - best
    assert loss.min() >= 0 and 0 < loss.max() <= 9
    assert torch.equal(drifted(best + 1).makespan, best)
    record = best + torch.arange(20).int() % 2
    assert_same(drifted(record, "torch"), drifted(record))


def test_a_walk_takes_its_best_neighbour_and_forbids_what_moved():
    walks, went_uphill = started(SHOP, 4, kernel="tsab"), False
    for iteration in range(1, 20):
        best, was_free_from = walks.best.makespan.clone(), walks.free_from.clone()
        found = stepped(walks).neighbours.results
        makespan, added = found.makespan.view(3, 4), walks.added_penalty.view(3, 4)
        score = torch.where(makespan < best[:, None], makespan - 10**6, 17 * makespan + added)
        chosen = score.argmin(1) + torch.tensor([0, 4, 8])
        assert_same(walks.current, [part[chosen] for part in found.tensors])
        assert torch.equal(walks.best.makespan, best.minimum(walks.current.makespan))
        went_uphill |= bool((walks.current.makespan > best).any())
        for walk, moved in enumerate(walks.task.moved[chosen, :-1]):
            changed = (walks.free_from[walk] != was_free_from[walk]).nonzero()[:, 0]
            assert set(changed.tolist()) == set(moved.tolist()) - {-1}
            assert all(3 <= until - iteration <= 6 for until in walks.free_from[walk, changed])
    assert went_uphill and walks.work_done() == (19, 19 * 12)


@pytest.mark.parametrize(("free_from", "moves"), [(0, True), (1, False)])
def test_a_tabu_operation_does_not_move_while_others_can(free_from, moves):
    favourite = stepped(started(SHOP, 2), Step.NEIGHBOURHOOD).task.moved[0, 0]
    walks = started(SHOP, 2)
    walks.free_from[0, favourite] = free_from
    assert (favourite in stepped(walks, Step.NEIGHBOURHOOD).task.moved[:2, :-1]) == moves


def test_a_walk_goes_on_when_every_operation_is_tabu():
    walks = started(SHOP, 2)
    walks.free_from[:] = 100
    assert (stepped(walks, Step.NEIGHBOURHOOD).task.moved[:, 0] >= 0).all()


@pytest.mark.parametrize(
    ("rules", "call"),
    [
        ({}, "tsab"),
        ({}, "tsab in a window"),
        (EVERY_RULE, "insa"),
        (EVERY_RULE, "tsab"),
        (LISTED, "insa from an order"),
        (LISTED, "tsab from an order"),
    ],
)
def test_neither_threads_nor_pauses_change_the_walks(rules, call):
    task = sample_tasks(generate(6, 4, **FLEXIBLE, **rules), candidates=5, steps=5)[call]
    at_once, threaded, singly = (sample_walks(task, run(task)) for _ in range(3))
    stepped(at_once, iterations=11)
    stepped(threaded, iterations=11, threads=3)
    for step in 11 * list(Step):
        stepped(singly, step)
    assert at_once.work_done() == (11, 110)
    for walks in (threaded, singly):
        assert_same(walks.state().values(), at_once.state().values())


def test_the_torch_back_end_walks_the_same_way():
    instance = generate(4, 3, operations=(3, 3), options=(1, 3), durations=(0, 4))
    compiled, vectorised = (
        stepped(started(instance, 2, kernel="tsab"), iterations=2, backend=backend, p=4)
        for backend in ("cpu", "torch")
    )
    assert_same(vectorised.state().values(), compiled.state().values())


@pytest.mark.parametrize("backend", ["cpu", "torch"])
def test_halted_walks_do_nothing(backend):
    walks = started(SHOP, 2, halt=torch.ones(1, dtype=torch.int32))
    assert stepped(walks, iterations=10**5, backend=backend).work_done() == (0, 0)


def test_a_walk_whose_neighbours_were_halted_stays_and_counts_nothing():
    walks = stepped(started(SHOP, 2), Step.NEIGHBOURHOOD, Step.SCHEDULE)
    before = walks.current.start.clone()
    walks.neighbours.results.makespan[:3] = HALTED
    assert stepped(walks, Step.CHOOSE, Step.FORBID).work_done() == (0, 3)
    assert torch.equal(walks.current.start[0], before[0]) and not walks.free_from[0].any()
    assert torch.equal(walks.current.start[1], walks.neighbours.results.start[3])


def test_an_iteration_with_no_valid_neighbour_still_counts_so_that_a_search_ends():
    walks = stepped(started(SHOP, 2), Step.NEIGHBOURHOOD, Step.SCHEDULE)
    walks.neighbours.results.makespan[:] = INVALID
    assert stepped(walks, Step.CHOOSE, Step.FORBID).work_done() == (1, 0)
