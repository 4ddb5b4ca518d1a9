"""The kernels in windows of a shop, against longest paths worked out in plain Python."""

from dataclasses import replace

import numpy as np
import pytest
import torch
from hypothesis import given
from hypothesis import strategies as st

from fjsp_torch import generate
from fjsp_torch._ops.backend import Backend
from fjsp_torch._ops.shop import HALTED, INSIDE
from fjsp_torch._search.core.windows import Windows
from fjsp_torch._search.driver.engine import _prepare
from fjsp_torch._search.driver.options import Options
from tests.ops.tasks import SHORT, make_task, run, shops_at_the_limit
from tests.shops import seeds, shops

any_shops = shops(jobs=8, operations=6, machines=4)
every_kernel = pytest.mark.parametrize("kernel", ["insa", "tsab", "tabu"])


def cut(instance, count, caution, seed=0, tries=1):
    context = _prepare(instance, Options.checked(seed=seed), Backend.choose("cpu", 1), None)
    schedule = run(make_task(instance, "insa", batch=1, seed=seed))
    count = min(count, instance.num_operations)
    return Windows(context, schedule, count, tries, caution), int(schedule.makespan)


def improved(windows, kernel):
    task = replace(windows.task(kernel), parameters=SHORT[kernel])
    count, size = task.assignment.shape
    if kernel == "tabu":
        return run(replace(task, seed=torch.arange(count, dtype=torch.int32)))
    return run(replace(task, moved=torch.tensor([[0, size // 2, 0]] * count, dtype=torch.int32)))


def timed(shop, window, assignment, order):
    """The starts and the longest path, with each machine taking its operations in `order`."""
    size, ends = shop.operations, shop.boundaries[window].numpy().astype(int)
    job_head, job_tail, free, machine_tail = np.split(
        ends, [size, 2 * size, 2 * size + shop.machines]
    )
    start, end, longest = np.zeros(size, int), np.zeros(size, int), 0
    for i in order:
        first, past = shop.first_option[window * size + i :][:2].tolist()
        machine = assignment[i]
        option = first + shop.option_machine[first:past].tolist().index(machine)
        start[i] = max(end[i - 1] if job_head[i] == INSIDE else job_head[i], free[machine])
        end[i] = free[machine] = start[i] + int(shop.option_ticks[option])
        longest = max(longest, end[i] + max(job_tail[i], machine_tail[machine]))
    return start.tolist(), longest


@every_kernel
@given(any_shops | shops_at_the_limit(), st.integers(1, 5), st.floats(0, 1), seeds)
def test_a_windows_times_are_its_longest_paths(kernel, instance, count, caution, seed):
    """Times do not tell the order of zero durations that tie, and another may be quicker."""
    windows, _ = cut(instance, count, caution, seed)
    found = improved(windows, kernel)
    for window, (assignment, start, tail, makespan) in enumerate(zip(*found[:4], strict=True)):
        order = (start.long() - tail).argsort(stable=True).tolist()
        starts, longest = timed(windows.shop, window, assignment.tolist(), order)
        has_ties = len(np.unique([assignment, start, tail], axis=1).T) < len(order)
        if has_ties:
            assert (starts <= start.numpy()).all() and longest <= makespan
        else:
            assert (starts, longest) == (start.tolist(), makespan)
    assert windows.joined(found).makespan >= 0


@given(any_shops, st.integers(1, 5), seeds)
def test_with_full_caution_no_window_undoes_anothers_gain(instance, count, seed):
    windows, makespan = cut(instance, count, 1, seed)
    found = improved(windows, "tabu")
    assert found.makespan.max() <= makespan
    assert int(windows.joined(found).makespan) <= makespan + count  # for the rounding at each edge


@pytest.mark.parametrize("kernel", ["tsab", "tabu"])
def test_the_windows_gains_add_up(kernel):
    windows, makespan = cut(generate(10, 5, operations=(30, 30)), 5, caution=1)
    found = improved(windows, kernel)
    best_gain = makespan - int(found.makespan.min())
    assert makespan - int(windows.joined(found).makespan) > 2 * best_gain > 0


def test_each_window_takes_its_best_try_and_a_halted_one_stays():
    windows, makespan = cut(generate(10, 5, operations=(30, 30)), 3, caution=1, tries=2)
    found = improved(windows, "tabu")
    assert not torch.equal(found.makespan[:3], found.makespan[3:])
    is_worse = torch.cat(
        [found.makespan[:3] > found.makespan[3:], found.makespan[:3] <= found.makespan[3:]]
    )
    without_worse = found._replace(makespan=found.makespan.masked_fill(is_worse, HALTED))
    assert torch.equal(windows.joined(found).start, windows.joined(without_worse).start)
    halted = found._replace(makespan=torch.full_like(found.makespan, HALTED))
    assert int(windows.joined(halted).makespan) == makespan > int(windows.joined(found).makespan)
