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
    """The terms of a steady replan. The arrays cover the operations that have not begun."""

    old_machine: Ints  # It is -1 if the operation is new, or can no longer run on that machine.
    old_start: Ints
    is_frozen: Bools
    price: float  # the cost of one reordering, in the objective's whole units
    basis: Timetable  # the plan to mend, which need not be feasible any more
    is_sound: Bools  # whether its times and operators in `basis` still keep the rules

    @property
    def is_free(self) -> bool:
        """Whether a new plan may reorder anything at no price."""
        return not (self.price or self.is_frozen.any())

    def reordered(self, machine: Ints, start: Ints) -> Bools:
        has_place = self.old_machine >= 0
        is_reordered = np.zeros_like(has_place)
        columns = self.old_machine, self.old_start, machine, start
        is_reordered[has_place] = reordered(*(column[has_place] for column in columns))
        return is_reordered

    def charge(self, machine: Ints, start: Ints, is_reordered: Bools | None = None) -> float | None:
        """Gives the price of a plan's reorderings, or None if it disturbs a frozen operation.

        A caller that has the result of `reordered` already can pass it, to spare a second count.
        """
        if self.is_frozen.any() and self.disturbed(machine, start).any():
            return None
        if is_reordered is None:
            is_reordered = self.reordered(machine, start)
        return self.price * int(is_reordered.sum())

    def disturbed(self, machine: Ints, start: Ints) -> Bools:
        """Marks the frozen operations that change their machine, or that other work overtakes."""
        rank = np.where(self.is_frozen, self.old_start, NEVER)
        order = np.lexsort((rank, start, machine))
        key = machine[order].astype(np.int64) * 4 * NEVER + rank[order]
        is_passed = np.empty_like(self.is_frozen)
        is_passed[order] = key < np.maximum.accumulate(key)
        is_passed &= ~self.basis.rules.unlimited[machine]  # An unlimited machine has no queue.
        return self.is_frozen & (is_passed | (machine != self.old_machine))
