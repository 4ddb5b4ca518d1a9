"""The tensors of a batch of walks, on which the kernels in csrc/walks/ work in place.

A walk is one tabu search over assignments. Its neighbours are consecutive candidates of one task
of the lower level. `Backend.repeat` takes the walks through their iterations.
"""

import ctypes
from dataclasses import dataclass, replace
from enum import IntEnum

import torch
from torch import Tensor

from fjsp_torch._kernels.library import library
from fjsp_torch._ops.batch import CACHE_LINE_PAIR, Batch
from fjsp_torch._ops.shop import Schedules
from fjsp_torch._ops.task import Task

_COUNTERS = 16  # the int64s in a `Counters` of csrc/walks/state.hpp
_LONGEST_TENURE = 2**28
_INPUTS = ("assignment", "order", "attendant", "moved", "drift")
_OWN = ("penalty", "added_penalty", "free_from", "counters", "memory")


class Step(IntEnum):
    """The steps of an iteration, as csrc/walks/steps.hpp numbers them."""

    NEIGHBOURHOOD = 0
    SCHEDULE = 1
    CHOOSE = 2
    FORBID = 3


@dataclass(frozen=True)
class WalkSettings:
    width: int  # neighbours of each walk in an iteration
    parts: int  # of the schedule, in each of which a neighbour may make one move
    tenure: int
    seed: int
    weight: int = 1  # what one tick of delay to a job adds to the cost, roughly


class WalkBatch(ctypes.Structure):
    """Mirrors `State` in csrc/walks/state.hpp, and keeps alive the tensors that it points into."""

    _fields_ = [
        ("_pointers", ctypes.c_void_p * (3 * len(Schedules._fields) + len(_INPUTS + _OWN))),
        *((name, ctypes.c_longlong) for name in ("stride", "weight")),
        *((name, ctypes.c_int) for name in ("walks", "width", "parts", "tenure", "seed")),
    ]

    def __init__(
        self, lower: Task, first: Schedules, penalty: Tensor, settings: WalkSettings
    ) -> None:
        """The walks start from `first`, which has a schedule for each candidate of `lower`.

        That task also names the shop, each walk's window, and how neighbours are to be scheduled.
        `penalty` has one value for each option, and none may be negative.
        """
        shop, (walks, operations), width = lower.shop, first.assignment.shape, settings.width
        super().__init__(weight=settings.weight, walks=walks, width=width, seed=settings.seed)
        self.parts, self.tenure = settings.parts, min(settings.tenure, _LONGEST_TENURE)

        def zeros(*shape: int, dtype: torch.dtype = torch.int32) -> Tensor:
            return torch.zeros(shape, dtype=dtype, device=shop.device)

        count = walks * width
        self.task = replace(
            lower,
            assignment=zeros(count, operations),
            order=zeros(count, operations),
            attendant=zeros(count, operations) if shop.is_listed else None,
            moved=zeros(count, 2 * settings.parts + 1),
            drift=zeros(count, 2) if shop.rules is None else None,
            window=None if lower.window is None else lower.window.repeat_interleave(width),
        )
        self.neighbours = Batch(self.task)
        self.current, self.best = (_copied(first, shop.rules is None) for _ in range(2))
        self.free_from = zeros(walks, operations)  # the iteration until which each is tabu
        self.added_penalty = zeros(count, dtype=torch.int64)  # by each neighbour's moves
        self.counters = zeros(walks, _COUNTERS, dtype=torch.int64)
        self.stride = self._scratch_ints()
        self.penalty, self.memory = penalty.contiguous(), zeros(walks, self.stride)

        tensors: list[Tensor | None] = []
        for schedules in (self.current, self.best, self.neighbours.results):
            tensors += [
                *schedules[:4],
                None if shop.rules is None else schedules.cost,
                *schedules[5:],
            ]
        tensors += [getattr(self.task, name) for name in _INPUTS]
        tensors += [getattr(self, name) for name in _OWN]
        self._pointers[:] = [None if tensor is None else tensor.data_ptr() for tensor in tensors]

    def work_done(self) -> tuple[int, int]:
        """The iterations that every walk has finished, and the neighbours scheduled in all."""
        counters = self.counters.cpu().numpy()
        return int(counters[:, 0].min()), int(counters[:, 1].sum())

    def state(self) -> dict[str, Tensor]:
        """Every tensor that tells how the walks have gone, by name, for comparing two batches."""
        named = {"free_from": self.free_from, "counters": self.counters}
        for which, schedules in (("current", self.current), ("best", self.best)):
            parts = zip(schedules._fields, schedules.tensors, strict=False)
            named |= {f"the {which} {name}": part for name, part in parts}
        return named

    def _scratch_ints(self) -> int:
        ints = ctypes.c_longlong()
        library().fjsp_walks_scratch(*map(ctypes.byref, (self.neighbours, self, ints)))
        return ints.value + ints.value % 2 + CACHE_LINE_PAIR


def _copied(schedules: Schedules, is_plain: bool) -> Schedules:
    copy = schedules.map(lambda part: part.clone(memory_format=torch.contiguous_format))
    return copy._replace(cost=copy.makespan) if is_plain else copy
