"""Which operations must end before which others start."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fjsp_torch._problem import limits
from fjsp_torch._problem.arrays import Bools, Ints, absent, distinct, firsts, ranges


@dataclass(frozen=True, eq=False)
class Precedence:
    first_operation: Ints  # [jobs + 1]
    within: Ints  # [arcs, 2], an earlier and a later operation of one job, sorted by the later
    between: Ints  # [pairs, 2], a part and its assembly, as jobs, sorted by the assembly

    @classmethod
    def chains(cls, first_operation: Ints) -> Precedence:
        later = np.delete(np.arange(first_operation[-1]), first_operation[:-1])
        return cls(first_operation, np.column_stack([later - 1, later]), np.empty((0, 2), np.int64))

    @property
    def operations(self) -> int:
        return int(self.first_operation[-1])

    @cached_property
    def is_chains(self) -> bool:
        return np.array_equal(self.arcs, Precedence.chains(self.first_operation).within)

    @cached_property
    def arcs(self) -> Ints:
        """[arcs, 2], all arcs, sorted by the later operation.

        They are the arcs within jobs, and those from the last operations of parts to the first of
        their assemblies.
        """
        if not len(self.between):
            return self.within
        ends, beginnings = (absent(side, self.operations) for side in self.within.T)
        first_end, first_beginning = (
            np.searchsorted(some, self.first_operation) for some in (ends, beginnings)
        )
        part, assembly = self.between.T
        width = np.diff(first_beginning)[assembly]
        count = np.diff(first_end)[part] * width
        limits.require_at_most(len(self.within) + int(count.sum()), limits.MAX_ARCS, "arcs")
        pair = np.repeat(np.arange(len(part)), count)
        end, beginning = np.divmod(ranges(np.zeros_like(count), count), width[pair])
        earlier = ends[first_end[part[pair]] + end]
        later = beginnings[first_beginning[assembly[pair]] + beginning]
        return sorted_arcs(np.concatenate([self.within, np.column_stack([earlier, later])]))

    @cached_property
    def predecessors(self) -> tuple[Ints, Ints]:
        """Where each operation's predecessors begin, [operations + 1], and all of them, [arcs]."""
        return firsts(self.arcs[:, 1], self.operations), self.arcs[:, 0]

    @cached_property
    def successors(self) -> tuple[Ints, Ints]:
        """Where each operation's successors begin, [operations + 1], and all of them, [arcs]."""
        earlier, later = self.arcs.T
        return firsts(earlier, self.operations), later[earlier.argsort(kind="stable")]

    @cached_property
    def order(self) -> Ints:
        """The operations in a topological order. Those on a cycle or after one are missing."""
        if (self.arcs[:, 0] < self.arcs[:, 1]).all():
            return np.arange(self.operations)
        first, later = (array.tolist() for array in self.successors)
        waiting = np.diff(self.predecessors[0]).tolist()
        order = [operation for operation, count in enumerate(waiting) if not count]
        for operation in order:
            for successor in later[first[operation] : first[operation + 1]]:
                waiting[successor] -= 1
                if not waiting[successor]:
                    order.append(successor)
        return np.array(order, np.int64)

    def cycle(self) -> list[int]:
        """The operations of a cycle, each after its predecessor, or an empty list if none."""
        is_stuck = np.ones(self.operations, bool)
        is_stuck[self.order] = False
        if not is_stuck.any():
            return []
        first, earlier = self.predecessors
        operation, seen = int(is_stuck.argmax()), dict[int, int]()
        while operation not in seen:
            seen[operation] = len(seen)
            before = earlier[first[operation] : first[operation + 1]]
            operation = int(before[is_stuck[before]][0])
        return list(seen)[seen[operation] :][::-1]

    def heads(self, least: Ints, length: Ints) -> Ints:
        """[operations], the longest paths from the beginning.

        Each head is at least `least`, and at least any predecessor's head plus that predecessor's
        length.
        """
        return _longest(self._in_order, least, length[self._in_order[:, 0]])

    def tails(self, least: Ints, length: Ints, lag: Ints) -> Ints:
        """[operations], the longest paths to the end.

        Each tail is at least `least`, and at least the operation's lag plus any successor's length
        and tail.
        """
        earlier, later = self._in_order[::-1].T
        return _longest(np.column_stack([later, earlier]), least, lag[earlier] + length[later])

    def among(self, kept: Bools) -> Precedence:
        """The precedence among some operations and their jobs, which are numbered anew.

        A path through operations that are left out becomes an arc.
        """
        count = np.add.reduceat(kept.astype(np.int64), self.first_operation[:-1])
        first_operation = np.append(0, count[count > 0].cumsum())
        return Precedence(
            first_operation, _closed_up(self.within, kept), _closed_up(self.between, count > 0)
        )

    @cached_property
    def _in_order(self) -> Ints:
        return self.arcs[self.order.argsort()[self.arcs[:, 0]].argsort(kind="stable")]


def sorted_arcs(arcs: Ints) -> Ints:
    """[arcs, 2], the arcs without repeats, sorted by the second column and then the first."""
    keys = distinct(arcs[:, 1] << 32 | arcs[:, 0])
    return np.column_stack([keys & 0xFFFFFFFF, keys >> 32])


def _closed_up(arcs: Ints, kept: Bools) -> Ints:
    first, successor = firsts(arcs[:, 0], len(kept)), arcs[arcs[:, 0].argsort(), 1]
    found, reach = [arcs[:0]], arcs[kept[arcs[:, 0]]]
    while len(reach):
        found.append(reach[kept[reach[:, 1]]])
        source, dropped = reach[~kept[reach[:, 1]]].T
        count = np.diff(first)[dropped]
        beyond = successor[ranges(first[dropped], count)]
        reach = sorted_arcs(np.column_stack([source.repeat(count), beyond]))
    return sorted_arcs((kept.cumsum() - 1)[np.concatenate(found)])


def _longest(arcs: Ints, least: Ints, length: Ints) -> Ints:
    """The longest paths. Each arc must come after all the arcs into its source."""
    value = least.tolist()
    for source, target, step in zip(*arcs.T.tolist(), length.tolist(), strict=True):
        if value[source] + step > value[target]:
            value[target] = value[source] + step
    return np.array(value)
