"""A task as the compiled kernels see it, on the CPU and on CUDA alike."""

from dataclasses import replace

import torch
from torch import Tensor

from fjsp_torch._kernels.batch import INPUTS, SHOP, BatchLayout
from fjsp_torch._ops.shop import Schedules
from fjsp_torch._ops.task import Task

CACHE_LINE_PAIR = 32  # ints; threads that write closer than this slow each other down


class Batch(BatchLayout):
    """A task with room for its `results`. It keeps alive the tensors that it points into."""

    def __init__(self, task: Task) -> None:
        shop, assignment = task.shop, task.assignment
        is_ruled = shop.rules is not None
        reassigns = is_ruled or task.kernel not in ("insa", "tsab")
        if task.penalty is None and task.kernel not in ("insa", "tsab"):
            task = replace(task, penalty=torch.zeros_like(shop.option_ticks))

        def empty(*shape: int, dtype: torch.dtype = torch.int32) -> Tensor:
            return torch.empty(shape, dtype=dtype, device=shop.device)

        shape, count = assignment.shape, assignment.shape[0]
        new_assignment = empty(*shape) if reassigns else None
        start, tail, makespan = empty(*shape), empty(*shape), empty(count)
        cost = empty(count, dtype=torch.int64) if is_ruled else None
        the_list = (empty(*shape), empty(*shape)) if shop.is_listed else (None, None)
        self.results = Schedules(
            assignment if new_assignment is None else new_assignment,
            *(start, tail, makespan),
            makespan if cost is None else cost,
            *the_list,
        )
        inputs = [getattr(shop, name) for name in SHOP] + [getattr(task, name) for name in INPUTS]
        self._tensors = [
            None if given is None else given.contiguous()
            for given in (*inputs, new_assignment, start, tail, makespan, cost, *the_list)
        ]
        pointers = [None if tensor is None else tensor.data_ptr() for tensor in self._tensors]
        moves = 0 if task.moved is None else task.moved.shape[1:].numel()
        sizes = shop.jobs, shop.operations, shop.options, shop.machines, count, moves
        super().__init__(*pointers, 0, *sizes, *shop.room)
        for name, value in task.parameters.items():
            setattr(self, name, value)
