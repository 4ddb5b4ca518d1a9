"""Queues a task on torch's current stream, and never waits for the device."""

from ctypes import c_longlong, c_void_p

import torch

from fjsp_torch._ops import cpu
from fjsp_torch._ops.batch import Batch
from fjsp_torch._ops.cuda.gpu import Gpu
from fjsp_torch._ops.cuda.modules import module_for
from fjsp_torch._ops.shop import Schedules
from fjsp_torch._ops.task import Task
from fjsp_torch._problem.errors import InputError

INT_BYTES = 4
MOST_SCRATCH_INTS = 2**27  # 512 MiB; beyond that, blocks take several candidates in turn


def run(task: Task, allow_shared: bool = True) -> Schedules:
    """Run a task whose shapes are checked, in shared memory if that is allowed and enough."""
    if task.halt is not None and not task.halt.is_pinned():
        raise InputError("halt: a GPU can read only pinned memory: make it with pin_memory=True")
    batch, device = Batch(task), task.shop.device
    if batch.candidates == 0:
        return batch.results
    gpu = Gpu.at(device.index, module_for(task.shop))
    if task.halt is not None:
        batch.halt = gpu.address_of(task.halt.data_ptr())

    hot, cold = cpu.scratch_ints(task.entry, batch)
    shared = allow_shared and hot * INT_BYTES <= gpu.shared_bytes
    stride = cold if shared else cold + hot
    blocks = min(batch.candidates, max(1, MOST_SCRATCH_INTS // max(1, stride)))
    # Freed on return, but torch gives it out again only to later work on the same stream.
    memory = torch.empty(blocks * stride, dtype=torch.int32, device=device)
    stream = torch.cuda.current_stream(device)
    gpu.launch(
        task.entry,
        blocks,
        shared_bytes=hot * INT_BYTES if shared else 0,
        stream=stream.cuda_stream,
        arguments=[batch, c_void_p(memory.data_ptr()), c_longlong(stride), c_longlong(cold)],
    )
    if task.halt is not None:
        gpu.flags.hold(task.halt, stream)
    return batch.results
