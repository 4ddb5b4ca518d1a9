"""A task as the compiled kernels see it, on the CPU and on CUDA alike."""

import ctypes
from dataclasses import replace

import torch
from torch import Tensor

from fjsp_torch._ops.shop import Schedules
from fjsp_torch._ops.task import INPUTS, Task

_SHOP = ("first_operation", "first_option", "option_machine", "option_ticks", "rules", "boundaries")
_OUTPUTS = ("new_assignment", "start", "tail", "makespan", "cost")
_SIZES = ("jobs", "operations", "options", "machines", "candidates", "moves")
_PARAMETERS = ("steps", "tenure", "patience", "memory", "decay", "period", "target")
_ANNEALING = ("hot", "cold", "thrift")


class Batch(ctypes.Structure):
    """Mirrors `Batch` in csrc/batch.hpp. It keeps alive the tensors that it points into."""

    _fields_ = [
        *((name, ctypes.c_void_p) for name in _SHOP + INPUTS + _OUTPUTS),
        ("enough", ctypes.c_longlong),
        *((name, ctypes.c_int) for name in _SIZES + _PARAMETERS + _ANNEALING),
    ]

    def __init__(self, task: Task) -> None:
        shop, assignment = task.shop, task.assignment
        is_ruled = shop.rules is not None
        reassigns = is_ruled or task.kernel == "tabu"
        if task.penalty is None and task.kernel not in ("insa", "tsab"):
            task = replace(task, penalty=torch.zeros_like(shop.option_ticks))

        def empty(*shape: int, dtype: torch.dtype = torch.int32) -> Tensor:
            return torch.empty(shape, dtype=dtype, device=shop.device)

        shape, count = assignment.shape, assignment.shape[0]
        new_assignment = empty(*shape) if reassigns else None
        start, tail, makespan = empty(*shape), empty(*shape), empty(count)
        cost = empty(count, dtype=torch.int64) if is_ruled else None
        self.results = Schedules(
            assignment if new_assignment is None else new_assignment,
            *(start, tail, makespan),
            makespan if cost is None else cost,
        )
        inputs = [getattr(shop, name) for name in _SHOP] + [getattr(task, name) for name in INPUTS]
        self._tensors = [
            None if given is None else given.contiguous()
            for given in (*inputs, new_assignment, start, tail, makespan, cost)
        ]
        pointers = [None if tensor is None else tensor.data_ptr() for tensor in self._tensors]
        moves = 0 if task.moved is None else task.moved.shape[1:].numel()
        sizes = shop.jobs, shop.operations, shop.options, shop.machines, count, moves
        super().__init__(*pointers, 0, *sizes)
        for name, value in task.parameters.items():
            setattr(self, name, value)
