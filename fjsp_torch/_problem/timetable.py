"""A machine, times and operators for each operation, which may or may not keep the rules.

The rules' checks read a plan through this class. It shares no code with the kernels.
"""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from fjsp_torch._problem.arrays import Bools, Ints, Ticks
from fjsp_torch._problem.calendars import Calendars
from fjsp_torch._problem.crews import NOBODY
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.limits import MAX_DECIMALS
from fjsp_torch._problem.rules import Rules
from fjsp_torch._problem.rules.declarations import WHOLE
from fjsp_torch._problem.turns import NO_TURNS, Turns


class Queues(NamedTuple):
    """What machines take one after another, by machine and then by time. A load counts once."""

    operation: Ints
    previous: Ints  # on the same machine, unless it is the first there
    is_first: Bools
    free: Ticks  # when the machine is done with the previous one, or is first ready


def machine_order(machine: Ints, start: Ticks, end: Ticks) -> Ints:
    """Positions by machine, then by time. Zero durations that tie stay in their order."""
    return np.lexsort((end, start, machine))


@dataclass(frozen=True, eq=False)
class Timetable:
    """Arrays are [operations] and count in ticks, unless they say otherwise."""

    instance: Instance
    machine: Ints
    start: Ticks
    turns: Turns = NO_TURNS
    stated_end: Ticks | None = None  # Without it, the ends follow from the starts and the rules.
    # The operations to judge, in the order of any zero durations that tie. None stands for all.
    judged: Ints | None = None
    is_rest: bool = False  # whether the shop is what is left after some work has begun

    @cached_property
    def rules(self) -> Rules:
        return rules_of(self.instance)

    @cached_property
    def placed(self) -> Ints:
        return np.arange(len(self.start)) if self.judged is None else self.judged

    @cached_property
    def is_placed(self) -> Bools:
        return np.bincount(self.placed, minlength=len(self.start)) > 0

    def where(self, holds: Bools) -> list[int]:
        """Lists the placed operations for which the mask is true."""
        return self.placed[holds[self.placed]].tolist()

    # What each operation asks for.

    @cached_property
    def option(self) -> Ints:
        """Each operation's option, or -1 if its machine is not eligible."""
        return self.instance._option_on(self.machine)

    @cached_property
    def is_eligible(self) -> Bools:
        return self.option >= 0

    @cached_property
    def known_machine(self) -> Ints:
        """Like `machine`, but safe as an index: an unknown machine is replaced by any other."""
        return self.machine.clip(0, self.instance.num_machines - 1)

    @cached_property
    def crew(self) -> Ints:
        return np.where(self.is_eligible, self.rules.crew[self.option], NOBODY)

    @cached_property
    def is_manned(self) -> Bools:
        return self.crew != NOBODY

    @cached_property
    def load(self) -> Ints:
        """The first operation of each operation's load. Outside an oven, that is itself."""
        load = np.arange(len(self.start))
        if self.rules.has_loads:
            takes_loads = self.is_eligible & (self.rules.capacity[self.known_machine] > 0)
            members = np.flatnonzero(takes_loads & self.is_placed)
            members = members[np.lexsort((self.start[members], self.machine[members]))]
            machine, start = self.machine[members], self.start[members]
            opens = np.ones(len(members), bool)
            opens[1:] = (machine[1:] != machine[:-1]) | (start[1:] != start[:-1])
            load[members] = members[opens][opens.cumsum() - 1]
        return load

    @cached_property
    def turn_extra(self) -> Ints:
        """For each turn, the ticks that its operator adds to the fastest time, or -1 if unable."""
        return self.rules.crews.extra_of(self.crew[self.turns.operation], self.turns.operator)

    @cached_property
    def extra(self) -> Ints:
        extra = np.zeros(len(self.start), np.int64)
        np.maximum.at(extra, self.turns.operation, self.turn_extra)
        return extra

    @cached_property
    def ticks(self) -> Ints:
        """Each operation's working time with its operators and load, or -1 if it cannot run."""
        own = np.where(self.is_eligible, self.instance.option_ticks[self.option], -1)
        return self.most_in_load(own + self.extra)

    @cached_property
    def attended(self) -> Ints:
        """The part of `ticks` that needs an operator."""
        return np.minimum(self.most_in_load(self.rules.attended * self.is_manned), self.ticks).clip(
            0
        )

    def most_in_load(self, values: Ints) -> Ints:
        if not self.rules.has_loads:
            return values
        most = values.copy()
        np.maximum.at(most, self.load, values)
        return most[self.load]

    # When its work is done.

    @cached_property
    def turn_calendars(self) -> Calendars:
        """For each turn, the times at which both its machine and its operator work."""
        rules, turns = self.rules, self.turns
        machine, until = self.known_machine[turns.operation], int(turns.end.max(initial=0)) + 2
        return rules.calendars.shared(machine, rules.operator_calendars, turns.operator, until)

    def _worked_in_turns(self, since: Ticks, until: Ticks) -> Ticks:
        """Gives the working time of each turn that lies between its `since` and its `until`."""
        begin = np.maximum(self.turns.start, since)
        end = np.maximum(np.minimum(self.turns.end, until), begin)
        return self.turn_calendars.between(np.arange(len(begin)), begin, end)

    @cached_property
    def turn_work(self) -> Ticks:
        """The work done in each turn, without the changeover."""
        return self._worked_in_turns(self.start[self.turns.operation], self.turns.end)

    @cached_property
    def worked_with_operators(self) -> Ticks:
        return self._sum_over_turns(self.turn_work)

    @cached_property
    def is_attended_in_full(self) -> Bools:
        if not self.rules.has_operators:
            return np.ones(len(self.start), bool)
        return self.worked_with_operators == self.attended

    @cached_property
    def works_at_turn_end(self) -> Bools:
        """Marks the turns at whose end both the machine and the operator could go on."""
        end = self.turns.end
        return self.turn_calendars.resume(np.arange(len(end)), end) == end

    @cached_property
    def first_attended(self) -> Ticks:
        """When an operator first works at each operation, or its start if none does."""
        working = np.flatnonzero(self.turn_work > 0)[::-1]
        operation, first = self.turns.operation[working], self.start.copy()
        begin = np.maximum(self.turns.start[working], first[operation])
        first[operation] = self.turn_calendars.resume(working, begin)
        return first

    @cached_property
    def has_own_turns(self) -> Bools:
        """Marks the operations whose turns differ from those of their load's first operation."""
        operation, first = self.turns.operation, self.turns.first(len(self.start))
        differs = np.diff(first) != np.diff(first)[self.load]
        turn = np.flatnonzero(~differs[operation])
        twin = turn + (first[self.load] - first[:-1])[operation[turn]]
        for column in self.turns[1:]:
            differs[operation[turn[column[turn] != column[twin]]]] = True
        return differs

    def _sum_over_turns(self, values: Ticks) -> Ticks:
        total = np.zeros(len(self.start), values.dtype)
        np.add.at(total, self.turns.operation, values)
        return total

    def done(self, operations: Ints, work: Ticks) -> Ticks:
        """Gives the time at which each of these operations has done this much work."""
        time, calendars = self.start[operations], self.rules.calendars
        if len(self.turns.operation):
            tended = np.minimum(work, self.worked_with_operators[operations]).clip(0)
            through = self.turn_work.cumsum()
            wanted = np.append(0, through)[self.turns.first(len(self.start))[operations]] + tended
            turn = np.searchsorted(through, wanted).clip(max=len(through) - 1)
            left = wanted - through[turn] + self.turn_work[turn]
            begin = np.maximum(self.turns.start[turn], time)
            time = np.where(tended > 0, self.turn_calendars.finish(turn, begin, left), time)
            work = work - tended
        if not calendars.last_break_end:
            return time + work
        return calendars.finish(self.known_machine[operations], time, work)

    @cached_property
    def due_end(self) -> Ticks:
        """When each operation must end, given its start. It means nothing where it cannot run."""
        return self.done(np.arange(len(self.start)), self.ticks)

    @cached_property
    def end(self) -> Ticks:
        return self.due_end if self.stated_end is None else self.stated_end

    def first_share_done(self, operations: Ints, share: Ints) -> Ticks:
        return self.done(operations, -(-self.ticks[operations] * share // WHOLE))

    def last_share_begins(self, operations: Ints, share: Ints) -> Ticks:
        ticks = self.ticks[operations]
        before = ticks + -ticks * share // WHOLE
        # The work goes on where a little more of it is done. A file's times can lie between ticks.
        little: Any = Decimal(1).scaleb(-MAX_DECIMALS) if self.start.dtype == object else 1
        begins = self.done(operations, before + little) - little
        return np.where(ticks > 0, begins, self.end[operations])

    # What follows what.

    @cached_property
    def queues(self) -> Queues:
        """An unlimited machine has no queue, so each of its operations is a first."""
        placed, machine = self.placed, self.machine
        counts = (self.known_machine == machine) & (self.load == np.arange(len(machine)))
        if self.instance._past:  # Work that was reported without any times has no place in a queue.
            counts &= (self.end > self.start) | (self.ticks == 0)
        placed = placed[counts[placed]]
        after = placed[machine_order(machine[placed], self.start[placed], self.end[placed])]
        before, on = np.roll(after, 1), machine[after]
        is_first = (np.diff(on, prepend=-1) != 0) | self.rules.unlimited[on]
        free = np.where(is_first, self.rules.machine_ready[on], self.end[before])
        return Queues(after, before, is_first, free)

    @cached_property
    def changeover(self) -> Ints:
        """The changeover that the machine needs before each operation, or before its load."""
        rules, ticks = self.rules, np.zeros(len(self.start), np.int64)
        after, before, is_first, _ = self.queues
        machine = self.machine[after]
        family = np.where(is_first, rules.machine_family[machine], rules.family[before])
        ticks[after] = rules.changeovers.ticks(machine, family, rules.family[after])
        return ticks[self.load]

    def time_to_change_over(self, operations: Ints, free: Ticks) -> Ticks:
        """Gives the working time from `free` to each start, with an operator if one is needed."""
        alone = self.rules.calendars.between(self.machine[operations], free, self.start[operations])
        if not self.rules.has_operators:
            return alone
        since, of = self.start.copy(), self.turns.operation
        since[operations] = free
        tended = self._sum_over_turns(self._worked_in_turns(since[of], self.start[of]))
        return np.where(self.is_manned[operations], tended[operations], alone)

    @cached_property
    def arcs(self) -> Ints:
        """The arcs among the placed operations. A chain closes up over any that are missing."""
        precedence, placed = self.rules.precedence, np.flatnonzero(self.is_placed)
        if len(placed) == self.instance.num_operations:
            return precedence.arcs
        if precedence.is_chains and not self.rules.has_overlaps:
            pairs = np.column_stack([placed[:-1], placed[1:]])
            return pairs[np.diff(self.instance.job[placed]) == 0]
        return precedence.arcs[self.is_placed[precedence.arcs].all(1)]

    # In the user's words.

    def _number(self, ticks: object) -> Decimal:
        return Decimal(str(ticks)).scaleb(-self.instance.decimals).normalize()

    def time(self, ticks: object) -> str:
        return f"{self._number(ticks):f}" + (" min" if self.instance._clock else "")

    def moment(self, ticks: object) -> str:
        clock = self.instance._clock
        return clock.text(self._number(ticks)) if clock else self.time(ticks)

    def span(self, operation: int, times: bool = True) -> str:
        """The operation's name, with its start and end."""
        name = self.instance._label(operation)
        start, end = self.start[operation], self.end[operation]
        return f"{name} ({self.moment(start)} to {self.moment(end)})" if times else name

    def machine_of(self, operation: int) -> str:
        m, instance = self.machine[operation], self.instance
        return instance.machine_names[m] if 0 <= m < instance.num_machines else f"machine {m}"
