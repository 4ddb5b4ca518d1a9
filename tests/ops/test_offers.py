"""The offers against their definition, written out again over every gap of every machine."""

import itertools

import numpy as np
import torch
from hypothesis import given

from fjsp_torch import generate
from fjsp_torch._ops.offers import Offers
from fjsp_torch._ops.shop import Shop
from fjsp_torch._ops.task import Task
from tests.ops.tasks import make_task, run
from tests.shops import seeds, shops


def asked(instance, count, seed=0, free_from=0, threads=1):
    task = make_task(instance, "insa", batch=3, seed=seed)
    penalty = torch.tensor(instance.option_ticks % 3, dtype=torch.int32)
    offers = Offers(task, penalty, count, seed, threads)
    offers.schedules[:], offers.free_from[:] = [part.numpy() for part in run(task)[:3]], free_from
    offers.ask(iteration=1)
    return offers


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


@given(seeds)
def test_no_transfer_that_is_left_out_is_clearly_better(seed):
    instance = generate(8, 4, operations=(5, 5), options=(2, 4), durations=(1, 99), seed=seed)
    offers = asked(instance, 4, seed)
    made = np.column_stack([offers.operation, offers.machine[:, 0]]).reshape(3, 4, 3)
    for schedule, its_offers in zip(offers.schedules.swapaxes(0, 1), made, strict=True):
        every = scores(instance, *schedule)
        chosen = [every.pop(tuple(offer)) for offer in its_offers.tolist()]
        left_out = [score for (i, other, _), score in every.items() if i == other]
        noise = instance.ticks_on(schedule[0]).mean() / 32 + 1  # and the penalties
        assert (np.diff(chosen) >= -noise).all() and max(chosen) <= min(left_out) + noise


@given(shops(jobs=6, operations=5, machines=4), seeds)
def test_offers_are_eligible_and_priced_and_the_order_keeps_the_schedule(instance, seed):
    offers, again = asked(instance, 5, seed), asked(instance, 5, seed, threads=2)
    assert (offers.operation == again.operation).all() and (offers.machine == again.machine).all()
    for number, penalty in enumerate(offers.added_penalty):
        before = offers.schedules[0, number // 5]
        after = before.copy()
        after[offers.operation[number]] = offers.machine[number]
        assert penalty == (instance.ticks_on(after) % 3 - instance.ticks_on(before) % 3).sum()
    assignment, start, _ = map(torch.from_numpy, offers.schedules)
    if instance.option_ticks.all():
        kept = Task("insa", Shop.of(instance), assignment, torch.from_numpy(offers.order))
        assert torch.equal(run(kept).start, start)


def test_a_tabu_operation_gets_no_offer_while_others_can():
    instance = generate(8, 4, operations=(5, 5), options=(3, 4))
    favourite = asked(instance, 2).operation[0, 0]
    is_favourite = np.arange(instance.num_operations) == favourite
    assert favourite not in asked(instance, 2, free_from=2 * is_favourite).operation[:2]
    assert favourite in asked(instance, 2, free_from=1 * is_favourite).operation[:2]
