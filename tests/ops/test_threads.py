"""Helper threads outlive a call. No later call, from any thread or process, may suffer by it."""

import multiprocessing
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from fjsp_torch import generate
from fjsp_torch._ops import cpu
from tests.ops.tasks import make_task

TASK = make_task(generate(10, 6), "tsab", batch=16)


def agrees(threads):
    expected = cpu.run(TASK, 1).start.numpy()
    return all(np.array_equal(cpu.run(TASK, count).start.numpy(), expected) for count in threads)


def test_calls_agree_whether_helpers_linger_or_have_gone():
    for pause in np.linspace(0, 0.004, 60):
        assert agrees([2, 5, 3])
        time.sleep(pause)


def test_several_threads_may_call_at_once():
    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(agrees, [[2, 3] * 25] * 8))


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_process_does_not_wait_for_its_parents_helpers(need):
    need("fork" in multiprocessing.get_all_start_methods(), "this system cannot fork")
    assert agrees([3])
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(agrees, [[3, 3, 3]]).get(timeout=60)


def test_helpers_end_by_themselves(need):
    tasks = Path("/proc/self/task")
    need(tasks.is_dir(), "this system does not list a process's threads")
    before = set(tasks.iterdir())
    assert agrees([8])
    deadline = time.monotonic() + 60
    while set(tasks.iterdir()) - before and time.monotonic() < deadline:
        time.sleep(0.01)
    assert not set(tasks.iterdir()) - before
