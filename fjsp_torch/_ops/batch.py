"""A task as the compiled kernels see it, on the CPU and on CUDA alike."""

import ctypes
from dataclasses import replace

import torch
from torch import Tensor

from fjsp_torch._ops.shop import Schedules
from fjsp_torch._ops.task import Task

_SHOP = ("first_operation", "first_option", "option_machine", "option_ticks")
_INPUTS = ("assignment", "order", "moved", "seed", "penalty", "halt")
_OUTPUTS = ("new_assignment", "start", "tail", "makespan")
_SIZES = ("jobs", "operations", "options", "machines", "candidates")
_PARAMETERS = ("steps", "tenure", "patience", "memory", "decay", "period", "target")


class Batch(ctypes.Structure):
    """Mirrors `Batch` in csrc/batch.hpp. It keeps alive the tensors that it points into."""

    _fields_ = [(name, ctypes.c_void_p) for name in _SHOP + _INPUTS + _OUTPUTS] + [
        (name, ctypes.c_int) for name in _SIZES + _PARAMETERS
    ]

    def __init__(self, task: Task) -> None:
        shop, assignment = task.shop, task.assignment
        reassigns = task.kernel == "tabu"
        if reassigns and task.penalty is None:
            task = replace(task, penalty=torch.zeros_like(shop.option_ticks))

        def empty(*shape: int) -> Tensor:
            return torch.empty(shape, dtype=torch.int32, device=shop.device)

        self.results = Schedules(
            assignment=empty(*assignment.shape) if reassigns else assignment,
            start=empty(*assignment.shape),
            tail=empty(*assignment.shape),
            makespan=empty(len(assignment)),
        )
        inputs = (*shop.tensors, *(getattr(task, name) for name in _INPUTS))
        outputs = (self.results.assignment if reassigns else None, *self.results[1:])
        self._tensors = [
            None if given is None else given.contiguous() for given in inputs + outputs
        ]
        pointers = [None if tensor is None else tensor.data_ptr() for tensor in self._tensors]
        sizes = (shop.jobs, shop.operations, shop.options, shop.machines, len(assignment))
        super().__init__(*pointers, *sizes, **task.parameters)
