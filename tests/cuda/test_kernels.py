"""The real entry points, through the real launcher, on 32 emulated lanes: the CPU's answers."""

import shutil
from dataclasses import replace

import pytest
import torch
from hypothesis import given, settings

from fjsp_torch import InputError, generate
from fjsp_torch._ops import cpu, cuda
from fjsp_torch._ops.batch import Batch
from fjsp_torch._ops.cuda import cubin
from fjsp_torch._ops.cuda.samples import on_device, sample_tasks
from fjsp_torch._ops.cuda.selfcheck import differences
from fjsp_torch._ops.shop import HALTED, INVALID
from tests.shops import shops

GPU = torch.device("cuda", 1)
CALLS = list(sample_tasks(generate(1, 1), candidates=1, steps=1))
FROM_ORDERS = ["insa from an order", "tsab from an order", "tabu"]
SMALL = generate(4, 3, operations=(3, 4), durations=(0, 5), seed=1)
OVER_32 = generate(7, 4, operations=(5, 5), durations=(0, 9), seed=2)
SHOPS = {
    "one operation": generate(1, 1, operations=(1, 1)),
    "exactly 32": generate(8, 3, operations=(4, 4), durations=(0, 2)),
    "over 64, long queues": generate(35, 2, operations=(2, 2), durations=(0, 9)),
    "long jobs, many machines": generate(2, 40, operations=(34, 34), options=(1, 36)),
    "near the limit of ticks": generate(5, 3, operations=(2, 2), durations=(9 * 10**7, 10**8)),
}


def assert_as_on_cpu(task):
    """In shared and in global memory."""
    assert list(differences(task, GPU)) == []


@pytest.mark.parametrize("call", CALLS)
def test_blocks_side_by_side(sanitized, call):
    assert_as_on_cpu(sample_tasks(OVER_32, candidates=2, steps=15)[call])
    assert [run.entry.split("_")[-1] for run in sanitized.launches] == ["shared", "global"]


@pytest.mark.parametrize("call", ["tsab", "tabu"])
def test_lanes_as_threads_of_the_system(sanitized, call):
    sanitized.emulator = replace(sanitized.emulator, lanes="threads")
    assert_as_on_cpu(sample_tasks(SMALL, candidates=1, steps=6)[call])


@pytest.mark.parametrize("call", ["tsab", "tsab from an order", "tabu"])
@pytest.mark.parametrize("shop", SHOPS)
def test_shapes_that_strain_a_warp(sanitized, shop, call):
    assert_as_on_cpu(sample_tasks(SHOPS[shop], candidates=1, steps=10)[call])


@settings(max_examples=6)
@given(instance=shops())
def test_awkward_shops(sanitized, one_block, instance):
    tasks = sample_tasks(instance, candidates=2, steps=10)
    for call in ("tsab", "tsab from an order", "tabu"):
        assert_as_on_cpu(tasks[call])


@pytest.mark.parametrize(
    ("feature", "without"),
    [
        ({"patience": 4, "memory": 3}, {"memory": 0}),
        ({"patience": 1000, "tenure": 1, "period": 4}, {"period": 0}),
        ({"patience": 1000, "tenure": 20}, {"tenure": 1}),
    ],
    ids=["back jumps", "cycles", "a tabu list longer than the warp"],
)
def test_tsab_in_full(sanitized, feature, without):
    """On a candidate whose result is seen to depend on the feature."""
    task = sample_tasks(OVER_32, candidates=200, steps=50)["tsab from an order"]
    task = replace(task, parameters=task.parameters | feature)
    plain = replace(task, parameters=task.parameters | without)
    row = (cpu.run(task, 1).makespan < cpu.run(plain, 1).makespan).nonzero()[0]
    rows = {name: getattr(task, name)[row] for name in ("assignment", "order", "moved")}
    assert_as_on_cpu(replace(task, **rows))


@pytest.mark.parametrize("call", FROM_ORDERS)
def test_invalid_candidates_leave_the_others_alone(sanitized, one_block, call):
    task = sample_tasks(OVER_32, candidates=6, steps=3)[call]
    task.assignment[0, 33] = 2**31 - 1
    task.order[1, 34] = -(2**31)
    task.order[3] = task.order[3].flip(0)
    task.order[4, 20] = task.order[4, 0]
    invalid = cpu.run(task, 1).makespan == INVALID
    assert invalid.tolist() == [True, True, False, True, True, False]
    assert_as_on_cpu(task)


@pytest.mark.parametrize(
    ("call", "array"),
    [("insa", "first_operation"), ("tsab", "first_option"), ("tabu", "option_machine")],
)
def test_a_malformed_shop(sanitized, call, array):
    task = sample_tasks(OVER_32, candidates=2, steps=3)[call]
    getattr(task.shop, array)[-2] = 10**9
    assert cpu.run(task, 1).makespan.tolist() == [INVALID] * 2
    assert_as_on_cpu(task)


@pytest.mark.parametrize("call", ["insa", "tsab", "tabu"])
def test_halted_from_the_start(sanitized, call):
    task = sample_tasks(OVER_32, candidates=2, steps=3)[call]
    task = replace(task, halt=torch.ones(1, dtype=torch.int32))
    assert cpu.run(task, 1).makespan.tolist() == [HALTED] * 2
    assert_as_on_cpu(task)


@pytest.mark.parametrize("call", ["tsab from an order", "tabu"])
def test_halted_on_the_way(stand_in, one_block, call):
    """The running search keeps a schedule, and the next candidate is not begun."""
    large = generate(24, 24, operations=(25, 25))  # or the flag is looked at too seldom
    task = sample_tasks(large, candidates=2, steps=5000)[call]
    stand_in.emulator = replace(stand_in.emulator, halt_at=100)
    found = cuda.run(on_device(task, GPU))
    assert found.makespan[1] == HALTED

    def after(steps):
        return cpu.run(replace(task, parameters=task.parameters | {"steps": steps}), 1)

    assert any(torch.equal(after(steps).start[0], found.start[0]) for steps in range(500))


def test_a_missing_barrier_is_caught(stand_in, build_emulator, tmp_path):
    """The lanes still meet there, at a shuffle. That is no barrier, and must not pass for one."""
    sources = shutil.copytree(cubin.SOURCES, tmp_path / "csrc")
    warp, barrier = sources / "cuda" / "warp.hpp", "sync();  // the next ranks read these lengths"
    assert warp.read_text().count(barrier) == 1
    without = "if (is_rank(sweep, first + lanes * sweep.step)) share(0); else sync();"
    warp.write_text(warp.read_text().replace(barrier, without))
    stand_in.emulator = build_emulator("thread", sources)
    with pytest.raises(InputError, match="CUDA_ERROR_LAUNCH_FAILED"):
        assert_as_on_cpu(sample_tasks(OVER_32, candidates=1, steps=1)["insa"])
    assert "ThreadSanitizer: data race" in str(stand_in.fault)
    assert "warp.hpp" in str(stand_in.fault)


@pytest.mark.parametrize("allow_shared", [True, False])
def test_scratch_that_is_too_small_is_caught(stand_in, monkeypatch, allow_shared):
    task = sample_tasks(SMALL, candidates=1, steps=1)["insa"]
    hot, cold = cpu.scratch_ints("insa", Batch(task))
    monkeypatch.setattr(cpu, "scratch_ints", lambda kernel, batch: (hot // 2, cold))
    with pytest.raises(InputError, match="CUDA_ERROR_LAUNCH_FAILED"):
        cuda.run(on_device(task, GPU), allow_shared)
    assert "AddressSanitizer" in str(stand_in.fault)
