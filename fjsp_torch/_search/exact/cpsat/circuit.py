"""A machine's changeovers, as a circuit through the operations that it runs."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from fjsp_torch._problem.rules import Rules
from fjsp_torch._search.exact.cpsat.modes import Mode
from fjsp_torch._search.exact.cpsat.variables import Variables


class Circuit:
    """Only direct neighbours change over, so the triangle inequality need not hold.

    The nodes are the places in `queue`, and one more for before the first and after the last.
    `done` has the end of each in the machine's working time.
    """

    def __init__(self, new: Variables, rules: Rules, queue: list[Mode], done: list[Any]) -> None:
        self._new, self._cp, self._queue, self._idle = new, new.cp, queue, len(queue)
        operations, on = [mode.operation for mode in queue], np.array(queue[0].machine)
        family = np.append(rules.family[operations], rules.machine_family[on])
        self._needed = rules.changeovers.ticks(on, family[:, None], family[:-1]).tolist()
        self._free = [*done, int(rules.calendars.worked(on, rules.machine_ready[on]))]
        self._begun = [new.worked(mode.machine, mode.start) for mode in queue]
        in_turn = [node for node, mode in enumerate(queue) if new.hinted(mode.leads)]
        in_turn.sort(key=lambda node: (queue[node].start.hinted, queue[node].end.hinted))
        self._hinted = set(pairwise([self._idle, *in_turn, self._idle]))
        self._arcs: list[tuple[int, int, Any]] = []

    def least_changeovers(self) -> list[int]:
        """Gives the shortest changeover into each place in the queue from any other."""
        rows = self._needed[: self._idle]
        return [
            min((row[node] for other, row in enumerate(rows) if other != node), default=0)
            for node in range(self._idle)
        ]

    def build(self, numbered_ties: bool) -> Iterator[None]:
        unused = self._arc(self._idle, self._idle)
        for node, mode in enumerate(self._queue):
            self._cp.add_implication(unused, ~mode.leads)
            self._arcs.append((node, node, ~mode.leads))
            self._arc(node, self._idle)
            self._add_changeover(self._idle, node)
            for before, other in enumerate(self._queue):
                if before != node:
                    follows = self._add_changeover(before, node)
                    if other.ticks == mode.ticks == 0:  # In a break, only the clock orders them.
                        wait = int(numbered_ties and other.operation > mode.operation)
                        in_order = other.start.variable + wait <= mode.start.variable
                        self._cp.add(in_order).only_enforce_if(follows)
            yield
        self._cp.add_circuit(self._arcs)

    def _add_changeover(self, before: int, after: int) -> Any:
        follows, ticks = self._arc(before, after), self._needed[before][after]
        set_up = self._free[before] + ticks
        self._cp.add(set_up <= self._begun[after]).only_enforce_if(follows)
        return follows

    def _arc(self, before: int, after: int) -> Any:
        follows = self._new.flag((before, after) in self._hinted)
        self._arcs.append((before, after, follows))
        return follows
