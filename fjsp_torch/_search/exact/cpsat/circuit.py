"""A machine's changeovers, as a circuit through the operations that it runs."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from fjsp_torch._problem.rules import Rules
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._problem.timetable import machine_order
from fjsp_torch._search.exact.cpsat.variables import Variables


class Option(NamedTuple):
    operation: int
    chosen: Any
    start: Any  # by the clock
    begun: Any  # the same, in the machine's working time
    ticks: int


class Circuit:
    """Only direct neighbours change over, so the triangle inequality need not hold.

    The nodes are the places in `queue`, and one more for before the first and after the last.
    """

    def __init__(
        self, new: Variables, rules: Rules, machine: int, queue: list[Option], hint: Schedule | None
    ) -> None:
        self._new, self._cp, self._queue, self._idle = new, new.cp, queue, len(queue)
        operations, on = [option.operation for option in queue], np.array(machine)
        family = np.append(rules.family[operations], rules.machine_family[machine])
        self._needed = rules.changeovers.ticks(on, family[:, None], family[:-1]).tolist()
        ready = int(rules.calendars.worked(on, rules.machine_ready[machine]))
        self._free = [*(option.begun + option.ticks for option in queue), ready]
        in_turn = _in_turn(hint, machine, operations) if hint else []
        self._hinted = set(pairwise([self._idle, *in_turn, self._idle]))
        self._arcs: list[tuple[int, int, Any]] = []

    def least_changeovers(self) -> list[int]:
        """For each place in the queue, from any other."""
        rows = self._needed[: self._idle]
        return [
            min((row[node] for other, row in enumerate(rows) if other != node), default=0)
            for node in range(self._idle)
        ]

    def build(self, numbered_ties: bool) -> Iterator[None]:
        unused = self._arc(self._idle, self._idle)
        for node, option in enumerate(self._queue):
            self._cp.add_implication(unused, ~option.chosen)
            self._arcs.append((node, node, ~option.chosen))
            self._arc(node, self._idle)
            self._add_changeover(self._idle, node)
            for before, other in enumerate(self._queue):
                if before != node:
                    follows = self._add_changeover(before, node)
                    if other.ticks == option.ticks == 0:  # in a break only the clock orders them
                        wait = int(numbered_ties and other.operation > option.operation)
                        self._cp.add(other.start + wait <= option.start).only_enforce_if(follows)
            yield
        self._cp.add_circuit(self._arcs)

    def _add_changeover(self, before: int, after: int) -> Any:
        follows, ticks = self._arc(before, after), self._needed[before][after]
        set_up = self._free[before] + ticks
        self._cp.add(set_up <= self._queue[after].begun).only_enforce_if(follows)
        return follows

    def _arc(self, before: int, after: int) -> Any:
        follows = self._new.flag((before, after) in self._hinted)
        self._arcs.append((before, after, follows))
        return follows


def _in_turn(schedule: Schedule, machine: int, operations: list[int]) -> list[int]:
    """The places in `operations` of those that the machine runs, in order."""
    on = schedule.assignment[operations]
    in_order = machine_order(on, schedule.start_ticks[operations], schedule.end_ticks[operations])
    return in_order[on[in_order] == machine].tolist()
