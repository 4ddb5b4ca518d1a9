"""The old plan that a new one should keep to, and the price of leaving it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from fjsp_torch._problem.arrays import Bools, Ints
from fjsp_torch._problem.reordering import reordered
from fjsp_torch._problem.rules import NEVER
from fjsp_torch._problem.timetable import Timetable


@dataclass(frozen=True, eq=False)
class Steadiness:
    """The arrays are [operations] of the work that has not begun."""

    old_machine: Ints  # or -1 if the operation is new, or that machine can no longer run it
    old_start: Ints
    is_frozen: Bools
    price: float  # of a reordering, as a cost of the objective
    basis: Timetable  # the plan to mend, which need not be feasible any more
    is_sound: Bools  # its times and operators in that plan still keep the rules

    def reordered(self, machine: Ints, start: Ints) -> Bools:
        has_place = self.old_machine >= 0
        is_reordered = np.zeros_like(has_place)
        columns = self.old_machine, self.old_start, machine, start
        is_reordered[has_place] = reordered(*(column[has_place] for column in columns))
        return is_reordered

    def charge(self, machine: Ints, start: Ints) -> float | None:
        """What a plan pays for its reorderings, or None if it disturbs a frozen operation."""
        if self.is_frozen.any() and self.disturbed(machine, start).any():
            return None
        return self.price * int(self.reordered(machine, start).sum())

    def disturbed(self, machine: Ints, start: Ints) -> Bools:
        """The frozen operations that change their machine, or that other work goes ahead of."""
        rank = np.where(self.is_frozen, self.old_start, NEVER)
        order = np.lexsort((rank, start, machine))
        key = machine[order].astype(np.int64) * 4 * NEVER + rank[order]
        is_passed = np.empty_like(self.is_frozen)
        is_passed[order] = key < np.maximum.accumulate(key)
        is_passed &= ~self.basis.rules.unlimited[machine]  # which has no queue
        return self.is_frozen & (is_passed | (machine != self.old_machine))
