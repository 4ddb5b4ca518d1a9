"""Chooses where the operators run."""

from __future__ import annotations

import os
import re
import warnings
from dataclasses import dataclass

import torch

from fjsp_torch._ops import operators
from fjsp_torch._ops.checks import check_shapes
from fjsp_torch._ops.shop import Schedules
from fjsp_torch._ops.task import Task
from fjsp_torch._problem.errors import InputError, InputWarning


@dataclass(frozen=True)
class Backend:
    name: str  # "cpu", "cuda" or "torch"
    device: torch.device
    threads: int

    @classmethod
    def choose(cls, wanted: str, threads: int) -> Backend:
        require_known(wanted)
        if wanted in ("cpu", "torch") or (wanted == "auto" and not torch.cuda.is_available()):
            return cls("torch" if wanted == "torch" else "cpu", torch.device("cpu"), threads)
        from fjsp_torch._ops import cuda

        if wanted != "auto":
            return cls("cuda", cuda.checked_device(wanted), threads)
        try:
            return cls("cuda", cuda.checked_device("cuda"), threads)
        except InputError as error:
            warnings.warn(f"using the CPU: {error}", InputWarning, stacklevel=2)
            return cls.choose("cpu", threads)

    def run(self, task: Task, check: bool = False) -> Schedules:
        """Without `check` nothing waits for the device, and bad candidates are only flagged."""
        if self.name != "torch":
            return operators.call(task, self.threads, check)
        from fjsp_torch._ops import vectorised

        check_shapes(task)
        return vectorised.run(task)

    def halt_flag(self) -> torch.Tensor:
        """A `Task.halt` that this device can read while it works."""
        return torch.zeros(1, dtype=torch.int32, device="cpu", pin_memory=self.name == "cuda")


def require_known(backend: object) -> None:
    if not isinstance(backend, str) or not re.fullmatch(r"auto|cpu|torch|cuda(:\d+)?", backend):
        raise InputError(f"backend: expected auto, cpu, torch, cuda or cuda:N, found {backend!r}")


def available_threads() -> int:
    """The cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
