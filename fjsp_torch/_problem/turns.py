"""Who is at which operation, and when."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fjsp_torch._problem.arrays import Bools, Ints, Ticks, firsts


class Turns(NamedTuple):
    """The operators' turns at operations. Each array is [turns].

    The turns are sorted by operation, and then in the order in which they are taken. A turn holds
    its operator from start to end. An operation's turns cover its changeover too, and each
    operation of a load has the same turns.
    """

    operation: Ints
    operator: Ints
    start: Ticks
    end: Ticks

    def first(self, operations: int) -> Ints:
        """[operations + 1], where each operation's turns begin."""
        return firsts(self.operation, operations)

    def main_operator(self, is_at_work: Bools, default: Ints) -> Ints:
        """[operations], the operator of each one's first turn at the work, or of its last turn.

        `is_at_work` says for each turn whether it has any of the work itself, and not only
        changeover. `default` has the values for operations without turns.
        """
        best_last = np.lexsort((np.where(is_at_work, -self.start, self.start), is_at_work))
        operator = default.copy()
        operator[self.operation[best_last]] = self.operator[best_last]
        return operator

    def of(self, chosen: Bools) -> Turns:
        """The turns of the chosen operations, which keep their numbers."""
        return Turns(*(column[chosen[self.operation]] for column in self))

    def among(self, operations: Ints) -> Turns:
        """The turns of some operations, renumbered by their positions in this ascending list."""
        kept = np.isin(self.operation, operations)
        place = np.searchsorted(operations, self.operation[kept])
        return Turns(place, self.operator[kept], self.start[kept], self.end[kept])

    def renumbered(self, operations: Ints) -> Turns:
        """The reverse of `among`."""
        return self._replace(operation=operations[self.operation])

    def merged(self, other: Turns) -> Turns:
        """These turns together with those of other operations."""
        columns = [np.concatenate(pair) for pair in zip(self, other, strict=True)]
        in_order = columns[0].argsort(kind="stable")
        return Turns(*(column[in_order] for column in columns))


NO_TURNS = Turns(*np.empty((4, 0), np.int64))
