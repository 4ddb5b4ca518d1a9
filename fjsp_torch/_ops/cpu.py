"""Runs the compiled kernels on CPU threads. ctypes releases the GIL for each call."""

import ctypes
from collections.abc import Sequence

import torch

from fjsp_torch._kernels.library import library
from fjsp_torch._ops.batch import CACHE_LINE_PAIR, Batch
from fjsp_torch._ops.shop import Schedules
from fjsp_torch._ops.task import Task
from fjsp_torch._ops.walks import Step, WalkBatch

MOST_THREADS = 4096


def run(task: Task, threads: int, entry: str | None = None) -> Schedules:
    """Run a task whose shapes are checked. `entry` names another build of its kernel."""
    batch = Batch(task)
    _call(entry or task.entry, "", batch, min(threads, batch.candidates))
    return batch.results


def repeat(walks: WalkBatch, steps: Sequence[Step], iterations: int, threads: int) -> None:
    """Take every walk through the steps so many times, all in one call."""
    numbers = (ctypes.c_int * len(steps))(*steps)
    rest = ctypes.byref(walks), numbers, len(steps), iterations
    _call(walks.task.entry, "_repeat", walks.neighbours, min(threads, walks.walks), *rest)


def _call(entry: str, suffix: str, batch: Batch, threads: int, *rest: object) -> None:
    threads = max(1, min(threads, MOST_THREADS))
    stride = sum(scratch_ints(entry, batch)) + CACHE_LINE_PAIR
    memory = torch.empty(threads * stride, dtype=torch.int32, device="cpu")
    getattr(library(), f"fjsp_{entry}{suffix}")(
        ctypes.byref(batch),
        ctypes.c_int(threads),
        ctypes.c_void_p(memory.data_ptr()),
        ctypes.c_longlong(stride),
        *rest,
    )


def scratch_ints(entry: str, batch: Batch) -> tuple[int, int]:
    """Return the ints of hot and of cold working memory that one team needs, on any device."""
    hot, cold = ctypes.c_longlong(), ctypes.c_longlong()
    getattr(library(), f"fjsp_{entry}_scratch")(
        ctypes.byref(batch), ctypes.byref(hot), ctypes.byref(cold)
    )
    return hot.value + hot.value % 2, cold.value + cold.value % 2  # each begins on a whole Long
