"""Asks csrc/cpu/offers.hpp, on the host, for each schedule's most promising changes of machine."""

import ctypes

import numpy as np
from numpy.typing import NDArray
from torch import Tensor

from fjsp_torch._ops import cpu
from fjsp_torch._ops.shop import INSIDE
from fjsp_torch._ops.task import Task

Int32s = NDArray[np.int32]

_SHOP = ("first_option", "option_machine", "option_ticks", "penalty", "boundaries", "window")
_GIVEN = ("assignment", "start", "tail", "free_from")
_FOUND = ("order", "operation", "machine", "added_penalty")
_NUMBERS = ("operations", "machines", "walks", "count", "seed", "iteration")


class _Inquiry(ctypes.Structure):
    _fields_ = [
        *((name, ctypes.c_void_p) for name in _SHOP + _GIVEN + _FOUND),
        *((name, ctypes.c_int) for name in _NUMBERS),
    ]


class Offers:
    """`count` for each of as many schedules as a task has candidates, in its shop or its windows.

    The caller fills `schedules` and `free_from`, and `ask` fills the rest. An offer is a transfer,
    which names its operation twice, or an exchange.
    """

    def __init__(self, task: Task, penalty: Tensor, count: int, seed: int, threads: int) -> None:
        shop, shape = task.shop, task.assignment.shape
        walks = shape[0]
        self.schedules = np.zeros((3, *shape), np.int32)  # assignment, start and tail
        self.free_from = np.zeros(shape, np.int32)  # before that iteration, its offers come last
        self.order = np.empty(shape, np.int32)  # by time
        self.operation, self.machine = np.empty((2, walks * count, 2), np.int32)  # the best first
        self.added_penalty = np.empty(walks * count, np.int64)

        # In the order of `_Inquiry`'s pointers.
        first_operation, *arrays = (
            part.cpu().contiguous().numpy() for part in (*shop.tensors, penalty)
        )
        if shop.boundaries is None or task.window is None:
            arrays += [_whole(first_operation, shop.machines), np.zeros(walks, np.int32)]
        else:
            arrays += [shop.boundaries.cpu().numpy(), task.window.cpu().numpy()]
        arrays += [*self.schedules, self.free_from, *(getattr(self, name) for name in _FOUND)]
        pointers = (array.ctypes.data for array in arrays)
        self._inquiry = _Inquiry(*pointers, shop.operations, shop.machines, walks, count, seed)
        self._alive, self._threads = arrays, min(threads, walks)

    def ask(self, iteration: int) -> None:
        self._inquiry.iteration = iteration
        cpu.library().fjsp_offers(ctypes.byref(self._inquiry), self._threads)


def _whole(first_operation: Int32s, machines: int) -> Int32s:
    """The boundaries of the one window that holds all."""
    ends = np.full((2, first_operation[-1]), INSIDE, np.int32)
    ends[0, first_operation[:-1]] = ends[1, first_operation[1:] - 1] = 0
    return np.append(ends, np.zeros(2 * machines, np.int32))
