"""Runs the compiled kernels on CPU threads. ctypes releases the GIL for each call."""

import ctypes
import os
from functools import cache
from importlib import metadata
from pathlib import Path

import torch

from fjsp_torch._ops.batch import Batch
from fjsp_torch._ops.shop import Schedules
from fjsp_torch._ops.task import Task
from fjsp_torch._problem.errors import InputError

_CACHE_LINE_PAIR = 32  # ints; threads that write closer than this slow each other down
_REBUILD = "build them with `pip install -e .` in the checkout"


def run(task: Task, threads: int, entry: str | None = None) -> Schedules:
    """Run a task whose shapes are checked. `entry` names another build of its kernel."""
    entry = entry or task.entry
    batch = Batch(task)
    threads = max(1, min(threads, batch.candidates))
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


@cache
def library() -> ctypes.CDLL:
    """The widest build that this processor can run."""
    if chosen := os.environ.get("_FJSP_TORCH_KERNELS"):  # a sanitized build, for the tests
        return _load(Path(chosen))
    portable = _find("portable")
    if portable is None:
        raise InputError(f"the compiled kernels are missing: {_REBUILD}")
    kernels, wider = _load(portable), _find("avx2")
    return _load(wider) if wider and kernels.fjsp_has_avx2() else kernels


def _find(build: str) -> Path | None:
    """Beside this file, or in the installed package when a checkout's source is imported."""
    name = f"kernels_{build}.lib.so"
    installed = metadata.distributions(name="fjsp_torch")
    places = [Path(__file__).with_name(name)]
    places += [Path(str(package.locate_file(f"fjsp_torch/_ops/{name}"))) for package in installed]
    return next((place for place in places if place.is_file()), None)


def _load(path: Path) -> ctypes.CDLL:
    kernels = ctypes.CDLL(str(path))
    if kernels.fjsp_batch_bytes() != ctypes.sizeof(Batch):
        raise InputError(f"{path} holds the kernels of another version: {_REBUILD}")
    return kernels
