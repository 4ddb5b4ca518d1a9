"""Runs the compiled kernels on CPU threads. ctypes releases the GIL for each call."""

import ctypes

import torch

from fjsp_torch._kernels.library import library
from fjsp_torch._ops.batch import Batch
from fjsp_torch._ops.shop import Schedules
from fjsp_torch._ops.task import Task

MOST_THREADS = 4096
_CACHE_LINE_PAIR = 32  # ints; threads that write closer than this slow each other down


def run(task: Task, threads: int, entry: str | None = None) -> Schedules:
    """Run a task whose shapes are checked. `entry` names another build of its kernel."""
    entry = entry or task.entry
    batch = Batch(task)
    threads = max(1, min(threads, batch.candidates, MOST_THREADS))
    stride = sum(scratch_ints(entry, batch)) + _CACHE_LINE_PAIR
    memory = torch.empty(threads * stride, dtype=torch.int32, device="cpu")
    getattr(library(), f"fjsp_{entry}")(
        ctypes.byref(batch),
        ctypes.c_int(threads),
        ctypes.c_void_p(memory.data_ptr()),
        ctypes.c_longlong(stride),
    )
    return batch.results


def scratch_ints(entry: str, batch: Batch) -> tuple[int, int]:
    """The hot and the cold working memory of one team, on any device."""
    hot, cold = ctypes.c_longlong(), ctypes.c_longlong()
    getattr(library(), f"fjsp_{entry}_scratch")(
        ctypes.byref(batch), ctypes.byref(hot), ctypes.byref(cold)
    )
    return hot.value + hot.value % 2, cold.value + cold.value % 2  # each begins on a whole Long
