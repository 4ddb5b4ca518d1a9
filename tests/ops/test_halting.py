"""The halt flag ends any work. test_sanitizers.py runs this file again."""

import threading
from dataclasses import replace

import pytest
import torch

from fjsp_torch import generate
from fjsp_torch._ops.shop import HALTED
from tests.ops.tasks import ALL_STARTS, STARTS, assert_same, assert_sound, make_task, run

FOR_EVER = 2**31 - 1
every_call = pytest.mark.parametrize(
    ("backend", "kernel", "start"),
    [("cpu", *start) for start in ALL_STARTS] + [("torch", *start) for start in STARTS],
)


def flag(value):
    return torch.full((1,), value, dtype=torch.int32)


def run_and_halt(task, backend, seconds):
    task, results = replace(task, halt=flag(0)), []
    worker = threading.Thread(target=lambda: results.append(run(task, backend)), daemon=True)
    worker.start()
    worker.join(seconds)
    assert worker.is_alive(), "the task ended before it was halted"
    task.halt.fill_(1)
    worker.join(60)
    assert results, "the task did not halt"
    return results[0]


@every_call
def test_a_flag_already_raised_leaves_no_schedule(backend, kernel, start):
    task = make_task(generate(4, 3), kernel, start)
    nothing = torch.zeros_like(task.assignment)
    halted = flag(HALTED).expand(len(nothing))
    expected = (task.assignment, nothing, nothing, halted, halted)
    assert_same(run(replace(task, halt=flag(1)), backend), expected)


@every_call
def test_a_flag_never_raised_changes_nothing(backend, kernel, start):
    task = make_task(generate(4, 3), kernel, start)
    assert_same(run(replace(task, halt=flag(0)), backend), run(task))


@pytest.mark.parametrize(
    ("backend", "kernel", "endless"),
    [
        ("cpu", "tsab", {"patience": FOR_EVER, "period": 0}),
        ("torch", "tsab", {"patience": FOR_EVER, "period": 0}),
        ("cpu", "tabu", {}),
    ],
)
def test_a_halted_search_gives_its_best_so_far(backend, kernel, endless):
    instance = generate(12, 12, operations=(12, 12), options=(1, 2), durations=(1, 99))
    task = make_task(instance, kernel, batch=1, steps=FOR_EVER, **endless)
    first = run(replace(task, parameters=task.parameters | {"steps": 0})).makespan
    # A busy machine may need longer to get anywhere.
    attempts = (run_and_halt(task, backend, seconds) for seconds in (0.1, 1, 10))
    improved = next((found for found in attempts if found.makespan < first), None)
    assert improved is not None
    assert_sound(instance, improved)


@pytest.mark.parametrize("backend", ["cpu", "torch"])
def test_insa_halts_in_the_middle_of_a_schedule(backend):
    instance = generate(1000, 20, operations=(40, 40), options=(1, 1))
    found = run_and_halt(make_task(instance, "insa", "scratch", batch=2), backend, 0.1)
    assert found.makespan.tolist() == [HALTED, HALTED]
    assert not found.start.any()
