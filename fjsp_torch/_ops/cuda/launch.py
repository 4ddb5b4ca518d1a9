"""Queues work on torch's current stream, and never waits for the device."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from ctypes import c_longlong, c_void_p
from functools import partial

import torch

from fjsp_torch._ops import cpu
from fjsp_torch._ops.batch import Batch
from fjsp_torch._ops.cuda.gpu import Gpu
from fjsp_torch._ops.cuda.modules import module_for
from fjsp_torch._ops.shop import Schedules
from fjsp_torch._ops.task import Task
from fjsp_torch._ops.walks import Step, WalkBatch
from fjsp_torch._problem.errors import InputError

INT_BYTES = 4
MOST_SCRATCH_INTS = 2**27  # 512 MiB; beyond that, blocks take several candidates in turn


def run(task: Task, allow_shared: bool = True) -> Schedules:
    """Run a task whose shapes are checked, in shared memory if that is allowed and enough."""
    batch = Batch(task)
    with _prepared(task, batch, batch.candidates, allow_shared) as launch:
        launch()
    return batch.results


def repeat(walks: WalkBatch, steps: Sequence[Step], iterations: int, p: int) -> None:
    """Queue a launch for each step of each iteration. At most p blocks schedule the neighbours."""
    batch, device = walks.neighbours, walks.task.shop.device
    gpu, stream = Gpu.at(device.index, "walks"), torch.cuda.current_stream(device).cuda_stream
    with _prepared(walks.task, batch, p, allow_shared=True) as schedule:
        for step in tuple(steps) * iterations:
            if step == Step.SCHEDULE:
                schedule()
            else:
                gpu.launch("walks", walks.walks, 0, stream, [batch, walks, c_longlong(step)])


@contextmanager
def _prepared(
    task: Task, batch: Batch, most_blocks: int, allow_shared: bool
) -> Iterator[Callable[[], None]]:
    """Gives a function that queues the task's kernel, and may be called any number of times."""
    if task.halt is not None and not task.halt.is_pinned():
        raise InputError("halt: a GPU can read only pinned memory: make it with pin_memory=True")
    if batch.candidates == 0:
        yield lambda: None
        return
    device = task.shop.device
    gpu = Gpu.at(device.index, module_for(task.shop))
    if task.halt is not None:
        batch.halt = gpu.address_of(task.halt.data_ptr())

    hot, cold = cpu.scratch_ints(task.entry, batch)
    shared = allow_shared and hot * INT_BYTES <= gpu.shared_bytes
    stride = cold if shared else cold + hot
    blocks = min(batch.candidates, most_blocks, max(1, MOST_SCRATCH_INTS // max(1, stride)))
    # This is freed on return, but torch gives it out again only to later work on the same stream.
    memory = torch.empty(blocks * stride, dtype=torch.int32, device=device)
    stream = torch.cuda.current_stream(device)
    yield partial(
        gpu.launch,
        task.entry,
        blocks,
        shared_bytes=hot * INT_BYTES if shared else 0,
        stream=stream.cuda_stream,
        arguments=[batch, c_void_p(memory.data_ptr()), c_longlong(stride), c_longlong(cold)],
    )
    if task.halt is not None:
        gpu.flags.hold(task.halt, stream)
