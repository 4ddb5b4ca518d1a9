"""What the launcher tells the driver. The stand-in also refuses what the real one would."""

import threading
import weakref
from dataclasses import replace

import pytest
import torch

from fjsp_torch import InputError, generate
from fjsp_torch._ops import cpu, cuda, operators
from fjsp_torch._ops.batch import Batch
from fjsp_torch._ops.cuda import launch
from fjsp_torch._ops.cuda.samples import EVERY_RULE, on_device, sample_tasks
from tests.cuda.stand_in_driver import PROTOTYPES, Launch
from tests.cuda.stand_in_torch import stream_of
from tests.ops.tasks import assert_same

GPU = torch.device("cuda", 1)
SHOP = generate(3, 3, operations=(2, 3))
RULED = generate(3, 3, operations=(2, 3), **EVERY_RULE)


def sample(call="tsab from an order", candidates=3, instance=SHOP):
    return sample_tasks(instance, candidates, steps=3)[call]


def scratch_ints(task):
    return cpu.scratch_ints(task.entry, Batch(task))


def assert_runs_as_on_cpu(task):
    assert_same(cuda.run(on_device(task, GPU)), cpu.run(task, 1))


@pytest.mark.parametrize("call", ["insa", "tsab", "tabu"])
def test_a_block_for_each_candidate_on_the_current_stream_of_their_device(stand_in, call):
    task = sample(call)
    assert_runs_as_on_cpu(task)
    hot, _ = scratch_ints(task)
    assert stand_in.launches == [Launch(f"fjsp_{call}_shared", 1, 3, 4 * hot, stream_of(GPU))]


@pytest.mark.parametrize("call", ["insa", "tsab", "dispatch", "anneal"])
@pytest.mark.parametrize("spare", [0, -1], ids=["shared", "global"])
def test_a_kernel_for_rules_has_one_function_for_both_kinds_of_memory(stand_in, call, spare):
    task = sample(call, instance=RULED)
    needed = 4 * scratch_ints(task)[0]
    stand_in.shared_bytes = needed + spare
    assert_runs_as_on_cpu(task)
    entry = "fjsp_list_dispatch" if call == "dispatch" else f"fjsp_ruled_{call}"
    expected = Launch(entry, 1, 3, 0 if spare else needed, stream_of(GPU))
    assert stand_in.launches == [expected] and stand_in.loaded == [(1, "ruled")]


def test_each_device_has_its_own_code_and_context(stand_in):
    for index in (1, 0, 1):
        device = torch.device("cuda", index)
        assert {part.device for part in cuda.run(on_device(sample(), device)).tensors} == {device}
    assert [run.device for run in stand_in.launches] == [1, 0, 1]


def test_a_thread_with_no_context_can_launch(stand_in):
    def work():
        with stand_in.torch:
            cuda.run(on_device(sample(), GPU))

    work()
    thread = threading.Thread(target=work)
    thread.start()
    thread.join()
    assert len(stand_in.launches) == 2 and stand_in.fault is None


@pytest.mark.parametrize(("spare", "memory"), [(0, "shared"), (-1, "global")])
def test_shared_memory_is_used_to_its_last_byte(stand_in, spare, memory):
    task = sample()
    needed = 4 * scratch_ints(task)[0]
    stand_in.shared_bytes = needed + spare
    assert_runs_as_on_cpu(task)
    [run] = stand_in.launches
    assert (run.entry, run.shared_bytes) == (f"fjsp_tsab_{memory}", 0 if spare else needed)


def test_more_than_48_kib_of_shared_memory(stand_in):
    assert_runs_as_on_cpu(sample("insa from an order", 1, generate(100, 20, operations=(12, 12))))
    assert stand_in.launches[0].shared_bytes > 48 * 1024


def test_scratch_is_bounded_by_giving_blocks_several_candidates(stand_in, monkeypatch):
    task = sample(candidates=5)
    monkeypatch.setattr(launch, "MOST_SCRATCH_INTS", 3 * scratch_ints(task)[1] - 1)
    assert_runs_as_on_cpu(task)
    assert stand_in.launches[0].blocks == 2


def test_an_empty_batch_launches_nothing(stand_in):
    assert_runs_as_on_cpu(sample("tabu", candidates=0))
    assert stand_in.launches == []


def test_inputs_need_not_be_contiguous(stand_in):
    task = sample()
    there = on_device(task, GPU)
    there = replace(there, assignment=there.assignment.t().contiguous().t())
    assert_same(cuda.run(there), cpu.run(task, 1))


def test_nothing_waits(stand_in):
    task = on_device(sample(), GPU)
    stand_in.torch.events.clear()
    cuda.run(task)
    cuda.run(replace(task, halt=None))
    assert stand_in.torch.events == ["launch", "launch"]


def test_a_dropped_halt_flag_lives_as_long_as_its_kernel_and_no_longer(stand_in):
    stand_in.defers = True
    task = on_device(sample(), GPU)
    flag = weakref.ref(task.halt)
    found = cuda.run(task)
    task = replace(task, halt=task.halt.pin_memory())
    cuda.run(task)
    assert flag() is not None
    found.makespan.cpu()
    stand_in.defers = False
    cuda.run(task)
    assert flag() is None


@pytest.mark.parametrize(("check", "waits"), [(False, 0), (True, 1)])
def test_an_operator_waits_only_to_check(stand_in, check, waits):
    task = on_device(sample(), GPU)
    stand_in.torch.events.clear()
    operators._run(task, threads=0, check=check)  # torch's dispatcher would bypass the stand-in
    assert stand_in.torch.events == ["launch", *["wait"] * waits]


def test_an_unpinned_halt_flag_is_refused(stand_in):
    task = replace(on_device(sample(), GPU), halt=torch.zeros(1, dtype=torch.int32))
    with pytest.raises(InputError, match=r"halt: .*pin_memory=True"):
        cuda.run(task)
    assert stand_in.launches == []


@pytest.mark.parametrize("function", sorted(set(PROTOTYPES) - {"cuGetErrorName"}))
def test_every_driver_call_is_checked(stand_in, function):
    stand_in.failing[function] = 2
    with pytest.raises(InputError, match=f"{function} failed: CUDA_ERROR_OUT_OF_MEMORY"):
        cuda.run(on_device(sample(), GPU))
    if function == "cuCtxPopCurrent_v2":
        stand_in.contexts.clear()


def test_a_status_with_no_name_is_given_as_a_number(stand_in):
    stand_in.failing["cuInit"] = 12345
    with pytest.raises(InputError, match="cuInit failed: 12345"):
        cuda.run(on_device(sample(), GPU))
