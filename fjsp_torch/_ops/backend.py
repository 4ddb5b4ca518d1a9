"""Chooses where the operators run."""

from __future__ import annotations

import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import torch

from fjsp_torch._ops import cpu, operators
from fjsp_torch._ops.checks import check_shapes
from fjsp_torch._ops.shop import Schedules
from fjsp_torch._ops.task import Task
from fjsp_torch._ops.walks import Step, WalkBatch
from fjsp_torch._problem.errors import InputError, InputWarning

_HOST = torch.device("cpu")
_ONLY_COMPILED = ("smooth",)


@dataclass(frozen=True)
class Backend:
    name: str  # "cpu", "cuda" or "torch"
    device: torch.device
    threads: int

    @classmethod
    def choose(
        cls,
        wanted: str,
        threads: int,
        near: torch.device = _HOST,
        *,
        ruled: bool = False,
        of_shops: bool = False,
    ) -> Backend:
        """Return the back end named `wanted`. `auto` takes any GPU that works, however slowly.

        `ruled` and `of_shops` say which kernels the GPU must be able to run. `near` is the device
        of the caller's tensors. `torch` runs there, and if it is a GPU, that GPU is the one taken.
        """
        require_known(wanted)
        if wanted == "torch":
            return cls("torch", near, threads)
        if wanted == "cpu" or (wanted == "auto" and not torch.cuda.is_available()):
            cpu.library()
            return cls("cpu", _HOST, threads)
        from fjsp_torch._ops import cuda

        device = wanted if ":" in wanted else str(near) if near.type == "cuda" else "cuda"
        module: cuda.Module = "ruled" if ruled else "shops" if of_shops else "plain"
        try:
            return cls("cuda", cuda.checked_device(device, module), threads)
        except InputError as error:
            if wanted != "auto":
                raise
            warnings.warn(f"using the CPU: {error}", InputWarning, stacklevel=2)
            return cls.choose("cpu", threads)

    def run(self, task: Task) -> Schedules:
        """Run a task without waiting for the device. A bad candidate gets the makespan INVALID."""
        if self._is_compiled(task):
            return operators.call(task, self.threads, check=False)
        from fjsp_torch._ops import vectorised

        check_shapes(task)
        return vectorised.run(task)

    def repeat(self, walks: WalkBatch, steps: Sequence[Step], iterations: int, p: int) -> None:
        """Take every walk through the steps so many times, scheduling at most p neighbours at once.

        On a GPU this only queues the work.
        """
        if self.name == "cuda":
            from fjsp_torch._ops import cuda

            cuda.repeat(walks, steps, iterations, p)
        elif self._is_compiled(walks.task):
            cpu.repeat(walks, steps, iterations, min(self.threads, p))
        else:
            for step in tuple(steps) * iterations:
                if step == Step.SCHEDULE:
                    self._schedule_in_groups(walks, p)
                else:
                    cpu.repeat(walks, [step], 1, self.threads)
                if walks.task.halt is not None and walks.task.halt.item():
                    return

    def _schedule_in_groups(self, walks: WalkBatch, p: int) -> None:
        for first in range(0, walks.neighbours.candidates, p):
            group = slice(first, first + p)
            found = self.run(walks.task.of_group(group))
            for whole, part in zip(walks.neighbours.results.tensors, found.tensors, strict=True):
                whole[group] = part

    def _is_compiled(self, task: Task) -> bool:
        """Only the compiled kernels know windows and smoothing, so `torch` leaves those to them."""
        return self.name != "torch" or task.window is not None or task.kernel in _ONLY_COMPILED

    def halt_flag(self) -> torch.Tensor:
        """Return a new `Task.halt` that this device can read while it works."""
        return torch.zeros(1, dtype=torch.int32, device="cpu", pin_memory=self.name == "cuda")


def require_known(backend: object) -> None:
    if not isinstance(backend, str) or not re.fullmatch(r"auto|cpu|torch|cuda(:\d+)?", backend):
        raise InputError(f"backend: expected auto, cpu, torch, cuda or cuda:N, found {backend!r}")
